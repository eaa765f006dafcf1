//! A container in the tree, whose records are its members.

use std::collections::HashMap;

use anyhow::{Context, Result, ensure};

use crate::binary::Reader;
use crate::binary::text::CodePage;
use crate::error::{Fault, InFile};
use crate::formats::riot::files::generation::Generation;
use crate::formats::riot::files::records::{Layer, Object};
use crate::formats::riot::files::srsc::{Records, Stamp, directory, member_name};
use crate::formats::riot::files::{games, kind, srsc};
use crate::vfs::Entry;

/// The type and id of an entry that is a record.
pub fn address(entry: &Entry) -> Option<(u16, u16)> {
    srsc::address(
        &entry.member().filter(|_| entry.container().is_some_and(|archive| archive.listing.format == srsc::NAME))?.name,
    )
}

pub fn has_records(file: &Entry, kind: u16) -> bool {
    file.find(&format!("{kind:04x}")).is_some()
}

pub fn stamp(file: &Entry) -> Result<Stamp> {
    file.archive()?;
    let container = Reader::new("SRSC", &file.head(6)?).at(4)?.u16()?;
    let record =
        file.find(&format!("{:04x}", kind::VERSION)).and_then(|folder| folder.children().ok()?.into_iter().next());
    Ok(Stamp {
        container,
        records: record.map(|record| record.parse(|bytes| Reader::new("the version", bytes).u32())).transpose()?,
    })
}

fn generation(file: &Entry) -> Result<&'static dyn Generation> {
    let stamp = stamp(file)?;
    // A savegame has the type numbers of a database, with other meanings.
    let holds = |kind: u16| has_records(file, kind);
    let is_savegame =
        file.has_extension(&["rsg"]) || kind::OF_SAVEGAMES.into_iter().all(holds) && !holds(kind::LEVEL_HEADER);
    ensure!(!is_savegame, Fault::unsupported("it is a savegame, which holds no assets").hint(games::STILL_LISTS));
    games::detect(stamp, &holds)
}

/// A container of a known game.
#[derive(Clone)]
pub struct Container {
    pub file: Entry,
    pub generation: &'static dyn Generation,
}

impl Container {
    pub fn records(&self) -> &dyn Records {
        self
    }

    pub fn of(file: &Entry) -> Result<Self> {
        let generation = file.tree().assets.get(file, || Ok((generation(file).in_file(file)?, 0)))?;
        Ok(Self { file: file.clone(), generation: *generation })
    }

    /// The container of a record, and the record's id.
    pub fn around(record: &Entry) -> Result<(Self, u16)> {
        let (file, (_, id)) =
            record.container_file().zip(address(record)).context("it is no record of a Riot database")?;
        Ok((Self::of(file)?, id))
    }

    pub fn record(&self, kind: u16, id: u16) -> Option<Entry> {
        self.file.find_file(&member_name(kind, id))
    }

    pub fn layers(&self) -> Result<Vec<Layer>> {
        self.list(kind::LAYERS, |r| self.generation.layers(r))
    }

    pub fn objects(&self) -> Result<Vec<Object>> {
        self.list(kind::OBJECTS, |r| self.generation.objects(r))
    }

    /// What the first record of a type holds. An empty list may have no record.
    fn list<T>(&self, kind: u16, read: impl FnOnce(&mut Reader) -> Result<Vec<T>>) -> Result<Vec<T>> {
        Ok(self.records().optional(kind, self.ids(kind).first().copied().unwrap_or(0), read)?.unwrap_or_default())
    }
}

impl Records for Container {
    fn code_page(&self) -> CodePage {
        self.file.tree().settings.code_page.unwrap_or(encoding_rs::WINDOWS_1252)
    }

    fn ids(&self, kind: u16) -> Vec<u16> {
        let records =
            self.file.find(&format!("{kind:04x}")).and_then(|folder| folder.children().ok()).unwrap_or_default();
        let mut ids: Vec<u16> = records.iter().filter_map(|record| record.name().parse::<u16>().ok()).collect();
        ids.sort_unstable();
        ids.dedup();
        ids
    }

    fn group(&self, kind: u16, id: u16) -> Option<u16> {
        let groups = self.file.tree().assets.keep(("groups", &self.file), || {
            let rows = self.file.blob().and_then(|data| directory(&data)).unwrap_or_default();
            (rows.iter().rev().map(|row| ((row.kind, row.id), row.group)).collect::<HashMap<_, _>>(), rows.len() * 16)
        });
        groups.get(&(kind, id)).copied().filter(|&group| group != 0)
    }

    fn head(&self, kind: u16, id: u16, count: usize) -> Option<Vec<u8>> {
        self.record(kind, id)?.head(count).ok()
    }

    fn visit(&self, kind: u16, id: u16, read: &mut dyn FnMut(&[u8]) -> Result<()>) -> Result<()> {
        self.record(kind, id).map_or(Ok(()), |record| record.parse(read))
    }
}
