//! Structs and their companions to scenes.

mod geometry;
mod inherit;
pub mod lone_clip;
pub mod model;
mod motion;
mod outfits;
mod resources;
mod shading;
mod technique;
mod wardrobe;
pub mod world;

pub use resources::ROOT_NAMES;
