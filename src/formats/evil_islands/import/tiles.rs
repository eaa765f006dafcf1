//! The pages of pictures that a terrain's tiles are cut from, and the materials of ground and liquids.

use std::collections::{HashMap, HashSet};

use glam::{Vec2, Vec4};

use super::install::Install;
use super::painter::STILL_TEXTURES;
use crate::formats::evil_islands::files::mp::Mp;
use crate::scene::{Blend, Color, Map, Primitive, Scene, Surface, Tinted};
use crate::toolkit::Job;

/// Pixels at a tile's edge that only pad it.
const INSET: f32 = 8.0;
/// The tiles of an extra page, which are one row.
const EXTRA_TILES: u32 = 8;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Page {
    Normal(u32),
    Extra(u32),
}

/// What the tiles of one material have in common.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Look {
    pub page: Page,
    pub liquid: Option<u16>,
}

pub struct Pages<'a> {
    job: &'a Job<'a>,
    installs: &'a [&'a Install],
    terrain: &'a str,
    header: &'a Mp,
    animated: HashSet<u16>,
    /// With the factor for V, which makes the tiles of an extra page square.
    materials: HashMap<Look, (usize, f32)>,
}

impl<'a> Pages<'a> {
    pub fn new(job: &'a Job<'a>, installs: &'a [&'a Install], terrain: &'a str, header: &'a Mp) -> Self {
        let animated = header.animated_tiles.iter().filter(|tile| tile.frames > 1).map(|tile| tile.first).collect();
        Self { job, installs, terrain, header, animated, materials: HashMap::new() }
    }

    /// The page of a tile, and the UVs of its three rows of three vertices.
    pub fn tile(&self, word: u16) -> (Page, [Vec2; 9]) {
        let (turns, number) = (word >> 14, word & 0x3fff);
        if self.animated.contains(&number) {
            self.job.warn(STILL_TEXTURES);
        }
        let (number, side) = (u32::from(number), self.header.texture_size / self.header.tile_size);
        let (page, number, side) = match number.checked_sub(self.header.texture_count.saturating_mul(side * side)) {
            None => (Page::Normal(number / (side * side)), number % (side * side), side),
            Some(extra) => (Page::Extra(extra / EXTRA_TILES), extra % EXTRA_TILES, EXTRA_TILES),
        };
        let inset = INSET / self.header.tile_size as f32;
        let edges = [inset, 0.5, 1.0 - inset];
        let uvs = std::array::from_fn(|corner| {
            let (i, j) = (0..turns).fold((corner % 3, corner / 3), |(i, j), _| (2 - j, i));
            Vec2::new((number % side) as f32 + edges[i], (number / side) as f32 + edges[j]) / side as f32
        });
        (page, uvs)
    }

    /// Gives tiles their material.
    pub fn painted(&mut self, scene: &mut Scene, look: Look, mut tiles: Primitive) -> Primitive {
        let (material, stretch) = self.materials.get(&look).copied().unwrap_or_else(|| {
            let (surface, stretch) = self.surface(look);
            (self.job.add_surface(scene, surface), stretch)
        });
        self.materials.insert(look, (material, stretch));
        tiles.vertices.uvs.values_mut().flatten().for_each(|uv| uv.y *= stretch);
        Primitive { material: Some(material), ..tiles }
    }

    fn surface(&self, Look { page, liquid }: Look) -> (Surface, f32) {
        let name = match page {
            Page::Normal(number) => format!("{}{number:03}", self.terrain),
            Page::Extra(number) => format!("{}L{number:02}", self.terrain),
        };
        let file_name = format!("{name}.mmp");
        let file = self.installs.iter().find_map(|install| install.find(&file_name));
        let texture = self.job.expect("texture", &file_name, file).and_then(|file| self.job.texture(&file));
        let stretch = match page {
            Page::Normal(_) => 1.0,
            Page::Extra(_) => texture.as_ref().map_or(EXTRA_TILES as f32, |map| map.width as f32 / map.height as f32),
        };
        let mut surface = Surface { base: texture.map(Map::Made), clamp: [true; 2], ..Surface::named(&name) };
        if let Some(liquid) = liquid {
            let stored = self.header.materials.get(usize::from(liquid));
            let (color, glow) = stored.map_or((Vec4::splat(0.5), 0.0), |own| (own.color, own.self_illumination));
            surface.name = format!("liquid{liquid}.{name}");
            // The colour is that of wave crests and of the glow. It does not tint the texture.
            surface.tint = Color::WHITE.with_alpha(color.w);
            surface.glow = Some(Tinted { color: Color::srgb(color.truncate() * glow), map: surface.base.clone() });
            surface.blend = if color.w < 1.0 { Blend::Alpha } else { Blend::Opaque };
        }
        (surface, stretch)
    }
}
