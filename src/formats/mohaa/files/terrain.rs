//! A level's terrain, in patches of 8 by 8 cells.

use anyhow::Result;
use glam::{IVec2, Vec2};
use serde::Serialize;

use crate::binary::{Bulk, Reader};

/// Along a side of a patch.
pub const CELLS: i32 = 8;
/// In world units.
pub const CELL_SIZE: f32 = 64.0;

const TREE_NODES: usize = 63;

#[derive(Serialize)]
pub struct Terrain {
    /// 0x40: it faces down. 0x80: its two halves meet along the other diagonal.
    flags: u8,
    /// Lightmap texels along a cell.
    pub lightmap_scale: u8,
    /// The texel of its first point.
    pub lightmap_corner: [u8; 2],
    /// Of its corners: by X, then by Y.
    pub uvs: [[Vec2; 2]; 2],
    /// Of its first point, in cells.
    pub corner: [i8; 2],
    base_height: i16,
    pub shader: usize,
    pub lightmap: usize,
    /// For each half, a binary tree of ever smaller triangles. A node's flags remove its two children.
    trees: Bulk<u16>,
    /// Above the base, in steps of two units. Rows run along X.
    heights: Bulk<u8>,
}

impl Terrain {
    pub fn read(r: &mut Reader) -> Result<Self> {
        Ok(Self {
            flags: r.u8()?,
            lightmap_scale: r.u8()?,
            lightmap_corner: r.array(Reader::u8)?,
            uvs: r.array(|r| r.array(Reader::vec2))?,
            corner: r.array(Reader::i8)?,
            base_height: r.i16()?,
            shader: r.size16()?,
            lightmap: r.size16()?,
            // After the numbers of its four neighbours.
            trees: r.skip(8).and_then(|()| r.list("terrain nodes", 2 * TREE_NODES, 2, Reader::u16))?.into(),
            heights: r.bytes(81)?.into(),
        })
    }

    pub fn faces_down(&self) -> bool {
        self.flags & 0x40 != 0
    }

    /// Of a point from (0, 0) to (8, 8).
    pub fn height(&self, point: IVec2) -> f32 {
        f32::from(self.base_height) + 2.0 * f32::from(self.heights[(point.y * (CELLS + 1) + point.x) as usize])
    }

    /// At full detail and without the holes, clockwise from the front.
    pub fn triangles(&self) -> Vec<[IVec2; 3]> {
        let [origin, east, north, far] = [IVec2::ZERO, IVec2::X, IVec2::Y, IVec2::ONE].map(|corner| corner * CELLS);
        let halves = match self.flags & 0x80 {
            0 => [[far, origin, north], [origin, far, east]],
            _ => [[east, north, far], [north, east, origin]],
        };
        let mut kept = Vec::new();
        for ([a, b, apex], tree) in halves.into_iter().zip(self.trees.chunks(TREE_NODES)) {
            let mut nodes = vec![if self.faces_down() { [b, a, apex] } else { [a, b, apex] }];
            for (node, flags) in tree.iter().enumerate() {
                let [a, b, apex] = nodes[node];
                let children = [[b, apex, (a + b) / 2], [apex, a, (a + b) / 2]];
                nodes.extend(children);
                let is_last_level = node >= TREE_NODES / 2;
                let stays =
                    children.into_iter().zip([0x2000, 0x1000]).filter(|(_, hole)| is_last_level && flags & hole == 0);
                kept.extend(stays.map(|(child, _)| child));
            }
        }
        kept
    }
}
