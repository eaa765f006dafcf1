//! A container as a whole: the assets that a batch takes from it, and all of it as JSON.

use anyhow::{Result, ensure};
use serde::Serialize;

use super::assets::is_music;
use super::container::{Container, address, has_records, stamp};
use super::{assets, level, names};
use crate::binary::{Member, Reader};
use crate::error::Fault;
use crate::formats::riot::files::kind;
use crate::formats::riot::files::records::{Class, Clip, Level, Model, Sound, Texture};
use crate::formats::riot::files::sequence::Sequence;
use crate::formats::riot::files::srsc::Records;
use crate::scene::Document;
use crate::toolkit::Label;
use crate::vfs::Entry;

/// In `Music.rrc`, ids from here on hold a segment's volume.
const FIRST_VOLUME: u16 = 0x1000;

pub fn label(record: &Entry) -> Label {
    let Some(((kind, id), (file, _))) = address(record).zip(Container::around(record).ok()) else {
        return Label::default();
    };
    let (stored, group) = file.generation.label(&file, kind, id);
    (stored.or_else(|| names::of_record(&file, kind, id)), group)
}

pub fn assets(file: &Entry) -> Result<Vec<(String, Entry)>> {
    let assets = files_of(&Container::of(file)?);
    ensure!(!assets.is_empty(), Fault::unsupported("it holds no records that riptool converts"));
    Ok(assets)
}

/// Each asset that becomes a file, under its stored name or its type, and its id.
pub fn files_of(file: &Container) -> Vec<(String, Entry)> {
    use kind::*;
    let records = [TEXTURE, MODEL, SOUND, SEQUENCE, CLIP, PLAIN]
        .into_iter()
        .flat_map(|kind| file.ids(kind).into_iter().map(move |id| (kind, id)));
    let asset = |(kind, id): (u16, u16)| {
        let record = file.record(kind, id).filter(|record| kind != PLAIN || holds_music(record))?;
        let name = file.generation.label(file, kind, id).0.filter(|name| !name.is_empty());
        Some((format!("{}_{id}", name.unwrap_or_else(|| format!("{kind:04x}"))), record))
    };
    records.filter_map(asset).collect()
}

fn holds_music(record: &Entry) -> bool {
    record.head(12).is_ok_and(|head| is_music(&head, b"DMSG") || is_music(&head, b"DLS "))
}

#[derive(Serialize)]
struct Numbered<T> {
    id: u16,
    #[serde(skip_serializing_if = "Option::is_none")]
    group: Option<String>,
    #[serde(flatten)]
    asset: T,
}

#[derive(Serialize)]
#[serde(rename_all = "snake_case")]
enum Plain {
    Text(String),
    MusicBytes(u64),
    Millibels(i32),
}

#[derive(Serialize)]
struct Contents {
    game: &'static str,
    version: String,
    #[serde(flatten)]
    level: Option<Level>,
    textures: Vec<Numbered<Texture>>,
    sounds: Vec<Numbered<Sound>>,
    models: Vec<Numbered<Model>>,
    clips: Vec<Numbered<Clip>>,
    classes: Vec<Numbered<Class>>,
    sequences: Vec<Numbered<Sequence>>,
    strings: Vec<Numbered<Plain>>,
    plain: Vec<Numbered<Plain>>,
    /// The records that belong to none of the above.
    entries: Vec<Member>,
}

pub fn fields(entry: &Entry) -> Result<Document> {
    fn all<T>(file: &Container, kind: u16, read: impl Fn(u16) -> Result<T>) -> Result<Vec<Numbered<T>>> {
        file.ids(kind)
            .into_iter()
            .map(|id| Ok(Numbered { id, group: file.generation.label(file, kind, id).1, asset: read(id)? }))
            .collect()
    }
    let file = &Container::of(entry)?;
    let generation = file.generation;
    let is_score = file
        .ids(kind::PLAIN)
        .first()
        .and_then(|&id| file.record(kind::PLAIN, id))
        .is_some_and(|record| holds_music(&record));
    let plain = |id: u16| match file.record(kind::PLAIN, id) {
        Some(record) if holds_music(&record) => Ok(Plain::MusicBytes(record.size())),
        Some(record) if !is_score || id < FIRST_VOLUME => assets::string(&record).map(Plain::Text),
        _ => file.records().read(kind::PLAIN, id, |r: &mut Reader| r.i32()).map(Plain::Millibels),
    };
    let is_other = |member: &&Member| {
        !["0000/", "0001/", "0020/", "0040/", "0102/", "020", "030", "0311/", "040", "050"]
            .iter()
            .any(|known| member.name.starts_with(known))
    };
    Ok(Box::new(Contents {
        game: generation.title(),
        version: stamp(entry)?.to_string(),
        level: has_records(entry, kind::LEVEL_HEADER).then(|| level::read(file)).transpose()?,
        textures: all(file, kind::TEXTURE, |id| generation.texture(file, id))?,
        sounds: all(file, kind::SOUND, |id| generation.sound(file, id))?,
        models: all(file, kind::MODEL, |id| generation.model(file, id))?,
        clips: all(file, kind::CLIP, |id| generation.clip(file, id))?,
        classes: all(file, kind::CLASS, |id| generation.class(file, id))?,
        sequences: all(file, kind::SEQUENCE, |id| generation.sequence(file, id))?,
        strings: all(file, kind::STRING, |id| generation.string(file, id).map(Plain::Text))?,
        plain: all(file, kind::PLAIN, plain)?,
        entries: entry
            .archive()?
            .iter()
            .flat_map(|archive| &archive.listing.members)
            .filter(is_other)
            .cloned()
            .collect(),
    }))
}
