//! MP: the header of a terrain.

use anyhow::{Result, ensure};
use glam::Vec4;
use serde::Serialize;

use crate::binary::Reader;
use crate::error::Fault;

/// Of the archive that holds a header and its sectors.
pub const ARCHIVE_NAME: &str = "ei-mpr";
pub const MAGIC: &[u8] = b"\x72\xf6\x4a\xce";
/// Saved characters have the same extension.
pub const CHARACTER_MAGIC: &[u8] = b"\x14\x01\0\0\x74\0\0\0";

#[derive(Serialize)]
pub struct Mp {
    /// The height of a vertex that has the greatest stored value.
    pub max_altitude: f32,
    pub sectors_x: u32,
    pub sectors_y: u32,
    /// Pages of tiles, not counting the extra ones.
    pub texture_count: u32,
    /// Pixels a side, of a page and of a tile.
    pub texture_size: u32,
    pub tile_size: u32,
    pub materials: Vec<Material>,
    /// What each tile is made of: grass, stone and so on.
    tile_classes: Vec<u32>,
    pub animated_tiles: Vec<AnimatedTile>,
}

#[derive(Serialize)]
pub struct Material {
    /// A liquid of kind 4 has the ground's x and y. All kinds are textured.
    pub kind: u32,
    /// Of wave crests and of the glow. Its alpha is the liquid's opacity.
    pub color: Vec4,
    /// The share of the colour that glows.
    pub self_illumination: f32,
    wave_multiplier: f32,
    warp_speed: f32,
    unknown: [u32; 3],
}

#[derive(Serialize)]
pub struct AnimatedTile {
    /// The number of a tile, which those after it follow as frames.
    pub first: u16,
    pub frames: u16,
}

impl Mp {
    /// Stands in for the header of a lone sector.
    pub const GUESS: Self = Self {
        max_altitude: 50.0,
        sectors_x: 0,
        sectors_y: 0,
        texture_count: 256,
        texture_size: 512,
        tile_size: 64,
        materials: Vec::new(),
        tile_classes: Vec::new(),
        animated_tiles: Vec::new(),
    };

    pub fn read(bytes: &[u8]) -> Result<Self> {
        ensure!(
            !bytes.starts_with(CHARACTER_MAGIC),
            Fault::unsupported("it is a saved character of a network game, which riptool does not convert")
        );
        let r = &mut Reader::new("MP", bytes);
        r.magic(MAGIC)?;
        let max_altitude = r.f32()?;
        let [sectors_x, sectors_y, texture_count, texture_size, tiles, tile_size] = r.array(Reader::u32)?;
        let (materials, animated) = (r.size16()?, r.size()?);
        let materials = r.list("materials", materials, 44, Material::read)?;
        let tile_classes = r.list("tiles", tiles as usize, 4, Reader::u32)?;
        let animated_tiles =
            r.list("animated tiles", animated, 4, |r| Ok(AnimatedTile { first: r.u16()?, frames: r.u16()? }))?;
        r.finish("the animated tiles")?;
        ensure!(
            (1..=texture_size).contains(&tile_size) && texture_size < 1 << 16,
            "MP has tiles of {tile_size} pixels on pages of {texture_size}"
        );
        Ok(Self {
            max_altitude,
            sectors_x,
            sectors_y,
            texture_count,
            texture_size,
            tile_size,
            materials,
            tile_classes,
            animated_tiles,
        })
    }
}

impl Material {
    fn read(r: &mut Reader) -> Result<Self> {
        Ok(Self {
            kind: r.u32()?,
            color: r.vec4()?,
            self_illumination: r.f32()?,
            wave_multiplier: r.f32()?,
            warp_speed: r.f32()?,
            unknown: r.array(Reader::u32)?,
        })
    }
}
