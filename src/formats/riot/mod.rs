//! Surreal's Riot Engine. Its games share one container and its type numbers, but nearly every record differs.
//!
//! A [`generation::Generation`] reads one game's records into the types of [`records`]. All else serves every game.

#[path = "import/assets.rs"]
mod assets;
#[path = "import/contents.rs"]
mod contents;
#[path = "import/database.rs"]
mod database;
#[path = "files/definition.rs"]
mod definition;
#[path = "files/drakan/mod.rs"]
mod drakan;
#[path = "files/generation.rs"]
mod generation;
#[path = "import/level.rs"]
mod level;
#[path = "import/model.rs"]
mod model;
#[path = "files/records/mod.rs"]
mod records;
#[path = "files/sequence.rs"]
mod sequence;
#[path = "import/skeleton.rs"]
mod skeleton;
#[path = "files/srsc.rs"]
mod srsc;
#[path = "files/suffering/mod.rs"]
mod suffering;
#[path = "import/terrain.rs"]
mod terrain;

use glam::Vec3;

use super::Format;
use crate::scene::Axes;

pub static FORMATS: &[&Format] = &[
    &contents::LEVEL,
    &contents::TABLES,
    &srsc::FORMAT,
    &assets::TEXTURE,
    &assets::SOUND,
    &assets::MODEL,
    &assets::CLIP,
    &assets::CLASS,
    &assets::SEQUENCE,
    &assets::SEGMENT,
    &assets::INSTRUMENTS,
    &assets::STRING,
    &assets::LEVEL_HEADER,
    &definition::FORMAT,
];

/// Right-handed, Y up, characters facing -Z, front faces clockwise.
const AXES: Axes = Axes { map: [Vec3::NEG_X, Vec3::Y, Vec3::NEG_Z], reverse_winding: true };

/// The record types that assets are known by.
mod kind {
    pub const LEVEL_HEADER: u16 = 0x0000;
    pub const LAYERS: u16 = 0x0001;
    pub const OBJECTS: u16 = 0x0020;
    pub const TEXTURE: u16 = 0x0040;
    pub const CLASS: u16 = 0x0102;
    pub const MODEL: u16 = 0x0200;
    pub const SOUND: u16 = 0x0302;
    pub const SEQUENCE: u16 = 0x0311;
    pub const STRING: u16 = 0x0400;
    /// Text, or in `Music.rrc` a whole DirectMusic file.
    pub const PLAIN: u16 = 0x0401;
    pub const VERSION: u16 = 0x0402;
    pub const CLIP: u16 = 0x0501;
}
