//! MDL models.

use anyhow::{Result, bail, ensure};
use glam::{Mat4, Vec3};
use serde::Serialize;

use crate::binary::vertex::{Element, Storage, Usage};
use crate::binary::{Bulk, Reader, limits, pick, pick_range, vertex};
use crate::error::Fault;
use crate::plain::{Delta, Transform};

pub const EXTENSIONS: &[&str] = &["mdl"];

const NEWEST_VERSION: u32 = 2;

/// The elements that the bits of an old model's mask stand for.
const MASK_BITS: [(Usage, u32, Storage); 14] = [
    (Usage::Position, 0, Storage::Float(3)),
    (Usage::Normal, 0, Storage::Float(3)),
    (Usage::Color, 0, Storage::UnitBytes),
    (Usage::Uv, 0, Storage::Float(2)),
    (Usage::Uv, 1, Storage::Float(2)),
    (Usage::Uv, 0, Storage::Float(3)),
    (Usage::Uv, 1, Storage::Float(3)),
    (Usage::Tangent, 0, Storage::Float(4)),
    (Usage::Weights, 0, Storage::Float(4)),
    (Usage::Joints, 0, Storage::Bytes),
    (Usage::Other, 0, Storage::Float(4)),
    (Usage::Other, 1, Storage::Float(4)),
    (Usage::Other, 2, Storage::Float(4)),
    (Usage::Other, 3, Storage::Int),
];

#[derive(Serialize)]
pub struct Mdl {
    magic: String,
    /// Only UMD3 stores one.
    version: u32,
    pub vertex_buffers: Vec<VertexBuffer>,
    pub index_buffers: Vec<Bulk<u32>>,
    /// One for each material slot.
    pub geometries: Vec<Geometry>,
    pub morphs: Vec<Morph>,
    pub bones: Vec<Bone>,
    /// The least and the greatest corner; not always true.
    bounds: [Vec3; 2],
    /// Many models end before these.
    centres: Vec<Vec3>,
}

#[derive(Serialize)]
pub struct VertexBuffer {
    vertex_count: usize,
    pub elements: Vec<Element>,
    /// The first vertex that morphs move, and how many.
    morph_range: [u32; 2],
    /// The elements of each vertex in turn, without padding.
    pub data: Bulk<u8>,
}

#[derive(Serialize)]
pub struct Geometry {
    /// From a vertex's joint number to a bone. Empty where they are the same.
    pub bone_mapping: Vec<u32>,
    /// The finest first.
    pub lods: Vec<Lod>,
}

/// One level of detail: a range of an index buffer.
#[derive(Serialize)]
pub struct Lod {
    /// From the camera, where it takes over.
    distance: f32,
    pub primitive: PrimitiveType,
    pub vertex_buffer: usize,
    index_buffer: usize,
    index_start: usize,
    index_count: usize,
}

#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum PrimitiveType {
    Triangles,
    Lines,
    Points,
    TriangleStrip,
    LineStrip,
    TriangleFan,
}

#[derive(Serialize)]
pub struct Morph {
    pub name: String,
    /// At rest. Only UMD3 stores one.
    pub weight: f32,
    pub buffers: Vec<MorphBuffer>,
}

#[derive(Serialize)]
pub struct MorphBuffer {
    pub vertex_buffer: usize,
    /// 1 position, 2 normal, 128 tangent.
    mask: u32,
    pub deltas: Bulk<Delta>,
}

#[derive(Serialize)]
pub struct Bone {
    pub name: String,
    /// A root is its own parent.
    pub parent: usize,
    /// At rest, in its parent.
    pub transform: Transform,
    /// The inverse bind matrix, which the rest pose need not agree with.
    pub offset: Mat4,
    /// This and `bounds` enclose its vertices, in its own space.
    radius: Option<f32>,
    bounds: Option<[Vec3; 2]>,
}

impl Mdl {
    pub fn read(bytes: &[u8]) -> Result<Self> {
        let r = &mut Reader::new("MDL", bytes);
        let magic = r.name(4)?;
        let version = r.when(magic == "UMD3", Reader::u32)?.unwrap_or(0);
        ensure!(
            version <= NEWEST_VERSION,
            Fault::unsupported(format!("UMD3 version {version} is newer than riptool knows"))
        );
        let vertex_buffers = r.counted("vertex buffers", 16, |r| VertexBuffer::read(r, magic.ends_with('L')))?;
        let index_buffers = r.counted("index buffers", 8, read_indices)?;
        let geometries = r.counted("geometries", 8, Geometry::read)?;
        let morphs = r.counted("morphs", 5, |r| Morph::read(r, version))?;
        let bones = r.counted("bones", 94, Bone::read)?;
        limits::JOINTS.check(bones.len() as u64)?;
        let bounds = r.array(Reader::vec3)?;
        let centres = r.list("centres", geometries.len().min(r.remaining() / 12), 12, Reader::vec3)?;
        let model = Self { magic, version, vertex_buffers, index_buffers, geometries, morphs, bones, bounds, centres };
        for lod in model.geometries.iter().flat_map(|geometry| &geometry.lods) {
            pick(&model.vertex_buffers, lod.vertex_buffer, "vertex buffer")?;
            model.indices(lod)?;
        }
        Ok(model)
    }

