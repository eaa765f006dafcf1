//! Packages: plain or LZ4, alone, back to back, or appended to a program.

use std::io;
use std::io::{BufRead, BufReader, BufWriter, Read, Seek, SeekFrom, Write};
use std::ops::Range;

use anyhow::{Context, Result, ensure};
use byteorder::{LE, ReadBytesExt, WriteBytesExt};

use crate::binary::{Blob, BlobReader, Checksum, Listing, Member, Packing, Reader, Unpack, sdbm, text};

pub const NAME: &str = "dry-pak";
pub const EXTENSIONS: &[&str] = &["pak"];

const HEADER_SIZE: u64 = 12;
/// A directory row without its name: the NUL, offset, size and checksum.
pub const ROW_SIZE: u64 = 13;
const LONGEST_NAME: u64 = 4096;
/// The engine sizes its buffers by an entry's first block, so no later one may be larger.
pub const BLOCK_SIZE: usize = 32768;

pub fn is_magic(bytes: &[u8]) -> bool {
    [b"UPAK", b"ULZ4", b"RPAK", b"RLZ4"].iter().any(|magic| bytes.starts_with(*magic))
}

/// A package's checksum runs over all its entries, and follows from theirs.
pub fn joined(before: u32, entry: u32, size: u32) -> u32 {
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

/// Where the first package starts, and where each ends.
pub fn bounds(data: &Blob) -> Result<Vec<u64>> {
    let mut bounds: Vec<u64> = std::iter::successors(Some(data.size()), |&end| start_before(data, end)).collect();
    // Packages from before October 2013 have no length at their end.
    if bounds.last() != Some(&0) && is_magic(&data.read(0, 4)?) {
        bounds.push(0);
    }
    bounds.reverse();
    Ok(bounds)
}

pub fn list(data: Blob, verify: bool) -> Result<Listing> {
    let mut listing = Listing::new(NAME, data, Vec::new());
    for pair in bounds(&listing.data)?.windows(2) {
        let (start, end) = (pair[0], pair[1]);
        let table = Table::read(&listing.data.slice(start, end - start)?).map_err(|error| {
            match error.downcast_ref::<io::Error>() {
                Some(cause) if cause.kind() == io::ErrorKind::UnexpectedEof => {
                    anyhow::anyhow!("the package's directory is cut short")
                }
                _ => error,
            }
        })?;
        listing.members.extend(table.rows.iter().map(|row| {
            let offset = start + u64::from(row.offset);
            Member {
                name: text::name(&row.name).replace('\\', "/"),
                size: row.size.into(),
                offset,
                modified: None,
                // The packed size is stored nowhere.
                packed: table.is_packed().then_some((end.saturating_sub(offset), UNPACK)),
                checksum: Some(Checksum::Sdbm(row.checksum)),
            }
        }));
        let (listed, found) =
            (table.checksum, table.rows.iter().fold(0, |sum, row| joined(sum, row.checksum, row.size)));
        if verify && found != listed {
            listing.faults.push(format!(
                "checksum mismatch: the package lists {listed:08x}, but its entries come to {found:08x}"
            ));
        }
    }
    Ok(listing)
}

/// A package's header and directory.
pub struct Table {
    pub magic: [u8; 4],
    /// Over all entries.
    pub checksum: u32,
    pub rows: Vec<Row>,
    /// Where the rows lie.
    pub place: Range<u64>,
}

pub struct Row {
    pub name: Vec<u8>,
    /// From the start of the package.
    pub offset: u32,
    /// Unpacked, as the checksum is too.
    pub size: u32,
    checksum: u32,
}

impl Table {
    pub fn read(package: &Blob) -> Result<Self> {
        let mut r = BufReader::new(package.reader()?);
        let (magic, count, checksum) = (r.read_u32::<LE>()?.to_le_bytes(), r.read_u32::<LE>()?, r.read_u32::<LE>()?);
        ensure!(
            u64::from(count) * ROW_SIZE <= package.size(),
            "PAK declares {count} entries at byte 0x4, but has only {} bytes",
            package.size()
        );
        let mut table = Self { magic, checksum, rows: Vec::new(), place: 0..0 };
        if table.is_at_end() {
            let (_version, directory) = (r.read_u32::<LE>()?, r.read_u64::<LE>()?);
            r.seek(SeekFrom::Start(directory))?;
        }
        table.place.start = r.stream_position()?;
        for _ in 0..count {
            let mut name = Vec::new();
            r.by_ref().take(LONGEST_NAME).read_until(0, &mut name)?;
            let [offset, size, checksum] = [r.read_u32::<LE>()?, r.read_u32::<LE>()?, r.read_u32::<LE>()?];
            ensure!(name.pop() == Some(0), "PAK has an entry name of over {LONGEST_NAME} bytes");
            table.rows.push(Row { name, offset, size, checksum });
        }
        table.place.end = r.stream_position()?;
        Ok(table)
    }

    pub fn is_packed(&self) -> bool {
        self.magic.ends_with(b"LZ4")
    }

    /// rbfx's editor puts the directory after the data.
    pub fn is_at_end(&self) -> bool {
        self.magic[0] == b'R'
    }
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
            let packed = packing.compress.then(|| packed_block(block));
            offset += packed.as_ref().map_or(block.len(), Vec::len) as u64;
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

pub fn packed_block(block: &[u8]) -> Vec<u8> {
    let packed = lz4_flex::block::compress(block);
    [[block.len(), packed.len()].map(|size| (size as u16).to_le_bytes()).as_flattened(), &packed].concat()
}
