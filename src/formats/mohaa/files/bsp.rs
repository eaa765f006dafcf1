//! Levels, `maps/*.bsp`: Quake III's lumps, with terrain and static models added. Lengths are in world units.

use std::ops::Range;

use anyhow::{Result, ensure};
use glam::{Vec2, Vec3};
use serde::Serialize;

use super::entities::Entity;
use super::terrain::Terrain;
use crate::binary::{Bulk, Reader};
use crate::error::Fault;

/// The second is Breakthrough's.
pub const MAGICS: [&[u8]; 2] = [b"2015", b"EALA"];
/// In texels.
pub const LIGHTMAP_SIDE: usize = 128;

const LIGHTMAP_BYTES: usize = 3 * LIGHTMAP_SIDE * LIGHTMAP_SIDE;

/// All but the lumps for collision, visibility and the light grid.
#[derive(Serialize)]
pub struct Bsp {
    version: u32,
    checksum: u32,
    pub shaders: Vec<Shader>,
    /// Pages of red, green and blue, at half their brightness.
    pub lightmaps: Bulk<Vec<[u8; 3]>>,
    pub surfaces: Vec<Surface>,
    pub vertices: Bulk<Vertex>,
    pub indices: Bulk<u32>,
    /// The world, then the brush models that entities place.
    pub models: Vec<Model>,
    pub entities: Vec<Entity>,
    pub lights: Vec<Light>,
    pub terrain: Vec<Terrain>,
    /// The light on the vertices of static models, at half its brightness.
    pub static_colors: Bulk<[u8; 3]>,
    pub static_models: Vec<StaticModel>,
}

#[derive(Serialize)]
pub struct Shader {
    pub name: String,
    surface_flags: u32,
    /// What it does to things that move into it.
    content_flags: u32,
}

#[derive(Serialize)]
pub struct Surface {
    pub shader: usize,
    pub kind: Kind,
    pub vertices: Range<usize>,
    /// They count from the surface's first vertex.
    pub indices: Range<usize>,
    pub lightmap: Option<usize>,
    /// Control points in a row, and rows.
    pub patch_size: [usize; 2],
}

#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Kind {
    Planar,
    Patch,
    Triangles,
    /// A flare, or a kind that has no faces either.
    Other,
}

pub struct Vertex {
    pub position: Vec3,
    pub uv: Vec2,
    pub lightmap_uv: Vec2,
    pub normal: Vec3,
    /// The light where there is no lightmap, at half its brightness, and an alpha.
    pub color: [u8; 4],
}

#[derive(Serialize)]
pub struct Model {
    bounds: [Vec3; 2],
    pub surfaces: Range<usize>,
}

/// A light as the compiler left it, for the game to light models with.
#[derive(Clone, Copy, Serialize)]
pub struct Light {
    pub origin: Vec3,
    pub color: Vec3,
    /// The `light` key of its entity.
    pub intensity: f32,
    pub spot: Option<Spot>,
}

#[derive(Clone, Copy, Serialize)]
pub struct Spot {
    pub direction: Vec3,
    /// The cone's radius at a distance of 1.
    pub spread: f32,
}

#[derive(Serialize)]
pub struct StaticModel {
    /// A TIK, mostly from below `models/`.
    pub model: String,
    pub origin: Vec3,
    /// Pitch, yaw and roll, in degrees.
    pub angles: Vec3,
    pub scale: f32,
    /// Into [`Bsp::static_colors`], for all the model's vertices in order.
    pub colors: Range<usize>,
}

/// The table of lumps.
struct Lumps<'a> {
    file: Reader<'a>,
    version: u32,
}

impl<'a> Lumps<'a> {
    /// By its number in version 19. Older versions have a lump for fog before the models.
    fn get(&self, number: usize) -> Result<Reader<'a>> {
        let number = number + usize::from(self.version <= 18 && number >= 13);
        let [offset, length] = self.file.at(12 + 8 * number)?.array(Reader::size)?;
        self.file.at(if length == 0 { 0 } else { offset })?.take(length)
    }

    /// `read` may leave the end of a record unread.
    fn list<T>(&self, number: usize, what: &str, size: usize, read: fn(&mut Reader) -> Result<T>) -> Result<Vec<T>> {
        let r = &mut self.get(number)?;
        let length = r.remaining();
        ensure!(length % size == 0, r.error(format_args!("has {length} bytes of {what}, which take {size} each,")));
        r.list(what, length / size, size, |r| read(&mut r.take(size)?))
    }
}

