//! SEC: one sector of a terrain, 32 cells a side. Rows run along +y.

use anyhow::Result;
use glam::Vec3;
use serde::Serialize;

use crate::binary::{Bulk, Reader};

pub const MAGIC: &[u8] = b"\x74\xf7\x4b\xcf";
pub const CELLS: usize = 32;
/// A tile covers two cells each way.
pub const TILES: usize = CELLS / 2;
/// As a tile or a liquid's material: there is none.
pub const NONE: u16 = 0xffff;

#[derive(Serialize)]
pub struct Sec {
    /// Bit 0: it has liquids. Bit 1: it has their tiles, at least.
    flags: u8,
    /// 33 rows of 33.
    pub ground: Bulk<Vertex>,
    pub liquid: Bulk<Vertex>,
    /// Quarter turns in the top two bits, the tile's number below.
    pub ground_tiles: Vec<u16>,
    pub liquid_tiles: Vec<u16>,
    /// For each tile, one of the header's materials.
    pub liquid_materials: Vec<u16>,
}

#[derive(Clone, Copy)]
pub struct Vertex {
    /// From the grid, in 252nds of a cell.
    pub shift: [i8; 2],
    /// In 65534ths of the map's greatest altitude.
    pub height: u16,
    /// Z in the top 10 bits, then X and Y in 11 each.
    normal: u32,
}

impl Sec {
    pub fn read(bytes: &[u8]) -> Result<Self> {
        let r = &mut Reader::new("SEC", bytes);
        r.magic(MAGIC)?;
        let flags = r.u8()?;
        let vertices = |r: &mut Reader, present: bool| {
            r.list("vertices", usize::from(present) * (CELLS + 1).pow(2), 8, Vertex::read)
        };
        let words =
            |r: &mut Reader, present: bool| r.list("tiles", usize::from(present) * TILES * TILES, 2, Reader::u16);
        Ok(Self {
            flags,
            ground: vertices(r, true)?.into(),
            liquid: vertices(r, flags & 1 != 0)?.into(),
            ground_tiles: words(r, true)?,
            liquid_tiles: words(r, flags & 3 != 0)?,
            liquid_materials: words(r, flags & 1 != 0)?,
        })
    }
}

impl Vertex {
    fn read(r: &mut Reader) -> Result<Self> {
        Ok(Self { shift: r.array(Reader::i8)?, height: r.u16()?, normal: r.u32()? })
    }

    pub fn normal(self) -> Vec3 {
        Vec3::new(
            (self.normal >> 11 & 0x7ff) as f32 - 1000.0,
            (self.normal & 0x7ff) as f32 - 1000.0,
            (self.normal >> 22) as f32,
        ) / 1000.0
    }
}
