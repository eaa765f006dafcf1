//! MOB: everything that is placed on a map, as a tree of typed nodes.

use std::io::Write;

use anyhow::{Result, ensure};
use flate2::Compression;
use flate2::write::ZlibEncoder;
use glam::{Quat, Vec3};
use serde::{Serialize, Serializer};

use super::mob_fields::{Kind, field};
use super::mob_values::{HEADER_SIZE, Leaf, USUAL_KEY, points};
use crate::binary::fields::Field;
use crate::binary::text::CodePage;
use crate::binary::{Reader, hex, limits, spelling};

pub const ROOT: u32 = 0xa000;

pub type Value = super::mob_values::Value<Node>;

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
    #[serde(flatten)]
    spelling: Option<Box<Spelling>>,
}

/// What it takes, besides a node's value, to write the same bytes again.
#[derive(Default, PartialEq, Serialize)]
struct Spelling {
    /// Of an integer that has fewer than four bytes.
    #[serde(skip_serializing_if = "Option::is_none")]
    width: Option<usize>,
    /// Of a script, unless it is the usual one.
    #[serde(skip_serializing_if = "Option::is_none")]
    key: Option<u32>,
    /// By how much the stated size is wrong.
    #[serde(skip_serializing_if = "Option::is_none")]
    size_error: Option<i64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    stored: Option<String>,
    /// The whole path graph, compressed with zlib, in hex.
    #[serde(skip_serializing_if = "Option::is_none")]
    graph: Option<String>,
}

fn as_hex<S: Serializer>(id: &u32, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_str(&format_args!("{id:#x}"))
}

impl Mob {
    pub fn read(bytes: &[u8], page: CodePage) -> Result<Self> {
        Ok(Self { nodes: Reader::new("MOB", bytes).until_end(|r| Node::read(r, page, 0, false))? })
    }

    /// With all that [`super::mob_write`] needs, which a scene does not.
    pub fn read_whole(bytes: &[u8], page: CodePage) -> Result<Self> {
        Ok(Self { nodes: Reader::new("MOB", bytes).until_end(|r| Node::read(r, page, 0, true))? })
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
    fn read(r: &mut Reader, page: CodePage, depth: u64, whole: bool) -> Result<Self> {
        limits::TREE_DEPTH.check(depth)?;
        let (id, size) = (r.u32()?, r.size()?);
        ensure!(size >= HEADER_SIZE, r.error(format_args!("has a node of {size} bytes")));
        let (name, kind) = field(id).map_or((None, Kind::Raw), |(name, kind)| (Some(name), kind));
        let mut start = r.clone();
        let value = match kind {
            // Stock maps give these three a wrong size.
            Kind::Byte => Value::Integer(r.u8()?.into()),
            Kind::Areas => points::<3, _>(r)?,
            Kind::Targets => points::<2, _>(r)?,
            Kind::Record => {
                Value::Record(r.take(size - HEADER_SIZE)?.until_end(|r| Self::read(r, page, depth + 1, whole))?)
            }
            _ => Value::of(kind, r.bytes(size - HEADER_SIZE)?, page),
        };
        let payload = start.bytes(r.position() - start.position())?;
        let spelling =
            (whole && kind != Kind::Record).then(|| Spelling::of(id, kind, size, payload, &value, page)).transpose()?;
        Ok(Self {
            id,
            name,
            value,
            spelling: spelling.filter(|spelling| *spelling != Spelling::default()).map(Box::new),
        })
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

impl Spelling {
    fn of(id: u32, kind: Kind, size: usize, payload: &[u8], value: &Value, page: CodePage) -> Result<Self> {
        if let Value::PathGraph { .. } = value {
            let mut encoder = ZlibEncoder::new(Vec::new(), Compression::fast());
            return Ok(Self {
                graph: Some(hex(&encoder.write_all(payload).and_then(|()| encoder.finish())?)),
                ..Self::default()
            });
        }
        let width = Some(payload.len()).filter(|width| kind == Kind::Integer && (1..4).contains(width));
        let key = payload
            .first_chunk()
            .map(|key| u32::from_le_bytes(*key))
            .filter(|&key| kind == Kind::Script && key != USUAL_KEY);
        let leaf = Leaf { id, kind, width: width.unwrap_or(4), key: key.unwrap_or(USUAL_KEY), page };
        let stored = spelling::kept(payload, leaf.write(&Field::root(&serde_json::to_value(value)?)));
        let size_error = Some(size as i64 - (HEADER_SIZE + payload.len()) as i64).filter(|&error| error != 0);
        Ok(Self { width, key, size_error, stored, graph: None })
    }
}
