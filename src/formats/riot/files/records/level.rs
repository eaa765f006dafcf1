//! Levels, and the classes of their objects.

use anyhow::Result;
use glam::{Vec2, Vec3};
use serde::Serialize;

use super::{Details, Ref, packed, string};
use crate::binary::{Bulk, Reader, limits};

/// World units in a model unit, which is also the side of a terrain cell.
pub const WORLD_UNITS: f32 = 2048.0;

#[derive(Serialize)]
pub struct Class {
    pub model: Option<Ref>,
    #[serde(flatten)]
    pub details: Details,
    /// The Suffering's fields, which have neither names nor types.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub words: Option<Vec<u32>>,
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
    /// Its baked light.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub light: Option<Ref>,
    /// Above the origin, in steps of two world units, with 32768 for none.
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
            light: None,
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
    /// It is there, and shown, when the level starts.
    pub visible: bool,
    /// In model units.
    pub position: Vec3,
    /// About X, Y and Z.
    pub degrees: [i32; 3],
    pub scale: Vec3,
    #[serde(flatten)]
    pub details: Details,
    #[serde(flatten)]
    pub settings: Option<Settings>,
}

/// The rest of an object of The Suffering.
#[derive(Serialize)]
pub struct Settings {
    pub flags: u32,
    /// In model units. The key is from before the meaning was known.
    #[serde(rename = "unknown", skip_serializing_if = "Option::is_none")]
    pub draw_distance: Option<f32>,
    /// The ids of the objects that it sends messages to.
    pub links: Vec<u32>,
    /// Its own values for some of its class's fields, and which fields those are.
    pub words: Vec<u32>,
    pub field_numbers: Vec<u16>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub bounding_sphere: Option<[f32; 4]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub bounding_box: Option<[f32; 12]>,
    /// Its baked light.
    pub light: Ref,
}
