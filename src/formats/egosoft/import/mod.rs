//! Structs and their companions to scenes.

mod assembly;
mod blueprint;
mod definitions;
mod equipment;
mod extensions;
pub mod host;
pub mod install;
pub mod meshes;
mod motion;
mod patched;
mod shading;
pub mod ship;
