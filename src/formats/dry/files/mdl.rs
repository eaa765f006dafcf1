//! MDL models.

use anyhow::{Result, bail, ensure};
use glam::{Mat4, Vec3};
use serde::Serialize;

use crate::binary::vertex::{Element, Storage, Usage};
use crate::binary::{Bulk, Reader, Writer, limits, pick, pick_range, vertex};
use crate::error::Fault;
use crate::plain::{Delta, Transform};

pub const EXTENSIONS: &[&str] = &["mdl"];

const NEWEST_VERSION: u32 = 2;

/// The elements that the bits of an old model's mask stand for.
pub const MASK_BITS: [Element; 14] = [
    Element::new(Usage::Position, 0, Storage::Float(3)),
    Element::new(Usage::Normal, 0, Storage::Float(3)),
    Element::new(Usage::Color, 0, Storage::UnitBytes),
    Element::new(Usage::Uv, 0, Storage::Float(2)),
    Element::new(Usage::Uv, 1, Storage::Float(2)),
    Element::new(Usage::Uv, 0, Storage::Float(3)),
    Element::new(Usage::Uv, 1, Storage::Float(3)),
    Element::new(Usage::Tangent, 0, Storage::Float(4)),
    Element::new(Usage::Weights, 0, Storage::Float(4)),
    Element::new(Usage::Joints, 0, Storage::Bytes),
    Element::new(Usage::Other, 0, Storage::Float(4)),
    Element::new(Usage::Other, 1, Storage::Float(4)),
    Element::new(Usage::Other, 2, Storage::Float(4)),
    Element::new(Usage::Other, 3, Storage::Int),
];

/// By the type and the semantic of a listed element.
const STORAGES: [Storage; 7] = {
    use Storage::*;
    [Int, Float(1), Float(2), Float(3), Float(4), Bytes, UnitBytes]
};
const USAGES: [Usage; 8] = {
    use Usage::*;
    [Position, Normal, Binormal, Tangent, Uv, Color, Weights, Joints]
};

#[derive(Serialize)]
pub struct Mdl {
    pub magic: String,
    /// Only UMD3 stores one.
    pub version: u32,
    pub vertex_buffers: Vec<VertexBuffer>,
    pub index_buffers: Vec<Bulk<u32>>,
    /// One for each material slot.
    pub geometries: Vec<Geometry>,
    pub morphs: Vec<Morph>,
    pub bones: Vec<Bone>,
    /// The least and the greatest corner; not always true.
    pub bounds: [Vec3; 2],
    /// Many models end before these.
    pub centres: Vec<Vec3>,
    /// Atomic's list of clips or of the geometries' names.
    #[serde(skip)]
    pub tail: Vec<u8>,
}

#[derive(Serialize)]
pub struct VertexBuffer {
    pub vertex_count: usize,
    #[serde(flatten)]
    pub layout: Layout,
    /// The first vertex that morphs move, and how many.
    pub morph_range: [u32; 2],
    /// The elements of each vertex in turn, without padding.
    pub data: Bulk<u8>,
}

#[derive(Clone, PartialEq, Serialize)]
pub struct Layout {
    pub elements: Vec<Element>,
    /// The mask or the counted list that says so.
    #[serde(skip)]
    stored: Vec<u8>,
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
    pub distance: f32,
    pub primitive: PrimitiveType,
    pub vertex_buffer: usize,
    pub index_buffer: usize,
    pub index_start: usize,
    pub index_count: usize,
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
    pub mask: u32,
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
    pub radius: Option<f32>,
    pub bounds: Option<[Vec3; 2]>,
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
        let tail = if magic.starts_with('A') { r.rest().to_vec() } else { Vec::new() };
        let model =
            Self { magic, version, vertex_buffers, index_buffers, geometries, morphs, bones, bounds, centres, tail };
        for lod in model.geometries.iter().flat_map(|geometry| &geometry.lods) {
            pick(&model.vertex_buffers, lod.vertex_buffer, "vertex buffer")?;
            model.indices(lod)?;
        }
        Ok(model)
    }

    pub fn write(&self) -> Vec<u8> {
        let mut w = Writer::default();
        w.raw(self.magic.as_bytes());
        if self.is_rbfx() {
            w.u32(self.version);
        }
        w.counted(&self.vertex_buffers, VertexBuffer::write);
        w.counted(&self.index_buffers, |indices, w| write_indices(indices, w));
        w.counted(&self.geometries, Geometry::write);
        w.counted(&self.morphs, |morph, w| morph.write(w, self.version));
        w.counted(&self.bones, Bone::write);
        self.bounds.iter().chain(&self.centres).for_each(|&point| w.vec3(point));
        w.raw(&self.tail);
        w.bytes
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
        let (vertex_count, layout, morph_range) = (r.size()?, Layout::read(r, has_mask)?, r.array(Reader::u32)?);
        let data = r.block("vertices", vertex_count, vertex::packed_size(&layout.elements))?.into();
        Ok(Self { vertex_count, layout, morph_range, data })
    }

    fn write(&self, w: &mut Writer) {
        w.size(self.vertex_count);
        w.raw(&self.layout.stored);
        self.morph_range.iter().for_each(|&number| w.u32(number));
        w.raw(&self.data);
    }
}

