//! BSG: the scene graph of an interface.

use anyhow::Result;
use glam::Vec3;
use serde::Serialize;

use super::bgf::Kind;
use super::sections;
use super::sections::section;
use crate::binary::Reader;

const KINDS: [&str; 9] = ["", "dummy", "geometry", "camera", "light", "text", "material", "texture", "layer"];

#[derive(Serialize)]
pub struct Bsg {
    version: u32,
    pub nodes: Vec<Node>,
    /// The materials and textures, which have ids but no place.
    assets: Vec<Asset>,
}

/// Already right-handed: against the BGF, Z is negated, and so are the turns about X and Y.
#[derive(Serialize)]
pub struct Node {
    /// The number of a node; -1 for a root.
    pub parent: i32,
    /// Node 130 is `AK130` in the Collada file, and scene item 130 in the BGF.
    pub id: u32,
    pub kind: Kind,
    pub translation: Vec3,
    /// Radians.
    pub rotation: Vec3,
    pub scale: Vec3,
    /// The point in its own space that it turns about.
    pub pivot: Vec3,
    /// The least and the greatest corner of its box.
    pub bounds: [Vec3; 2],
    /// Its own, without its parents'.
    pub opacity: f32,
    /// 0 to 7.
    layer: u8,
    /// 4, the only one seen, turns about Z, then X, then Y.
    pub rotation_order: u8,
    invert_y: bool,
    transparent: bool,
}

#[derive(Serialize)]
struct Asset {
    id: u32,
    kind: Kind,
}

impl Bsg {
    pub fn read(bytes: &[u8]) -> Result<Self> {
        let r = &mut sections::reader("BSG", bytes);
        let size = r.skip(4).and_then(|()| r.size())?;
        let header = &mut r.take(size)?;
        let version = header.skip(8).and_then(|()| header.u32())?;
        sections::require_version("BSG", version, 2)?;
        let [nodes, assets] = section(r, "memory", |r| r.array(Reader::size))?;
        let nodes = section(r, "scene graph", |r| r.list("nodes", nodes, 96, Node::read))?;
        let assets = section(r, "assets", |r| {
            r.list("assets", assets, 5, |r| Ok(Asset { id: r.u32()?, kind: Kind::of(r.u8()?, &KINDS) }))
        })?;
        r.finish("the assets").map(|()| Self { version, nodes, assets })
    }
}

impl Node {
    fn read(r: &mut Reader) -> Result<Self> {
        Ok(Self {
            parent: r.i32()?,
            id: r.u32()?,
            kind: Kind::of(r.take(4)?.u8()?, &KINDS),
            translation: r.vec3()?,
            rotation: r.vec3()?,
            scale: r.vec3()?,
            pivot: r.vec3()?,
            bounds: r.array(Reader::vec3)?,
            opacity: r.f32()?,
            layer: r.u8()?,
            rotation_order: r.u8()?,
            invert_y: r.flag()?,
            transparent: r.skip(4).and_then(|()| r.flag())?,
        })
    }
}
