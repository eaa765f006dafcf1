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
    pub material: u32,
    /// In a unit, 1 is the body's texture and 2 that of helmets and weapons.
    pub slot: u32,
    bounds: Bounds,
    pub positions: Bulk<Variants<Vec3>>,
    pub normals: Bulk<Vec3>,
    pub uvs: Bulk<Vec2>,
    /// Into `corners`.
    pub indices: Bulk<u16>,
    /// The numbers of a position, a normal and a UV.
    pub corners: Bulk<[u16; 3]>,
    remap: Bulk<[u16; 2]>,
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
        let fig = if has_magic(bytes) { Self::with_header(r) } else { Self::headerless(r) }?;
        r.finish("the mesh")?;
        ensure!(
            fig.indices.len().is_multiple_of(3),
            "FIG has {} indices, which is no whole number of triangles",
            fig.indices.len()
        );
        Ok(fig)
    }

    fn with_header(r: &mut Reader) -> Result<Self> {
        r.magic(b"FIG")?;
        let variants = usize::from(r.u8()? - b'0');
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