impl Layout {
    fn read(r: &mut Reader, has_mask: bool) -> Result<Self> {
        let mut start = r.clone();
        let elements = if has_mask {
            let mask = r.u32()?;
            (0..).zip(MASK_BITS).filter(|(bit, _)| mask >> bit & 1 != 0).map(|(_, element)| element).collect()
        } else {
            r.counted("vertex elements", 4, read_element)?
        };
        Ok(Self { elements, stored: start.bytes(r.position() - start.position())?.to_vec() })
    }

    /// A mask can only name the elements of [`MASK_BITS`], and has them in that order.
    pub fn of(elements: &[Element], has_mask: bool) -> Result<Self> {
        let mut w = Writer::default();
        if has_mask {
            w.u32((0..).zip(MASK_BITS).filter(|(_, one)| elements.contains(one)).map(|(bit, _)| 1 << bit).sum());
        } else {
            w.counted(elements, write_element);
        }
        Self::read(&mut Reader::new("MDL", &w.bytes), has_mask)
    }

    pub fn has(&self, usage: Usage) -> bool {
        self.elements.iter().any(|element| element.usage == usage)
    }
}

fn write_element(element: &Element, w: &mut Writer) {
    let kind = STORAGES.iter().position(|storage| *storage == element.storage).unwrap_or(0);
    let semantic = USAGES.iter().position(|usage| *usage == element.usage).unwrap_or(USAGES.len());
    w.raw(&[kind as u8, semantic as u8, element.set as u8, 0]);
}

fn read_element(r: &mut Reader) -> Result<Element> {
    let [kind, semantic, set, _] = r.array(Reader::u8)?;
    let Some(&storage) = STORAGES.get(usize::from(kind)) else {
        bail!(r.error(format_args!("has a vertex element of the unknown type {kind}")))
    };
    Ok(Element { usage: USAGES.get(usize::from(semantic)).copied().unwrap_or(Usage::Other), set: set.into(), storage })
}

fn write_indices(indices: &[u32], w: &mut Writer) {
    let size = if indices.iter().all(|&index| index < 0xffff) { 2 } else { 4 };
    w.size(indices.len());
    w.size(size);
    w.indices(indices, size);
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

    fn write(&self, w: &mut Writer) {
        w.counted(&self.bone_mapping, |&bone, w| w.u32(bone));
        w.counted(&self.lods, Lod::write);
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

    fn write(&self, w: &mut Writer) {
        w.f32(self.distance);
        for number in
            [self.primitive as usize, self.vertex_buffer, self.index_buffer, self.index_start, self.index_count]
        {
            w.size(number);
        }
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

    fn write(&self, w: &mut Writer, version: u32) {
        w.cstring(&self.name);
        if version >= 2 {
            w.f32(self.weight);
        }
        w.counted(&self.buffers, MorphBuffer::write);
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

    fn write(&self, w: &mut Writer) {
        w.size(self.vertex_buffer);
        w.u32(self.mask);
        w.counted(&self.deltas, |delta, w| {
            w.u32(delta.vertex);
            let parts = [(1, delta.position), (2, delta.normal), (128, Vec3::ZERO)];
            parts.into_iter().filter(|part| self.mask & part.0 != 0).for_each(|part| w.vec3(part.1));
        });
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

    fn write(&self, w: &mut Writer) {
        w.cstring(&self.name);
        w.size(self.parent);
        w.vec3(self.transform.translation);
        w.quat_wxyz(self.transform.rotation);
        w.vec3(self.transform.scale);
        w.floats(&self.offset.transpose().to_cols_array()[..12]);
        w.u8(u8::from(self.radius.is_some()) | u8::from(self.bounds.is_some()) << 1);
        w.floats(self.radius.as_slice());
        self.bounds.iter().flatten().for_each(|&corner| w.vec3(corner));
    }
}
