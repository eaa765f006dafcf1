//! Structs and their companions to scenes.

pub mod bake;
pub mod bind_pose;
pub mod catalogue;
pub mod install;
pub mod level;
pub mod lone_clip;
pub mod mesh;
pub mod model;
pub mod outfit;
pub mod palette;
pub mod passes;
pub mod playlist;
pub mod preprocessor;
pub mod rig;
pub mod shading;
pub mod tiki;
