//! MMP textures.

use anyhow::{Result, ensure};
use image::RgbaImage;
use serde::Serialize;

use crate::binary::pixels::{Blocks, Masks, flipped};
use crate::binary::{Bulk, Reader, limits};
use crate::error::Fault;

#[derive(Serialize)]
pub struct Mmp {
    width: u32,
    height: u32,
    /// For PNT3, the size of the data instead.
    mip_levels: u32,
    pixel_format: String,
    bits_per_pixel: u32,
    alpha: Channel,
    red: Channel,
    green: Channel,
    blue: Channel,
    /// In a skin that the game has put together, what it is made of.
    extra: Bulk<u8>,
    /// The levels, largest first.
    data: Bulk<u8>,
}

#[derive(Clone, Copy, Default, Serialize)]
struct Channel {
    mask: u32,
    shift: u32,
    bits: u32,
}

pub fn tag_name(tag: u32) -> String {
    if tag <= 0xffff { format!("{tag:04x}") } else { tag.to_le_bytes().escape_ascii().to_string() }
}

/// For colours that are stored multiplied by their alpha.
fn straightened(mut image: RgbaImage) -> RgbaImage {
    for pixel in image.pixels_mut() {
        let alpha = u32::from(pixel[3]).max(1);
        pixel.0[..3].iter_mut().for_each(|part| *part = ((u32::from(*part) * 255 + alpha / 2) / alpha).min(255) as u8);
    }
    image
}

impl Mmp {
    pub fn read(bytes: &[u8]) -> Result<Self> {
        let r = &mut Reader::new("MMP", bytes);
        r.magic(b"MMP\0")?;
        let [width, height, mip_levels, tag, bits_per_pixel] = r.array(Reader::u32)?;
        let [alpha, red, green, blue] = r.array(|r| Ok(Channel { mask: r.u32()?, shift: r.u32()?, bits: r.u32()? }))?;
        Ok(Self {
            width,
            height,
            mip_levels,
            pixel_format: tag_name(tag),
            bits_per_pixel,
            alpha,
            red,
            green,
            blue,
            extra: r.sized()?.into(),
            data: r.rest().into(),
        })
    }

    pub fn decode(&self) -> Result<RgbaImage> {
        let (width, height) = (self.width, self.height);
        let masks = Masks {
            bits: self.bits_per_pixel,
            rgba: [self.red, self.green, self.blue, self.alpha].map(|channel| channel.mask),
        };
        let bottom_up = match self.pixel_format.as_str() {
            "DXT1" => Blocks::Bc1.decode(width, height, &self.data)?,
            "DXT2" => straightened(Blocks::Bc2.decode(width, height, &self.data)?),
            "DXT4" => straightened(Blocks::Bc3.decode(width, height, &self.data)?),
            "DXT3" => Blocks::Bc2.decode(width, height, &self.data)?,
            "DXT5" => Blocks::Bc3.decode(width, height, &self.data)?,
            "PNT3" => Masks::BGRA.decode(width, height, &self.unpack_runs()?)?,
            // Cursors and logos, alone, are stored top-down.
            "8888" => return masks.decode(width, height, &self.data),
            _ if masks.rgba != [0; 4] && self.pixel_format.len() == 4 => masks.decode(width, height, &self.data)?,
            other => Err(Fault::unsupported(format!("MMP pixels of the kind {other} are not supported")))?,
        };
        Ok(flipped(bottom_up))
    }

    /// A word with no alpha stands for that many zero bytes, but only where a run can be: stray pixels look alike.
    fn unpack_runs(&self) -> Result<Vec<u8>> {
        limits::check_image(self.width, self.height)?;
        let size = self.width as usize * self.height as usize * 4;
        let packed = Reader::new("PNT3 data", &self.data).block("bytes", self.mip_levels as usize, 1)?;
        if packed.len() == size {
            return Ok(packed.to_vec());
        }
        let mut pixels = Vec::with_capacity(size.min(packed.len() * 16));
        for bytes in packed.as_chunks::<4>().0 {
            let word = u32::from_le_bytes(*bytes) as usize;
            if (1..1 << 24).contains(&word)
                && word.is_multiple_of(16)
                && pixels.len().is_multiple_of(16)
                && pixels.len() + word <= size
            {
                pixels.resize(pixels.len() + word, 0);
            } else {
                pixels.extend_from_slice(bytes);
            }
        }
        ensure!(
            pixels.len() == size,
            "the PNT3 data unpacks to {} bytes, but {}x{} pixels take {size}",
            pixels.len(),
            self.width,
            self.height
        );
        Ok(pixels)
    }
}
