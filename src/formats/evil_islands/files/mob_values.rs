//! The values of a MOB's nodes, read and written.

use anyhow::Result;
use serde::Serialize;

use super::mob_fields::{Kind, field};
use super::mob_stats::UnitStats;
use crate::binary::fields::Field;
use crate::binary::rewriting::word;
use crate::binary::text::CodePage;
use crate::binary::{Reader, hex, text};

/// That of the script in all known maps.
pub const USUAL_KEY: u32 = 0x7da7;

pub const HEADER_SIZE: usize = 8;

/// `N` is a node, of which a record is a list.
#[derive(Serialize)]
#[serde(untagged)]
pub enum Value<N> {
    Empty,
    Record(Vec<N>),
    Integer(u32),
    Integers(Vec<u32>),
    Float(f32),
    /// A point, a rectangle, or a quaternion as w, x, y, z.
    Floats(Vec<f32>),
    Text(String),
    Texts(Vec<String>),
    /// Rows of x, y and radius, or of x and y.
    Points(Vec<Vec<f32>>),
    Matrix(Vec<Vec<u32>>),
    UnitStats(Box<UnitStats>),
    PathGraph {
        width: u32,
        height: u32,
    },
    Raw {
        hex: String,
    },
}

impl<N> Value<N> {
    pub fn of(kind: Kind, payload: &[u8], page: CodePage) -> Self {
        let raw = || if payload.is_empty() { Self::Empty } else { Self::Raw { hex: hex(payload) } };
        Self::read(kind, payload, page).unwrap_or_else(raw)
    }

    /// None if the payload is not of its kind's size; it is then kept raw.
    fn read(kind: Kind, payload: &[u8], page: CodePage) -> Option<Self> {
        let r = &mut Reader::new("MOB", payload);
        match (kind, payload.len()) {
            (Kind::Integer, 1..=4) => {
                Ok(Self::Integer(payload.iter().rev().fold(0, |value, &byte| value << 8 | u32::from(byte))))
            }
            (Kind::Areas, _) => points::<3, _>(r),
            (Kind::Targets, _) => points::<2, _>(r),
            (Kind::Integers, _) => r.until_end(Reader::u32).map(Self::Integers),
            (Kind::Float, 4) => r.f32().map(Self::Float),
            (Kind::Floats, _) => r.until_end(Reader::f32).map(Self::Floats),
            (Kind::Text, _) => Ok(Self::Text(text::in_page(payload, page))),
            (Kind::Texts, _) => r.counted("strings", HEADER_SIZE, |r| listed_text(r, page)).map(Self::Texts),
            (Kind::Script, _) => r.u32().map(|key| Self::Text(text::in_page(&decipher(key, r.rest()), page))),
            (Kind::UnitStats, 172) => UnitStats::read(r).map(|stats| Self::UnitStats(stats.into())),
            (Kind::Diplomacy, _) => r.until_end(|r| Ok(r.array::<u32, 32>(Reader::u32)?.to_vec())).map(Self::Matrix),
            (Kind::PathGraph, _) => r.array(Reader::u32).map(|[width, height]| Self::PathGraph { width, height }),
            _ => return None,
        }
        .ok()
    }
}

fn listed_text(r: &mut Reader, page: CodePage) -> Result<String> {
    let [_id, size] = r.array(Reader::size)?;
    Ok(text::in_page(r.bytes(size.wrapping_sub(HEADER_SIZE))?, page))
}

/// The key stream is the C runtime's random number generator.
fn decipher(mut key: u32, bytes: &[u8]) -> Vec<u8> {
    let clear = |byte: &u8| {
        key = key.wrapping_mul(214_013).wrapping_add(2_531_011);
        byte ^ (key >> 16) as u8
    };
    bytes.iter().map(clear).collect()
}

pub fn points<const SIZE: usize, N>(r: &mut Reader) -> Result<Value<N>> {
    r.counted("points", 4 * SIZE, |r| Ok(r.floats::<SIZE>()?.to_vec())).map(Value::Points)
}

/// What writing a value takes besides the value.
#[derive(Clone, Copy)]
pub struct Leaf {
    pub id: u32,
    pub kind: Kind,
    /// Of an integer.
    pub width: usize,
    /// Of a script.
    pub key: u32,
    pub page: CodePage,
}

impl Leaf {
    pub fn write(self, value: &Field) -> Result<Vec<u8>> {
        let Self { id, page, .. } = self;
        if let Some(hex) = value.optional("hex") {
            return value.only(&["hex"]).and_then(|()| hex.hex());
        }
        let counted = |write: &dyn Fn(&Field) -> Result<Vec<u8>>| {
            Ok([word(value.items()?.len() as u64)?.to_vec(), value.each(None, write)?].concat())
        };
        match self.kind {
            Kind::Raw | Kind::PathGraph | Kind::Record if value.value.is_null() => Ok(Vec::new()),
            Kind::Raw | Kind::PathGraph | Kind::Record => Err(value.error("expected null or {\"hex\": ...}")),
            Kind::Integer => value.unsigned(self.width),
            Kind::Byte => value.u8(),
            Kind::Integers => value.each(None, Field::u32),
            Kind::Float => value.f32(),
            Kind::Floats => value.each(float_count(id), Field::f32),
            Kind::Text => value.text(page, usize::MAX),
            Kind::Texts => counted(&|item| {
                let text = item.text(page, usize::MAX)?;
                Ok([&id.to_le_bytes(), &word((HEADER_SIZE + text.len()) as u64)?, &text[..]].concat())
            }),
            Kind::Script => {
                Ok([self.key.to_le_bytes().to_vec(), decipher(self.key, &value.text(page, usize::MAX)?)].concat())
            }
            Kind::Areas => counted(&|area| area.each(Some(3), Field::f32)),
            Kind::Targets => counted(&|target| target.each(Some(2), Field::f32)),
            Kind::UnitStats => UnitStats::write(value),
            Kind::Diplomacy => value.each(None, |row| row.each(Some(32), Field::u32)),
        }
    }
}

/// A rectangle and a rotation have four numbers; points, colours and complexions three.
fn float_count(id: u32) -> Option<usize> {
    Some(if matches!(field(id)?.0, "VSS_RECT" | "OBJROTATION") { 4 } else { 3 })
}
