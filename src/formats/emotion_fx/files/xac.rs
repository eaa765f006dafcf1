//! XAC actors: nodes, and the chunks that hang meshes, materials and morph targets on them.

use anyhow::{Context, Result};
use glam::{Quat, Vec3};
use serde::Serialize;

use super::chunks::{Chunk, Origin, chunks};
use super::xac_material::{Layer, Material};
use super::xac_mesh::{Mesh, MorphTarget, Skin};
use crate::binary::{Bulk, Reader, limits, pick};
use crate::plain::Transform;

pub const EXTENSIONS: &[&str] = &["xac"];

#[derive(Default, Serialize)]
pub struct Xac {
    origin: Origin,
    pub nodes: Vec<Node>,
    /// Standard and effect materials share one numbering.
    pub materials: Vec<Material>,
    pub meshes: Vec<Mesh>,
    pub morph_targets: Vec<MorphTarget>,
    /// Each is a whole XAC, coarser than this one.
    pub lods: Vec<Bulk<u8>>,
    skipped_chunks: Vec<Chunk>,
}

#[derive(Serialize)]
pub struct Node {
    pub name: String,
    pub parent: Option<usize>,
    pub transform: Transform,
    /// It has an effect on no known file.
    scale_rotation: Quat,
    shear: Vec3,
}

impl Xac {
    pub fn read(bytes: &[u8]) -> Result<Self> {
        let mut actor = Self::default();
        actor.skipped_chunks = chunks("XAC", bytes, |r, chunk| actor.read_chunk(r, chunk))?;
        limits::JOINTS.check(actor.nodes.len() as u64)?;
        actor.meshes.iter().try_for_each(|mesh| pick(&actor.nodes, mesh.node, "node").map(drop))?;
        Ok(actor)
    }

    fn read_chunk(&mut self, r: &mut Reader, chunk: Chunk) -> Result<bool> {
        let version = chunk.version;
        match (chunk.id, version) {
            (0, 1..=4) => self.nodes.push(Node::read(r, version)?),
            (11, 1) => {
                let (count, _roots) = (r.size()?, r.u32()?);
                self.nodes.extend(r.list("nodes", count, 160, |r| Node::read(r, 4))?);
            }
            (1, 1..=2) => self.meshes.push(Mesh::read(r, version)?),
            (2, 1..=4) => Skin::read_onto(r, version, &mut self.meshes)?,
            (3, 1..=3) => self.materials.push(Material::read_standard(r, version)?),
            (5, 1..=3) => self.materials.push(Material::read_effect(r, version)?),
            (4, 1..=2) => {
                let layer = Layer::read(r)?;
                self.materials.get_mut(layer.material).context("a layer belongs to no material")?.layers.push(layer);
            }
            (7, 1..=4) => {
                r.skip(8)?;
                self.origin = Origin::read(r, [0, 4, 8, 8][version as usize - 1])?;
            }
            (8, 1) => self.lods.push(r.skip(4).and_then(|()| r.sized())?.into()),
            (9, 1) => self.morph_targets.push(MorphTarget::read(r)?),
            (12, 1) => {
                let (count, _lod) = (r.size()?, r.u32()?);
                self.morph_targets.extend(r.list("morph targets", count, 28, MorphTarget::read)?);
            }
            (0..=5 | 9 | 11 | 12, _) => return Err(chunk.unsupported()),
            _ => return Ok(false),
        }
        Ok(true)
    }

    pub fn node_names(&self) -> Vec<String> {
        self.nodes.iter().map(|node| node.name.clone()).collect()
    }
}

impl Node {
    fn read(r: &mut Reader, version: u32) -> Result<Self> {
        let (rotation, scale_rotation) = (r.quat_xyzw()?, r.quat_xyzw()?);
        let (transform, shear) = (Transform { rotation, translation: r.vec3()?, scale: r.vec3()? }, r.vec3()?);
        // LOD masks come before the parent; after it a child count, flags, an oriented box and an importance.
        let (before, after) = [(4, 0), (4, 4), (4, 68), (8, 76)][version as usize - 1];
        r.skip(before)?;
        let parent = usize::try_from(r.i32()?).ok();
        r.skip(after)?;
        Ok(Self { name: r.string()?, parent, transform, scale_rotation, shear })
    }
}
