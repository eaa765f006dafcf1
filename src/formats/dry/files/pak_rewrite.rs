//! A package written again with some entries changed.

use std::fs::File;
use std::io::{BufReader, Read, Seek};

use anyhow::{Result, ensure};

use super::pak::{self, BLOCK_SIZE, ROW_SIZE, Table};
use crate::binary::rewriting::{Content, Rewriting, Slot, word};
use crate::binary::splice::{Fate, Piece, Splice};
use crate::binary::{Blob, Checksum, sdbm};

/// Whatever the packages follow stays. Of several back to back, the last takes what is added.
pub fn rewrite(job: Rewriting) -> Result<()> {
    let (bounds, slots) = (pak::bounds(&job.original)?, job.changes.slots(job.listing).collect::<Vec<_>>());
    job.original.slice(0, bounds[0])?.copy_to(job.archive)?;
    let mut rest = slots.as_slice();
    for pair in bounds.windows(2) {
        let package = job.original.slice(pair[0], pair[1] - pair[0])?;
        let table = Table::read(&package)?;
        let (own, others) = rest.split_at(if pair[1] == job.original.size() { rest.len() } else { table.rows.len() });
        rewrite_one(&package, &table, own, job.archive)?;
        rest = others;
    }
    Ok(())
}

fn rewrite_one(package: &Blob, table: &Table, slots: &[Slot], out: &mut File) -> Result<()> {
    let has_length = pak::ends(package);
    let body_end = package.size() - if has_length { 4 } else { 0 };
    // A packed entry's size is stored nowhere: it reaches to whatever comes next.
    let mut starts: Vec<u64> = table
        .rows
        .iter()
        .filter(|row| row.size > 0)
        .map(|row| row.offset.into())
        .chain([table.place.start, body_end])
        .collect();
    starts.sort_unstable();
    let data_end = if table.is_at_end() { table.place.start } else { body_end };
    let mut stored = Vec::new();
    let mut pieces = Vec::new();
    for (number, slot) in slots.iter().enumerate() {
        let old = table.rows.get(number).map_or(data_end..data_end, |row| {
            let start = u64::from(row.offset);
            let next = starts
                .get(starts.partition_point(|&other| other <= start))
                .filter(|_| table.is_packed() && row.size > 0);
            start..next.copied().unwrap_or(start + u64::from(row.size))
        });
        stored
            .push(slot.new.map(|new| if table.is_packed() { packed(new) } else { Ok(new.data.clone()) }).transpose()?);
        pieces.push(slot.piece_at(old, stored[number].as_ref().map_or(0, Blob::size), 1));
    }
    let name = |number: usize| table.rows.get(number).map_or(slots[number].name.as_bytes(), |row| &row.name);
    let staying = || (0..slots.len()).filter(|&number| !slots[number].dropped);
    let directory_size = staying().map(|number| name(number).len() as u64 + ROW_SIZE).sum();
    let header_size = if table.is_at_end() { 24 } else { 12 };
    pieces.push(Piece { old: 0..header_size, fate: Fate::Fresh(header_size), alignment: 1 });
    pieces.push(Piece { old: table.place.clone(), fate: Fate::Fresh(directory_size), alignment: 1 });
    pieces.extend(has_length.then_some(Piece { old: body_end..package.size(), fate: Fate::Fresh(4), alignment: 1 }));
    let splice = Splice::plan(&pieces, package.size());

    let (mut directory, mut total) = (Vec::new(), 0);
    for number in staying() {
        let slot = slots[number];
        let mut sum = if let (None, Some(Checksum::Sdbm(sum))) = (slot.new, slot.old.and_then(|old| old.checksum)) {
            sum
        } else {
            0
        };
        slot.new.map(|new| new.each_block(|block| sum = sdbm(sum, block))).transpose()?;
        directory.extend(
            [name(number), &[0], &word(splice.offsets[number])?, &word(slot.size())?, &sum.to_le_bytes()].concat(),
        );
        total = pak::joined(total, sum, slot.size() as u32);
    }
    let is_same = slots.iter().all(|slot| slot.new.is_none() && !slot.dropped);
    let mut header =
        [table.magic, word(staying().count() as u64)?, if is_same { table.checksum } else { total }.to_le_bytes()]
            .concat();
    if table.is_at_end() {
        header.extend(package.read(12, 4)?.into_iter().chain(splice.offsets[slots.len() + 1].to_le_bytes()));
    }
    stored.extend([header, directory, word(splice.size)?.to_vec()].map(|bytes| Some(Blob::of_bytes(bytes))));
    let start = out.stream_position()?;
    splice.write(package, out, |number| Ok(stored[number].take().unwrap_or_else(|| Blob::of_bytes(Vec::new()))))?;
    ensure!(out.stream_position()? == start + splice.size, "an entry changed while it was read");
    Ok(())
}

fn packed(content: &Content) -> Result<Blob> {
    let (mut reader, mut bytes, mut block) = (BufReader::new(content.data.reader()?), Vec::new(), Vec::new());
    while reader.by_ref().take(BLOCK_SIZE as u64).read_to_end(&mut block)? > 0 {
        bytes.extend(pak::packed_block(&block));
        block.clear();
    }
    Ok(Blob::of_bytes(bytes))
}
