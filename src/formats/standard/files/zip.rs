//! Zip archives, which is what a PK3 is.

use std::io::{BufReader, Read};

use anyhow::Result;
use flate2::read::DeflateDecoder;
use zip::{CompressionMethod, DateTime, ZipArchive};

use crate::binary::{Blob, Checksum, Listing, Member, Unpack, text};
use crate::error::Fault;

pub const NAME: &str = "zip";

const INFLATE: Unpack = |stored, member| Ok(Box::new(DeflateDecoder::new(stored).take(member.size)));
const REFUSE: Unpack = |_, _| Err(Fault::unsupported("the entry is encrypted, or neither stored nor deflated").into());
const DAMAGED: Unpack = |_, _| Err(Fault::failed("the entry's local header is damaged").into());

pub fn list(data: Blob) -> Result<Listing> {
    let mut zip = ZipArchive::new(BufReader::with_capacity(1024, data.reader()?))?;
    let mut members = Vec::with_capacity(zip.len());
    for index in 0..zip.len() {
        let start = zip.by_index_raw(index).ok().and_then(|file| file.data_start());
        let file = zip.by_index_data(index)?;
        let name = text::name(file.name_raw()).replace('\\', "/");
        let unpack = match file.compression() {
            _ if start.is_none() => Some(DAMAGED),
            _ if file.encrypted() => Some(REFUSE),
            CompressionMethod::STORE => None,
            CompressionMethod::DEFLATE => Some(INFLATE),
            _ => Some(REFUSE),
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
