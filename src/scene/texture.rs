//! Images, held compressed: a level's worth fits in memory, and one that many models share is encoded once.

use std::sync::OnceLock;

use anyhow::Result;
use image::codecs::png::{CompressionType, FilterType, PngEncoder};
use image::{DynamicImage, ImageFormat, RgbaImage};

use crate::binary::pixels::{self, shrunk};
use crate::binary::{limits, png};

/// How hard the PNG encoder works.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub enum Effort {
    #[default]
    Fast,
    Small,
}

/// The two encodings that glTF embeds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Encoding {
    Png,
    Jpeg,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Transparency {
    None,
    /// Nearly every pixel is wholly there or wholly gone.
    CutOut,
    Graded,
}

pub struct Texture {
    pub name: String,
    /// Equal for textures made from the same files in the same way.
    pub id: u64,
    pub width: u32,
    pub height: u32,
    pub transparency: Transparency,
    pub encoding: Encoding,
    pub bytes: Vec<u8>,
    /// A small copy, taken while the pixels are at hand, so that a thumbnail need not decode them again.
    miniature: OnceLock<RgbaImage>,
    checksum: OnceLock<u32>,
}

impl Texture {
    pub fn encode(name: String, id: u64, pixels: RgbaImage, effort: Effort) -> Result<Self> {
        let texture = Self::already_encoded(name, id, &pixels, Encoding::Png, Vec::new());
        Ok(Self { bytes: png_of(pixels, texture.transparency, effort)?, ..texture })
    }

    /// A picture that will not be drawn on anything, as a PNG file.
    pub fn png(pixels: RgbaImage, effort: Effort) -> Result<Vec<u8>> {
        let transparency = transparency(&pixels);
        png_of(pixels, transparency, effort)
    }

    /// A PNG or JPEG file as it is; `pixels` is what it decodes to.
    pub fn already_encoded(name: String, id: u64, pixels: &RgbaImage, encoding: Encoding, bytes: Vec<u8>) -> Self {
        let (width, height) = pixels.dimensions();
        let miniature = miniature::<4>(pixels, width, height).into();
        Self {
            name,
            id,
            width,
            height,
            transparency: transparency(pixels),
            encoding,
            bytes,
            miniature,
            checksum: OnceLock::new(),
        }
    }

    /// It is opaque, so nothing calls for decoding it yet.
    pub fn of_jpeg(name: String, id: u64, (width, height): (u32, u32), bytes: Vec<u8>) -> Self {
        let (transparency, encoding) = (Transparency::None, Encoding::Jpeg);
        Self {
            name,
            id,
            width,
            height,
            transparency,
            encoding,
            bytes,
            miniature: OnceLock::new(),
            checksum: OnceLock::new(),
        }
    }

    fn decoded(&self) -> Result<DynamicImage> {
        let format = if self.encoding == Encoding::Png { ImageFormat::Png } else { ImageFormat::Jpeg };
        Ok(image::load_from_memory_with_format(&self.bytes, format)?)
    }

    pub fn pixels(&self) -> Result<RgbaImage> {
        self.decoded().map(pixels::with_alpha)
    }

    /// A JPEG as a PNG file.
    pub fn recoded(&self, effort: Effort) -> Result<Vec<u8>> {
        let pixels = self.decoded()?.into_rgb8();
        limits::check_image(pixels.width(), pixels.height())?;
        self.miniature.get_or_init(|| miniature::<3>(&pixels, pixels.width(), pixels.height()));
        match effort {
            Effort::Fast => Ok(png::write::<3, 3>(&pixels, pixels.width(), pixels.height())),
            Effort::Small => small_png(pixels.into()),
        }
    }

    pub fn miniature(&self) -> Result<&RgbaImage> {
        if let Some(miniature) = self.miniature.get() {
            return Ok(miniature);
        }
        let pixels = self.decoded()?.into_rgb8();
        Ok(self.miniature.get_or_init(|| miniature::<3>(&pixels, pixels.width(), pixels.height())))
    }

    /// The size and the CRC of its file: unlike its id, these are equal for copies.
    pub fn checksum(&self) -> (usize, u32) {
        (self.bytes.len(), *self.checksum.get_or_init(|| crc32fast::hash(&self.bytes)))
    }

    /// The memory that it may come to take.
    pub fn held_bytes(&self) -> usize {
        let step = miniature_step(self.width, self.height);
        self.bytes.len() + (self.width.div_ceil(step) * self.height.div_ceil(step) * 4) as usize
    }
}

fn miniature_step(width: u32, height: u32) -> u32 {
    match width.max(height) {
        side @ ..=256 => side.div_ceil(64).max(1),
        side @ ..=1024 => side.div_ceil(128),
        side => side.div_ceil(256),
    }
}

fn miniature<const CHANNELS: usize>(samples: &[u8], width: u32, height: u32) -> RgbaImage {
    shrunk::<CHANNELS>(samples, width, height, miniature_step(width, height))
}

fn png_of(pixels: RgbaImage, transparency: Transparency, effort: Effort) -> Result<Vec<u8>> {
    let (width, height) = pixels.dimensions();
    limits::check_image(width, height)?;
    match (effort, transparency) {
        (Effort::Fast, Transparency::None) => Ok(png::write::<4, 3>(&pixels, width, height)),
        (Effort::Fast, _) => Ok(png::write::<4, 4>(&pixels, width, height)),
        (Effort::Small, Transparency::None) => small_png(DynamicImage::from(pixels).into_rgb8().into()),
        (Effort::Small, _) => small_png(pixels.into()),
    }
}

fn small_png(image: DynamicImage) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    image.write_with_encoder(PngEncoder::new_with_quality(
        &mut bytes,
        CompressionType::Default,
        FilterType::Adaptive,
    ))?;
    bytes.shrink_to_fit();
    Ok(bytes)
}

fn transparency(pixels: &RgbaImage) -> Transparency {
    // Whole words and counters of their width, which the compiler turns into vector instructions.
    let words = || pixels.as_raw().as_chunks::<4>().0.iter().map(|&pixel| u32::from_le_bytes(pixel));
    if words().fold(u32::MAX, |all, word| all & word) >> 24 == 255 {
        return Transparency::None;
    }
    let count = |(some, solid): (u32, u32), word: u32| {
        (some + u32::from(word >> 24 >= 32), solid + u32::from(word >> 24 >= 224))
    };
    let (some, solid) = words().fold((0, 0), count);
    if (some - solid) * 8 <= solid { Transparency::CutOut } else { Transparency::Graded }
}
