//! Packages: plain or LZ4, alone, back to back, or appended to a program.

use std::io;
use std::io::{BufRead, BufReader, BufWriter, Read, Seek, SeekFrom, Write};

use anyhow::{Context, Result, ensure};
use byteorder::{LE, ReadBytesExt, WriteBytesExt};

use crate::binary::{Blob, BlobReader, Checksum, Listing, Member, Packing, Reader, Unpack, sdbm, text};

pub const NAME: &str = "dry-pak";
pub const EXTENSIONS: &[&str] = &["pak"];

const HEADER_SIZE: u64 = 12;
/// A directory row without its name: the NUL, offset, size and checksum.
const ROW_SIZE: u64 = 13;
const LONGEST_NAME: u64 = 4096;
/// The engine sizes its buffers by an entry's first block, so no later one may be larger.
const BLOCK_SIZE: usize = 32768;

pub fn is_magic(bytes: &[u8]) -> bool {
    [b"UPAK", b"ULZ4", b"RPAK", b"RLZ4"].iter().any(|magic| bytes.starts_with(*magic))
}

/// A package's checksum runs over all its entries, and follows from theirs.
fn joined(before: u32, entry: u32, size: u32) -> u32 {
    before.wrapping_mul(65599u32.wrapping_pow(size)).wrapping_add(entry)
}

/// A package ends with its own length. Gives the start of the one that ends at `end`.
fn start_before(data: &Blob, end: u64) -> Option<u64> {
    let length = Reader::new("PAK", &data.read(end.checked_sub(4)?, 4).ok()?).u32().ok()?;
    let start = end.checked_sub(length.into()).filter(|_| u64::from(length) > HEADER_SIZE)?;
    is_magic(&data.read(start, 4).ok()?).then_some(start)
}

/// Whether the data ends in a package.
pub fn ends(data: &Blob) -> bool {
    start_before(data, data.size()).is_some()
}

pub fn list(data: Blob, verify: bool) -> Result<Listing> {
    let mut bounds: Vec<u64> = std::iter::successors(Some(data.size()), |&end| start_before(&data, end)).collect();
    // Packages from before October 2013 have no length at their end.
    if bounds.last() != Some(&0) && is_magic(&data.read(0, 4)?) {
        bounds.push(0);
    }
    let mut listing = Listing::new(NAME, data, Vec::new());
    for pair in bounds.windows(2).rev() {
        read_directory(&mut listing, pair[1], pair[0], verify).map_err(|error| {
            match error.downcast_ref::<io::Error>() {
                Some(cause) if cause.kind() == io::ErrorKind::UnexpectedEof => {
                    anyhow::anyhow!("the package's directory is cut short")
                }
                _ => error,
            }
        })?;
    }
    Ok(listing)
}

fn read_directory(listing: &mut Listing, start: u64, end: u64, verify: bool) -> Result<()> {
    let mut r = BufReader::new(listing.data.slice(start, end - start)?.reader()?);
    let (magic, count, checksum) = (r.read_u32::<LE>()?.to_le_bytes(), r.read_u32::<LE>()?, r.read_u32::<LE>()?);
    ensure!(
        u64::from(count) * ROW_SIZE <= end - start,
        "PAK declares {count} entries at byte {:#x}, but has only {} bytes",
        start + 4,
        end - start
    );
    if magic[0] == b'R' {
        let (_version, directory) = (r.read_u32::<LE>()?, r.read_u64::<LE>()?);
        r.seek(SeekFrom::Start(directory))?;
    }
    let mut running: u32 = 0;
    for _ in 0..count {
        let mut name = Vec::new();
        r.by_ref().take(LONGEST_NAME).read_until(0, &mut name)?;
        let [offset, size, sum] = [r.read_u32::<LE>()?, r.read_u32::<LE>()?, r.read_u32::<LE>()?];
        ensure!(name.ends_with(&[0]), "PAK has an entry name of over {LONGEST_NAME} bytes");
        running = joined(running, sum, size);
        let offset = start + u64::from(offset);
        listing.members.push(Member {
            name: text::name(&name).replace('\\', "/"),
            size: size.into(),
            offset,
            modified: None,
            // The packed size is stored nowhere.
            packed: magic.ends_with(b"LZ4").then_some((end.saturating_sub(offset), UNPACK)),
            checksum: Some(Checksum::Sdbm(sum)),
        });
    }
    if verify && running != checksum {
        listing.faults.push(format!(
            "checksum mismatch: the package lists {checksum:08x}, but its entries come to {running:08x}"
        ));
    }
    Ok(())
}

