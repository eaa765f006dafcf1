//! What the writer of an archive is given.

use std::fs::File;
use std::io::Read;
use std::path::PathBuf;

use anyhow::Result;

use super::text::CodePage;
use crate::error::InFile;

/// An archive being written.
pub struct Packing<'a> {
    pub files: &'a [PackedFile],
    pub archive: &'a mut File,
    pub data: Option<&'a mut File>,
    pub compress: bool,
    pub code_page: CodePage,
}

pub struct PackedFile {
    /// The path inside the archive, with `/` as separator.
    pub name: String,
    pub source: PathBuf,
    pub size: u64,
    /// Unix time.
    pub modified: u64,
}

impl PackedFile {
    /// Hands the file's bytes to `take` in blocks of `block_size`; only the last may be shorter.
    pub fn each_block(&self, block_size: usize, mut take: impl FnMut(&[u8]) -> Result<()>) -> Result<()> {
        let mut file = File::open(&self.source).in_file(self.source.display())?;
        let mut block = vec![0; self.size.min(block_size as u64) as usize];
        for start in (0..self.size).step_by(block_size) {
            block.truncate((self.size - start).min(block_size as u64) as usize);
            file.read_exact(&mut block).in_file(self.source.display())?;
            take(&block)?;
        }
        Ok(())
    }
}
