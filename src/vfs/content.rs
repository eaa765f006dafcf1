//! Reading an entry's bytes: whole, in part, as a stream, or parsed and cached.

use std::any::Any;
use std::fs::File;
use std::io;
use std::io::{BufReader, Read};
use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, Result, ensure};

use super::Entry;
use crate::binary::open_files::{self, Held};
use crate::binary::{Blob, Checksum, Verified, limits, text};
use crate::error::InFile;

const STREAM_BUFFER: usize = 256 << 10;

impl Entry {
    /// Keeps a file on disk open, for one who will read it several times.
    pub fn hold(&self) -> Option<Held> {
        self.disk_path().filter(|_| !self.is_dir()).and_then(Held::of)
    }

    /// The unpacked size, as the disk or the archive gives it.
    pub fn size(&self) -> u64 {
        let on_disk = || self.measure(self.disk_path()?).ok();
        self.member().map(|member| member.size).or_else(on_disk).unwrap_or(0)
    }

    fn measure(&self, path: &Path) -> io::Result<u64> {
        let metadata = open_files::metadata(path)?;
        self.tree()
            .trail
            .iter()
            .filter(|_| !self.is_dir())
            .for_each(|trail| trail.note_file(self.id(), path, &metadata));
        Ok(metadata.len())
    }

    fn stored(&self) -> Result<Blob> {
        ensure!(!self.is_dir(), "it is a folder");
        if let Some(path) = self.disk_path() {
            self.tree().note_read(path);
            return Ok(Blob::of_sized_file(path, self.measure(path)?));
        }
        let (archive, member) = self.container().zip(self.member()).context("it has no data")?;
        archive.listing.stored(member)
    }

    fn is_packed(&self) -> bool {
        self.member().is_some_and(|member| member.packed.is_some())
    }

    fn checksum(&self) -> Option<Checksum> {
        self.member()?.checksum.filter(|_| self.tree().settings.verify)
    }

    fn unpacked(&self) -> Result<Box<dyn Read>> {
        match self.container().zip(self.member()) {
            Some((archive, member)) => archive.listing.unpacked(member),
            None => Ok(Box::new(self.stored()?.reader()?)),
        }
    }

    /// The bytes as a stream, which fails at its end if the checksum is wrong.
    pub fn stream(&self) -> Result<Box<dyn Read>> {
        let unpacked = self.unpacked().in_file(self)?;
        Ok(match self.checksum() {
            Some(expected) => Box::new(Verified::new(unpacked, expected)),
            None => unpacked,
        })
    }

    /// The first bytes, or all of a shorter file.
    pub fn head(&self, count: usize) -> Result<Vec<u8>> {
        // A search looks into many files that it has no use for, so this does not make one an input.
        if let Some(path) = self.disk_path().filter(|_| !self.is_dir()) {
            let read = || {
                let _held = self.hold();
                let size = self.measure(path)?;
                Blob::of_sized_file(path, size).read(0, size.min(count as u64))
            };
            return read().in_file(self);
        }
        if !self.is_packed() {
            return self.stored().and_then(|blob| blob.read(0, blob.size().min(count as u64))).in_file(self);
        }
        let mut head = Vec::with_capacity(count);
        self.unpacked().in_file(self)?.take(count as u64).read_to_end(&mut head).in_file(self)?;
        Ok(head)
    }

    pub fn bytes(&self) -> Result<Vec<u8>> {
        self.read_whole().in_file(self)
    }

    fn read_whole(&self) -> Result<Vec<u8>> {
        let _held = self.hold();
        let stored = self.stored()?;
        if !self.is_packed() && self.checksum().is_none() {
            return stored.read(0, stored.size());
        }
        limits::INFLATED_BYTES.check(self.size())?;
        // A declared size is trusted only as far as ordinary compression makes it likely.
        let mut bytes = Vec::with_capacity(self.size().min(stored.size().saturating_mul(16)) as usize + 1);
        self.stream()?.take(limits::INFLATED_BYTES.most + 1).read_to_end(&mut bytes)?;
        limits::INFLATED_BYTES.check(bytes.len() as u64)?;
        Ok(bytes)
    }

    /// The file as text, whichever way it was saved.
    pub fn text(&self) -> Result<String> {
        Ok(text::plain(&self.bytes()?))
    }

    /// The bytes with random access. A compressed member is unpacked into memory.
    pub fn blob(&self) -> Result<Blob> {
        if self.is_packed() { self.bytes().map(Blob::of_bytes) } else { self.stored().in_file(self) }
    }

    pub fn copy_to(&self, out: &mut File) -> Result<()> {
        if !self.is_packed() && self.checksum().is_none() {
            return self.stored().in_file(self)?.copy_to(out);
        }
        io::copy(&mut self.buffered()?, out)?;
        Ok(())
    }

    /// Proves that the bytes are there, unpack, and have their checksum.
    pub fn verify(&self) -> Result<()> {
        self.stored().in_file(self)?;
        if self.is_packed() || self.checksum().is_some() {
            io::copy(&mut self.buffered()?, &mut io::sink()).in_file(self)?;
        }
        Ok(())
    }

    fn buffered(&self) -> Result<impl Read> {
        let capacity = self.size().clamp(8 << 10, STREAM_BUFFER as u64);
        Ok(BufReader::with_capacity(capacity as usize, self.stream()?))
    }

    /// Parses the file; errors name it.
    pub fn parse<T>(&self, read: impl FnOnce(&[u8]) -> Result<T>) -> Result<T> {
        read(&self.bytes()?).in_file(self)
    }

    /// Parses a file that many assets share, once while it stays in the cache.
    pub fn shared<T: Any + Send + Sync>(&self, read: impl FnOnce(&[u8]) -> Result<T>) -> Result<Arc<T>> {
        self.tree().assets.get(self, || self.parse(|bytes| Ok((read(bytes)?, 2 * bytes.len()))))
    }

    /// The file inside a gzip wrapper, or else this entry.
    pub fn unwrapped(&self) -> Result<Self> {
        match self.archive()? {
            Some(archive) if archive.listing.wrapper => self.children()?.first().context("it is empty")?.unwrapped(),
            _ => Ok(self.clone()),
        }
    }
}
