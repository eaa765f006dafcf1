//! The assets of every generation, as its records are read into them. `details` holds the fields that only JSON shows.

use std::ops::Range;

use anyhow::Result;
use glam::{Mat4, Vec2, Vec3, Vec4};
use image::RgbaImage;
use serde::Serialize;
use serde_json::{Map, Value};
use smallvec::SmallVec;

use crate::binary::{Bulk, Reader, inflate, limits, text};
use crate::formats::common::pixels::{self, Blocks, Masks};
use crate::formats::textures::Blending;
use crate::scene::Transform;
use crate::vfs::Entry;

/// World units in a model unit, which is also the side of a terrain cell.
pub const WORLD_UNITS: f32 = 2048.0;

pub type Details = Map<String, Value>;

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash, Serialize)]
pub struct Ref {
    pub id: u16,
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

/// Latin-1, led by a u16 count that includes any padding.
pub fn string(r: &mut Reader) -> Result<String> {
    Ok(text::in_page(r.sized16()?, encoding_rs::WINDOWS_1252))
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

/// A sphere's centre and radius, then a box's least corner and its three edges.
pub const BOUNDS: &[(&str, Field)] = &[("bounding_sphere", Field::Floats(4)), ("bounding_box", Field::Floats(12))];

/// Rows run bottom-up.
#[derive(Serialize)]
pub struct Texture {
    pub width: u32,
    pub height: u32,
    pub pitch: usize,
    pub pixels: Pixels,
    /// The palette index or pixel value that is transparent.
    pub color_key: Option<u32>,
    #[serde(flatten)]
    pub details: Details,
    pub data: Bulk<u8>,
}

#[derive(Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Pixels {
    Palette(Bulk<[u8; 4]>),
    Masks(Masks),
    /// Without alpha, DXT1's transparent index is black.
    Blocks {
        blocks: Blocks,
        has_alpha: bool,
    },
}

impl Texture {
    pub fn decode(&self) -> Result<RgbaImage> {
        let Self { width, height, pitch, .. } = *self;
        let keyed = |word: u32, [red, green, blue, alpha]: [u8; 4]| {
            [red, green, blue, if Some(word) == self.color_key { 0 } else { alpha }]
        };
        let bottom_up = match &self.pixels {
            Pixels::Palette(colors) => pixels::words(width, height, 8, pitch, &self.data, |index| {
                keyed(index, colors.get(index as usize).copied().unwrap_or([0, 0, 0, 255]))
            })?,
            Pixels::Masks(masks) => {
                let widen = masks.widen();
                pixels::words(width, height, masks.bits, pitch, &self.data, |word| keyed(word, widen(word)))?
            }
            Pixels::Blocks { blocks, has_alpha } => {
                let mut image = blocks.decode(width, height, &self.data)?;
                image.pixels_mut().filter(|_| !has_alpha).for_each(|pixel| pixel[3] = 255);
                image
            }
        };
        Ok(pixels::flipped(bottom_up))
    }
}

#[derive(Serialize)]
pub struct Sound {
    pub channels: u16,
    pub bits: u16,
    pub rate: u32,
    #[serde(flatten)]
    pub details: Details,
    pub samples: Bulk<u8>,
}

#[derive(Default, Serialize)]
pub struct Model {
    pub name: Option<String>,
    pub shading: Shading,
    pub additive: bool,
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
    pub material: u16,
    /// Vertex numbers from the piece's first, and UVs.
    pub corners: SmallVec<[(u16, Vec2); 4]>,
}

#[derive(Clone, Serialize)]
pub struct Piece {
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

#[derive(Serialize)]
pub struct Class {
    pub model: Option<Ref>,
    #[serde(flatten)]
    pub details: Details,
}

#[derive(Serialize)]
pub struct Level {
    pub header: LevelHeader,
    pub layers: Vec<Layer>,
    pub objects: Vec<Object>,
}

#[derive(Serialize)]
pub struct LevelHeader {
    pub name: String,
    #[serde(flatten)]
    pub details: Details,
    pub databases: Vec<Dependency>,
}

#[derive(Clone, Serialize)]
pub struct Dependency {
    /// What references call it, where they do not use game-wide ids.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub number: Option<u16>,
    /// Without extension, from the referring file's folder.
    pub path: String,
}

/// A height field. Its vertices and cells run along X first.
#[derive(Serialize)]
pub struct Layer {
    pub id: u32,
    /// Cells along X and Z.
    pub size: [usize; 2],
    pub facing: Facing,
    /// In model units.
    pub origin: Vec3,
    pub name: String,
    pub flags: u32,
    #[serde(flatten)]
    pub details: Details,
    pub heights: Bulk<u16>,
    pub cells: Bulk<Cell>,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Facing {
    Floor,
    Ceiling,
    Both,
}

/// Its corners are numbered a (0, 0), b (1, 0), c (0, 1), d (1, 1).
pub struct Cell {
    /// It splits from a to d, and not from b to c.
    pub other_diagonal: bool,
    /// For each triangle; none where it is not drawn.
    pub materials: [Option<Ref>; 2],
    pub uvs: [Vec2; 4],
}

impl Layer {
    /// The start of a layer's definition, which all games share.
    pub fn read_head(r: &mut Reader) -> Result<Self> {
        let (id, size, facing, [x, z], y) =
            (r.u32()?, r.array(Reader::size)?, r.u32()?, r.array(Reader::i32)?, r.f32()?);
        let facing = [Facing::Floor, Facing::Ceiling].get(facing as usize).copied().unwrap_or(Facing::Both);
        limits::SCENE_ITEMS.check((size[0] as u64 + 1).saturating_mul(size[1] as u64 + 1).saturating_mul(6))?;
        let origin = Vec3::new(x as f32, y / WORLD_UNITS, z as f32);
        Ok(Self {
            id,
            size,
            facing,
            origin,
            name: string(r)?,
            flags: r.u32()?,
            details: Details::new(),
            heights: Bulk::default(),
            cells: Bulk::default(),
        })
    }

