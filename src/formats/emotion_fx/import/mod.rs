//! Structs and their companions to scenes.

pub mod actor;
mod listing;
pub mod lone_motion;
mod motion;
mod shading;
mod vertices;
