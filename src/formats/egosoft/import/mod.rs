//! Structs and their companions to scenes.

pub mod host;
pub mod install;
pub mod library;
pub mod shading;
pub mod ship;
