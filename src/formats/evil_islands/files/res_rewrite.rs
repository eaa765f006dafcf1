//! A RES written again with some entries changed.

use anyhow::{Result, ensure};

use super::res::{self, HEADER_SIZE, MAGIC, ROW_SIZE};
use crate::binary::rewriting::{Rewriting, Slot, word};
use crate::binary::splice::{Fate, Piece, Splice};
use crate::binary::text::CodePage;
use crate::binary::{Blob, Reader, pick_range};

/// What a row of the table holds besides its entry's place.
struct Row {
    slot: usize,
    /// The next row of its hash chain; -1 at the end.
    next: i32,
    name_start: usize,
    name: Vec<u8>,
}

pub fn rewrite(job: Rewriting, page: CodePage) -> Result<()> {
    let [_, count, table, names_size] =
        Reader::new("RES", &job.original.read(0, HEADER_SIZE)?).array(Reader::u32)?.map(u64::from);
    let mut names = job.original.read(table + count * ROW_SIZE, names_size)?;
    let slots: Vec<Slot> = job.changes.slots(job.listing).collect();
    let mut numbers = 0..;
    let mut rows = Reader::new("RES table", &job.original.read(table, count * ROW_SIZE)?).until_end(|r| {
        let (next, length, name_start) = (r.i32()?, r.skip(12).and_then(|()| r.size16())?, r.size()?);
        Ok(Row {
            slot: numbers.next().unwrap_or(0),
            next,
            name_start,
            name: pick_range(&names, name_start, length, "bytes of names")?.to_vec(),
        })
    })?;
    if slots.iter().any(|slot| slot.dropped || slot.old.is_none()) {
        (rows, names) = hashed_anew(rows, &slots, page)?;
    }

    // Most packers start entries at multiples of 16, and some at any byte.
    let starts = job.listing.members.iter().filter(|member| member.size > 0).map(|member| member.offset);
    let alignment = 1 << starts.fold(16, |bits, start| bits | start).trailing_zeros();
    let end = if job.listing.members.iter().any(|member| member.size > 0 && member.offset > table) {
        job.original.size()
    } else {
        table
    };
    let table_size = rows.len() as u64 * ROW_SIZE + names.len() as u64;
    let mut pieces: Vec<Piece> = slots.iter().map(|slot| slot.piece(end, alignment)).collect();
    pieces.push(Piece { old: 0..HEADER_SIZE, fate: Fate::Fresh(HEADER_SIZE), alignment: 1 });
    pieces.push(Piece { old: table..table + count * ROW_SIZE + names_size, fate: Fate::Fresh(table_size), alignment });
    let splice = Splice::plan(&pieces, job.original.size());

    let header =
        [MAGIC, &word(rows.len() as u64)?, &word(splice.offsets[slots.len() + 1])?, &word(names.len() as u64)?]
            .concat();
    let mut table = Vec::new();
    for Row { slot: number, next, name_start, name } in &rows {
        let slot = slots[*number];
        let modified = slot.new.map(|new| new.modified).or(slot.old.and_then(|old| old.modified)).unwrap_or(0);
        table.extend(
            [
                next.to_le_bytes(),
                word(slot.size())?,
                word(splice.offsets[*number])?,
                word(modified.min(u32::MAX.into()))?,
            ]
            .as_flattened(),
        );
        table.extend(u16::try_from(name.len())?.to_le_bytes().into_iter().chain(word(*name_start as u64)?));
    }
    table.extend(names);
    let tables = [header, table].map(Blob::of_bytes);
    splice.write(&job.original, job.archive, |number| {
        slots.get(number).map_or_else(|| Ok(tables[number - slots.len()].clone()), Slot::content)
    })
}

/// The rows and names for another set of entries. They go in by the order of their names, as they first did.
fn hashed_anew(mut rows: Vec<Row>, slots: &[Slot], page: CodePage) -> Result<(Vec<Row>, Vec<u8>)> {
    rows.sort_by_key(|row| row.name_start);
    let mut entries: Vec<(usize, Vec<u8>)> =
        rows.into_iter().filter(|row| !slots[row.slot].dropped).map(|row| (row.slot, row.name)).collect();
    for (number, slot) in slots.iter().enumerate().filter(|(_, slot)| slot.old.is_none()) {
        entries.push((number, res::stored_name(slot.name, page)?));
    }
    ensure!(!entries.is_empty(), "a RES archive cannot be empty");
    let (numbers, names): (Vec<usize>, Vec<Vec<u8>>) = entries.into_iter().unzip();
    let starts: Vec<usize> =
        names.iter().scan(0, |next, name| Some(std::mem::replace(next, *next + name.len()))).collect();
    let row = |res::Slot { file, next }| Row {
        slot: numbers[file],
        next: next.map_or(-1, |next| next as i32),
        name_start: starts[file],
        name: names[file].clone(),
    };
    Ok((res::hash_table(&names).into_iter().map(row).collect(), names.concat()))
}
