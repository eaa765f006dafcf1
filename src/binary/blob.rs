//! A range of bytes on disk or in memory. It holds no file open, so any number of archives can be cached.

use std::fs::File;
use std::io;
use std::io::{Read, Seek, SeekFrom};
use std::path::Path;
use std::sync::Arc;

use anyhow::{Result, ensure};

use super::{limits, open_files};

/// Bytes that are made when they are asked for.
pub trait Source: Send + Sync {
    fn read_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<usize>;
    /// The memory that it may come to keep alive.
    fn held_bytes(&self) -> usize;
}

#[derive(Clone)]
enum Backing {
    File(Arc<Path>),
    Memory(Arc<Vec<u8>>),
    Source(Arc<dyn Source>),
}

#[derive(Clone)]
pub struct Blob {
    backing: Backing,
    start: u64,
    size: u64,
}

impl Blob {
    pub fn of_file(path: &Path) -> io::Result<Self> {
        Ok(Self::of_sized_file(path, path.metadata()?.len()))
    }

    pub fn of_sized_file(path: &Path, size: u64) -> Self {
        Self { backing: Backing::File(path.into()), start: 0, size }
    }

    pub fn of_bytes(bytes: Vec<u8>) -> Self {
        Self { size: bytes.len() as u64, start: 0, backing: Backing::Memory(Arc::new(bytes)) }
    }

    pub fn of_source(source: Arc<dyn Source>, size: u64) -> Self {
        Self { backing: Backing::Source(source), start: 0, size }
    }

    pub fn size(&self) -> u64 {
        self.size
    }

    /// The memory that this blob keeps alive.
    pub fn held_bytes(&self) -> usize {
        match &self.backing {
            Backing::File(_) => 0,
            Backing::Memory(bytes) => bytes.len(),
            Backing::Source(source) => source.held_bytes(),
        }
    }

    pub fn slice(&self, offset: u64, size: u64) -> Result<Self> {
        let fits = offset.checked_add(size).is_some_and(|end| end <= self.size);
        ensure!(fits, "{size} bytes at byte {offset:#x} lie beyond the end of the data, at {:#x}", self.size);
        Ok(Self { backing: self.backing.clone(), start: self.start + offset, size })
    }

    pub fn read(&self, offset: u64, size: u64) -> Result<Vec<u8>> {
        let slice = self.slice(offset, size)?;
        limits::INFLATED_BYTES.check(size)?;
        let mut bytes = Vec::with_capacity(size as usize);
        match &slice.backing {
            Backing::File(path) => {
                open_files::read_from(path, slice.start, |file| file.take(size).read_to_end(&mut bytes))?
            }
            _ => slice.reader()?.read_to_end(&mut bytes)?,
        };
        ensure!(bytes.len() as u64 == size, io::Error::from(io::ErrorKind::UnexpectedEof));
        Ok(bytes)
    }

    pub fn reader(&self) -> io::Result<BlobReader> {
        let source = match &self.backing {
            Backing::File(path) => Open::File(self.open(path)?),
            Backing::Memory(bytes) => Open::Memory(bytes.clone()),
            Backing::Source(source) => Open::Source(source.clone()),
        };
        Ok(BlobReader { source, start: self.start, size: self.size, position: 0 })
    }

    fn open(&self, path: &Path) -> io::Result<File> {
        let mut file = File::open(path)?;
        if self.start > 0 {
            file.seek(SeekFrom::Start(self.start))?;
        }
        Ok(file)
    }

    /// Copies file to file inside the kernel, where the system can.
    pub fn copy_to(&self, out: &mut File) -> Result<()> {
        let copied = match &self.backing {
            Backing::File(path) => io::copy(&mut self.open(path)?.take(self.size), out)?,
            _ => io::copy(&mut self.reader()?, out)?,
        };
        ensure!(copied == self.size, "the file shrank while it was read");
        Ok(())
    }
}

enum Open {
    File(File),
    Memory(Arc<Vec<u8>>),
    Source(Arc<dyn Source>),
}

pub struct BlobReader {
    source: Open,
    start: u64,
    size: u64,
    position: u64,
}

impl Read for BlobReader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let wanted = self.size.saturating_sub(self.position).min(buffer.len() as u64) as usize;
        let count = match &mut self.source {
            _ if wanted == 0 => 0,
            Open::File(file) => file.read(&mut buffer[..wanted])?,
            Open::Source(source) => source.read_at(self.start + self.position, &mut buffer[..wanted])?,
            Open::Memory(bytes) => (&bytes[(self.start + self.position) as usize..]).read(&mut buffer[..wanted])?,
        };
        self.position += count as u64;
        Ok(count)
    }
}

impl Seek for BlobReader {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        let position = match target {
            SeekFrom::Start(offset) => Some(offset),
            SeekFrom::End(offset) => self.size.checked_add_signed(offset),
            SeekFrom::Current(offset) => self.position.checked_add_signed(offset),
        };
        self.position = position.ok_or(io::ErrorKind::InvalidInput)?;
        if let Open::File(file) = &mut self.source {
            file.seek(SeekFrom::Start(self.start + self.position.min(self.size)))?;
        }
        Ok(self.position)
    }

    fn stream_position(&mut self) -> io::Result<u64> {
        Ok(self.position)
    }
}
