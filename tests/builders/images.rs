use super::{Files, files, w};

fn dds_header(width: u32, height: u32, flags: u32, fourcc: &str, bits_and_masks: [u32; 5]) -> super::W {
    w().raw("DDS ")
        .u32s(&[124, 0x1007, height, width, 0, 0, 1])
        .fill(44, 0)
        .u32s(&[32, flags])
        .fixed(fourcc, 4)
        .u32s(&bits_and_masks)
        .u32s(&[0x1000, 0, 0, 0, 0])
}

pub fn dds_blocks(width: u32, height: u32, fourcc: &str, blocks: &[u8]) -> Vec<u8> {
    dds_header(width, height, 4, fourcc, [0; 5]).raw(blocks).done()
}

pub fn dds_dxgi(width: u32, height: u32, format: u32, data: &[u8]) -> Vec<u8> {
    dds_header(width, height, 4, "DX10", [0; 5]).u32s(&[format, 3, 0, 1, 0]).raw(data).done()
}

pub fn dds_masked(width: u32, height: u32, flags: u32, bits_and_masks: [u32; 5], data: &[u8]) -> Vec<u8> {
    dds_header(width, height, flags, "", bits_and_masks).raw(data).done()
}

/// Makes a DDS a cube map with some of its faces, as bits from +X up, and so many levels.
pub fn as_cube(mut dds: Vec<u8>, faces: u32, levels: u32) -> Vec<u8> {
    dds[28..32].copy_from_slice(&levels.to_le_bytes());
    dds[108..116].copy_from_slice(w().u32s(&[0x40_1008, 0x200 | faces << 10]).as_ref());
    dds
}

/// Top row first.
pub fn dds_pixels(width: u32, pixels: &[[u8; 4]]) -> Vec<u8> {
    let data = w().each(pixels, |w, [red, green, blue, alpha]| w.raw([*blue, *green, *red, *alpha]));
    dds_masked(width, pixels.len() as u32 / width, 0x41, [32, 0xff0000, 0xff00, 0xff, 0xff000000], data.as_ref())
}

pub fn dds_of(color: [u8; 4]) -> Vec<u8> {
    dds_pixels(2, &[color; 4])
}

/// A DXT1 block of one 565 colour.
pub fn dxt1_block(color: u16) -> Vec<u8> {
    w().u16s(&[color, 0]).u32s(&[0]).done()
}

/// 32 bits, bottom row first, declaring no alpha bits as many games' files do.
pub fn tga(width: u16, pixels: &[[u8; 4]]) -> Vec<u8> {
    let header = w().raw([0, 0, 2]).fill(9, 0).u16s(&[width, pixels.len() as u16 / width]).raw([32, 0]);
    header.each(pixels, |w, [red, green, blue, alpha]| w.raw([*blue, *green, *red, *alpha])).done()
}

/// One row of indices into a palette of `depth` bits.
pub fn indexed_tga(depth: u8, alpha_bits: u8, palette: &[u8], indices: &[u8]) -> Vec<u8> {
    let header = w().raw([0, 1, 1]).n16(0).n16(palette.len() * 8 / usize::from(depth)).raw([depth]).fill(4, 0);
    header.n16(indices.len()).n16(1).raw([8, alpha_bits]).raw(palette).raw(indices).done()
}

/// The kinds that no family's fixture has.
pub fn pictures() -> Files {
    let faces =
        w().each([0xf800, 0x07ff, 0x07e0, 0xf81f, 0x001f, 0xffe0], |w, color| w.raw(dxt1_block(color).repeat(3)));
    files([
        ("cube.dds", as_cube(dds_blocks(4, 4, "DXT1", faces.as_ref()), 0x3f, 3)),
        ("float.dds", dds_dxgi(1, 1, 2, w().f32s(&[0.2, 4.0, -1.0, 1.0]).as_ref())),
        ("bc6h.dds", dds_dxgi(4, 4, 95, &bc6h_block([495, 0, 1023]))),
        ("signed.dds", dds_masked(1, 1, 0x4_0000, [16, 0x1f, 0x3e0, 0xfc00, 0], &[0x00, 0xfe])),
        ("indexed.tga", indexed_tga(24, 8, &[1, 2, 3, 4, 5, 6], &[1, 0])),
    ])
}

/// Mode 11, with both end points at these 10-bit values. 495 is 1.0.
fn bc6h_block(color: [u128; 3]) -> [u8; 16] {
    (0..6).fold(3u128, |bits, number| bits | color[number % 3] << (5 + 10 * number)).to_le_bytes()
}

pub fn encoded(format: image::ImageFormat, color: [u8; 3]) -> Vec<u8> {
    let mut file = std::io::Cursor::new(Vec::new());
    image::RgbImage::from_pixel(8, 8, image::Rgb(color)).write_to(&mut file, format).unwrap();
    file.into_inner()
}

pub fn zip(files: &Files) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    let time = zip::DateTime::from_date_and_time(2002, 1, 22, 12, 0, 0).unwrap();
    for (name, bytes) in files {
        zip.start_file(name.as_str(), zip::write::SimpleFileOptions::default().last_modified_time(time)).unwrap();
        std::io::Write::write_all(&mut zip, bytes).unwrap();
    }
    zip.finish().unwrap().into_inner()
}
