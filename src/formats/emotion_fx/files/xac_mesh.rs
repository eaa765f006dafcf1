//! The mesh, skin and morph chunks of an XAC.

use anyhow::{Context, Result, ensure};
use glam::Vec3;
use serde::Serialize;

use crate::binary::{Bulk, Reader, pick_range};
use crate::plain::{Delta, Influence, Influences};

pub const ORIGINAL_VERTEX: u32 = 5;
/// Far above the four of real files. Ranges may overlap, so they need a bound of their own.
const MOST_INFLUENCES: usize = 32;

#[derive(Serialize)]
pub struct Mesh {
    pub node: usize,
    pub lod: u32,
    /// Before vertices were split at seams. Weights go by these.
    original_vertices: usize,
    pub is_collision: bool,
    #[serde(skip)]
    pub big_endian: bool,
    pub layers: Vec<Layer>,
    pub submeshes: Vec<Submesh>,
    /// Skinned vertices are in the actor's space; the others are in their node's.
    pub skin: Option<Skin>,
}

#[derive(Serialize)]
pub struct Layer {
    /// 0 position, 1 normal, 2 tangent, 3 UV, 4 colour bytes, 5 original vertex, 6 colour floats, 7 bitangent.
    pub kind: u32,
    pub item_size: usize,
    pub data: Bulk<u8>,
}

#[derive(Serialize)]
pub struct Submesh {
    pub material: usize,
    vertex_count: u32,
    /// Into the whole mesh's vertices; the file counts from the submesh's first.
    pub indices: Bulk<u32>,
}

/// For each original vertex. A joint is a node's number.
#[derive(Serialize)]
pub struct Skin(pub Bulk<Influences>);

#[derive(Serialize)]
pub struct MorphTarget {
    pub name: String,
    /// The least and the greatest weight.
    range: [f32; 2],
    pub lod: u32,
    /// A bit for each group of sounds that it mouths.
    phonemes: u32,
    pub deformations: Vec<Deformation>,
    /// Moves of whole nodes, which no known file has and glTF's morphs cannot hold.
    pub transformations: usize,
}

#[derive(Serialize)]
pub struct Deformation {
    pub node: usize,
    pub deltas: Bulk<Delta>,
}

impl Mesh {
    pub fn read(r: &mut Reader, version: u32) -> Result<Self> {
        let (node, lod) = (r.size()?, r.when(version == 2, Reader::u32)?.unwrap_or(0));
        let [original_vertices, vertices, _indices, submeshes, layers] = r.array(Reader::size)?;
        let is_collision = r.take(4)?.flag()?;
        let layers = r.list("vertex layers", layers, 12, |r| {
            let (kind, item_size, _flags) = (r.u32()?, r.size()?, r.u32()?);
            Ok(Layer { kind, item_size, data: r.block("vertices", vertices, item_size)?.into() })
        })?;
        let mut first: u32 = 0;
        let submeshes = r.list("submeshes", submeshes, 16, |r| {
            let (indices, vertex_count, material, bones) = (r.count("indices", 4)?, r.u32()?, r.size()?, r.size()?);
            let indices = r.list("indices", indices, 4, |r| Ok(r.u32()?.saturating_add(first)))?.into();
            r.block("bones", bones, 4)?;
            first = first.saturating_add(vertex_count);
            Ok(Submesh { material, vertex_count, indices })
        })?;
        Ok(Self { node, lod, original_vertices, is_collision, big_endian: r.big_endian, layers, submeshes, skin: None })
    }

    /// The nodes that its weights name, or else its own.
    pub fn followed_nodes(&self) -> impl Iterator<Item = usize> {
        let weighted =
            self.skin.iter().flat_map(|skin| skin.0.iter().flatten()).map(|influence| influence.joint as usize);
        weighted.chain(self.skin.is_none().then_some(self.node))
    }
}

impl Skin {
    /// A skin's size follows from its mesh, which comes before it.
    pub fn read_onto(r: &mut Reader, version: u32, meshes: &mut [Mesh]) -> Result<()> {
        let (node, lod) = (r.size()?, r.when(version == 4, Reader::u32)?.unwrap_or(0));
        r.skip(if version >= 3 { 4 } else { 0 })?;
        let (total, is_collision) = (r.when(version >= 2, Reader::size)?, r.take(4)?.flag()?);
        let mesh =
            meshes.iter_mut().rfind(|mesh| (mesh.node, mesh.lod, mesh.is_collision) == (node, lod, is_collision));
        let mesh = mesh.with_context(|| format!("a skin is for node {node}, which has no such mesh"))?;
        let influence = |r: &mut Reader| Ok(Influence { weight: r.f32()?, joint: r.take(4)?.u16()?.into() });
        let shared = total.map(|total| r.list("influences", total, 8, influence)).transpose()?;
        let of_vertex = |r: &mut Reader| match &shared {
            Some(shared) => {
                let [first, count] = r.array(Reader::size)?;
                ensure!(count <= MOST_INFLUENCES, r.error(format_args!("has a vertex with {count} influences")));
                // An empty range may start anywhere.
                Ok(pick_range(shared, if count == 0 { 0 } else { first }, count, "influences")?.into())
            }
            None => (0..r.u8()?).map(|_| influence(r)).collect(),
        };
        mesh.skin = Some(Self(r.list("weighted vertices", mesh.original_vertices, 1, of_vertex)?.into()));
        Ok(())
    }
}

impl MorphTarget {
    pub fn read(r: &mut Reader) -> Result<Self> {
        let (range, lod, [deformations, transformations], phonemes) =
            (r.floats()?, r.u32()?, r.array(Reader::size)?, r.u32()?);
        let (name, deformations) = (r.string()?, r.list("deformations", deformations, 16, Deformation::read)?);
        r.block("transformations", transformations, 60)?;
        Ok(Self { name, range, lod, phonemes, deformations, transformations })
    }
}

impl Deformation {
    fn read(r: &mut Reader) -> Result<Self> {
        let (node, [low, high], count) = (r.size()?, r.floats()?, r.count("morphed vertices", 16)?);
        let positions = r.list("shifts", count, 6, |r| {
            Ok(low + (high - low) * Vec3::from(r.array(Reader::u16)?.map(f32::from)) / 65535.0)
        })?;
        let normals =
            r.list("normal shifts", count, 3, |r| Ok(Vec3::from(r.array(Reader::u8)?.map(f32::from)) / 127.5 - 1.0))?;
        r.block("tangent shifts", count, 3)?;
        let deltas = positions
            .into_iter()
            .zip(normals)
            .map(|(position, normal)| Ok(Delta { vertex: r.u32()?, position, normal }));
        Ok(Self { node, deltas: deltas.collect::<Result<Vec<_>>>()?.into() })
    }
}
