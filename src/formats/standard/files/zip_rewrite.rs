//! A zip written again with some entries changed, or written anew. New data is stored or deflated, as games want it.

use std::io::Write;

use anyhow::{Context, Result, ensure};
use flate2::Compression;
use flate2::write::DeflateEncoder;

use super::zip::End;
use crate::binary::pages::NamePage;
use crate::binary::rewriting::{Changes, Content, Rewriting, Slot, word};
use crate::binary::splice::{Fate, Piece, Splice};
use crate::binary::{Blob, Listing, Packing, Reader};

const ROW_SIZE: usize = 46;
const IS_UTF8: u16 = 0x800;
const NO_ZIP64: &str = "it would need Zip64, for over 65,534 entries or 4 GiB, and no game reads that";

/// A row of the central directory, with its name, extra fields and comment.
#[derive(Clone)]
struct Row(Vec<u8>);

impl Row {
    fn read(r: &mut Reader) -> Result<Self> {
        r.clone().magic(b"PK\x01\x02")?;
        let lengths = r.at(r.position() + 28)?.array::<usize, 3>(Reader::size16)?;
        Ok(Self(r.bytes(ROW_SIZE + lengths.iter().sum::<usize>())?.to_vec()))
    }

    fn number<const N: usize>(&self, at: usize) -> u64 {
        self.0[at..at + N].iter().rev().fold(0, |value, &byte| value << 8 | u64::from(byte))
    }

    fn name(&self) -> &[u8] {
        &self.0[ROW_SIZE..][..self.number::<2>(28) as usize]
    }

    /// An entry's row and its local record. It takes the name, the attributes and the choice not to compress from `old`.
    fn of(slot: &Slot, content: &Content, old: Option<&Self>, page: NamePage) -> Result<(Self, Vec<u8>)> {
        let (name, flags) = match old {
            Some(old) if page.decode(old.name()).replace('\\', "/") == slot.name => {
                (old.name(), old.number::<2>(8) as u16 & IS_UTF8)
            }
            _ => (slot.name.as_bytes(), if slot.name.is_ascii() { 0 } else { IS_UTF8 }),
        };
        let plain = content.data.read(0, content.data.size())?;
        let (sum, deflates) =
            (crc32fast::hash(&plain), !plain.is_empty() && old.is_none_or(|old| old.number::<2>(10) != 0));
        let data = if deflates {
            let mut encoder = DeflateEncoder::new(Vec::new(), Compression::default());
            encoder.write_all(&plain).and_then(|()| encoder.finish())?
        } else {
            plain
        };
        let [time, date] = dos_time(content.modified);
        let shared = [
            [20, flags, if deflates { 8 } else { 0 }, time, date].map(u16::to_le_bytes).as_flattened(),
            [sum.to_le_bytes(), word(data.len() as u64)?, word(content.data.size())?].as_flattened(),
            [u16::try_from(name.len())?, 0].map(u16::to_le_bytes).as_flattened(),
        ]
        .concat();
        let (maker, attributes) = old.map_or((&[20, 0][..], &[0; 6][..]), |old| (&old.0[4..6], &old.0[36..42]));
        let row = [b"PK\x01\x02", maker, &shared, &[0; 4], attributes, &[0; 4], name].concat();
        Ok((Self(row), [b"PK\x03\x04", &shared[..], name, &data].concat()))
    }
}

/// The time and the date of a Unix time, taken as UTC and held to the years that a zip has.
fn dos_time(unix: u64) -> [u16; 2] {
    let unix = unix.clamp(315_532_800, 4_102_444_799);
    let (mut days, seconds, mut year, mut month) = (unix / 86400 - 3652, unix % 86400, 0, 1);
    let length = |year: u64, month: u64| {
        if month == 2 { 28 + u64::from(year.is_multiple_of(4)) } else { 30 + (month + month / 8) % 2 }
    };
    while days >= length(year, month) {
        days -= length(year, month);
        (year, month) = (year + month / 12, month % 12 + 1);
    }
    [(seconds / 3600) << 11 | (seconds / 60 % 60) << 5 | (seconds % 60 / 2), year << 9 | month << 5 | (days + 1)]
        .map(|field| field as u16)
}

