//! The registry of formats, and what all families share: detection, options, textures and clip matching.

mod anark;
#[path = "../toolkit/blending.rs"]
mod blending;
#[path = "../toolkit/bone_index.rs"]
mod bone_index;
#[path = "../toolkit/clips.rs"]
mod clips;
#[path = "standard/mod.rs"]
mod common;
#[path = "../registry/decode.rs"]
mod decode;
#[path = "../registry/detect.rs"]
mod detect;
mod dry;
mod egosoft;
mod evil_islands;
#[path = "../toolkit/format.rs"]
mod format;
#[path = "../toolkit/job.rs"]
mod job;
mod mohaa;
mod riot;
#[path = "../toolkit/textures.rs"]
mod textures;

pub use detect::{Known, identify, open, require};
pub use format::{Format, PackedFile, Packer, Packing, Product, Role};
use format::{Probe, document};
pub use job::{ClipChoice, Job, Options};

use crate::vfs::Entry;

pub struct Family {
    pub name: &'static str,
    /// In the order of detection.
    pub formats: &'static [&'static Format],
    /// The archives of a folder that the game reads as one tree, the overriding one first.
    layers: Option<fn(&Entry) -> Vec<Entry>>,
}

/// In the order of detection: the formats that only a file's name suggests come last.
pub static FAMILIES: &[Family] = &[
    Family { name: "Riot Engine", formats: riot::FORMATS, layers: None },
    Family { name: "Dry and Urho3D", formats: dry::FORMATS, layers: None },
    Family { name: "Medal of Honor", formats: mohaa::FORMATS, layers: Some(mohaa::paks) },
    Family { name: "Egosoft and EMotion FX", formats: egosoft::FORMATS, layers: Some(egosoft::catalogues) },
    Family { name: "Anark", formats: anark::FORMATS, layers: None },
    Family { name: "Evil Islands", formats: evil_islands::FORMATS, layers: None },
    Family { name: "Common", formats: common::FORMATS, layers: None },
];

pub fn all() -> impl Iterator<Item = &'static Format> {
    FAMILIES.iter().flat_map(|family| family.formats).copied()
}

pub fn layers(folder: &Entry) -> Vec<Entry> {
    FAMILIES.iter().filter_map(|family| family.layers).flat_map(|layers| layers(folder)).collect()
}
