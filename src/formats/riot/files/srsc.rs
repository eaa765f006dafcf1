//! The SRSC container. A record is the member `<type in hex>/<id>`.

use std::collections::HashMap;

use anyhow::{Context, Result};

use super::generation::{self, Generation};
use super::{contents, kind};
use crate::binary::{Reader, text};
use crate::error::InFile;
use crate::formats::{Format, Probe, Product};
use crate::vfs::{Blob, Entry, Listing, Member};

pub static FORMAT: Format = Format {
    name: "riot-srsc",
    title: "Riot Engine database",
    extensions: &[
        "txd", "mod", "adb", "odb", "sdb", "ssd", "rrc", "tdu", "mdu", "adu", "odu", "sdu", "qdu", "xdu", "wdu", "ldu",
        "fdu", "cdu", "vdu",
    ],
    signature: "\"SRSC\"",
    probe: is_container,
    version: |probe| Stamp::of(&probe.entry).ok().map(|stamp| stamp.to_string()),
    open: Some(open),
    label: Some(contents::label),
    contents: Some(contents::assets),
    fields: Some(contents::fields),
    batch: &[Product::Contents],
    ..Format::BASE
};

const HEADER_SIZE: u64 = 12;
const ROW_SIZE: u64 = 14;

pub fn is_container(probe: &Probe) -> bool {
    probe.starts(b"SRSC") && !text::is_text(&probe.head)
}

struct Row {
    kind: u16,
    id: u16,
    group: u16,
    offset: u32,
    size: u32,
}

fn directory(data: &Blob) -> Result<Vec<Row>> {
    let header = data.read(0, HEADER_SIZE.min(data.size()))?;
    let r = &mut Reader::new("SRSC", &header).at(6)?;
    let (offset, count) = (r.u32()?, r.u16()?);
    let rows = data
        .read(offset.into(), u64::from(count) * ROW_SIZE)
        .with_context(|| format!("SRSC declares {count} records"))?;
    Reader::new("SRSC directory", &rows)
        .until_end(|r| Ok(Row { kind: r.u16()?, id: r.u16()?, group: r.u16()?, offset: r.u32()?, size: r.u32()? }))
}

pub fn member_name(kind: u16, id: u16) -> String {
    format!("{kind:04x}/{id}")
}

/// The type and id of an entry that is a record.
pub fn address(entry: &Entry) -> Option<(u16, u16)> {
    let (kind, id) = entry
        .member()
        .filter(|_| entry.container().is_some_and(|archive| archive.listing.format == FORMAT.name))?
        .name
        .split_once('/')?;
    Some((u16::from_str_radix(kind, 16).ok()?, id.parse().ok()?))
}

fn open(entry: &Entry) -> Result<Listing> {
    let data = entry.blob()?;
    let member = |row: Row| Member {
        name: member_name(row.kind, row.id),
        size: row.size.into(),
        offset: row.offset.into(),
        ..Member::default()
    };
    let members = directory(&data)?.into_iter().map(member).collect();
    Ok(Listing::new(FORMAT.name, data, members))
}

pub fn has_records(file: &Entry, kind: u16) -> bool {
    file.find(&format!("{kind:04x}")).is_some()
}

/// What tells the games apart.
#[derive(Clone, Copy)]
pub struct Stamp {
    pub container: u16,
    /// The start of record 0x0402.
    pub records: Option<u32>,
}

impl Stamp {
    pub fn of(file: &Entry) -> Result<Self> {
        file.archive()?;
        let container = Reader::new("SRSC", &file.head(6)?).at(4)?.u16()?;
        let record =
            file.find(&format!("{:04x}", kind::VERSION)).and_then(|folder| folder.children().ok()?.into_iter().next());
        Ok(Self {
            container,
            records: record.map(|record| record.parse(|bytes| Reader::new("the version", bytes).u32())).transpose()?,
        })
    }
}

impl std::fmt::Display for Stamp {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{:#06x}", self.container)?;
        self.records.iter().try_for_each(|records| write!(f, "/{records:#x}"))
    }
}

/// A container of a known game.
#[derive(Clone)]
pub struct Container {
    pub file: Entry,
    pub generation: &'static dyn Generation,
}

impl Container {
    pub fn of(file: &Entry) -> Result<Self> {
        let generation = file.tree().assets.get(file, || Ok((generation::detect(file).in_file(file)?, 0)))?;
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

    /// In rising order.
    pub fn ids(&self, kind: u16) -> Vec<u16> {
        let records =
            self.file.find(&format!("{kind:04x}")).and_then(|folder| folder.children().ok()).unwrap_or_default();
        let mut ids: Vec<u16> = records.iter().filter_map(|record| record.name().parse::<u16>().ok()).collect();
        ids.sort_unstable();
        ids.dedup();
        ids
    }

    /// Parses a record that may be absent.
    pub fn optional<T>(&self, kind: u16, id: u16, read: impl FnOnce(&mut Reader) -> Result<T>) -> Result<Option<T>> {
        self.record(kind, id)
            .map(|record| record.parse(|bytes| read(&mut Reader::new("the record", bytes))))
            .transpose()
    }

    pub fn read<T>(&self, kind: u16, id: u16, read: impl FnOnce(&mut Reader) -> Result<T>) -> Result<T> {
        self.optional(kind, id, read)?.with_context(|| format!("its record {} is missing", member_name(kind, id)))
    }

    /// The group that the editor shows a record in.
    pub fn group(&self, kind: u16, id: u16) -> Option<u16> {
        let groups = self.file.tree().assets.keep(("groups", &self.file), || {
            let rows = self.file.blob().and_then(|data| directory(&data)).unwrap_or_default();
            (rows.iter().map(|row| ((row.kind, row.id), row.group)).collect::<HashMap<_, _>>(), rows.len() * 16)
        });
        groups.get(&(kind, id)).copied().filter(|&group| group != 0)
    }
}
