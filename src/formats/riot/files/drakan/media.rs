//! Drakan's textures and sounds.

use std::io::Write;

use anyhow::{Result, bail};
use flate2::Compression;
use flate2::write::ZlibEncoder;
use image::RgbaImage;

use crate::binary::pixels::Masks;
use crate::binary::rewriting::word;
use crate::binary::{Reader, limits, texels};
use crate::formats::riot::files::generation::Written;
use crate::formats::riot::files::kind;
use crate::formats::riot::files::records::Field::*;
use crate::formats::riot::files::records::{Pixels, Ref, Sound, Texture, details, packed};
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

/// The compression word, and `plain` as that word says.
fn write_data(r: &mut Reader, size: u64, plain: &[u8]) -> Result<Vec<u8>> {
    let (mut start, old) = (r.clone(), data(r, size)?);
    let stored = start.bytes(r.position() - start.position())?;
    match stored[..4] == [0; 4] {
        _ if old == plain => Ok(stored.to_vec()),
        true => Ok([&stored[..4], plain].concat()),
        false => {
            let mut encoder = ZlibEncoder::new(Vec::new(), Compression::default());
            let packed = encoder.write_all(plain).and_then(|()| encoder.finish())?;
            Ok([&stored[..4], &word(packed.len() as u64)?, &packed].concat())
        }
    }
}

/// Its smaller levels are records of their own, each named by the one before.
pub fn write_texture(file: &dyn Records, mut id: u16, image: &RgbaImage) -> Result<Vec<Written>> {
    const MIP: usize = 22;
    const COMPRESSION: usize = 46;
    let (mut written, mut level): (Vec<Written>, _) = (Vec::new(), image.clone());
    texels::require_powers_of_two(image, Some(&file.read(kind::TEXTURE, id, |r| texture(r, file))?.decode()?))?;
    loop {
        let (record, old) = (file.bytes(kind::TEXTURE, id)?, file.read(kind::TEXTURE, id, |r| texture(r, file))?);
        let (pixels, pitch) = old.encode(&level, 1)?;
        let r = &mut Reader::new("the texture", &record).at(COMPRESSION)?;
        let size = [level.width(), level.height(), pitch as u32].map(u32::to_le_bytes);
        written.push((
            kind::TEXTURE,
            id,
            [size.as_flattened(), &record[12..COMPRESSION], &write_data(r, old.data.len() as u64, &pixels)?, r.rest()]
                .concat(),
        ));
        let next = Ref::read(&mut r.at(MIP)?)?;
        let is_own = next.database == 0 && file.head(kind::TEXTURE, next.id, 0).is_some() && next.non_null().is_some();
        if !is_own || pixels == *old.data || written.iter().any(|record| record.1 == next.id) {
            return Ok(written);
        }
        (id, level) = (next.id, texels::halved(&level));
    }
}

pub fn write_sound(file: &dyn Records, id: u16, sound: &Sound) -> Result<Vec<Written>> {
    let record = file.bytes(kind::SOUND, id)?;
    let r = &mut Reader::new("the sound", &record);
    let rate_at = r.sized16()?.len() + 10;
    let r = &mut r.at(rate_at + 16)?;
    let data = r.u32().and_then(|size| write_data(r, size.into(), &sound.samples))?;
    let parts = [
        &record[..rate_at],
        &sound.rate.to_le_bytes(),
        &record[rate_at + 4..rate_at + 16],
        &word(sound.samples.len() as u64)?,
        &data,
        r.rest(),
    ];
    Ok(vec![(kind::SOUND, id, parts.concat())])
}
