//! What one game's record layouts must provide, and which game a container is from.

use anyhow::Result;

use super::database::{Database, Databases};
use super::records::{Class, Clip, Layer, LevelHeader, Model, Object, Ref, Sound, Surface, Texture};
use super::sequence::Sequence;
use super::srsc::{Container, Stamp, has_records};
use super::{drakan, kind, suffering};
use crate::binary::Reader;
use crate::error::Fault;
use crate::formats::format::Label;
use crate::vfs::Entry;

const GENERATIONS: [&dyn Generation; 2] = [&drakan::Drakan, &suffering::TiesThatBind];

pub trait Generation: Sync {
    fn title(&self) -> &'static str;
    /// Whether a file is of this game. `holds` says whether it has records of a type.
    fn recognises(&self, stamp: Stamp, holds: &dyn Fn(u16) -> bool) -> bool;
    /// The extension of the file in which a database keeps records of a type.
    fn extension(&self, kind: u16) -> &'static str;
    /// Whether a reference's database is a game-wide id, and not a number in its owner's list.
    fn has_global_ids(&self) -> bool;
    /// An asset's stored name and the name of its group.
    fn label(&self, file: &Container, kind: u16, id: u16) -> Label;

    fn texture(&self, file: &Container, id: u16) -> Result<Texture>;
    fn sound(&self, file: &Container, id: u16) -> Result<Sound>;
    fn model(&self, file: &Container, id: u16) -> Result<Model>;
    fn clip(&self, file: &Container, id: u16) -> Result<Clip>;
    fn class(&self, file: &Container, id: u16) -> Result<Class>;
    fn sequence(&self, file: &Container, id: u16) -> Result<Sequence>;
    fn string(&self, file: &Container, id: u16) -> Result<String>;
    fn level_header(&self, file: &Container) -> Result<LevelHeader>;
    fn layers(&self, r: &mut Reader) -> Result<Vec<Layer>>;
    fn objects(&self, r: &mut Reader) -> Result<Vec<Object>>;

    /// What an entry of a model's or a layer's list of materials looks like.
    fn surface(&self, databases: &Databases, owner: &Database, material: Ref) -> Surface;
    /// Whether the models of a database only mark things in the editor.
    fn is_editor_only(&self, _database: &Database) -> bool {
        false
    }
}

pub fn detect(file: &Entry) -> Result<&'static dyn Generation> {
    let stamp = Stamp::of(file)?;
    let known =
        GENERATIONS.into_iter().find(|generation| generation.recognises(stamp, &|kind| has_records(file, kind)));
    known.ok_or_else(|| {
        let records = stamp.records.map_or("no version".to_owned(), |version| format!("version {version:#x}"));
        let games: Vec<&str> = GENERATIONS.iter().map(|generation| generation.title()).collect();
        let fault = Fault::unsupported(format!(
            "its records have {records} (container {:#06x}); riptool converts only those of {}",
            stamp.container,
            games.join(" and ")
        ));
        fault.hint("`riptool list` and `riptool extract` still work on it").into()
    })
}

/// The type that tells what a file is for, and so which version number it should have.
pub fn main_kind(holds: &dyn Fn(u16) -> bool) -> Option<u16> {
    use kind::*;
    [LEVEL_HEADER, STRING, PLAIN, TEXTURE, MODEL, CLASS, CLIP, SOUND, SEQUENCE].into_iter().find(|&kind| holds(kind))
}