    pub fn indices(&self, lod: &Lod) -> Result<&[u32]> {
        pick_range(
            pick(&self.index_buffers, lod.index_buffer, "index buffer")?,
            lod.index_start,
            lod.index_count,
            "indices",
        )
    }

    pub fn is_rbfx(&self) -> bool {
        self.magic == "UMD3"
    }

    pub fn bone_names(&self) -> Vec<String> {
        self.bones.iter().map(|bone| bone.name.clone()).collect()
    }
}

impl VertexBuffer {
    fn read(r: &mut Reader, has_mask: bool) -> Result<Self> {
        let vertex_count = r.size()?;
        let elements = if has_mask {
            let mask = r.u32()?;
            (0..)
                .zip(MASK_BITS)
                .filter(|(bit, _)| mask >> bit & 1 != 0)
                .map(|(_, (usage, set, storage))| Element { usage, set, storage })
                .collect()
        } else {
            r.counted("vertex elements", 4, read_element)?
        };
        let morph_range = r.array(Reader::u32)?;
        let data = r.block("vertices", vertex_count, vertex::packed_size(&elements))?.into();
        Ok(Self { vertex_count, elements, morph_range, data })
    }
}

fn read_element(r: &mut Reader) -> Result<Element> {
    use Usage::*;
    let [kind, semantic, set, _] = r.array(Reader::u8)?;
    let storage = match kind {
        0 => Storage::Int,
        1..=4 => Storage::Float(kind),
        5 => Storage::Bytes,
        6 => Storage::UnitBytes,
        _ => bail!(r.error(format_args!("has a vertex element of the unknown type {kind}"))),
    };
    let usage = [Position, Normal, Other, Tangent, Uv, Color, Weights, Joints]
        .get(usize::from(semantic))
        .copied()
        .unwrap_or(Other);
    Ok(Element { usage, set: set.into(), storage })
}

fn read_indices(r: &mut Reader) -> Result<Bulk<u32>> {
    let (count, size) = (r.count("indices", 2)?, r.size()?);
    // A buffer that was never sized has no index size either.
    if count == 0 {
        return Ok(Vec::new().into());
    }
    ensure!(matches!(size, 2 | 4), r.error(format_args!("has indices of {size} bytes")));
    Ok(vertex::indices(r.block("indices", count, size)?, size, false)?.into())
}

impl Geometry {
    fn read(r: &mut Reader) -> Result<Self> {
        Ok(Self {
            bone_mapping: r.counted("mapped bones", 4, Reader::u32)?,
            lods: r.counted("LOD levels", 24, Lod::read)?,
        })
    }
}

impl Lod {
    fn read(r: &mut Reader) -> Result<Self> {
        use PrimitiveType::*;
        let distance = r.f32()?;
        let primitive =
            *pick(&[Triangles, Lines, Points, TriangleStrip, LineStrip, TriangleFan], r.size()?, "primitive type")?;
        Ok(Self {
            distance,
            primitive,
            vertex_buffer: r.size()?,
            index_buffer: r.size()?,
            index_start: r.size()?,
            index_count: r.size()?,
        })
    }
}

impl Morph {
    fn read(r: &mut Reader, version: u32) -> Result<Self> {
        Ok(Self {
            name: r.cstring()?,
            weight: r.when(version >= 2, Reader::f32)?.unwrap_or(0.0),
            buffers: r.counted("morphed buffers", 12, MorphBuffer::read)?,
        })
    }
}

impl MorphBuffer {
    fn read(r: &mut Reader) -> Result<Self> {
        let (vertex_buffer, mask) = (r.size()?, r.u32()?);
        let deltas = r.counted("morphed vertices", 4, |r| {
            let vertex = r.u32()?;
            let mut part = |bit: u32| r.when(mask & bit != 0, Reader::vec3).map(Option::unwrap_or_default);
            let (position, normal, _tangent) = (part(1)?, part(2)?, part(128)?);
            Ok(Delta { vertex, position, normal })
        })?;
        Ok(Self { vertex_buffer, mask, deltas: deltas.into() })
    }
}

impl Bone {
    fn read(r: &mut Reader) -> Result<Self> {
        let (name, parent) = (r.cstring()?, r.size()?);
        let transform = Transform { translation: r.vec3()?, rotation: r.quat_wxyz()?, scale: r.vec3()? };
        let offset = Mat4::from_cols(r.vec4()?, r.vec4()?, r.vec4()?, glam::Vec4::W).transpose();
        let shapes = r.u8()?;
        Ok(Self {
            name,
            parent,
            transform,
            offset,
            radius: r.when(shapes & 1 != 0, Reader::f32)?,
            bounds: r.when(shapes & 2 != 0, |r| r.array(Reader::vec3))?,
        })
    }
}
