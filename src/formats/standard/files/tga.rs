//! Writing TGA. `picture.rs` reads it.

use anyhow::{Result, ensure};
use image::{RgbaImage, imageops};

use super::picture;
use crate::binary::Reader;
use crate::binary::pixels::Masks;
use crate::binary::texels::{self, Palette, Texels};

const RUNS: u8 = 8;
const RIGHT_TO_LEFT: u8 = 0x10;
const TOP_DOWN: u8 = 0x20;

fn masks(bits: u8) -> Masks {
    match bits {
        15 | 16 => Masks::ARGB1555.opaque(),
        24 => Masks { bits: 24, ..Masks::BGRA.opaque() },
        _ => Masks::BGRA,
    }
}

/// In the kind, depth, row order and palette of `original`. Without one it is plain and bottom-up, as every game reads it.
pub fn write(image: &RgbaImage, original: Option<&[u8]>) -> Result<Vec<u8>> {
    let [depth, alpha_bits] = if texels::has_alpha(image) { [32, 8] } else { [24, 0] };
    let plain = [&[0, 0, 2][..], &[0; 13], &[depth, alpha_bits]].concat();
    let old = original.map(picture::decode).transpose()?;
    let r = &mut Reader::new("TGA", original.unwrap_or(&plain));
    let ([id_size, has_palette, kind], [first, count], color_bits) =
        (r.array(Reader::u8)?, r.array(Reader::size16)?, r.u8()?);
    let [depth, descriptor] = r.skip(8).and_then(|()| r.array(Reader::u8))?;
    r.skip(id_size.into())?;
    let color_size = usize::from(color_bits).div_ceil(8);
    let colors = r.block("colours", usize::from(has_palette) * count, color_size)?;
    let mut file = original.unwrap_or(&plain)[..r.position()].to_vec();
    file[12..16].copy_from_slice(
        [u16::try_from(image.width())?, u16::try_from(image.height())?].map(u16::to_le_bytes).as_flattened(),
    );

    let stored_order = |image: &RgbaImage| {
        let image = if descriptor & TOP_DOWN == 0 { imageops::flip_vertical(image) } else { image.clone() };
        if descriptor & RIGHT_TO_LEFT == 0 { image } else { imageops::flip_horizontal(&image) }
    };
    let (image, size) = (stored_order(image), usize::from(depth).div_ceil(8));
    let pixels = match (kind & 3, depth) {
        (1, _) => {
            ensure!(depth == 8 && first == 0, "riptool writes a TGA's palette only with indices of 8 bits from 0");
            let palette = masks(color_bits).decode(count as u32, 1, colors)?;
            let old = old.as_ref().filter(|_| kind & RUNS == 0).map(stored_order);
            texels::levels(
                &Palette(palette.as_chunks::<4>().0),
                &image,
                1,
                old.as_ref().map(|old| (old, r.clone().rest())),
            )?
        }
        (3, _) => Masks { bits: depth.into(), rgba: [0xff, 0xff, 0xff, if depth == 16 { 0xff00 } else { 0 }] }
            .encode(&image)?,
        _ => masks(depth).encode(&image)?,
    };
    if kind & RUNS == 0 {
        file.extend(&pixels);
    } else {
        pixels.chunks(image.width() as usize * size).for_each(|row| pack_row(row, size, &mut file));
    }
    // A footer points into the file, so it stays only where nothing has moved.
    if kind & RUNS == 0 && old.is_some_and(|old| old.dimensions() == image.dimensions()) {
        file.extend(r.rest().get(pixels.len()..).unwrap_or_default());
    }
    Ok(file)
}

/// Packets of up to 128 pixels: one repeated, or all spelled out.
fn pack_row(row: &[u8], size: usize, file: &mut Vec<u8>) {
    let pixels: Vec<&[u8]> = row.chunks(size).collect();
    let mut rest = pixels.as_slice();
    while let [first, ..] = rest {
        let most = &rest[..rest.len().min(128)];
        let repeats = most.iter().take_while(|pixel| *pixel == first).count();
        let count = if repeats > 1 {
            repeats
        } else {
            most.windows(2).position(|pair| pair[0] == pair[1]).unwrap_or(most.len())
        };
        file.push((count - 1) as u8 | if repeats > 1 { 0x80 } else { 0 });
        file.extend(most[..if repeats > 1 { 1 } else { count }].concat());
        rest = &rest[count..];
    }
}