    pub fn vertex_count(&self) -> usize {
        (self.size[0] + 1) * (self.size[1] + 1)
    }

    /// Reads a layer's compressed vertices, which end in their height, and its cells.
    pub fn read_body(
        &mut self,
        r: &mut Reader,
        [vertex_size, cell_size]: [usize; 2],
        mut cell: impl FnMut(&mut Reader, usize) -> Result<Cell>,
    ) -> Result<()> {
        let cells = self.size[0] * self.size[1];
        let body = packed(r, (self.vertex_count() * vertex_size + cells * cell_size) as u64)?;
        let r = &mut Reader::new("the layer", &body);
        self.heights = r
            .list("vertices", self.vertex_count(), vertex_size, |r| r.skip(vertex_size - 2).and_then(|()| r.u16()))?
            .into();
        self.cells = (0..cells).map(|number| cell(&mut r.take(cell_size)?, number)).collect::<Result<Vec<_>>>()?.into();
        Ok(())
    }
}

#[derive(Serialize)]
pub struct Object {
    pub id: u32,
    pub class: Ref,
    /// Scenery names its model itself; other objects take their class's.
    pub model: Option<Ref>,
    pub visible: bool,
    /// In model units.
    pub position: Vec3,
    pub degrees: [i32; 3],
    pub scale: Vec3,
    #[serde(flatten)]
    pub details: Details,
}

/// A material, resolved.
#[derive(Default)]
pub struct Surface {
    pub texture: Option<Entry>,
    pub blend: Blend,
    pub tint: Option<Vec4>,
    pub uv_scale: Option<f32>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Blend {
    #[default]
    Opaque,
    /// As far as the texture has alpha.
    Alpha,
    CutOut,
    Other(Blending),
}
