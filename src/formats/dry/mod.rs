//! Dry and its relatives Urho3D, U3D, Atomic and rbfx. Everything is little-endian; strings are UTF-8 and end in NUL.

#[path = "files/ani.rs"]
mod ani;
#[path = "files/json.rs"]
mod json;
#[path = "files/material.rs"]
mod material;
#[path = "files/mdl.rs"]
mod mdl;
#[path = "import/model.rs"]
mod model;
#[path = "import/motion.rs"]
mod motion;
#[path = "files/pak.rs"]
mod pak;
#[path = "import/outfits.rs"]
mod prefab;
#[path = "import/resources.rs"]
mod resources;
#[path = "import/shading.rs"]
mod shading;

use glam::Vec3;

use super::{Format, Product};
use crate::scene::Axes;

pub static FORMATS: &[&Format] = &[&mdl::FORMAT, &ani::FORMAT, &SCRIPT, &pak::FORMAT];

/// Left-handed, Y up, front faces clockwise.
const AXES: Axes = Axes { map: [Vec3::NEG_X, Vec3::Y, Vec3::Z], reverse_winding: true };

/// Bytecode that only the engine build it was made for can load.
static SCRIPT: Format = Format {
    name: "dry-asc",
    title: "compiled AngelScript",
    extensions: &["asc"],
    signature: "\"ASBC\"",
    probe: |probe| probe.starts(b"ASBC"),
    batch: &[Product::Copy],
    ..Format::BASE
};
