//! Models, their clips and their materials.

use std::ops::Range;

use anyhow::Result;
use glam::{Mat4, Vec2, Vec3};
use serde::Serialize;
use smallvec::SmallVec;

use super::{Details, Ref};
use crate::binary::{Bulk, Reader};
use crate::plain::Transform;

#[derive(Default, Serialize)]
pub struct Model {
    pub name: Option<String>,
    pub shading: Shading,
    pub additive: bool,
    /// It has highlights or a reflection.
    pub shiny: bool,
    #[serde(flatten)]
    pub details: Details,
    /// Null entries keep their place.
    pub materials: Vec<Ref>,
    pub positions: Bulk<Vec3>,
    pub normals: Bulk<Vec3>,
    pub faces: Bulk<Face>,
    /// The pieces of each level of detail. A model without them is all its faces.
    pub lods: Vec<Vec<Piece>>,
    /// The next level of detail, where that is a model of its own.
    pub coarser: Option<u16>,
    pub joints: Vec<Joint>,
    /// Vertices that were split off at UV seams, each after its source, whose weights it takes.
    pub copies: Bulk<[u16; 2]>,
    /// In The Suffering, only the default one.
    pub clips: Vec<Ref>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Shading {
    #[default]
    Stored,
    Flat,
    Smooth,
    Unlit,
}

/// Clockwise.
pub struct Face {
    pub two_sided: bool,
    /// A place in the model's list.
    pub material: u16,
    /// Vertex numbers from the piece's first, and UVs.
    pub corners: SmallVec<[(u16, Vec2); 4]>,
}

#[derive(Clone, Serialize)]
pub struct Piece {
    /// From the camera, beyond which it is drawn.
    pub distance: f32,
    pub first_vertex: usize,
    pub faces: Range<usize>,
}

#[derive(Serialize)]
pub struct Joint {
    pub name: String,
    /// What tracks bind by: the hash of the name, or the joint's number.
    pub key: u32,
    pub inverse_bind: Mat4,
    /// 0 for none.
    pub first_child: usize,
    pub next_sibling: usize,
    /// The piece that its weights are for.
    pub piece: usize,
    /// For each level of detail, vertex numbers from that piece's first, and weights.
    pub weights: Vec<Bulk<(u32, f32)>>,
}

impl Joint {
    pub fn read_weights(r: &mut Reader, lods: usize) -> Result<Vec<Bulk<(u32, f32)>>> {
        r.list("weight lists", lods, 2, |r| Ok(r.counted16("weights", 8, |r| Ok((r.u32()?, r.f32()?)))?.into()))
    }
}

#[derive(Serialize)]
pub struct Clip {
    pub name: Option<String>,
    /// In seconds.
    pub duration: f32,
    pub loops: bool,
    #[serde(flatten)]
    pub details: Details,
    pub tracks: Vec<Track>,
}

#[derive(Serialize)]
pub struct Track {
    /// A [`Joint::key`].
    pub joint: u32,
    #[serde(flatten)]
    pub keys: Keys,
}

/// Seconds and values.
#[derive(Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Keys {
    /// From the parent joint.
    Local(Vec<(f32, Transform)>),
    /// The change from the bind pose, in model space.
    Changes(Vec<(f32, Mat4)>),
}

impl Keys {
    pub fn len(&self) -> usize {
        match self {
            Self::Local(keys) => keys.len(),
            Self::Changes(keys) => keys.len(),
        }
    }
}
