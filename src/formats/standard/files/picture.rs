//! PNG, JPEG, WebP and TGA, through the `image` crate.

use std::io::Cursor;

use anyhow::{Result, ensure};
use image::{DynamicImage, ImageDecoder, ImageFormat, ImageReader, RgbaImage};
use serde::Serialize;

use crate::binary::{Reader, limits};
use crate::formats::{Format, Probe, Product, document};
use crate::scene::Encoding;

const PICTURE: Format = Format {
    fields: Some(|_, entry| document(entry.parse(Header::read))),
    image: Some(|entry| entry.parse(decode)),
    batch: &[Product::Image],
    ..Format::BASE
};

pub static PNG: Format = Format {
    name: "png",
    title: "PNG image",
    extensions: &["png"],
    signature: "\"\\x89PNG\"",
    probe: |probe| probe.starts(b"\x89PNG\r\n\x1a\n"),
    ..PICTURE
};

pub static JPEG: Format = Format {
    name: "jpeg",
    title: "JPEG image",
    extensions: &["jpg", "jpeg"],
    signature: "FF D8 FF",
    probe: |probe| probe.starts(b"\xff\xd8\xff"),
    ..PICTURE
};

pub static WEBP: Format = Format {
    name: "webp",
    title: "WebP image",
    extensions: &["webp"],
    signature: "\"RIFF\", then \"WEBP\"",
    probe: |probe| probe.starts(b"RIFF") && probe.head.get(8..12) == Some(b"WEBP"),
    ..PICTURE
};

pub static TGA: Format = Format {
    name: "tga",
    title: "TGA image",
    extensions: &["tga"],
    signature: "a TGA header",
    probe: is_tga,
    ..PICTURE
};

fn is_tga(probe: &Probe) -> bool {
    probe.named(&["tga"]) && has_tga_header(&probe.head)
}

pub fn has_tga_header(head: &[u8]) -> bool {
    matches!(head.first_chunk::<18>(), Some([_, 0 | 1, 1..=3 | 9..=11, .., 8 | 15 | 16 | 24 | 32, _]))
}

/// The encoding of the formats that glTF takes as they are.
pub fn embeddable(format: &Format) -> Option<Encoding> {
    [(&PNG, Encoding::Png), (&JPEG, Encoding::Jpeg)]
        .into_iter()
        .find(|(known, _)| known.is(format))
        .map(|(_, encoding)| encoding)
}

/// Whether a file that our lenient decoders read will also open in stricter ones.
pub fn is_sound(bytes: &[u8], encoding: Encoding) -> bool {
    match encoding {
        Encoding::Png => bytes.ends_with(b"IEND\xae\x42\x60\x82"),
        Encoding::Jpeg => jpeg_segments_chain(bytes).unwrap_or(false),
    }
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
struct Header {
    width: u32,
    height: u32,
    color: String,
}

impl Header {
    fn read(bytes: &[u8]) -> Result<Self> {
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

fn decode(bytes: &[u8]) -> Result<RgbaImage> {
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
