//! Zip archives, which is what a PK3 is.

use std::io::{BufReader, Read};

use anyhow::Result;
use byteorder::{LE, ReadBytesExt};
use bzip2::read::BzDecoder;
use deflate64::Deflate64Decoder;
use flate2::read::DeflateDecoder;
use lzma_rust2::LzmaReader;
use zip::{CompressionMethod, DateTime, ZipArchive};

use crate::binary::pages::NamePage;
use crate::binary::{Blob, Checksum, Listing, Member, Unpack, limits, text};
use crate::error::Fault;

pub const NAME: &str = "zip";

pub const STARTS: [&[u8]; 2] = [b"PK\x03\x04", END];
const END: &[u8] = b"PK\x05\x06";
const OTHER_TOOL: &str = "unpack the archive with 7-Zip, and name the folder";

const INFLATE: Unpack = |stored, member| Ok(Box::new(DeflateDecoder::new(stored).take(member.size)));
const INFLATE64: Unpack = |stored, member| Ok(Box::new(Deflate64Decoder::new(stored).take(member.size)));
const BZIP2: Unpack = |stored, member| Ok(Box::new(BzDecoder::new(stored).take(member.size)));
/// The stream is led by the coder's version, the size of its settings, and those.
const LZMA: Unpack = |mut stored, member| {
    let (_version_and_size, settings, dictionary) =
        (stored.read_u32::<LE>()?, stored.read_u8()?, stored.read_u32::<LE>()?);
    let dictionary = u64::from(dictionary).min(member.size);
    limits::INFLATED_BYTES.check(dictionary)?;
    Ok(Box::new(LzmaReader::new_with_props(BufReader::new(stored), member.size, settings, dictionary as u32, None)?))
};
const ENCRYPTED: Unpack = |_, _| Err(Fault::failed("the entry is encrypted").hint(OTHER_TOOL).into());
const UNKNOWN: Unpack =
    |_, _| Err(Fault::failed("the entry is packed in a way that riptool does not read").hint(OTHER_TOOL).into());
const DAMAGED: Unpack = |_, _| Err(Fault::failed("the entry's local header is damaged").into());

/// The record that ends a zip, but for its comment.
pub struct End {
    pub start: u64,
    /// Above 0 in the last part of a split zip. Zip64 may fill it with ones.
    disk: u16,
}

impl End {
    pub fn of(data: &Blob) -> Option<Self> {
        const SIZE: usize = 22;
        let length = data.size().min(SIZE as u64 + 0xffff);
        let tail = data.read(data.size() - length, length).ok()?;
        let word = |record: &[u8], at: usize| u16::from_le_bytes([record[at], record[at + 1]]);
        // A signed program has its certificate after the zip. One that merely holds these four bytes has no directory before them.
        let is_end = |&(start, record): &(usize, &[u8])| {
            if !record.starts_with(END) {
                return false;
            }
            let directory = u64::from(word(record, 12)) | u64::from(word(record, 14)) << 16;
            let first_row =
                (data.size() - length + start as u64).checked_sub(directory).and_then(|at| data.read(at, 4).ok());
            start + SIZE + usize::from(word(record, 20)) == tail.len()
                || first_row.is_some_and(|row| row == b"PK\x01\x02")
        };
        tail.windows(SIZE)
            .enumerate()
            .rfind(is_end)
            .map(|(start, record)| Self { start: data.size() - length + start as u64, disk: word(record, 4) })
    }
}

/// `page` is that of the names which are not UTF-8.
pub fn list(data: Blob, page: NamePage) -> Result<Listing> {
    if End::of(&data).is_some_and(|end| (1..u16::MAX).contains(&end.disk)) {
        Err(Fault::unsupported("it is the last part of a split zip, which riptool does not read")
            .hint("unpack its parts together with 7-Zip, and name the folder"))?;
    }
    let mut zip = ZipArchive::new(BufReader::with_capacity(1024, data.reader()?))?;
    let mut members = Vec::with_capacity(zip.len());
    for index in 0..zip.len() {
        let start = zip.by_index_raw(index).ok().and_then(|file| file.data_start());
        let file = zip.by_index_data(index)?;
        let name = page.decode(text::until_nul(file.name_raw())).replace('\\', "/");
        let unpack = match file.compression() {
            _ if start.is_none() => Some(DAMAGED),
            _ if file.encrypted() => Some(ENCRYPTED),
            CompressionMethod::STORE => None,
            CompressionMethod::DEFLATE => Some(INFLATE),
            CompressionMethod::DEFLATE64 => Some(INFLATE64),
            CompressionMethod::BZIP2 => Some(BZIP2),
            CompressionMethod::LZMA => Some(LZMA),
            _ => Some(UNKNOWN),
        };
        if !name.ends_with('/') {
            members.push(Member {
                name,
                size: file.size(),
                offset: start.unwrap_or(0),
                modified: file.last_modified().map(unix_time),
                packed: unpack.map(|unpack| (file.compressed_size(), unpack)),
                checksum: Some(Checksum::Crc32(file.crc32())),
            });
        }
    }
    Ok(Listing::new(NAME, data, members))
}

/// A zip's time has no zone; it is taken as UTC.
fn unix_time(time: DateTime) -> u64 {
    // Counting years from March puts the leap day last.
    let (year, month) = match (u64::from(time.year()), u64::from(time.month())) {
        (year, month @ 0..=2) => (year - 1, month + 9),
        (year, month) => (year, month - 3),
    };
    let days =
        year * 365 + year / 4 - year / 100 + year / 400 + (153 * month + 2) / 5 + u64::from(time.day()) - 719_469;
    ((days * 24 + u64::from(time.hour())) * 60 + u64::from(time.minute())) * 60 + u64::from(time.second())
}
