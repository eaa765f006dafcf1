//! Structs and their companions to scenes.

pub mod assets;
pub mod container;
pub mod contents;
pub mod database;
pub mod level;
pub mod model;
pub mod skeleton;
pub mod surface;
pub mod terrain;
