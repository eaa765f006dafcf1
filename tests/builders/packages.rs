//! The archives that mods are shipped in, byte by byte.

use super::{Files, W, w};

/// What Python's `zipfile` stores for "ab" 200 times under method 14.
pub const LZMA_OF_AB: &[u8] =
    b"\x09\x04\x05\x00\x5d\x00\x00\x80\x00\x00\x30\x98\xab\xfc\x1d\xda\xe0\xf7\xff\xff\xff\xf0\x80\x00\x00";

pub struct ZipEntry<'a> {
    pub name: &'a [u8],
    pub flags: u16,
    pub method: u16,
    pub plain: &'a [u8],
    pub stored: &'a [u8],
    pub extra: Vec<u8>,
}

pub fn stored<'a>(name: &'a [u8], plain: &'a [u8]) -> ZipEntry<'a> {
    ZipEntry { name, flags: 0, method: 0, plain, stored: plain, extra: Vec::new() }
}

/// Offsets count from the zip's own start, so it may be put after a program. `disk` is above 0 in a split zip.
pub fn zip(entries: &[ZipEntry], disk: u16) -> Vec<u8> {
    let (mut body, mut directory) = (w(), w());
    for entry in entries {
        let head = w()
            .u16s(&[20, entry.flags, entry.method, 0x6000, 0x2c36])
            .u32s(&[crc32fast::hash(entry.plain), entry.stored.len() as u32, entry.plain.len() as u32])
            .n16(entry.name.len())
            .n16(entry.extra.len());
        let row = w().raw("PK\x01\x02").u16s(&[20]).raw(&head).fill(10, 0).n32(body.as_ref().len());
        directory = directory.raw(row).raw(entry.name).raw(&entry.extra);
        body = body.raw("PK\x03\x04").raw(head).raw(entry.name).raw(&entry.extra).raw(entry.stored);
    }
    let end = w().raw("PK\x05\x06").u16s(&[disk, disk]).n16(entries.len()).n16(entries.len());
    let end = end.n32(directory.as_ref().len()).n32(body.as_ref().len()).n16(0);
    body.raw(directory).raw(end).done()
}

/// A Deflate64 block of "x" and one match of 1,003 bytes, a length that Deflate cannot write: code 285 has 16 more bits.
pub fn deflate64_of_1004_x() -> Vec<u8> {
    let code = |value: u32, count: u32| (0..count).rev().map(move |bit| value >> bit & 1);
    let number = |value: u32, count: u32| (0..count).map(move |bit| value >> bit & 1);
    let head = number(1, 1).chain(number(1, 2)).chain(code(0x30 + u32::from(b'x'), 8));
    let bits: Vec<u32> =
        head.chain(code(0xc5, 8)).chain(number(1000, 16)).chain(code(0, 5)).chain(code(0, 7)).collect();
    bits.chunks(8).map(|byte| byte.iter().rev().fold(0, |byte, &bit| byte << 1 | bit as u8)).collect()
}

/// One solid LZMA2 block of uncompressed chunks. Empty files have no stream, and come first, as 7-Zip puts them.
pub fn seven_zip(files: &Files) -> Vec<u8> {
    fn number(w: W, value: usize) -> W {
        if value < 0x80 { w.raw([value as u8]) } else { w.raw([0xff]).raw((value as u64).to_le_bytes()) }
    }
    let (empty, full): (Vec<_>, Vec<_>) = files.iter().partition(|file| file.1.is_empty());
    let plain: Vec<u8> = full.iter().flat_map(|file| file.1.clone()).collect();
    let chunk = |w: W, (index, chunk): (usize, &[u8])| {
        w.raw([if index == 0 { 1 } else { 2 }]).raw((chunk.len() as u16 - 1).to_be_bytes()).raw(chunk)
    };
    let packed = w().each(plain.chunks(0x8000).enumerate(), chunk).raw([0]).done();

    let header = number(w().raw([1, 4, 6, 0, 1, 9]), packed.len()).raw([0, 7, 0x0b, 1, 0, 1, 0x21, 0x21, 1, 8, 0x0c]);
    let header = number(number(header, plain.len()).raw([0, 8, 0x0d]), full.len()).raw([9]);
    let header = header.each(full[..full.len() - 1].iter().map(|file| file.1.len()), number).raw([0x0a, 1]);
    let header = number(header.each(&full, |w, file| w.u32s(&[crc32fast::hash(&file.1)])).raw([0, 0, 5]), files.len());
    let property = |w: W, id: u8, bytes: Vec<u8>| number(w.raw([id]), bytes.len()).raw(bytes);
    let bits = |set: usize, all: usize| {
        (0..all.div_ceil(8)).map(|byte| (0xff00u32 >> set.saturating_sub(byte * 8).min(8)) as u8).collect()
    };
    let header = header.when(!empty.is_empty(), |w| {
        property(property(w, 0x0e, bits(empty.len(), files.len())), 0x0f, bits(empty.len(), empty.len()))
    });
    let names = empty.iter().chain(&full).flat_map(|file| file.0.encode_utf16().chain([0])).flat_map(u16::to_le_bytes);
    let header = property(header, 0x11, [0].into_iter().chain(names).collect()).raw([0, 0]).done();

    let start = w().n32(packed.len()).n32(0).n32(header.len()).n32(0).u32s(&[crc32fast::hash(&header)]).done();
    w().raw(b"7z\xbc\xaf\x27\x1c\0\x04").u32s(&[crc32fast::hash(&start)]).raw(start).raw(packed).raw(header).done()
}