pub fn rewrite(job: Rewriting) -> Result<()> {
    let original = &job.original;
    let end_at = End::of(original).context("the zip has no end record")?.start;
    let mut end = original.read(end_at, 22)?;
    let [size, stated] = Reader::new("zip", &end).at(12)?.array(Reader::u32)?.map(u64::from);
    let is_zip64 =
        end_at.checked_sub(20).is_some_and(|at| original.read(at, 4).is_ok_and(|mark| mark == b"PK\x06\x07"));
    ensure!(!is_zip64, "it is a Zip64 archive, which no game reads; extract it, and pack the folder");
    // A self-extractor's offsets may count from the end of its program.
    let start = end_at.checked_sub(size).context("the zip's directory is larger than the file")?;
    let base = start.checked_sub(stated).context("the zip's directory is not where it says")?;
    let mut rows = Reader::new("zip directory", &original.read(start, size)?).until_end(Row::read)?;

    // Rows for folders are no members, and stay as they are.
    let mut slots = job.changes.slots(job.listing);
    let mut starts: Vec<u64> = rows.iter().map(|row| base + row.number::<4>(42)).chain([start]).collect();
    starts.sort_unstable();
    let (mut pieces, mut fresh) = (Vec::new(), Vec::new());
    for number in 0..rows.len() + job.changes.added.len() {
        let old = rows.get(number).cloned();
        let is_folder = old.as_ref().is_some_and(|row| job.name_page.decode(row.name()).ends_with(['/', '\\']));
        let slot = if is_folder {
            Slot { name: "", old: None, new: None, dropped: false }
        } else {
            slots.next().context("the zip has entries of one name")?
        };
        let place = old.as_ref().map_or(start..start, |row| {
            let own = base + row.number::<4>(42);
            own..starts.get(starts.partition_point(|&other| other <= own)).copied().unwrap_or(own)
        });
        let mut record = Vec::new();
        if let Some(content) = slot.new {
            let row;
            (row, record) = Row::of(&slot, content, old.as_ref(), job.name_page)?;
            rows.splice(number..rows.len().min(number + 1), [row]);
        }
        pieces.push(slot.piece_at(place, record.len() as u64, 1));
        fresh.push(record);
    }
    let staying: Vec<usize> = (0..rows.len()).filter(|&number| pieces[number].fate != Fate::Dropped).collect();
    let size: u64 = staying.iter().map(|&number| rows[number].0.len() as u64).sum();
    pieces.push(Piece { old: start..end_at + 22, fate: Fate::Fresh(size + 22), alignment: 1 });
    // The program before a self-extractor's entries must stay even if the first of them does not.
    pieces.push(Piece { old: 0..starts[0], fate: Fate::Kept, alignment: 1 });
    let splice = Splice::plan(&pieces, original.size());

    let count = u16::try_from(staying.len()).ok().filter(|&count| count < u16::MAX).context(NO_ZIP64)?;
    let mut directory = Vec::new();
    for number in staying {
        rows[number].0[42..46].copy_from_slice(&word(splice.offsets[number] - base)?);
        directory.extend(&rows[number].0);
    }
    end[8..20].copy_from_slice(
        &[[count; 2].map(u16::to_le_bytes).as_flattened(), &word(size)?, &word(splice.offsets[rows.len()] - base)?]
            .concat(),
    );
    fresh.push([directory, end].concat());
    splice.write(original, job.archive, |number| Ok(Blob::of_bytes(std::mem::take(&mut fresh[number]))))
}

/// A new zip is an empty one with all files added.
pub fn write(packing: &mut Packing) -> Result<()> {
    let original = Blob::of_bytes([&b"PK\x05\x06"[..], &[0; 18]].concat());
    let added = packing
        .files
        .iter()
        .map(|file| Ok((file.name.clone(), Content { data: Blob::of_file(&file.source)?, modified: file.modified })));
    let changes = &Changes { added: added.collect::<Result<_>>()?, ..Changes::default() };
    let listing = &Listing::new("", original.clone(), Vec::new());
    rewrite(Rewriting {
        original,
        listing,
        changes,
        archive: packing.archive,
        data: None,
        code_page: None,
        name_page: NamePage::default(),
    })
}
