//! A container in the tree, whose records are its members.

use std::collections::HashMap;

use anyhow::{Context, Result};

use crate::binary::Reader;
use crate::error::InFile;
use crate::formats::riot::files::generation::Generation;
use crate::formats::riot::files::srsc::{Records, Stamp, directory, member_name};
use crate::formats::riot::files::{games, kind, srsc};
use crate::vfs::Entry;

/// The type and id of an entry that is a record.
pub fn address(entry: &Entry) -> Option<(u16, u16)> {
    let (kind, id) = entry
        .member()
        .filter(|_| entry.container().is_some_and(|archive| archive.listing.format == srsc::NAME))?
        .name
        .split_once('/')?;
    Some((u16::from_str_radix(kind, 16).ok()?, id.parse().ok()?))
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
        let generation = file.tree().assets.get(file, || {
            Ok((stamp(file).and_then(|stamp| games::detect(stamp, &|kind| has_records(file, kind))).in_file(file)?, 0))
        })?;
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
}

impl Records for Container {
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
            (rows.iter().map(|row| ((row.kind, row.id), row.group)).collect::<HashMap<_, _>>(), rows.len() * 16)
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
