//! Above the families: their list, detection, and the way from a file to an asset.

mod decode;
mod detect;
mod families;
mod foreign;
mod loading;

pub use detect::{Known, identify, job, open, require, require_or_gltf};
pub use families::{FAMILIES, all, layers};
pub use foreign::Foreign;
pub use loading::{as_exported, load, product_in};
