//! MMP textures.

use anyhow::{Result, ensure};
use image::RgbaImage;
use serde::Serialize;

use crate::binary::pixels::{Blocks, Masks, flipped, unmultiplied};
use crate::binary::texels::{self, Texels};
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

fn straightened(mut image: RgbaImage) -> RgbaImage {
    image.pixels_mut().for_each(|pixel| pixel.0 = unmultiplied(pixel.0));
    image
}

pub fn tag_name(tag: u32) -> String {
    if tag <= 0xffff { format!("{tag:04x}") } else { tag.to_le_bytes().escape_ascii().to_string() }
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
        let masks = self.masks();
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

    fn masks(&self) -> Masks {
        Masks {
            bits: self.bits_per_pixel,
            rgba: [self.red, self.green, self.blue, self.alpha].map(|channel| channel.mask),
        }
    }

    /// Clear pixels become runs if the original has runs. A new clear pixel loses its colour, which would read as one.
    fn pack_runs(&self, new: &RgbaImage, old: &RgbaImage) -> Vec<u8> {
        let word = |(new, old): (&image::Rgba<u8>, &image::Rgba<u8>)| {
            if new[3] == 0 && new != old { 0 } else { Masks::BGRA.narrow(new.0) }
        };
        let words: Vec<u32> = new.pixels().zip(old.pixels()).map(word).collect();
        let has_runs = self.mip_levels as usize != words.len() * 4;
        let (mut packed, mut run) = (Vec::new(), 0u32);
        for four in words.chunks(4) {
            if has_runs && four == [0; 4] && run < (1 << 24) - 16 {
                run += 16;
            } else {
                packed.extend(Some(std::mem::take(&mut run)).filter(|&run| run > 0).iter().chain(four));
            }
        }
        packed.into_iter().chain((run > 0).then_some(run)).flat_map(u32::to_le_bytes).collect()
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

/// In the pixel format of `original`, with levels if that has them. Without one, DXT1 or DXT3 with levels.
pub fn write(image: &RgbaImage, original: Option<&[u8]>) -> Result<Vec<u8>> {
    let plain = plain_header(texels::has_alpha(image));
    let file = original.unwrap_or(&plain);
    let mmp = Mmp::read(file)?;
    let stored_order = |image: RgbaImage| match mmp.pixel_format.as_str() {
        "8888" => image,
        "DXT2" | "DXT4" => flipped(texels::multiplied(image)),
        _ => flipped(image),
    };
    let (new, old) = (stored_order(image.clone()), original.map(|_| mmp.decode()).transpose()?.map(stored_order));
    let (count, data) = match (mmp.pixel_format.as_str(), &old) {
        ("PNT3", Some(old)) => {
            let (width, height) = old.dimensions();
            ensure!(
                new.dimensions() == (width, height),
                "it is {}x{} pixels, and a skin layer or an icon must stay {width}x{height}: the game paints it over others of that size",
                new.width(),
                new.height()
            );
            let data = mmp.pack_runs(&new, old);
            (data.len() as u32, data)
        }
        (format, _) => {
            texels::require_powers_of_two(&new, old.as_ref())?;
            let texels: &dyn Texels = match format {
                "DXT1" => &Blocks::Bc1,
                "DXT2" | "DXT3" => &Blocks::Bc2,
                "DXT4" | "DXT5" => &Blocks::Bc3,
                _ => &mmp.masks(),
            };
            // The game takes each level to be a quarter of the one before, so none may be narrower than a pixel.
            let most = new.width().min(new.height()).ilog2() + 1;
            let count = old.as_ref().map_or(most, |old| texels::levels_like(old, mmp.mip_levels, &new).min(most));
            (count, texels::levels(texels, &new, count, old.as_ref().map(|old| (old, &mmp.data[..])))?)
        }
    };
    let mut header = file[..file.len() - mmp.data.len()].to_vec();
    let is_alike = old.is_some_and(|old| old.dimensions() == new.dimensions()) && mmp.pixel_format != "PNT3";
    if is_alike && data.len() >= mmp.data.len() - mmp.data.len() / 16 {
        // Real files cut their smallest levels short, or pad them.
        return Ok(
            [&header, &data[..data.len().min(mmp.data.len())], mmp.data.get(data.len()..).unwrap_or_default()].concat()
        );
    }
    header[4..16].copy_from_slice([new.width(), new.height(), count].map(u32::to_le_bytes).as_flattened());
    Ok([header, data].concat())
}

/// The game's own DXT files state these masks, which say nothing of their blocks.
fn plain_header(has_alpha: bool) -> Vec<u8> {
    let (tag, bits, masks) = if has_alpha { (b"DXT3", 8, Masks::ARGB4444) } else { (b"DXT1", 4, Masks::ARGB1555) };
    let channels =
        [3, 0, 1, 2].map(|channel| masks.rgba[channel]).map(|mask| [mask, mask.trailing_zeros(), mask.count_ones()]);
    let words = [u32::from_le_bytes(*b"MMP\0"), 0, 0, 0, u32::from_le_bytes(*tag), bits]
        .into_iter()
        .chain(channels.into_iter().flatten())
        .chain([0]);
    words.flat_map(u32::to_le_bytes).collect()
}
