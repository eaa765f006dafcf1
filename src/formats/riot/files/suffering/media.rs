//! The Suffering's textures and sounds.

use anyhow::Result;
use image::RgbaImage;

use crate::binary::pixels::Blocks;
use crate::binary::rewriting::word;
use crate::binary::{Reader, texels};
use crate::error::Fault;
use crate::formats::riot::files::generation::Written;
use crate::formats::riot::files::kind;
use crate::formats::riot::files::records::Field::*;
use crate::formats::riot::files::records::{Pixels, Sound, Texture, details};
use crate::formats::riot::files::srsc::Records;

const SAMPLES: u16 = 0x0303;

/// Any smaller mips follow the pixels.
pub fn texture(r: &mut Reader) -> Result<Texture> {
    let [width, height, pitch, _bits, alpha] = r.array(Reader::u32)?;
    let mut fields = details(r, &[("unknown0", Word), ("flags", Word), ("unknown1", Float)])?;
    let format = r.u32()?;
    fields.extend(details(r, &[("extra_mips", Word), ("unknown2", Word), ("unknown3", Word)])?);
    let pixels = match format {
        0 => {
            let [_, colors, _, _] = r.array(Reader::size)?;
            let color = |r: &mut Reader| {
                r.array(Reader::u8)
                    .map(|[blue, green, red, own]| [red, green, blue, if alpha == 0 { 255 } else { own }])
            };
            Pixels::Palette(r.list("colours", colors, 4, color)?.into())
        }
        2 => Pixels::Blocks { blocks: Blocks::Bc1, has_alpha: alpha != 0 },
        3 => Pixels::Blocks { blocks: Blocks::Bc3, has_alpha: true },
        _ => Err(Fault::unsupported(format!("textures of format {format} are not supported")))?,
    };
    Ok(Texture {
        width,
        height,
        pitch: pitch as usize,
        pixels,
        color_key: None,
        details: fields,
        data: r.rest().into(),
    })
}

pub fn sound(file: &dyn Records, id: u16) -> Result<Sound> {
    let (mut sound, size) = file.read(kind::SOUND, id, |r| {
        let layout = [
            ("category", Word),
            ("volume", Word),
            ("flags", Word),
            ("priority", Word),
            ("unknown", Floats(5)),
            ("subtitle", Reference),
            ("rumble", Reference),
        ];
        let (details, channels, bits, [rate, _, size]) =
            (details(r, &layout)?, r.u16()?, r.u16()?, r.array(Reader::u32)?);
        Ok((Sound { channels, bits, rate, details, samples: Default::default() }, size))
    })?;
    sound.samples = file.read(SAMPLES, id, |r| Ok(r.block("bytes of samples", size as usize, 1)?.into()))?;
    Ok(sound)
}

pub fn write_texture(file: &dyn Records, id: u16, image: &RgbaImage) -> Result<Vec<Written>> {
    const EXTRA_MIPS: usize = 36;
    let (mut record, texture) = (file.bytes(kind::TEXTURE, id)?, file.read(kind::TEXTURE, id, texture)?);
    let old = texture.decode()?;
    texels::require_powers_of_two(image, Some(&old))?;
    let levels =
        texels::levels_like(&old, Reader::new("the texture", &record).at(EXTRA_MIPS)?.u32()?.saturating_add(1), image);
    let (data, pitch) = texture.encode(image, levels)?;
    record.truncate(record.len() - texture.data.len());
    record[..12].copy_from_slice([image.width(), image.height(), pitch as u32].map(u32::to_le_bytes).as_flattened());
    record[EXTRA_MIPS..][..4].copy_from_slice(&(levels - 1).to_le_bytes());
    Ok(vec![(kind::TEXTURE, id, [record, data].concat())])
}

pub fn write_sound(file: &dyn Records, id: u16, sound: &Sound) -> Result<Vec<Written>> {
    let mut head = file.bytes(kind::SOUND, id)?;
    head[48..52].copy_from_slice(&sound.rate.to_le_bytes());
    head[56..60].copy_from_slice(&word(sound.samples.len() as u64)?);
    Ok(vec![(kind::SOUND, id, head), (SAMPLES, id, sound.samples.to_vec())])
}
