//! Checksums of archive members, verified as the bytes stream by.

use std::io::Read;
use std::{fmt, io};

use md5::{Digest, Md5};

use super::{hex, sdbm};
use crate::error::Fault;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Checksum {
    Crc32(u32),
    Md5([u8; 16]),
    Sdbm(u32),
}

impl fmt::Display for Checksum {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Crc32(sum) => write!(f, "CRC-32 {sum:08x}"),
            Self::Md5(sum) => write!(f, "MD5 {}", hex(sum)),
            Self::Sdbm(sum) => write!(f, "SDBM {sum:08x}"),
        }
    }
}

enum Running {
    Crc32(crc32fast::Hasher),
    Md5(Md5),
    Sdbm(u32),
}

/// A reader that fails at its end unless the bytes had the expected checksum.
pub struct Verified<R> {
    inner: R,
    expected: Checksum,
    running: Running,
}

impl<R> Verified<R> {
    pub fn new(inner: R, expected: Checksum) -> Self {
        let running = match expected {
            Checksum::Crc32(_) => Running::Crc32(crc32fast::Hasher::new()),
            Checksum::Md5(_) => Running::Md5(Md5::new()),
            Checksum::Sdbm(_) => Running::Sdbm(0),
        };
        Self { inner, expected, running }
    }

    fn finish(&self) -> io::Result<()> {
        let found = match &self.running {
            Running::Crc32(hasher) => Checksum::Crc32(hasher.clone().finalize()),
            Running::Md5(hasher) => Checksum::Md5(hasher.clone().finalize().into()),
            Running::Sdbm(sum) => Checksum::Sdbm(*sum),
        };
        if found == self.expected {
            return Ok(());
        }
        let fault =
            Fault::failed(format!("checksum mismatch: the archive lists {}, but the data has {found}", self.expected));
        Err(io::Error::other(fault.hint("--no-verify takes the data as it is")))
    }
}

impl<R: Read> Read for Verified<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.inner.read(buffer)?;
        match &mut self.running {
            Running::Crc32(hasher) => hasher.update(&buffer[..count]),
            Running::Md5(hasher) => hasher.update(&buffer[..count]),
            Running::Sdbm(sum) => *sum = sdbm(*sum, &buffer[..count]),
        }
        if count == 0 && !buffer.is_empty() {
            self.finish()?;
        }
        Ok(count)
    }
}
