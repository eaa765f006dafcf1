//! Images, held compressed: a level's worth fits in memory, and one that many models share is encoded once.

use anyhow::Result;
use image::codecs::png::{CompressionType, FilterType, PngEncoder};
use image::{ExtendedColorType, ImageEncoder, ImageFormat, RgbaImage};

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
}

impl Texture {
    pub fn encode(name: String, id: u64, pixels: RgbaImage, effort: Effort) -> Result<Self> {
        let mut texture = Self::already_encoded(name, id, &pixels, Encoding::Png, Vec::new());
        let (mut samples, mut color) = (pixels.into_raw(), ExtendedColorType::Rgba8);
        if texture.transparency == Transparency::None {
            let count = samples.len() / 4;
            (1..count).for_each(|pixel| samples.copy_within(pixel * 4..pixel * 4 + 4, pixel * 3));
            samples.truncate(count * 3);
            color = ExtendedColorType::Rgb8;
        }
        let (compression, filter) = match effort {
            Effort::Fast => (CompressionType::Fast, FilterType::Paeth),
            Effort::Small => (CompressionType::Default, FilterType::Adaptive),
        };
        PngEncoder::new_with_quality(&mut texture.bytes, compression, filter).write_image(
            &samples,
            texture.width,
            texture.height,
            color,
        )?;
        texture.bytes.shrink_to_fit();
        Ok(texture)
    }

    /// A PNG or JPEG file as it is; `pixels` is what it decodes to.
    pub fn already_encoded(name: String, id: u64, pixels: &RgbaImage, encoding: Encoding, bytes: Vec<u8>) -> Self {
        Self {
            name,
            id,
            width: pixels.width(),
            height: pixels.height(),
            transparency: transparency(pixels),
            encoding,
            bytes,
        }
    }

    pub fn pixels(&self) -> Result<RgbaImage> {
        let format = if self.encoding == Encoding::Png { ImageFormat::Png } else { ImageFormat::Jpeg };
        Ok(image::load_from_memory_with_format(&self.bytes, format)?.into_rgba8())
    }
}

fn transparency(pixels: &RgbaImage) -> Transparency {
    let pixels = pixels.as_raw().as_chunks::<4>().0;
    if pixels.iter().fold(255, |all, pixel| all & pixel[3]) == 255 {
        return Transparency::None;
    }
    let partial = pixels.iter().filter(|pixel| (32..224).contains(&pixel[3])).count();
    let solid = pixels.iter().filter(|pixel| pixel[3] >= 224).count();
    if partial * 8 <= solid { Transparency::CutOut } else { Transparency::Graded }
}
