//! The Suffering's classes, whose fields have neither names nor types, and the materials among them.

use anyhow::Result;
use glam::Vec4;

use crate::binary::Reader;
use crate::formats::blending::Blending;
use crate::formats::riot::database::{Database, Databases};
use crate::formats::riot::kind;
use crate::formats::riot::records::Field::*;
use crate::formats::riot::records::{BOUNDS, Blend, Class, Details, Ref, Surface, details};

const SIMPLE: u32 = 0xad99_e79b;
const ADVANCED: u32 = 0x7e3a_d512;
const ANIMATED: u32 = 0xd58d_8e2c;
const LAYERED: u32 = 0x0365_6e9f;
const LANDSCAPE: u32 = 0xb135_56e7;
const WATER: u32 = 0x8c84_cce7;
/// Layered materials name other materials, and may do so in a circle.
const MOST_LAYERINGS: usize = 4;

pub struct Stored {
    model: Option<Ref>,
    details: Details,
    /// The hash of the kind of class.
    code: u32,
    words: Vec<u32>,
}

impl Stored {
    pub fn read(r: &mut Reader) -> Result<Self> {
        let (model, mut fields) = (Ref::read(r)?.non_null(), details(r, &[("flags", Word), ("unknown0", Word)])?);
        let has_bounds = r.u16()? != 0;
        fields.extend(r.when(has_bounds, |r| details(r, BOUNDS))?.unwrap_or_default());
        let code = r.u32()?;
        fields.extend(details(r, &[("unknown1", Short), ("field_count", Word)])?);
        Ok(Self { model, details: fields, code, words: r.counted("words", 4, Reader::u32)? })
    }

    pub fn into_class(mut self) -> Class {
        self.details.extend([
            ("code".to_owned(), format!("{:08x}", self.code).into()),
            ("words".to_owned(), self.words.into()),
        ]);
        Class { model: self.model, details: self.details }
    }

    fn word(&self, number: usize) -> u32 {
        self.words.get(number).copied().unwrap_or(0)
    }

    /// The first item of the list that a word stands for: its count is in the high half, its place in the low.
    fn first_of(&self, number: usize) -> u32 {
        if self.word(number) >> 16 == 0 { 0 } else { self.word(self.word(number) as usize & 0xffff) }
    }
}

pub fn surface(databases: &Databases, owner: &Database, material: Ref, depth: usize) -> Option<Surface> {
    let target = databases.resolve(owner, kind::CLASS, material).filter(|_| depth < MOST_LAYERINGS)?;
    let class = databases.job.tolerate(target.container.read(kind::CLASS, target.id, Stored::read))?;
    let (texture, blend) = match class.code {
        SIMPLE | ADVANCED => (class.word(1), class.word(2)),
        ANIMATED => (class.first_of(1), class.word(4)),
        LANDSCAPE | WATER => (class.word(3), 0),
        LAYERED => {
            let layers = [class.first_of(2), class.word(1)]
                .into_iter()
                .filter_map(|layer| surface(databases, &target.database, Ref::of_word(layer), depth + 1));
            return layers.into_iter().find(|layer| layer.texture.is_some());
        }
        _ => (class.word(1), 0),
    };
    let blend = match blend {
        1 => Blend::Alpha,
        2 => Blend::Other(Blending::Additive),
        // Judged by their textures: blood drawn in cyan on black, and patches of light on middle grey.
        5 => Blend::Other(Blending::Subtractive),
        7 => Blend::Other(Blending::Modulating),
        8 => Blend::CutOut,
        _ => Blend::Opaque,
    };
    let [blue, green, red, _] = class.word(4).to_le_bytes().map(|channel| f32::from(channel) / 255.0);
    Some(Surface {
        texture: databases
            .resolve(&target.database, kind::TEXTURE, Ref::of_word(texture))
            .map(|texture| texture.record),
        blend,
        tint: (class.code == ADVANCED && class.word(3) != 0).then(|| Vec4::new(red, green, blue, 1.0)),
        uv_scale: Some(f32::from_bits(class.word(6))).filter(|scale| class.code == ADVANCED && scale.is_normal()),
    })
}
