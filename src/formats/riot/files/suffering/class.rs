//! The Suffering's classes, whose fields have neither names nor types. Field k is word k.

use anyhow::Result;
use glam::Vec3;
use serde_json::json;

use super::kinds::{self, Kind};
use crate::binary::Reader;
use crate::formats::riot::files::records::Field::*;
use crate::formats::riot::files::records::{BOUNDS, Class, Ref, Settings, details};

#[derive(Clone)]
pub struct Template {
    pub model: Option<Ref>,
    /// Which kind of class it is.
    pub code: u32,
    words: Vec<u32>,
}

/// A class with the fields that only JSON shows.
pub fn class(r: &mut Reader) -> Result<Class> {
    let template = Template::read(&mut r.clone())?;
    r.skip(4)?;
    let mut fields = details(r, &[("flags", Word), ("unknown0", Word)])?;
    let has_bounds = r.u16()? != 0;
    fields.extend(r.when(has_bounds, |r| details(r, BOUNDS))?.unwrap_or_default());
    r.skip(4)?;
    fields.extend(details(r, &[("unknown1", Short), ("field_count", Word)])?);
    fields.insert("code".into(), format!("{:08x}", template.code).into());
    fields.insert("name".into(), json!(template.kind().map(|kind| kind.name)));
    Ok(Class { model: template.model, details: fields, words: Some(template.words) })
}

impl Template {
    pub fn read(r: &mut Reader) -> Result<Self> {
        let (model, [_flags, _]) = (Ref::read(r)?.non_null(), r.array(Reader::u32)?);
        let has_bounds = r.u16()? != 0;
        r.when(has_bounds, Reader::floats::<16>)?;
        let (code, _, _fields) = (r.u32()?, r.u16()?, r.u32()?);
        Ok(Self { model, code, words: r.counted("words", 4, Reader::u32)? })
    }

    pub fn kind(&self) -> Option<Kind> {
        kinds::of(self.code)
    }

    /// The first `N` fields, with the plain values that an object sets for itself.
    pub fn first_fields<const N: usize>(&self, object: &Settings) -> Self {
        let mut words: Vec<u32> = (0..N).map(|field| self.word(field)).collect();
        for (&field, &value) in object.field_numbers.iter().zip(&object.words) {
            words.get_mut(usize::from(field)).into_iter().for_each(|word| *word = value);
        }
        Self { words, ..*self }
    }

    pub fn word(&self, field: usize) -> u32 {
        self.words.get(field).copied().unwrap_or(0)
    }

    pub fn float(&self, field: usize) -> f32 {
        Some(f32::from_bits(self.word(field))).filter(|value| value.is_finite()).unwrap_or(0.0)
    }

    /// In sRGB, from 0x??RRGGBB.
    pub fn color(&self, field: usize) -> Vec3 {
        let [blue, green, red, _] = self.word(field).to_le_bytes().map(f32::from);
        Vec3::new(red, green, blue) / 255.0
    }

    /// A list's word has its count in the high half, and the place of its items in the low.
    pub fn list(&self, field: usize) -> &[u32] {
        let word = self.word(field) as usize;
        self.words.get(word & 0xffff..).and_then(|rest| rest.get(..word >> 16)).unwrap_or_default()
    }
}
