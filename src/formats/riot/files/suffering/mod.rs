//! The records of The Suffering: Ties That Bind. Its assets have no names.

pub mod class;
mod joint_names;
pub mod kinds;
mod level;
pub mod light;
pub mod material;
mod media;
mod model;

use anyhow::Result;
use image::RgbaImage;

pub use self::model::clip_joints;
use super::generation::{Generation, Label, Written, main_kind};
use super::kind;
use super::records::Field::*;
use super::records::{Class, Clip, Layer, LevelHeader, Model, Object, Sound, Texture};
use super::sequence::{ATTACH, Layout, PLAY_CLIP, Sequence};
use super::srsc::{Records, Stamp};
use crate::binary::Reader;
use crate::binary::fields::Field;

pub struct TiesThatBind;

/// The version of each kind of file.
const VERSIONS: [(u16, u32); 8] = [
    (kind::TEXTURE, 0x213),
    (kind::MODEL, 0x12d),
    (kind::CLIP, 0x112),
    (kind::CLASS, 0x117),
    (kind::SOUND, 0x119),
    (kind::SEQUENCE, 0x116),
    (kind::STRING, 0x105),
    (kind::LEVEL_HEADER, 0x13a),
];
/// Those of curves, baked light, menus and fonts, which are no assets of their own.
const OTHER_VERSIONS: [u32; 3] = [0x100, 0x101, 0x103];

const SEQUENCES: Layout = Layout {
    header: &[
        ("unknown0", Word),
        ("unknown1", Word),
        ("unknown2", Float),
        ("flags", Word),
        ("editor_length", Float),
        ("next_index", Word),
    ],
    actor: &[("name", Text), ("index", Word), ("object", Word), ("flags", Word)],
    actions: &[
        (
            0,
            "move",
            &[
                ("conjugated_rotation", Floats(4)),
                ("position", Floats(3)),
                ("unknown", Word),
                ("flags", Word),
                ("scale", Floats(3)),
                ("degrees", Floats(3)),
            ],
        ),
        (1, "play_clip", PLAY_CLIP),
        (3, "play_sound", &[("sound", Reference), ("volume", Short), ("flags", Short)]),
        (4, "attach", ATTACH),
        (5, "run_ai", &[("enabled", Word)]),
        (6, "show", &[("visible", Word)]),
        (7, "message", &[("message", Word), ("unknown0", Word), ("unknown1", Word)]),
        (9, "camera", &[("values", Floats(3))]),
        (10, "marker", &[]),
    ],
};

/// A sequence, as far as it says who is in it.
pub fn actors(file: &dyn Records, id: u16) -> Result<Sequence> {
    file.read(kind::SEQUENCE, id, |r| Sequence::read_outline(r, &SEQUENCES))
}

impl Generation for TiesThatBind {
    fn title(&self) -> &'static str {
        "The Suffering: Ties That Bind"
    }

    fn recognises(&self, stamp: Stamp, holds: &dyn Fn(u16) -> bool) -> bool {
        let kind = main_kind(holds);
        let is_ours = |found: u32| {
            VERSIONS.iter().any(|own| own.1 == found && kind.is_none_or(|kind| kind == own.0))
                || kind.is_none() && OTHER_VERSIONS.contains(&found)
        };
        stamp.container == 0x0101 && stamp.records.is_some_and(is_ours)
    }

    fn extension(&self, kind: u16) -> &'static str {
        match kind {
            kind::TEXTURE => "tdu",
            kind::MODEL => "mdu",
            kind::CLIP => "adu",
            kind::BAKED_LIGHT => "ldu",
            _ => "odu",
        }
    }

    fn has_global_ids(&self) -> bool {
        true
    }

    fn has_coded_classes(&self) -> bool {
        true
    }

    fn editor_database(&self) -> Option<&'static str> {
        Some("system")
    }

    fn label(&self, file: &dyn Records, kind: u16, id: u16) -> Label {
        (None, file.group(kind, id).map(|group| format!("group {group}")))
    }

    fn joint_name(&self, key: u32) -> String {
        joint_names::of(key)
    }

    fn texture(&self, file: &dyn Records, id: u16) -> Result<Texture> {
        file.read(kind::TEXTURE, id, media::texture)
    }

    fn sound(&self, file: &dyn Records, id: u16) -> Result<Sound> {
        media::sound(file, id)
    }

    fn model(&self, file: &dyn Records, id: u16) -> Result<Model> {
        model::model(file, id)
    }

    fn clip(&self, file: &dyn Records, id: u16) -> Result<Clip> {
        model::clip(file, id)
    }

    fn class(&self, file: &dyn Records, id: u16) -> Result<Class> {
        file.read(kind::CLASS, id, class::class)
    }

    fn sequence(&self, file: &dyn Records, id: u16) -> Result<Sequence> {
        file.read(kind::SEQUENCE, id, |r| Sequence::read(r, &SEQUENCES))
    }

    fn string(&self, file: &dyn Records, id: u16) -> Result<String> {
        file.read(kind::STRING, id, |r| {
            Ok(encoding_rs::UTF_16LE.decode_without_bom_handling(r.sized16()?).0.trim_end_matches('\0').to_owned())
        })
    }

    fn write_texture(&self, file: &dyn Records, id: u16, image: &RgbaImage) -> Result<Vec<Written>> {
        media::write_texture(file, id, image)
    }

    fn write_sound(&self, file: &dyn Records, id: u16, sound: &Sound) -> Result<Vec<Written>> {
        media::write_sound(file, id, sound)
    }

    /// A second NUL makes the record a multiple of four bytes.
    fn write_string(&self, _: &dyn Records, _: u16, text: &Field) -> Result<Vec<u8>> {
        let mut units: Vec<u16> = text.string()?.encode_utf16().chain([0]).collect();
        units.resize(units.len() | 1, 0);
        let size = u16::try_from(units.len() * 2).map_err(|_| text.error("at most 32,766 characters fit"))?;
        Ok([size].into_iter().chain(units).flat_map(u16::to_le_bytes).collect())
    }

    fn level_header(&self, file: &dyn Records) -> Result<LevelHeader> {
        file.read(kind::LEVEL_HEADER, 0, level::header)
    }

    fn layers(&self, r: &mut Reader) -> Result<Vec<Layer>> {
        level::layers(r)
    }

    fn objects(&self, r: &mut Reader) -> Result<Vec<Object>> {
        level::objects(r)
    }
}
