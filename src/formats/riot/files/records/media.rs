//! Textures and sounds.

use anyhow::Result;
use image::RgbaImage;
use serde::Serialize;

use super::Details;
use crate::binary::pixels::{Blocks, Masks};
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
