//! Structs and their companions to scenes.

pub mod actor;
pub mod lone_motion;
pub mod motion;
pub mod vertices;
