//! Above the families: their list, detection, and the way from a file to an asset.

mod decode;
mod detect;
mod families;
mod foreign;
mod loading;

pub use detect::{Known, identify, job, open, require};
pub use families::{FAMILIES, all, layers};
pub use foreign::Foreign;
pub use loading::{load, product_in};
