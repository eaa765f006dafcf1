//! Drakan's textures and sounds.

use anyhow::{Result, bail};

use crate::binary::pixels::Masks;
use crate::binary::{Reader, limits};
use crate::formats::riot::files::records::Field::*;
use crate::formats::riot::files::records::{Pixels, Sound, Texture, details, packed};
use crate::formats::riot::files::srsc::Records;

const PALETTE: u16 = 0x0030;
const HAS_ALPHA: u8 = 0x02;
const NO_KEY: u32 = u32::MAX;

/// Data that is not compressed has no size in front.
fn data(r: &mut Reader, size: u64) -> Result<Vec<u8>> {
    let compression = r.u32()?;
    if compression == 0 { Ok(r.block("bytes", size.try_into()?, 1)?.to_vec()) } else { packed(r, size) }
}

/// A separate alpha map may follow the pixels. The game skips it too.
pub fn texture(r: &mut Reader, file: &dyn Records) -> Result<Texture> {
    let ([width, height, pitch], bits, [alpha_bits, key]) = (r.array(Reader::u32)?, r.u16()?, r.array(Reader::u32)?);
    limits::check_image(width, height)?;
    let mut fields = details(r, &[("mip", Reference), ("alternate", Reference), ("bump", Reference), ("fps", Byte)])?;
    let flags = r.clone().u8()?;
    fields
        .extend(details(r, &[("flags", Byte), ("mip_number", Short), ("material_class", Reference), ("uses", Word)])?);
    let pixels = match (bits, if flags & HAS_ALPHA == 0 { 0 } else { alpha_bits }) {
        (8, _) => Pixels::Palette(palette(file)?.into()),
        (16, 0) => Pixels::Masks(Masks::RGB565),
        (16, 1) => Pixels::Masks(Masks::ARGB1555),
        (16, 4) => Pixels::Masks(Masks::ARGB4444),
        (16, 8) => Pixels::Masks(Masks { bits: 16, rgba: [0xe0, 0x1c, 0x3, 0xff00] }),
        (24, _) => Pixels::Masks(Masks { bits: 24, ..Masks::RGBA.opaque() }),
        (32, 0) => Pixels::Masks(Masks::BGRA.opaque()),
        (32, _) => Pixels::Masks(Masks::BGRA),
        _ => bail!("no texture has {bits} bits a pixel with {alpha_bits} of alpha"),
    };
    let data = data(r, u64::from(pitch) * u64::from(height))?.into();
    Ok(Texture {
        width,
        height,
        pitch: pitch as usize,
        pixels,
        color_key: (key != NO_KEY).then_some(key),
        details: fields,
        data,
    })
}

/// The file's first palette serves all its textures.
fn palette(file: &dyn Records) -> Result<Vec<[u8; 4]>> {
    let id = file.ids(PALETTE).first().copied().unwrap_or(0);
    file.read(PALETTE, id, |r| {
        r.counted16("colours", 4, |r| r.array(Reader::u8).map(|[red, green, blue, _]| [red, green, blue, 255]))
    })
}

pub fn sound(r: &mut Reader) -> Result<Sound> {
    let mut fields = details(r, &[("name", Text), ("flags", Word)])?;
    let (channels, bits, rate) = (r.u16()?, r.u16()?, r.u32()?);
    fields.extend(details(r, &[("millibels", Signed), ("drop_off", Float), ("priority", Word)])?);
    let size = r.u32()?;
    Ok(Sound { channels, bits, rate, details: fields, samples: data(r, size.into())?.into() })
}