const UNPACK: Unpack = |stored, member| {
    Ok(Box::new(Blocks { stored, left: member.size, packed: Vec::new(), block: io::Cursor::default() }))
};

/// Independent LZ4 blocks, each led by its unpacked and its packed size.
struct Blocks {
    stored: BlobReader,
    left: u64,
    packed: Vec<u8>,
    block: io::Cursor<Vec<u8>>,
}

impl Blocks {
    fn next_block(&mut self) -> Result<()> {
        let sizes = self.stored.read_u32::<LE>().context("the LZ4 data is cut short")? as usize;
        let (size, packed_size) = (sizes & 0xffff, sizes >> 16);
        ensure!(
            (1..=self.left).contains(&(size as u64)),
            "an LZ4 block has {size} bytes, where {} are left of the entry",
            self.left
        );
        self.packed.resize(packed_size, 0);
        self.stored.read_exact(&mut self.packed).context("the LZ4 data is cut short")?;
        self.block.get_mut().resize(size, 0);
        let unpacked =
            lz4_flex::block::decompress_into(&self.packed, self.block.get_mut()).context("an LZ4 block is damaged")?;
        ensure!(unpacked == size, "an LZ4 block unpacks to {unpacked} bytes, not the declared {size}");
        self.block.set_position(0);
        self.left -= size as u64;
        Ok(())
    }
}

impl Read for Blocks {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.left > 0 && self.block.fill_buf()?.is_empty() {
            self.next_block().map_err(|error| io::Error::other(format!("{error:#}")))?;
        }
        self.block.read(buffer)
    }
}

pub fn write(packing: &mut Packing) -> Result<()> {
    const TOO_LARGE: &str = "the files come to more than the 4 GiB that a package can hold";
    let mut offset = HEADER_SIZE + packing.files.iter().map(|file| file.name.len() as u64 + ROW_SIZE).sum::<u64>();
    let mut out = BufWriter::new(&mut *packing.archive);
    // The directory comes first, but its checksums are known last.
    out.seek(SeekFrom::Start(offset))?;
    let (mut directory, mut total) = (Vec::new(), 0u32);
    for file in packing.files {
        let (start, size) =
            (u32::try_from(offset).ok().context(TOO_LARGE)?, u32::try_from(file.size).ok().context(TOO_LARGE)?);
        let mut sum = 0;
        file.each_block(BLOCK_SIZE, |block| {
            sum = sdbm(sum, block);
            let packed = packing.compress.then(|| lz4_flex::block::compress(block));
            if let Some(packed) = &packed {
                [block.len(), packed.len()].into_iter().try_for_each(|size| out.write_u16::<LE>(size as u16))?;
            }
            offset += packed.as_ref().map_or(block.len(), |packed| 4 + packed.len()) as u64;
            Ok(out.write_all(packed.as_deref().unwrap_or(block))?)
        })?;
        total = joined(total, sum, size);
        directory
            .extend([file.name.as_bytes(), &[0], [start, size, sum].map(u32::to_le_bytes).as_flattened()].concat());
    }
    out.write_u32::<LE>(u32::try_from(offset + 4).ok().context(TOO_LARGE)?)?;
    out.rewind()?;
    out.write_all(if packing.compress { b"ULZ4" } else { b"UPAK" })?;
    [packing.files.len() as u32, total].into_iter().try_for_each(|field| out.write_u32::<LE>(field))?;
    out.write_all(&directory)?;
    Ok(out.flush()?)
}
