//! What an archive format says of its members. The tree does the reading.

use std::io::Read;

use anyhow::Result;
use serde::Serialize;

use super::{Blob, BlobReader, Checksum, Verified};

/// Wraps a member's stored bytes in its decompressor.
pub type Unpack = fn(BlobReader, &Member) -> Result<Box<dyn Read>>;

#[derive(Clone, Default, Serialize)]
pub struct Member {
    /// The stored path, with `/` as separator.
    pub name: String,
    pub size: u64,
    pub offset: u64,
    /// Unix time.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub modified: Option<u64>,
    /// The most bytes that the compressed data can take, and its decompressor.
    #[serde(skip)]
    pub packed: Option<(u64, Unpack)>,
    #[serde(skip)]
    pub checksum: Option<Checksum>,
}

/// What a format says of an archive.
pub struct Listing {
    /// The name of the format that opened it.
    pub format: &'static str,
    /// The bytes that offsets count into.
    pub data: Blob,
    /// The size of the archive itself, which is less where `data` is already unpacked.
    pub stored: u64,
    pub members: Vec<Member>,
    /// It merely compresses one file, and stands for that file.
    pub wrapper: bool,
    /// It is only the way a folder was shipped, as a zip is: no game reads it.
    pub ships_folder: bool,
    /// Damage that does not stop the members from being read.
    pub faults: Vec<String>,
}

impl Listing {
    pub fn stored(&self, member: &Member) -> Result<Blob> {
        self.data.slice(member.offset, member.packed.map_or(member.size, |(size, _)| size))
    }

    pub fn unpacked(&self, member: &Member) -> Result<Box<dyn Read>> {
        let stored = self.stored(member)?.reader()?;
        match member.packed {
            Some((_, unpack)) => unpack(stored, member),
            None => Ok(Box::new(stored)),
        }
    }

    pub fn verify(&self, member: &Member) -> Result<()> {
        let Some(expected) = member.checksum else { return Ok(()) };
        Ok(std::io::copy(&mut Verified::new(self.unpacked(member)?, expected), &mut std::io::sink()).map(drop)?)
    }

    pub fn new(format: &'static str, data: Blob, members: Vec<Member>) -> Self {
        Self { format, stored: data.size(), data, members, wrapper: false, ships_folder: false, faults: Vec::new() }
    }
}
