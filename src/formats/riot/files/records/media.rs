//! Textures and sounds.

use anyhow::Result;
use image::RgbaImage;
use serde::Serialize;

use super::Details;
use crate::binary::pixels::{Blocks, Masks};
use crate::binary::texels::{self, Palette, Texels};
use crate::binary::{Bulk, pixels};

/// Rows run bottom-up.
#[derive(Serialize)]
pub struct Texture {
    pub width: u32,
    pub height: u32,
    /// Bytes from one row to the next.
    pub pitch: usize,
    pub pixels: Pixels,
    /// The palette index or pixel value that is transparent.
    pub color_key: Option<u32>,
    #[serde(flatten)]
    pub details: Details,
    pub data: Bulk<u8>,
}

#[derive(Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Pixels {
    Palette(Bulk<[u8; 4]>),
    Masks(Masks),
    /// Without alpha, DXT1's transparent index is black.
    Blocks {
        blocks: Blocks,
        has_alpha: bool,
    },
}

impl Texture {
    /// A picture in this texture's pixel format, with `levels` levels, and the pitch of its rows.
    pub fn encode(&self, image: &RgbaImage, levels: u32) -> Result<(Vec<u8>, usize)> {
        let (mut new, old) = (pixels::flipped(image.clone()), pixels::flipped(self.decode()?));
        let is_alike = new.dimensions() == old.dimensions();
        let (mut palette, keyed);
        let texels: &dyn Texels = match &self.pixels {
            Pixels::Palette(colors) => {
                palette = colors.to_vec();
                self.color_key.and_then(|key| palette.get_mut(key as usize)).into_iter().for_each(|color| color[3] = 0);
                &Palette(&palette)
            }
            Pixels::Masks(masks) => {
                keyed = Keyed(*masks, self.color_key);
                &keyed
            }
            Pixels::Blocks { blocks, has_alpha } => {
                new.pixels_mut().filter(|_| !has_alpha).for_each(|pixel| pixel[3] = 255);
                blocks
            }
        };
        let row = texels.size(new.width(), 4) / 4;
        let is_padded = texels.side() == Some(1) && self.pitch != texels.size(old.width(), 1);
        let data = texels::levels(texels, &new, levels, Some((&old, &self.data[..])).filter(|_| !is_padded))?;
        let pitch = if is_alike { self.pitch } else { row };
        let padded = |row: &[u8]| [row, &vec![0; pitch - row.len()]].concat();
        Ok((if is_alike && is_padded { data.chunks(row).flat_map(padded).collect() } else { data }, pitch))
    }

    pub fn decode(&self) -> Result<RgbaImage> {
        let Self { width, height, pitch, .. } = *self;
        let keyed = |word: u32, [red, green, blue, alpha]: [u8; 4]| {
            [red, green, blue, if Some(word) == self.color_key { 0 } else { alpha }]
        };
        let bottom_up = match &self.pixels {
            Pixels::Palette(colors) => pixels::words(width, height, 8, pitch, &self.data, |index| {
                keyed(index, colors.get(index as usize).copied().unwrap_or([0, 0, 0, 255]))
            })?,
            Pixels::Masks(masks) => {
                let widen = masks.widen();
                pixels::words(width, height, masks.bits, pitch, &self.data, |word| keyed(word, widen(word)))?
            }
            Pixels::Blocks { blocks, has_alpha } => {
                let mut image = blocks.decode(width, height, &self.data)?;
                image.pixels_mut().filter(|_| !has_alpha).for_each(|pixel| pixel[3] = 255);
                image
            }
        };
        Ok(pixels::flipped(bottom_up))
    }
}

#[derive(Serialize)]
pub struct Sound {
    pub channels: u16,
    pub bits: u16,
    /// Frames a second.
    pub rate: u32,
    #[serde(flatten)]
    pub details: Details,
    pub samples: Bulk<u8>,
}

/// Masks, and the one pixel value that is transparent.
struct Keyed(Masks, Option<u32>);

impl Texels for Keyed {
    fn side(&self) -> Option<u32> {
        Some(1)
    }

    fn size(&self, width: u32, height: u32) -> usize {
        self.0.size(width, height)
    }

    fn encode(&self, image: &RgbaImage) -> Result<Vec<u8>> {
        let word = |pixel: &image::Rgba<u8>| match (self.0.narrow(pixel.0), self.1) {
            (_, Some(key)) if pixel[3] < 128 && self.0.rgba[3] == 0 => key,
            // A solid pixel must not be the key.
            (word, Some(key)) if word == key && pixel[3] > 0 => word ^ 1,
            (word, _) => word,
        };
        Ok(image
            .pixels()
            .flat_map(|pixel| word(pixel).to_le_bytes().into_iter().take(self.0.bits as usize / 8))
            .collect())
    }
}
