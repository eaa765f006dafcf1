//! Medal of Honor: Allied Assault. Everything is little-endian, and names compare without case but are never trimmed.

#[path = "import/bake.rs"]
mod bake;
#[path = "import/bind_pose.rs"]
mod bind_pose;
#[path = "import/catalogue.rs"]
mod catalogue;
#[path = "files/channels.rs"]
mod channels;
#[path = "files/huffman.rs"]
mod huffman;
#[path = "import/install.rs"]
mod install;
#[path = "files/lines.rs"]
mod lines;
#[path = "import/mesh.rs"]
mod mesh;
#[path = "import/model.rs"]
mod model;
#[path = "import/outfit.rs"]
mod outfit;
#[path = "import/playlist.rs"]
mod playlist;
#[path = "import/preprocessor.rs"]
mod preprocessor;
#[path = "import/rig.rs"]
mod rig;
#[path = "files/shader.rs"]
mod shader;
#[path = "files/skc.rs"]
mod skc;
#[path = "files/skd.rs"]
mod skd;
#[path = "files/tik.rs"]
mod tik;

use glam::Vec3;

pub use install::paks;

use super::Format;
use crate::scene::Axes;

pub static FORMATS: &[&Format] = &[&skd::FORMAT, &skd::OLD_FORMAT, &skc::FORMAT, &tik::FORMAT];

/// Right-handed, +X forward, +Y left, +Z up, front faces clockwise.
const AXES: Axes = Axes { map: [Vec3::Z, Vec3::X, Vec3::Y], reverse_winding: true };
