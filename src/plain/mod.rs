//! Plain data types that both the files of a game and the scene are made of.

pub mod rounding;
mod transform;
mod weights;

pub use transform::{Transform, parents_first, unit};
pub use weights::{Delta, Influence, Influences};
