//! The records of Drakan: Order of the Flame. No real file has confirmed them here.

mod class;
mod level;
mod media;
mod model;
mod name;

use anyhow::Result;
use image::RgbaImage;

use self::name::untagged;
use super::generation::{Generation, Label, Written, main_kind};
use super::kind;
use super::records::Field::*;
use super::records::{Class, Clip, Layer, LevelHeader, Model, Object, Sound, Texture, string};
use super::sequence::{ATTACH, Layout, PLAY_CLIP, Sequence};
use super::srsc::{Records, Stamp};
use crate::binary::fields::Field;
use crate::binary::{Reader, text};

pub struct Drakan;

const SEQUENCES: Layout = Layout {
    header: &[("name", Text), ("flags", Word), ("stops", Word), ("unknown", Word)],
    actor: &[("name", Text), ("id", Word), ("type", Word), ("parameter", Word), ("object", Word)],
    actions: &[
        (
            0,
            "move",
            &[("conjugated_rotation", Floats(4)), ("position", Floats(3)), ("other_actor", Word), ("options", Word)],
        ),
        (1, "play_clip", PLAY_CLIP),
        (3, "play_sound", &[("sound", Reference), ("duration", Float), ("volume", Short), ("flags", Short)]),
        (4, "attach", ATTACH),
        (5, "run_ai", &[("enabled", Word)]),
        (6, "show", &[("visible", Word)]),
        (7, "message", &[("message", Word), ("unknown", Word)]),
        (8, "music", &[("segment", Word), ("instruments", Word), ("fade_in", Float), ("fade_out", Float)]),
    ],
};

impl Generation for Drakan {
    fn title(&self) -> &'static str {
        "Drakan: Order of the Flame"
    }

    /// Only three of its files have a known version, but no other game uses this container.
    fn recognises(&self, stamp: Stamp, holds: &dyn Fn(u16) -> bool) -> bool {
        let expected = match main_kind(holds) {
            Some(kind::TEXTURE) => Some(0x204),
            Some(kind::MODEL) => Some(0x10a),
            Some(kind::CLASS) => Some(0x102),
            _ => None,
        };
        stamp.container == 0x0100 && expected.zip(stamp.records).is_none_or(|(expected, found)| expected == found)
    }

    fn extension(&self, kind: u16) -> &'static str {
        match kind {
            kind::TEXTURE => "txd",
            kind::MODEL => "mod",
            kind::CLIP => "adb",
            _ => "odb",
        }
    }

    fn has_global_ids(&self) -> bool {
        false
    }

    fn has_coded_classes(&self) -> bool {
        false
    }

    fn editor_database(&self) -> Option<&'static str> {
        None
    }

    fn label(&self, file: &dyn Records, kind: u16, id: u16) -> Label {
        const GROUPS: [(u16, u16); 5] = [
            (kind::CLASS, 0x0101),
            (kind::MODEL, 0x0201),
            (kind::SOUND, 0x0301),
            (kind::SEQUENCE, 0x0312),
            (kind::CLIP, 0x0500),
        ];
        // Every named record starts with its name.
        let name =
            |kind: u16, id: u16| string(&mut Reader::new("the name", &file.head(kind, id, 512)?)).ok().map(untagged);
        let Some(&(_, group_kind)) = GROUPS.iter().find(|pair| pair.0 == kind || pair.1 == kind) else {
            return Label::default();
        };
        (name(kind, id), file.group(kind, id).and_then(|group| name(group_kind, group)))
    }

    fn joint_name(&self, key: u32) -> String {
        model::unnamed_joint(key)
    }

    fn texture(&self, file: &dyn Records, id: u16) -> Result<Texture> {
        file.read(kind::TEXTURE, id, |r| media::texture(r, file))
    }

    fn sound(&self, file: &dyn Records, id: u16) -> Result<Sound> {
        file.read(kind::SOUND, id, media::sound)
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
        let clear = ciphered(&file.bytes(kind::STRING, id)?);
        Ok(text::in_page(&clear, file.code_page()))
    }

    fn write_texture(&self, file: &dyn Records, id: u16, image: &RgbaImage) -> Result<Vec<Written>> {
        media::write_texture(file, id, image)
    }

    fn write_sound(&self, file: &dyn Records, id: u16, sound: &Sound) -> Result<Vec<Written>> {
        media::write_sound(file, id, sound)
    }

    fn write_string(&self, file: &dyn Records, id: u16, text: &Field) -> Result<Vec<u8>> {
        let old = ciphered(&file.bytes(kind::STRING, id)?);
        Ok(ciphered(&[&text.text(file.code_page(), usize::MAX)?, &old[text::until_nul(&old).len()..]].concat()))
    }

    fn level_header(&self, file: &dyn Records) -> Result<LevelHeader> {
        file.read(kind::LEVEL_HEADER, 0, level::header)
    }

    fn layers(&self, r: &mut Reader) -> Result<Vec<Layer>> {
        level::layers(r)
    }

    fn objects(&self, r: &mut Reader) -> Result<Vec<Object>> {
        r.counted16("objects", 42, level::object)
    }
}

/// The same steps lock and unlock a string.
fn ciphered(bytes: &[u8]) -> Vec<u8> {
    let keys = std::iter::successors(Some(0x5fdd_390du32), |key| Some(key.rotate_left(3)));
    bytes.iter().zip(keys).map(|(byte, key)| byte ^ key as u8).collect()
}
