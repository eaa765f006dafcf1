//! PNG, JPEG, WebP and TGA, through the `image` crate.

use std::borrow::Cow;
use std::io::Cursor;

use anyhow::{Result, ensure};
use image::{DynamicImage, ImageDecoder, ImageError, ImageFormat, ImageReader, RgbaImage};
use serde::Serialize;

use crate::binary::{Reader, limits, pixels};
use crate::error::Fault;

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
    /// The channels and their bits.
    color: String,
}

impl Header {
    pub fn read(bytes: &[u8]) -> Result<Self> {
        let bytes = with_true_alpha_bits(bytes);
        let decoder = decoder(&bytes)?;
        let (width, height) = decoder.dimensions();
        Ok(Self { width, height, color: format!("{:?}", decoder.original_color_type()) })
    }
}

pub fn size(bytes: &[u8]) -> Result<(u32, u32)> {
    Ok(decoder(bytes)?.dimensions())
}

fn decoder(bytes: &[u8]) -> Result<impl ImageDecoder> {
    let format = if has_tga_header(bytes) { ImageFormat::Tga } else { image::guess_format(bytes)? };
    let mut reader = ImageReader::with_format(Cursor::new(bytes), format);
    reader.no_limits();
    let decoder = reader.into_decoder().map_err(fault)?;
    let (width, height) = decoder.dimensions();
    limits::check_image(width, height)?;
    // A TGA run covers at most 128 pixels; a JPEG block of 64 takes at least a bit.
    let most = bytes.len() as u64 * if format == ImageFormat::Tga { 128 } else { 512 };
    let plausible =
        !matches!(format, ImageFormat::Tga | ImageFormat::Jpeg) || u64::from(width) * u64::from(height) <= most;
    ensure!(plausible, "{} bytes cannot hold a {width}x{height} image", bytes.len());
    Ok(decoder)
}

/// A variety that the crate knows it cannot read is no damage.
fn fault(error: ImageError) -> anyhow::Error {
    match error {
        ImageError::Unsupported(cause) => Fault::unsupported(cause.to_string()).into(),
        other => other.into(),
    }
}

/// The count of alpha bits in a TGA is often wrong, and games go by the depth of its colours.
fn with_true_alpha_bits(bytes: &[u8]) -> Cow<'_, [u8]> {
    const DESCRIPTOR: usize = 17;
    let Some(&[_, _, kind, _, _, _, _, palette_depth, .., depth, descriptor]) =
        bytes.first_chunk::<18>().filter(|_| has_tga_header(bytes))
    else {
        return bytes.into();
    };
    let alpha_bits = match (kind & 3, palette_depth, depth) {
        (1, 32, _) | (2, _, 32) | (3, _, 16) => 8,
        // All alpha, which is shown as grey.
        (3, _, 8) if descriptor & 15 == 8 => 8,
        _ => 0,
    };
    let mut mended = Cow::from(bytes);
    if descriptor & 15 != alpha_bits {
        mended.to_mut()[DESCRIPTOR] = descriptor & !15 | alpha_bits;
    }
    mended
}

pub fn decode(bytes: &[u8]) -> Result<RgbaImage> {
    let mended = with_true_alpha_bits(bytes);
    let mut image = pixels::with_alpha(DynamicImage::from_decoder(decoder(&mended)?).map_err(fault)?);
    // Alpha that is not declared and is all zero is padding.
    if matches!(mended, Cow::Owned(_)) && image.pixels().all(|pixel| pixel[3] == 0) {
        image.pixels_mut().for_each(|pixel| pixel[3] = 255);
    }
    Ok(image)
}
