//! The pieces that records are made of.

use anyhow::Result;
use glam::{Mat4, Vec3};
use serde::Serialize;
use serde_json::{Map, Value};

use crate::binary::{Reader, inflate, text};

pub type Details = Map<String, Value>;

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash, Serialize)]
pub struct Ref {
    pub id: u16,
    /// A game-wide id; in Drakan, a number in the owner's list of dependencies, with 0 for its own.
    pub database: u16,
}

impl Ref {
    pub fn read(r: &mut Reader) -> Result<Self> {
        r.u32().map(Self::of_word)
    }

    pub fn of_word(word: u32) -> Self {
        Self { id: word as u16, database: (word >> 16) as u16 }
    }

    pub fn non_null(self) -> Option<Self> {
        (self != Self::default()).then_some(self)
    }
}

pub fn latin1(bytes: &[u8]) -> String {
    text::in_page(bytes, encoding_rs::WINDOWS_1252)
}

/// Led by a u16 count that includes any padding.
pub fn string(r: &mut Reader) -> Result<String> {
    r.sized16().map(latin1)
}

/// A zlib stream led by its size.
pub fn packed(r: &mut Reader, size: u64) -> Result<Vec<u8>> {
    inflate(r.sized()?, size)
}

/// Three rows that row vectors are multiplied by, which are the columns for column vectors.
pub fn matrix([x, y, z]: [Vec3; 3], translation: Vec3) -> Mat4 {
    Mat4::from_cols(x.extend(0.0), y.extend(0.0), z.extend(0.0), translation.extend(1.0))
}

/// A field that only JSON shows.
#[derive(Clone, Copy)]
pub enum Field {
    Byte,
    Short,
    Word,
    Signed,
    Float,
    Floats(usize),
    Reference,
    Text,
}

/// Reads a run of such fields.
pub fn details(r: &mut Reader, layout: &[(&str, Field)]) -> Result<Details> {
    let field = |&(name, field): &(&str, Field)| {
        let value = match field {
            Field::Byte => r.u8()?.into(),
            Field::Short => r.u16()?.into(),
            Field::Word => r.u32()?.into(),
            Field::Signed => r.i32()?.into(),
            Field::Float => text::decimal(r.f32()?).into(),
            Field::Floats(count) => r.list("numbers", count, 4, |r| r.f32().map(text::decimal))?.into(),
            Field::Reference => serde_json::to_value(Ref::read(r)?)?,
            Field::Text => string(r)?.into(),
        };
        Ok((name.to_owned(), value))
    };
    layout.iter().map(field).collect()
}

pub fn skip(r: &mut Reader, layout: &[(&str, Field)]) -> Result<()> {
    layout.iter().try_for_each(|&(_, field)| match field {
        Field::Byte => r.skip(1),
        Field::Short => r.skip(2),
        Field::Word | Field::Signed | Field::Float | Field::Reference => r.skip(4),
        Field::Floats(count) => r.skip(4 * count),
        Field::Text => r.sized16().map(drop),
    })
}

/// A sphere's centre and radius, then a box's least corner and its three edges.
pub const BOUNDS: &[(&str, Field)] = &[("bounding_sphere", Field::Floats(4)), ("bounding_box", Field::Floats(12))];
