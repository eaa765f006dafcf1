//! Medal of Honor: Allied Assault. Everything is little-endian, and names compare without case but are never trimmed.

mod bake;
mod bind_pose;
mod catalogue;
mod channels;
mod huffman;
mod install;
mod lines;
mod mesh;
mod model;
mod outfit;
mod playlist;
mod preprocessor;
mod rig;
mod shader;
mod skc;
mod skd;
mod tik;

use glam::Vec3;

pub use install::paks;

use super::Format;
use crate::scene::Axes;

pub static FORMATS: &[&Format] = &[&skd::FORMAT, &skd::OLD_FORMAT, &skc::FORMAT, &tik::FORMAT];

/// Right-handed, +X forward, +Y left, +Z up, front faces clockwise.
const AXES: Axes = Axes { map: [Vec3::Z, Vec3::X, Vec3::Y], reverse_winding: true };
