//! The Suffering's classes, whose fields have neither names nor types.

use anyhow::Result;

use crate::binary::Reader;
use crate::formats::riot::files::records::Field::*;
use crate::formats::riot::files::records::{BOUNDS, Class, Details, Ref, details};

pub struct Stored {
    model: Option<Ref>,
    details: Details,
    /// The hash of the kind of class.
    pub code: u32,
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

    pub fn word(&self, number: usize) -> u32 {
        self.words.get(number).copied().unwrap_or(0)
    }

    /// The first item of the list that a word stands for: its count is in the high half, its place in the low.
    pub fn first_of(&self, number: usize) -> u32 {
        if self.word(number) >> 16 == 0 { 0 } else { self.word(self.word(number) as usize & 0xffff) }
    }
}
