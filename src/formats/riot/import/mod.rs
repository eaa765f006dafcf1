//! Structs and their companions to scenes.

pub mod assets;
pub mod clips;
pub mod container;
pub mod contents;
mod database;
mod install;
pub mod level;
mod light;
pub mod lone_clip;
pub mod model;
mod names;
mod passes;
mod skeleton;
mod surface;
mod terrain;
