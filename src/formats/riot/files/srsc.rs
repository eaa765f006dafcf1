//! The SRSC container. A record is the member `<type in hex>/<id>`.

use std::collections::HashMap;

use anyhow::{Context, Result};

use crate::binary::rewriting::{Rewriting, Slot, word};
use crate::binary::splice::{Fate, Piece, Splice};
use crate::binary::text::CodePage;
use crate::binary::{Blob, Listing, Member, Reader};

pub const NAME: &str = "riot-srsc";

const HEADER_SIZE: u64 = 12;
const ROW_SIZE: u64 = 14;

pub struct Row {
    pub kind: u16,
    pub id: u16,
    /// The id of its group in the editor, or 0.
    pub group: u16,
    offset: u32,
    size: u32,
}

impl Row {
    /// Its record in the bytes of the whole container.
    pub fn body<'a>(&self, file: &'a [u8]) -> Result<Reader<'a>> {
        Reader::new("SRSC", file).at(self.offset as usize)?.take(self.size as usize)
    }
}

pub fn directory(data: &Blob) -> Result<Vec<Row>> {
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

pub fn list(data: Blob) -> Result<Listing> {
    let member = |row: &Row| Member {
        name: member_name(row.kind, row.id),
        size: row.size.into(),
        offset: row.offset.into(),
        ..Member::default()
    };
    // Of two records with one address the game takes the first, and the tree the last. So they change places.
    let rows = directory(&data)?;
    let mut alike: HashMap<(u16, u16), Vec<&Row>> = HashMap::new();
    rows.iter().for_each(|row| alike.entry((row.kind, row.id)).or_default().push(row));
    let members = rows.iter().filter_map(|row| alike.get_mut(&(row.kind, row.id))?.pop()).map(member).collect();
    Ok(Listing::new(NAME, data, members))
}

/// A container written again with some records changed. The directory keeps its order, which a game relies on.
pub fn rewrite(job: Rewriting) -> Result<()> {
    let header = job.original.read(0, HEADER_SIZE)?;
    let r = &mut Reader::new("SRSC", &header).at(4)?;
    let (is_padded, start) = (r.u16()? >= 0x0101, u64::from(r.u32()?));
    let alignment = |kind: u16| match kind {
        _ if !is_padded => 1,
        0x0302 | 0x0303 => 32,
        _ => 8,
    };
    let slots: Vec<Slot> = job.changes.slots(job.listing).collect();
    let mut rows = directory(&job.original)?;
    let old_end = start + rows.len() as u64 * ROW_SIZE;
    let mut order: Vec<usize> = (0..rows.len()).filter(|&number| !slots[number].dropped).collect();
    for slot in &slots[rows.len()..] {
        let (kind, id) = address(slot.name)
            .filter(|&(kind, id)| member_name(kind, id) == slot.name.to_lowercase())
            .with_context(|| {
                format!(
                    "{} is no name of a record, which is four hex digits for its type and then its id, as in 0040/64",
                    slot.name
                )
            })?;
        // Later games keep the directory sorted by id.
        order.insert(
            if is_padded { order.partition_point(|&number| rows[number].id <= id) } else { order.len() },
            rows.len(),
        );
        rows.push(Row { kind, id, group: 0, offset: 0, size: 0 });
    }
    let count = u16::try_from(order.len()).ok().context("a database cannot hold more than 65,535 records")?;

    let mut pieces: Vec<Piece> =
        slots.iter().zip(&rows).map(|(slot, row)| slot.piece(start, alignment(row.kind))).collect();
    pieces.push(Piece { old: 0..HEADER_SIZE, fate: Fate::Fresh(HEADER_SIZE), alignment: 1 });
    pieces.push(Piece { old: start..old_end, fate: Fate::Fresh(u64::from(count) * ROW_SIZE), alignment: alignment(0) });
    let splice = Splice::plan(&pieces, job.original.size());
    let mut table = Vec::new();
    for number in order {
        let Row { kind, id, group, .. } = rows[number];
        table.extend([kind, id, group].map(u16::to_le_bytes).as_flattened());
        table.extend([word(splice.offsets[number])?, word(slots[number].size())?].as_flattened());
    }
    let tables = [[&header[..6], &word(splice.offsets[slots.len() + 1])?, &count.to_le_bytes()].concat(), table]
        .map(Blob::of_bytes);
    splice.write(&job.original, job.archive, |number| {
        slots.get(number).map_or_else(|| Ok(tables[number - slots.len()].clone()), Slot::content)
    })
}

/// The type and id in a record's name.
pub fn address(name: &str) -> Option<(u16, u16)> {
    let (kind, id) = name.split_once('/')?;
    Some((u16::from_str_radix(kind, 16).ok()?, id.parse().ok()?))
}

/// What tells the games apart.
#[derive(Clone, Copy)]
pub struct Stamp {
    /// The version in the file's header.
    pub container: u16,
    /// The start of record 0x0402.
    pub records: Option<u32>,
}

impl std::fmt::Display for Stamp {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{:#06x}", self.container)?;
        self.records.iter().try_for_each(|records| write!(f, "/{records:#x}"))
    }
}

/// The records of one container, by type and id.
pub trait Records {
    /// Of texts that do not state theirs.
    fn code_page(&self) -> CodePage;
    /// In rising order.
    fn ids(&self, kind: u16) -> Vec<u16>;
    /// The group that the editor shows a record in.
    fn group(&self, kind: u16, id: u16) -> Option<u16>;
    /// The first bytes of a record.
    fn head(&self, kind: u16, id: u16, count: usize) -> Option<Vec<u8>>;
    /// Hands a record, if it is there, to `read`, whose errors then name it.
    fn visit(&self, kind: u16, id: u16, read: &mut dyn FnMut(&[u8]) -> Result<()>) -> Result<()>;
}

impl dyn Records + '_ {
    pub fn bytes(&self, kind: u16, id: u16) -> Result<Vec<u8>> {
        self.read(kind, id, |r| Ok(r.rest().to_vec()))
    }

    /// Parses a record that may be absent.
    pub fn optional<T>(&self, kind: u16, id: u16, read: impl FnOnce(&mut Reader) -> Result<T>) -> Result<Option<T>> {
        let (mut read, mut value) = (Some(read), None);
        self.visit(kind, id, &mut |bytes| {
            value = read.take().map(|read| read(&mut Reader::new("the record", bytes))).transpose()?;
            Ok(())
        })?;
        Ok(value)
    }

    pub fn read<T>(&self, kind: u16, id: u16, read: impl FnOnce(&mut Reader) -> Result<T>) -> Result<T> {
        self.optional(kind, id, read)?.with_context(|| format!("its record {} is missing", member_name(kind, id)))
    }
}
