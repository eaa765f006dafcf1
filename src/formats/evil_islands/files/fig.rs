//! FIG meshes. Every position is stored for eight body variants.

use anyhow::{Result, ensure};
use glam::{Vec2, Vec3};
use serde::Serialize;

use crate::binary::{Bulk, Reader};
use crate::error::Fault;

pub fn has_magic(bytes: &[u8]) -> bool {
    matches!(bytes, [b'F', b'I', b'G', b'1'..=b'9', ..])
}

/// One value for each corner of the cube of fat, muscle and height.
pub type Variants<T> = [T; 8];

/// Spreads the stored variants over the eight.
pub fn spread<T: Copy>(stored: &[T]) -> Result<Variants<T>> {
    Ok(match stored.len() {
        8 => [0, 1, 2, 3, 4, 5, 6, 7],
        6 => [0, 1, 2, 2, 3, 4, 5, 5],
        1 => [0; 8],
        count => Err(Fault::unsupported(format!("figures with {count} variants are not supported")))?,
    }
    .map(|variant| stored[variant]))
}

#[derive(Serialize)]
pub struct Fig {
    /// The game's render group, which says how alpha is treated.
    material: u32,
    /// A class of assets, which says which of an object's two textures it takes.
    slot: u32,
    bounds: Bounds,
    pub positions: Bulk<Variants<Vec3>>,
    pub normals: Bulk<Vec3>,
    /// V runs up the upright picture.
    pub uvs: Bulk<Vec2>,
    /// Into `corners`.
    pub indices: Bulk<u16>,
    /// The numbers of a position, a normal and a UV.
    pub corners: Bulk<[u16; 3]>,
    /// From the numbers in morph frames to those of positions; the identity wherever it is used.
    remap: Bulk<[u16; 2]>,
    /// Whether the variants differ.
    #[serde(skip)]
    pub varies: bool,
}

/// What a texture's alpha does.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Alpha {
    Ignored,
    Tested,
    Blended,
}

/// Per stored variant; `min` and `max` count from the centre.
#[derive(Serialize)]
struct Bounds {
    centre: Vec<Vec3>,
    min: Vec<Vec3>,
    max: Vec<Vec3>,
    radius: Vec<f32>,
}

impl Fig {
    pub fn read(bytes: &[u8]) -> Result<Self> {
        let r = &mut Reader::new("FIG", bytes);
        let mut fig = if has_magic(bytes) { Self::with_header(r) } else { Self::headerless(r) }?;
        r.finish("the mesh")?;
        ensure!(
            fig.indices.len().is_multiple_of(3),
            "FIG has {} indices, which is no whole number of triangles",
            fig.indices.len()
        );
        let differ = |variants: &Variants<Vec3>| variants.iter().any(|one| one.distance_squared(variants[0]) > 0.0);
        fig.varies = fig.positions.iter().any(differ);
        Ok(fig)
    }

    pub fn alpha(&self) -> Alpha {
        match self.material {
            19 | 22 => Alpha::Ignored,
            17 | 18 | 21 | 23 => Alpha::Tested,
            _ => Alpha::Blended,
        }
    }

    /// 0 for an object's first texture, and 1 for its second.
    pub fn texture_number(&self) -> usize {
        usize::from(!matches!(self.slot, 1 | 3 | 4 | 6..=9 | 11 | 13..=16))
    }

    /// Whether its texture is a sheet of frames, one a tick. The UVs are those of the first.
    pub fn plays_frames(&self) -> bool {
        matches!(self.slot, 13 | 14 | 16)
    }

    fn with_header(r: &mut Reader) -> Result<Self> {
        r.magic(b"FIG")?;
        let variants = usize::from(r.u8()? - b'0');
        // Refused here, before counts that fit no known layout look like damage.
        spread(&vec![(); variants])?;
        let (vertex_blocks, normal_blocks) = (r.count("vertex blocks", 48 * variants)?, r.count("normal blocks", 64)?);
        let [uvs, indices, corners, remaps, _zero] = r.array(Reader::size)?;
        Ok(Self {
            material: r.u32()?,
            slot: r.u32()?,
            bounds: Bounds::read(r, variants)?,
            positions: r
                .list("vertex blocks", vertex_blocks, 48 * variants, |r| vertex_block(r, variants))?
                .into_flattened()
                .into(),
            normals: r.list("normal blocks", normal_blocks, 64, normal_block)?.into_flattened().into(),
            uvs: r.list("UVs", uvs, 8, Reader::vec2)?.into(),
            indices: r.list("indices", indices, 2, Reader::u16)?.into(),
            corners: r.list("corners", corners, 6, |r| r.array(Reader::u16))?.into(),
            remap: r.list("remaps", remaps, 4, |r| r.array(Reader::u16))?.into(),
            varies: false,
        })
    }

    fn headerless(r: &mut Reader) -> Result<Self> {
        const VARIANTS: usize = 6;
        Ok(Self {
            material: r.u32()?,
            slot: r.u32()?,
            bounds: Bounds::read(r, VARIANTS)?,
            positions: r
                .counted("vertex blocks", 48 * VARIANTS, |r| vertex_block(r, VARIANTS))?
                .into_flattened()
                .into(),
            normals: r.counted("normal blocks", 64, normal_block)?.into_flattened().into(),
            uvs: r.counted("UVs", 8, Reader::vec2)?.into(),
            corners: r
                .counted("unused records", 52, |r| r.skip(52))
                .and_then(|_| r.counted("corners", 6, |r| r.array(Reader::u16)))?
                .into(),
            remap: r.counted("remaps", 4, |r| r.array(Reader::u16))?.into(),
            indices: r.counted("indices", 2, Reader::u16)?.into(),
            varies: false,
        })
    }
}

impl Bounds {
    fn read(r: &mut Reader, variants: usize) -> Result<Self> {
        let mut points = || r.list("bounds", variants, 12, Reader::vec3);
        Ok(Self {
            centre: points()?,
            min: points()?,
            max: points()?,
            radius: r.list("radii", variants, 4, Reader::f32)?,
        })
    }
}

/// Four vertices, stored by axis, then variant, then vertex.
fn vertex_block(r: &mut Reader, variants: usize) -> Result<[Variants<Vec3>; 4]> {
    let [x, y, z] = r.array(|r| spread(&r.list("variants", variants, 16, Reader::floats::<4>)?))?;
    Ok(std::array::from_fn(|lane| {
        std::array::from_fn(|variant| Vec3::new(x[variant][lane], y[variant][lane], z[variant][lane]))
    }))
}

fn normal_block(r: &mut Reader) -> Result<[Vec3; 4]> {
    let [x, y, z, _w] = r.array(Reader::floats::<4>)?;
    Ok(std::array::from_fn(|lane| Vec3::new(x[lane], y[lane], z[lane])))
}
