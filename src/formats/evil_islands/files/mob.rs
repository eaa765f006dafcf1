//! MOB: everything that is placed on a map, as a tree of typed nodes.

use anyhow::{Result, ensure};
use glam::{Quat, Vec3};
use serde::{Serialize, Serializer};

use super::mob_fields::{Kind, field};
use super::mob_stats::UnitStats;
use crate::binary::text::CodePage;
use crate::binary::{Reader, hex, limits, text};

pub const ROOT: u32 = 0xa000;
const HEADER_SIZE: usize = 8;

#[derive(Serialize)]
pub struct Mob {
    /// The root, and in most files the path graph after it.
    nodes: Vec<Node>,
}

#[derive(Serialize)]
pub struct Node {
    #[serde(serialize_with = "as_hex")]
    id: u32,
    /// None for an unknown id.
    pub name: Option<&'static str>,
    pub value: Value,
}

fn as_hex<S: Serializer>(id: &u32, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_str(&format_args!("{id:#x}"))
}

#[derive(Serialize)]
#[serde(untagged)]
pub enum Value {
    Empty,
    Record(Vec<Node>),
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

impl Mob {
    pub fn read(bytes: &[u8], page: CodePage) -> Result<Self> {
        Ok(Self { nodes: Reader::new("MOB", bytes).until_end(|r| Node::read(r, page, 0))? })
    }

    fn sections(&self) -> impl Iterator<Item = &Node> {
        self.nodes.iter().flat_map(Node::children)
    }

    pub fn section(&self, name: &str) -> Option<&Node> {
        self.sections().find(|section| section.name == Some(name))
    }

    pub fn script(&self) -> &str {
        self.nodes
            .iter()
            .flat_map(|root| [root.text("SS_TEXT"), root.text("SS_TEXT_OLD")])
            .find(|script| !script.is_empty())
            .unwrap_or_default()
    }

    /// Figures, lights, sounds and particles.
    pub fn objects(&self) -> impl Iterator<Item = &Node> {
        self.sections().filter(|section| section.name == Some("OBJECTSECTION")).flat_map(Node::children)
    }
}

impl Node {
    fn read(r: &mut Reader, page: CodePage, depth: u64) -> Result<Self> {
        limits::TREE_DEPTH.check(depth)?;
        let (id, size) = (r.u32()?, r.size()?);
        ensure!(size >= HEADER_SIZE, r.error(format_args!("has a node of {size} bytes")));
        let (name, kind) = field(id).map_or((None, Kind::Raw), |(name, kind)| (Some(name), kind));
        let value = match kind {
            // Stock maps give these three a wrong size.
            Kind::Byte => Value::Integer(r.u8()?.into()),
            Kind::Areas => Value::Points(r.counted("areas", 12, |r| Ok(r.floats::<3>()?.to_vec()))?),
            Kind::Targets => Value::Points(r.counted("targets", 8, |r| Ok(r.floats::<2>()?.to_vec()))?),
            Kind::Record => Value::Record(r.take(size - HEADER_SIZE)?.until_end(|r| Self::read(r, page, depth + 1))?),
            _ => {
                let payload = r.bytes(size - HEADER_SIZE)?;
                let raw = || if payload.is_empty() { Value::Empty } else { Value::Raw { hex: hex(payload) } };
                Value::read(kind, payload, page).unwrap_or_else(raw)
            }
        };
        Ok(Self { id, name, value })
    }

    pub fn children(&self) -> &[Self] {
        if let Value::Record(children) = &self.value { children } else { &[] }
    }

    pub fn get(&self, name: &str) -> &Value {
        self.children().iter().find(|child| child.name == Some(name)).map_or(&Value::Empty, |child| &child.value)
    }

    pub fn integer(&self, name: &str) -> Option<u32> {
        if let Value::Integer(number) = self.get(name) { Some(*number) } else { None }
    }

    pub fn text(&self, name: &str) -> &str {
        if let Value::Text(text) = self.get(name) { text } else { "" }
    }

    pub fn texts(&self, name: &str) -> &[String] {
        if let Value::Texts(texts) = self.get(name) { texts } else { &[] }
    }

    fn floats<const N: usize>(&self, name: &str) -> Option<[f32; N]> {
        if let Value::Floats(floats) = self.get(name) { floats.as_slice().try_into().ok() } else { None }
    }

    pub fn point(&self, name: &str) -> Option<Vec3> {
        self.floats(name).map(Vec3::from)
    }

    pub fn rotation(&self, name: &str) -> Quat {
        self.floats(name).map_or(Quat::IDENTITY, |[w, x, y, z]| Quat::from_xyzw(x, y, z, w))
    }
}

impl Value {
    /// None if the payload is not of its kind's size; it is then kept raw.
    fn read(kind: Kind, payload: &[u8], page: CodePage) -> Option<Self> {
        let r = &mut Reader::new("MOB", payload);
        match (kind, payload.len()) {
            (Kind::Integer, 1..=4) => {
                Ok(Self::Integer(payload.iter().rev().fold(0, |value, &byte| value << 8 | u32::from(byte))))
            }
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
