//! PNG, JPEG, WebP and TGA, through the `image` crate.

use std::io::Cursor;

use anyhow::{Result, ensure};
use image::{DynamicImage, ImageDecoder, ImageFormat, ImageReader, RgbaImage};
use serde::Serialize;

use crate::binary::{Reader, limits};

pub fn has_tga_header(head: &[u8]) -> bool {
    matches!(head.first_chunk::<18>(), Some([_, 0 | 1, 1..=3 | 9..=11, .., 8 | 15 | 16 | 24 | 32, _]))
}

pub fn png_is_whole(bytes: &[u8]) -> bool {
    bytes.ends_with(b"IEND\xae\x42\x60\x82")
}

pub fn jpeg_is_sound(bytes: &[u8]) -> bool {
    jpeg_segments_chain(bytes).unwrap_or(false)
}

fn jpeg_segments_chain(bytes: &[u8]) -> Result<bool> {
    const START_OF_SCAN: u8 = 0xda;
    let r = &mut Reader::new("JPEG", bytes).at(2)?;
    r.big_endian = true;
    while let [0xff, marker @ 0xc0..=0xfe] = r.array(Reader::u8)? {
        if marker == START_OF_SCAN {
            return Ok(true);
        }
        let size = r.size16()?;
        r.skip(size.wrapping_sub(2))?;
    }
    Ok(false)
}

#[derive(Serialize)]
pub struct Header {
    width: u32,
    height: u32,
    color: String,
}

impl Header {
    pub fn read(bytes: &[u8]) -> Result<Self> {
        let decoder = decoder(bytes)?;
        let (width, height) = decoder.dimensions();
        Ok(Self { width, height, color: format!("{:?}", decoder.original_color_type()) })
    }
}

fn decoder(bytes: &[u8]) -> Result<impl ImageDecoder> {
    let format = if has_tga_header(bytes) { ImageFormat::Tga } else { image::guess_format(bytes)? };
    let mut reader = ImageReader::with_format(Cursor::new(bytes), format);
    reader.no_limits();
    let decoder = reader.into_decoder()?;
    let (width, height) = decoder.dimensions();
    limits::check_image(width, height)?;
    // A TGA run covers at most 128 pixels; a JPEG block of 64 takes at least a bit.
    let most = bytes.len() as u64 * if format == ImageFormat::Tga { 128 } else { 512 };
    let plausible =
        !matches!(format, ImageFormat::Tga | ImageFormat::Jpeg) || u64::from(width) * u64::from(height) <= most;
    ensure!(plausible, "{} bytes cannot hold a {width}x{height} image", bytes.len());
    Ok(decoder)
}

pub fn decode(bytes: &[u8]) -> Result<RgbaImage> {
    const DEPTH: usize = 16;
    const DESCRIPTOR: usize = 17;
    // Many 32-bit TGAs declare no alpha bits, and the games use their alpha all the same.
    if has_tga_header(bytes) && bytes[DEPTH] == 32 && bytes[DESCRIPTOR] & 15 != 8 {
        let mut mended = bytes.to_vec();
        mended[DESCRIPTOR] = mended[DESCRIPTOR] & !15 | 8;
        let mut image = decode(&mended)?;
        if image.pixels().all(|pixel| pixel[3] == 0) {
            image.pixels_mut().for_each(|pixel| pixel[3] = 255);
        }
        return Ok(image);
    }
    Ok(DynamicImage::from_decoder(decoder(bytes)?)?.into_rgba8())
}
