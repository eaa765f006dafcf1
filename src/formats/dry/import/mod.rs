//! Structs and their companions to scenes.

pub mod lone_clip;
pub mod model;
pub mod motion;
pub mod outfits;
pub mod resources;
pub mod shading;
