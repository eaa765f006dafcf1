//! What one game's record layouts must provide.

use anyhow::Result;
use image::RgbaImage;

use super::kind;
use super::records::{Class, Clip, Layer, LevelHeader, Model, Object, Sound, Texture};
use super::sequence::Sequence;
use super::srsc::{Records, Stamp};
use crate::binary::Reader;
use crate::binary::fields::Field;

/// An asset's stored name and the name of its group.
pub type Label = (Option<String>, Option<String>);

/// A record's type, id and new bytes.
pub type Written = (u16, u16, Vec<u8>);

pub trait Generation: Sync {
    fn title(&self) -> &'static str;
    /// Whether a file is of this game. `holds` says whether it has records of a type.
    fn recognises(&self, stamp: Stamp, holds: &dyn Fn(u16) -> bool) -> bool;
    /// The extension of the file in which a database keeps records of a type.
    fn extension(&self, kind: u16) -> &'static str;
    /// Whether a reference's database is a game-wide id, and not a number in its owner's list.
    fn has_global_ids(&self) -> bool;
    /// Whether its classes are The Suffering's, known by a code. Then materials and lights are classes too.
    fn has_coded_classes(&self) -> bool;
    /// The database whose models only mark things in the editor.
    fn editor_database(&self) -> Option<&'static str>;
    /// An asset's stored name and the name of its group.
    fn label(&self, file: &dyn Records, kind: u16, id: u16) -> Label;
    /// The name of a joint that only a track's key tells of.
    fn joint_name(&self, key: u32) -> String;

    fn texture(&self, file: &dyn Records, id: u16) -> Result<Texture>;
    fn sound(&self, file: &dyn Records, id: u16) -> Result<Sound>;
    fn model(&self, file: &dyn Records, id: u16) -> Result<Model>;
    fn clip(&self, file: &dyn Records, id: u16) -> Result<Clip>;
    fn class(&self, file: &dyn Records, id: u16) -> Result<Class>;
    fn sequence(&self, file: &dyn Records, id: u16) -> Result<Sequence>;
    fn string(&self, file: &dyn Records, id: u16) -> Result<String>;
    /// These three replace an asset that is there, and keep all else that its records hold.
    fn write_texture(&self, file: &dyn Records, id: u16, image: &RgbaImage) -> Result<Vec<Written>>;
    fn write_sound(&self, file: &dyn Records, id: u16, sound: &Sound) -> Result<Vec<Written>>;
    fn write_string(&self, file: &dyn Records, id: u16, text: &Field) -> Result<Vec<u8>>;
    fn level_header(&self, file: &dyn Records) -> Result<LevelHeader>;
    fn layers(&self, r: &mut Reader) -> Result<Vec<Layer>>;
    fn objects(&self, r: &mut Reader) -> Result<Vec<Object>>;
}

/// The type that tells what a file is for, and so which version number it should have.
pub fn main_kind(holds: &dyn Fn(u16) -> bool) -> Option<u16> {
    use kind::*;
    [LEVEL_HEADER, STRING, PLAIN, TEXTURE, MODEL, CLASS, CLIP, SOUND, SEQUENCE].into_iter().find(|&kind| holds(kind))
}
