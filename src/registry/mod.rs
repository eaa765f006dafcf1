//! Above the families: their list, detection, and the way from a file to an asset.

mod decode;
mod detect;
mod families;
mod foreign;
mod loading;

pub use detect::{Known, identify, job, loose_script, open, require, require_or_gltf};
pub use families::{FAMILIES, all, layers, named};
pub use foreign::Foreign;
pub use loading::{as_exported, load, product_in};
