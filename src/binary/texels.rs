//! Pictures into the pixel layouts of games.

use anyhow::{Context, Result};
use image::{RgbaImage, imageops};

use super::pixels::{Blocks, Masks};

/// How the levels of a texture are stored.
pub trait Texels {
    /// The side of the smallest piece that is stored on its own; none where that is not known.
    fn side(&self) -> Option<u32>;
    fn size(&self, width: u32, height: u32) -> usize;
    fn encode(&self, image: &RgbaImage) -> Result<Vec<u8>>;
}

pub fn compressed(image: &RgbaImage, format: dds::Format) -> Result<Vec<u8>> {
    compressed_by(image, format, dds::ErrorMetric::Uniform)
}

fn compressed_by(image: &RgbaImage, format: dds::Format, metric: dds::ErrorMetric) -> Result<Vec<u8>> {
    let mut options = dds::EncodeOptions::default();
    options.error_metric = metric;
    let (size, mut bytes) = (dds::Size::new(image.width(), image.height()), Vec::new());
    let view = dds::ImageView::new(image, size, dds::ColorFormat::RGBA_U8).context("the picture is too large")?;
    dds::encode(&mut bytes, view, format, None, &options)
        .with_context(|| format!("it cannot be stored as {format:?}"))?;
    Ok(bytes)
}

impl Texels for Blocks {
    fn side(&self) -> Option<u32> {
        Some(4)
    }

    fn size(&self, width: u32, height: u32) -> usize {
        self.bytes(width, height)
    }

    fn encode(&self, image: &RgbaImage) -> Result<Vec<u8>> {
        use dds::Format::*;
        let format = match self {
            Self::Bc1 => BC1_UNORM,
            Self::Bc2 => BC2_UNORM,
            Self::Bc3 => BC3_UNORM,
            Self::Bc4 => BC4_UNORM,
            Self::Bc5 => BC5_UNORM,
            Self::Bc4Signed => BC4_SNORM,
            Self::Bc5Signed => BC5_SNORM,
            Self::Bc7 => BC7_UNORM,
        };
        let mut bytes = compressed(image, format)?;
        if matches!(self, Self::Bc1 | Self::Bc2 | Self::Bc3) {
            // By its plain metric the compressor cannot tell colours of one sum apart, such as pure red and pure blue.
            // So each block is compressed by both metrics, and the nearer one stays.
            let other = compressed_by(image, format, dds::ErrorMetric::Perceptual)?;
            let (size, errors) = (self.bytes(4, 4), [self.errors(image, &bytes)?, self.errors(image, &other)?]);
            for block in (0..errors[0].len()).filter(|&block| errors[1][block] < errors[0][block]) {
                bytes[block * size..][..size].copy_from_slice(&other[block * size..][..size]);
            }
        }
        Ok(bytes)
    }
}

impl Blocks {
    /// For each block, the squared distance of its visible colours from the picture's.
    fn errors(self, image: &RgbaImage, bytes: &[u8]) -> Result<Vec<u32>> {
        let across = image.width().div_ceil(4);
        let mut errors = vec![0; (across * image.height().div_ceil(4)) as usize];
        for ((x, y, wanted), found) in
            image.enumerate_pixels().zip(self.decode(image.width(), image.height(), bytes)?.pixels())
        {
            let distance: u32 = (0..3).map(|part| u32::from(wanted[part].abs_diff(found[part])).pow(2)).sum();
            errors[(y / 4 * across + x / 4) as usize] += if found[3] == 0 { 0 } else { distance };
        }
        Ok(errors)
    }
}

impl Masks {
    /// A colour's bits. Where the three colours share one mask, that holds its brightness.
    pub fn narrow(self, [red, green, blue, alpha]: [u8; 4]) -> u32 {
        let grey = ((77 * u32::from(red) + 150 * u32::from(green) + 29 * u32::from(blue) + 128) >> 8) as u8;
        let color = if self.rgba[0] == self.rgba[1] { [grey, grey, grey, alpha] } else { [red, green, blue, alpha] };
        let part = |(mask, value): (u32, u8)| {
            let shift = mask.trailing_zeros() % 32;
            ((u64::from(value) * u64::from(mask >> shift) + 127) / 255) << shift & u64::from(mask)
        };
        self.rgba.into_iter().zip(color).map(part).fold(0, |word, part| word | part as u32)
    }
}

impl Texels for Masks {
    fn side(&self) -> Option<u32> {
        Some(1)
    }

    fn size(&self, width: u32, height: u32) -> usize {
        width as usize * height as usize * (self.bits as usize / 8)
    }

    fn encode(&self, image: &RgbaImage) -> Result<Vec<u8>> {
        Ok(image
            .pixels()
            .flat_map(|pixel| self.narrow(pixel.0).to_le_bytes().into_iter().take(self.bits as usize / 8))
            .collect())
    }
}

