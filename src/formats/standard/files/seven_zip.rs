//! 7z archives. Their members lie in solid blocks, so each block is decoded once, when it is first needed, and kept.

use std::io::{self, BufReader, Cursor, Read, Seek, SeekFrom, Write};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::time::{SystemTime, UNIX_EPOCH};

use anyhow::{Context, Result, anyhow};
use sevenz_rust2::{Archive, BlockDecoder, Error, Password};

use crate::binary::{Blob, Checksum, Listing, Member, Source, limits};
use crate::error::Fault;

pub const NAME: &str = "7z";
pub const MAGIC: &[u8] = b"7z\xbc\xaf\x27\x1c";
/// An archive that unpacks to more is kept in a temporary file.
const MOST_IN_MEMORY: u64 = 16 << 20;
/// For a header or a dictionary.
const MOST_KIB: usize = (limits::INFLATED_BYTES.most >> 10) as usize;

/// Where the archive starts in a self-extracting program. Its signature is followed by a checksum of the next 20 bytes.
pub fn start_in(head: &[u8]) -> Option<u64> {
    let is_start =
        |bytes: &[u8]| bytes.starts_with(MAGIC) && bytes[8..12] == crc32fast::hash(&bytes[12..]).to_le_bytes();
    head.windows(32).position(is_start).map(|start| start as u64)
}

fn explained(error: Error) -> anyhow::Error {
    match error {
        Error::UnsupportedCompressionMethod(method) => {
            Fault::failed(format!("it is encrypted or packed in a way that riptool does not read ({method})"))
                .hint("unpack it with 7-Zip, and name the folder")
                .into()
        }
        Error::PasswordRequired => {
            Fault::failed("it is encrypted").hint("unpack it with 7-Zip, and name the folder").into()
        }
        Error::MaxMemLimited { .. } => anyhow!("over the limit for a 7z's header or dictionary: 1 GiB is allowed"),
        Error::Io(cause, _) => anyhow!("the 7z data is damaged or cut short: {cause}"),
        other => anyhow!("the 7z data is damaged or cut short: {other}"),
    }
}

pub fn list(data: Blob) -> Result<Listing> {
    // An empty archive is a signature that points at no header.
    if data.size() == 32 && data.read(12, 20)? == [0; 20] {
        return Ok(Listing::new(NAME, data, Vec::new()));
    }
    let mut archive =
        Archive::read_with_memory_limit(&mut BufReader::new(data.reader()?), &Password::empty(), MOST_KIB)
            .map_err(explained)?;
    // The members' bytes are counted as if all blocks were unpacked end to end.
    let mut ends = vec![0u64; archive.blocks.len()];
    let (mut members, mut total, mut names) = (Vec::new(), 0u64, limits::NAME_BYTES.tally());
    for (file, block) in archive.files.iter_mut().zip(&archive.stream_map.file_block_index) {
        let (offset, size) = (total, if file.has_stream { file.size } else { 0 });
        total = total.checked_add(size).context("the 7z's sizes overflow")?;
        if let Some(end) = block.and_then(|block| ends.get_mut(block)) {
            *end = total;
        }
        names.add(file.name.len())?;
        // The tree verifies each member on its own, so that a wrong sum does not end its block.
        let checksum = std::mem::take(&mut file.has_crc).then_some(Checksum::Crc32(file.crc as u32));
        let age = file
            .has_last_modified_date
            .then(|| SystemTime::from(file.last_modified_date).duration_since(UNIX_EPOCH).ok());
        if !file.is_directory && !file.is_anti_item {
            let (name, modified) = (file.name.replace('\\', "/"), age.flatten().map(|age| age.as_secs()));
            members.push(Member { name, size, offset, modified, packed: None, checksum });
        }
    }
    archive.blocks.iter_mut().for_each(|block| block.has_crc = false);
    if total > limits::INFLATED_BYTES.most {
        limits::ARCHIVE_EXPANSION.check(total / data.size())?;
    }
    // A block without members ends where it starts.
    let blocks = ends.iter().scan(0, |start, &end| {
        let start = std::mem::replace(start, end.max(*start));
        Some(Block { start, end: end.max(start), decoded: OnceLock::new() })
    });
    let stored = data.size();
    let solid = Solid { blocks: blocks.collect(), archive, data, total, spool: Mutex::default() };
    Ok(Listing { stored, ships_folder: true, ..Listing::new(NAME, Blob::of_source(Arc::new(solid), total), members) })
}

trait Spool: Read + Write + Seek + Send {}
impl<T: Read + Write + Seek + Send> Spool for T {}

struct Block {
    start: u64,
    end: u64,
    /// How far it could be decoded, and why no further.
    decoded: OnceLock<(u64, Option<Fault>)>,
}

struct Solid {
    archive: Archive,
    data: Blob,
    total: u64,
    blocks: Vec<Block>,
    spool: Mutex<Option<Box<dyn Spool>>>,
}

impl Solid {
    fn at<T>(&self, offset: u64, work: impl FnOnce(&mut dyn Spool) -> io::Result<T>) -> io::Result<T> {
        let mut guard = self.spool.lock().unwrap_or_else(PoisonError::into_inner);
        let spool = match &mut *guard {
            Some(spool) => spool,
            none if self.total <= MOST_IN_MEMORY => none.insert(Box::new(Cursor::new(Vec::new()))),
            none => none.insert(Box::new(tempfile::tempfile()?)),
        };
        spool.seek(SeekFrom::Start(offset))?;
        work(spool)
    }

    /// `reached` follows the end of what has been kept.
    fn decode(&self, number: usize, reached: &mut u64) -> Result<()> {
        let (mut source, password) = (BufReader::new(self.data.reader()?), Password::empty());
        let (mut buffer, mut spool_error) = (vec![0; 64 << 10], None);
        let decoder = BlockDecoder::new_with_memory_limit(1, MOST_KIB, number, &self.archive, &password, &mut source);
        let outcome = decoder.for_each_entries(&mut |_, member| loop {
            let count = member.read(&mut buffer)?;
            if count > 0 {
                spool_error = self.at(*reached, |spool| spool.write_all(&buffer[..count])).err();
            }
            if count == 0 || spool_error.is_some() {
                return Ok(spool_error.is_none());
            }
            *reached += count as u64;
        });
        match spool_error {
            Some(error) => Err(Fault::failed(format!("cannot unpack it into the temporary folder: {error}"))
                .hint("make room there, or point TMP or TMPDIR at another disk")
                .into()),
            None => outcome.map(drop).map_err(explained),
        }
    }
}

impl Source for Solid {
    fn read_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<usize> {
        let number = self.blocks.partition_point(|block| block.end <= offset);
        let block = self.blocks.get(number).ok_or(io::ErrorKind::UnexpectedEof)?;
        let (reached, fault) = block.decoded.get_or_init(|| {
            let mut reached = block.start;
            let fault = self.decode(number, &mut reached).err().map(|error| Fault::of(&error));
            (reached, fault)
        });
        match reached.saturating_sub(offset).min(buffer.len() as u64) as usize {
            0 => Err(io::Error::other(fault.clone().unwrap_or_else(|| Fault::failed("the 7z data is cut short")))),
            count => self.at(offset, |spool| spool.read(&mut buffer[..count])),
        }
    }

    /// A temporary file counts as much as the largest spool in memory, which bounds how many are open.
    fn held_bytes(&self) -> usize {
        self.total.min(MOST_IN_MEMORY) as usize + self.archive.files.len() * 256 + self.data.held_bytes()
    }
}
