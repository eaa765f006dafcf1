//! The files that take the tree to read: archives that are one asset, and databases, whose name gives their schema.

use std::collections::BTreeMap;

use anyhow::{Context, Result};
use glam::Vec3;
use serde::Serialize;

use super::entries::code_page;
use super::part_tree::read_links;
use crate::error::InFile;
use crate::formats::evil_islands::files::anm::Track;
use crate::formats::evil_islands::files::database::Database;
use crate::formats::evil_islands::files::fig::{Fig, Variants};
use crate::formats::evil_islands::files::lnk::Link;
use crate::formats::evil_islands::files::{bon, schema};
use crate::vfs::Entry;

#[derive(Serialize)]
pub struct Contents {
    parts: Vec<Link>,
    meshes: BTreeMap<String, Fig>,
}

impl Contents {
    pub fn of(archive: &Entry) -> Result<Self> {
        let parts = read_links(archive)?.parts;
        let files = parts.iter().filter_map(|part| archive.find_file(&part.name));
        let meshes = files.map(|file| Ok((file.name().to_owned(), file.parse(Fig::read)?))).collect::<Result<_>>()?;
        Ok(Self { parts, meshes })
    }
}

#[derive(Serialize)]
pub struct Anm {
    clips: BTreeMap<String, Tracks>,
}

#[derive(Serialize)]
pub struct Tracks {
    tracks: BTreeMap<String, Track>,
}

fn by_name<T>(archive: &Entry, read: impl Fn(&Entry) -> Result<T>) -> Result<BTreeMap<String, T>> {
    members(archive)?.iter().map(|member| Ok((member.name().to_owned(), read(member)?))).collect()
}

/// The clips of an ANM, or the tracks of a clip.
pub fn members(archive: &Entry) -> Result<Vec<Entry>> {
    archive.archive()?.context("a clip must be a RES archive").in_file(archive)?;
    archive.children()
}

impl Anm {
    pub fn of(entry: &Entry) -> Result<Self> {
        Ok(Self { clips: by_name(entry, Tracks::of)? })
    }
}

impl Tracks {
    pub fn of(entry: &Entry) -> Result<Self> {
        Ok(Self { tracks: by_name(entry, |track| track.parse(Track::read))? })
    }
}

#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Bon {
    Offsets(Variants<Vec3>),
    Parts(BTreeMap<String, Variants<Vec3>>),
}

impl Bon {
    pub fn of(entry: &Entry) -> Result<Self> {
        if entry.archive()?.is_none() {
            return entry.parse(bon::read).map(Self::Offsets);
        }
        entry
            .children()?
            .iter()
            .map(|part| Ok((part.name().to_owned(), part.parse(bon::read)?)))
            .collect::<Result<_>>()
            .map(Self::Parts)
    }
}

pub fn database(entry: &Entry) -> Result<Database> {
    entry.parse(|bytes| Database::read(bytes, schema::of_file(entry.name()), code_page(entry)))
}