/// A byte a pixel: the number of the nearest colour.
pub struct Palette<'a>(pub &'a [[u8; 4]]);

impl Texels for Palette<'_> {
    fn side(&self) -> Option<u32> {
        Some(1)
    }

    fn size(&self, width: u32, height: u32) -> usize {
        width as usize * height as usize
    }

    fn encode(&self, image: &RgbaImage) -> Result<Vec<u8>> {
        let mut known = std::collections::HashMap::new();
        let mut nearest = |wanted: [u8; 4]| {
            // Whether a pixel is there at all matters more than its colour.
            let distance = |color: &[u8; 4]| {
                (0..4)
                    .map(|part| u32::from(color[part].abs_diff(wanted[part])).pow(2) * [1, 1, 1, 4][part])
                    .sum::<u32>()
            };
            *known.entry(wanted).or_insert_with(|| {
                (0..=u8::MAX).zip(self.0).min_by_key(|(_, color)| distance(color)).map(|(index, _)| index)
            })
        };
        image.pixels().map(|pixel| nearest(pixel.0).context("its palette is empty")).collect()
    }
}

pub fn halved(image: &RgbaImage) -> RgbaImage {
    imageops::resize(image, (image.width() / 2).max(1), (image.height() / 2).max(1), imageops::Triangle)
}

/// How many levels lead down to one pixel.
pub fn full_chain(image: &RgbaImage) -> u32 {
    (image.width() | image.height() | 1).ilog2() + 1
}

/// As many levels as reach the same smallest one as `levels` did for `old`.
pub fn levels_like(old: &RgbaImage, levels: u32, new: &RgbaImage) -> u32 {
    if levels <= 1 { 1 } else { full_chain(new).saturating_sub(full_chain(old).saturating_sub(levels)).max(1) }
}

/// The levels of a picture, largest first. `old` is the picture that it replaces, with its stored levels: wherever
/// the two agree, each level keeps its bytes, so that a small edit does not compress the rest a second time.
pub fn levels(texels: &dyn Texels, image: &RgbaImage, count: u32, old: Option<(&RgbaImage, &[u8])>) -> Result<Vec<u8>> {
    let old = old.filter(|(old, _)| old.dimensions() == image.dimensions());
    let changed = |(old, _): (&RgbaImage, &[u8])| -> Vec<(u32, u32)> {
        image.enumerate_pixels().filter(|&(x, y, pixel)| pixel != old.get_pixel(x, y)).map(|(x, y, _)| (x, y)).collect()
    };
    let (changed, mut bytes, mut level) = (old.map(changed).unwrap_or_default(), Vec::new(), image.clone());
    for number in 0..count.min(32) {
        let (width, height) = ((image.width() >> number).max(1), (image.height() >> number).max(1));
        let kept = old.and_then(|(_, data)| data.get(bytes.len()..)?.get(..texels.size(width, height)));
        if let Some(kept) = kept.filter(|_| changed.is_empty()) {
            bytes.extend_from_slice(kept);
            continue;
        }
        while level.dimensions() != (width, height) {
            level = halved(&level);
        }
        let fresh = texels.encode(&level)?;
        let Some((kept, side)) = kept.zip(texels.side()) else {
            bytes.extend(fresh);
            continue;
        };
        let (start, unit) = (bytes.len(), texels.size(side, side));
        bytes.extend_from_slice(kept);
        for (x, y) in &changed {
            let at = (((y >> number).min(height - 1) / side) * width.div_ceil(side)
                + (x >> number).min(width - 1) / side) as usize
                * unit;
            bytes[start + at..][..unit].copy_from_slice(&fresh[at..][..unit]);
        }
    }
    Ok(bytes)
}

pub fn has_alpha(image: &RgbaImage) -> bool {
    image.pixels().any(|pixel| pixel[3] < 255)
}

pub fn multiplied(mut image: RgbaImage) -> RgbaImage {
    for pixel in image.pixels_mut() {
        let alpha = u32::from(pixel[3]);
        pixel.0[..3].iter_mut().for_each(|part| *part = ((u32::from(*part) * alpha + 127) / 255) as u8);
    }
    image
}

/// Old graphics cards take no other sizes, so a texture may have one only if it had it before.
pub fn require_powers_of_two(image: &RgbaImage, old: Option<&RgbaImage>) -> Result<()> {
    let (width, height) = image.dimensions();
    let fits = [width, height].iter().all(|side| side.is_power_of_two() && *side >= 4)
        || old.is_some_and(|old| old.dimensions() == (width, height));
    anyhow::ensure!(fits, "it is {width}x{height} pixels, and the game needs sides that are powers of two, 4 or more");
    Ok(())
}
