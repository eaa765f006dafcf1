//! RES archives, which also go by the extensions mq, mpr, mod, anm and bon.

use std::collections::HashSet;
use std::io::{BufWriter, Write};

use anyhow::{Context, Result, ensure};
use byteorder::{LE, WriteBytesExt};

use crate::binary::text::CodePage;
use crate::binary::{Blob, Listing, Member, Packing, Reader, limits, pick_range, text};

pub const NAME: &str = "ei-res";

pub const MAGIC: &[u8] = b"\x3c\xe2\x9c\x01";
pub const HEADER_SIZE: u64 = 16;
pub const ROW_SIZE: u64 = 22;
const ALIGNMENT: u64 = 16;

/// The table is scanned and its hash chains are ignored: community packers break them.
pub fn list(data: Blob, page: CodePage) -> Result<Listing> {
    let header = data.read(0, HEADER_SIZE.min(data.size()))?;
    let [_magic, count, table_offset, names_size] = Reader::new("RES", &header).array(Reader::u32)?.map(u64::from);
    let table = data
        .read(table_offset, count * ROW_SIZE + names_size)
        .with_context(|| format!("RES declares {count} entries"))?;
    let (rows, names) = table.split_at((count * ROW_SIZE) as usize);
    let mut name_bytes = limits::NAME_BYTES.tally();
    let members = Reader::new("RES table", rows).until_end(|r| {
        let [_next, size, offset, modified] = r.array(Reader::u32)?.map(u64::from);
        let (length, start) = (r.size16()?, r.size()?);
        name_bytes.add(length)?;
        let name = text::in_page(pick_range(names, start, length, "bytes of names")?, page);
        Ok(Member {
            name: name.replace('\\', "/"),
            size,
            offset,
            modified: Some(modified).filter(|&time| time > 0),
            ..Member::default()
        })
    })?;
    Ok(Listing::new(NAME, data, members))
}

/// The game adds the bytes as signed, which matters for Cyrillic names.
fn hash(name: &[u8]) -> u32 {
    name.iter().fold(0, |sum, byte| sum.wrapping_add_signed((byte.to_ascii_lowercase() as i8).into()))
}

#[derive(Clone, Copy)]
pub struct Slot {
    pub file: usize,
    pub next: Option<usize>,
}

/// A full hash table with coalesced chains: a name whose slot is taken goes to the highest free one.
pub fn hash_table(names: &[Vec<u8>]) -> Vec<Slot> {
    let mut slots: Vec<Option<Slot>> = vec![None; names.len()];
    // Where the chain from each slot ended when last walked. The hash is weak, so chains are long.
    let mut ends: Vec<usize> = (0..names.len()).collect();
    let mut free = names.len().saturating_sub(1);
    for (file, name) in names.iter().enumerate() {
        let home = hash(name) as usize % names.len();
        let mut last = ends[home];
        while let Some(next) = slots[last].and_then(|slot| slot.next) {
            last = next;
        }
        if let Some(slot) = slots[last] {
            while slots[free].is_some() {
                free -= 1;
            }
            slots[last] = Some(Slot { next: Some(free), ..slot });
            last = free;
        }
        slots[last] = Some(Slot { file, next: None });
        ends[home] = last;
    }
    slots.into_iter().flatten().collect()
}

pub fn write(packing: &mut Packing) -> Result<()> {
    let files = packing.files;
    ensure!(!files.is_empty(), "a RES archive cannot be empty");
    let (mut names, mut places, mut seen) = (Vec::new(), Vec::new(), HashSet::new());
    let (mut offset, mut name_offset) = (HEADER_SIZE, 0);
    for file in files {
        let name = stored_name(&file.name, packing.code_page)?;
        ensure!(
            seen.insert(name.to_ascii_lowercase()),
            "{} differs from another name only in letter case, which the game ignores",
            file.name
        );
        places.push((offset, name_offset));
        (offset, name_offset) = ((offset + file.size).next_multiple_of(ALIGNMENT), name_offset + name.len() as u64);
        names.push(name);
    }
    ensure!(
        offset + ROW_SIZE * files.len() as u64 + name_offset <= u32::MAX.into(),
        "the files come to more than the 4 GiB that RES can hold"
    );

    let mut out = BufWriter::new(&mut *packing.archive);
    out.write_all(MAGIC)?;
    [files.len() as u64, offset, name_offset].into_iter().try_for_each(|field| out.write_u32::<LE>(field as u32))?;
    for file in files {
        file.each_block(1 << 20, |block| Ok(out.write_all(block)?))?;
        out.write_all(&[0; ALIGNMENT as usize][..(file.size.next_multiple_of(ALIGNMENT) - file.size) as usize])?;
    }
    for Slot { file, next } in hash_table(&names) {
        out.write_i32::<LE>(next.map_or(-1, |next| next as i32))?;
        for field in [files[file].size, places[file].0, files[file].modified.min(u32::MAX.into())] {
            out.write_u32::<LE>(field as u32)?;
        }
        out.write_u16::<LE>(names[file].len().try_into()?)?;
        out.write_u32::<LE>(places[file].1 as u32)?;
    }
    out.write_all(&names.concat())?;
    Ok(out.flush()?)
}

pub fn stored_name(name: &str, page: CodePage) -> Result<Vec<u8>> {
    let stored = name.replace('/', "\\");
    let (bytes, _, lossy) = page.encode(&stored);
    ensure!(!lossy, "the name {name} cannot be written in {}; --encoding chooses another code page", page.name());
    Ok(bytes.into_owned())
}