impl Bsp {
    pub fn read(bytes: &[u8]) -> Result<Self> {
        let r = &mut Reader::new("BSP", bytes);
        let (magic, version) = (r.bytes(4)?, r.u32()?);
        ensure!(
            MAGICS.contains(&magic),
            Fault::unsupported(format!("it is a level of another game, marked \"{}\"", magic.escape_ascii()))
        );
        ensure!(
            (17..=21).contains(&version),
            Fault::unsupported(format!("BSP version {version} is not supported, only 17 to 21"))
        );
        let (checksum, lumps) = (r.u32()?, Lumps { file: r.clone(), version });
        let page = |r: &mut Reader| Ok(r.rest().as_chunks().0.to_vec());
        Ok(Self {
            version,
            checksum,
            shaders: lumps.list(0, "shaders", 140, Shader::read)?,
            lightmaps: lumps.list(2, "lightmaps", LIGHTMAP_BYTES, page)?.into(),
            surfaces: lumps.list(3, "surfaces", 108, Surface::read)?,
            vertices: lumps.list(4, "vertices", 44, Vertex::read)?.into(),
            indices: lumps.list(5, "indices", 4, |r| r.u32())?.into(),
            models: lumps.list(13, "models", 40, Model::read)?,
            entities: Entity::read_all(lumps.get(14)?.rest())?,
            lights: lumps.list(19, "lights", 56, Light::read)?,
            terrain: lumps.list(22, "terrain patches", 388, Terrain::read)?,
            static_colors: page(&mut lumps.get(24)?)?.into(),
            static_models: lumps.list(25, "static models", 164, StaticModel::read)?,
        })
    }
}

/// From a start and a count.
fn range(r: &mut Reader) -> Result<Range<usize>> {
    r.array(Reader::size).map(|[start, count]| start..start.saturating_add(count))
}

impl Shader {
    fn read(r: &mut Reader) -> Result<Self> {
        Ok(Self { name: r.name(64)?, surface_flags: r.u32()?, content_flags: r.u32()? })
    }

    pub fn is_sky(&self) -> bool {
        self.surface_flags & 0x4 != 0
    }

    pub fn is_drawn(&self) -> bool {
        self.surface_flags & 0x80 == 0
    }
}

impl Surface {
    fn read(r: &mut Reader) -> Result<Self> {
        let [shader, _fog, kind] = r.array(Reader::size)?;
        Ok(Self {
            shader,
            kind: match kind {
                1 => Kind::Planar,
                2 => Kind::Patch,
                3 => Kind::Triangles,
                _ => Kind::Other,
            },
            vertices: range(r)?,
            indices: range(r)?,
            lightmap: r.i32()?.try_into().ok(),
            // Where the lightmap lies follows from the vertices too.
            patch_size: r.skip(64).and_then(|()| r.array(Reader::size))?,
        })
    }
}

impl Vertex {
    fn read(r: &mut Reader) -> Result<Self> {
        Ok(Self {
            position: r.vec3()?,
            uv: r.vec2()?,
            lightmap_uv: r.vec2()?,
            normal: r.vec3()?,
            color: r.array(Reader::u8)?,
        })
    }
}

impl Model {
    fn read(r: &mut Reader) -> Result<Self> {
        Ok(Self { bounds: r.array(Reader::vec3)?, surfaces: range(r)? })
    }
}

impl Light {
    fn read(r: &mut Reader) -> Result<Self> {
        let (origin, color, intensity) = (r.vec3()?, r.vec3()?, r.f32()?);
        let [_leaf, _needs_trace, is_spot] = r.array(Reader::u32)?;
        let spot = r.when(is_spot != 0, |r| Ok(Spot { direction: r.vec3()?, spread: r.f32()? }))?;
        Ok(Self { origin, color, intensity, spot })
    }
}

impl StaticModel {
    fn read(r: &mut Reader) -> Result<Self> {
        let (model, origin, angles, scale) = (r.name(128)?, r.vec3()?, r.vec3()?, r.f32()?);
        let (first, count) = (r.size()? / 3, r.size()?);
        Ok(Self { model, origin, angles, scale, colors: first..first.saturating_add(count) })
    }
}
