//! A terrain: an MPR's header and sectors as textured meshes, and the height of its ground.

use std::collections::BTreeMap;

use anyhow::{Context, Result};
use glam::{Vec2, Vec3};
use serde::Serialize;

use super::install::Install;
use super::tiles::{Look, Pages};
use crate::error::InFile;
use crate::formats::evil_islands::files::mp::Mp;
use crate::formats::evil_islands::files::sec::{CELLS, NONE, Sec, TILES, Vertex};
use crate::scene::{Mesh, Node, Primitive, Scene};
use crate::toolkit::Job;
use crate::vfs::Entry;

/// The kind of liquid whose vertices lie right above the ground's.
const FOLLOWS_GROUND: u32 = 4;
/// A cell's two triangles, by corner.
const CELL: [[(usize, usize); 3]; 2] = [[(0, 0), (1, 0), (1, 1)], [(0, 0), (1, 1), (0, 1)]];

#[derive(Serialize)]
pub struct Terrain {
    /// What sectors and texture pages are named after.
    name: String,
    header: Mp,
    sectors: BTreeMap<String, Sec>,
}

pub fn header_of(archive: &Entry) -> Result<Entry> {
    archive
        .children()?
        .into_iter()
        .find(|member| member.has_extension(&["mp"]))
        .context("the terrain has no .mp header")
        .in_file(archive)
}

/// A sector's name ends in its column and its row, three digits each.
fn split_name(stem: &str) -> Option<(&str, [u16; 2])> {
    let (name, place) = stem.split_at_checked(stem.len().checked_sub(6)?)?;
    Some((name, [place.get(..3)?.parse().ok()?, place.get(3..)?.parse().ok()?]))
}

pub fn sector_scene(job: &Job, file: &Entry) -> Result<Scene> {
    let name = split_name(file.stem()).map_or(file.stem(), |(name, _)| name);
    let header = job.expect(
        "terrain header",
        &format!("{name}.mp"),
        file.parent().and_then(|parent| parent.find_file(&format!("{name}.mp"))),
    );
    let header = header.and_then(|header| job.tolerate(header.parse(Mp::read))).unwrap_or_else(|| {
        job.warn(format!("without its header, the greatest altitude is taken to be {}", Mp::GUESS.max_altitude));
        Mp::GUESS
    });
    let terrain =
        Terrain { name: name.to_owned(), header, sectors: [(file.stem().to_owned(), file.parse(Sec::read)?)].into() };
    Ok(terrain.scene(job, &[&Install::around(job, file)]))
}

impl Terrain {
    pub fn of_archive(archive: &Entry) -> Result<Self> {
        let header = header_of(archive)?;
        let is_own = |file: &Entry| {
            file.has_extension(&["sec"])
                && split_name(file.stem()).is_some_and(|(name, _)| name.eq_ignore_ascii_case(header.stem()))
        };
        let files = archive.children()?.into_iter().filter(is_own);
        let sectors =
            files.map(|file| Ok((file.stem().to_lowercase(), file.parse(Sec::read)?))).collect::<Result<_>>()?;
        Ok(Self { name: header.stem().to_owned(), header: header.parse(Mp::read)?, sectors })
    }

    fn sector_name(&self, [x, y]: [usize; 2]) -> String {
        format!("{}{x:03}{y:03}", self.name.to_lowercase())
    }

    fn point(&self, sector: [usize; 2], [column, row]: [usize; 2], vertex: Vertex) -> Vec3 {
        let shift = Vec2::from(vertex.shift.map(f32::from)) / 252.0;
        let place = Vec2::new((sector[0] * CELLS + column) as f32, (sector[1] * CELLS + row) as f32) + shift;
        place.extend(f32::from(vertex.height) * self.header.max_altitude / 65534.0)
    }

    /// The height of the ground, liquids aside. Vertices are displaced, so the point may lie in a neighbouring cell.
    pub fn ground(&self, at: Vec2) -> Option<f32> {
        let around = |coordinate: f32| (coordinate as usize).saturating_sub(1)..=(coordinate as usize).min(1 << 20) + 1;
        let cells = around(at.x).flat_map(|x| around(at.y).map(move |y| [x, y]));
        let triangles = cells.filter_map(|cell| {
            let (place, [column, row]) = (cell.map(|index| index / CELLS), cell.map(|index| index % CELLS));
            let sector = self.sectors.get(&self.sector_name(place))?;
            let corner = |(i, j): (usize, usize)| {
                self.point(place, [column + i, row + j], sector.ground[(row + j) * (CELLS + 1) + column + i])
            };
            Some(CELL.map(|triangle| triangle.map(corner)))
        });
        let heights = triangles.flatten().map(|[a, b, c]| {
            let (ab, ac, offset) = ((b - a).truncate(), (c - a).truncate(), at - a.truncate());
            let (v, w) = (offset.perp_dot(ac) / ab.perp_dot(ac), ab.perp_dot(offset) / ab.perp_dot(ac));
            (v.min(w).min(1.0 - v - w), a.z + v * (b.z - a.z) + w * (c.z - a.z))
        });
        heights.filter(|(_, height)| height.is_finite()).max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, height)| height)
    }

    /// Its pages are sought in each of the installs.
    pub fn scene(&self, job: &Job, installs: &[&Install]) -> Scene {
        let Mp { sectors_x, sectors_y, .. } = self.header;
        if (self.sectors.len() as u64) < u64::from(sectors_x) * u64::from(sectors_y) && self.sectors.len() != 1 {
            job.warn(format!("the terrain has only {} of its {sectors_x}x{sectors_y} sectors", self.sectors.len()));
        }
        let (mut scene, mut pages) = (Scene::named(&self.name), Pages::new(job, installs, &self.name, &self.header));
        let root = Some(scene.add_node(Node::named(&self.name, None)));
        for (name, sector) in &self.sectors {
            let place = split_name(name).map_or([0, 0], |(_, place)| place.map(usize::from));
            for (is_liquid, label) in [(false, name.clone()), (true, format!("{name}.liquid"))] {
                let layer = self.layer(&pages, place, sector, is_liquid).into_iter();
                let primitives: Vec<_> = layer.map(|(look, tiles)| pages.painted(&mut scene, look, tiles)).collect();
                if !primitives.is_empty() {
                    scene.place(Mesh::new(label, primitives), root, None);
                }
            }
        }
        scene
    }

    /// The ground or the liquids of a sector. Tiles share no vertices, as their UVs differ.
    fn layer(&self, pages: &Pages, place: [usize; 2], sector: &Sec, is_liquid: bool) -> BTreeMap<Look, Primitive> {
        let tiles = if is_liquid { &sector.liquid_tiles } else { &sector.ground_tiles };
        let mut primitives: BTreeMap<Look, Primitive> = BTreeMap::new();
        for (index, &word) in tiles.iter().enumerate().filter(|(_, word)| **word != NONE) {
            let liquid = sector.liquid_materials.get(index).copied().filter(|&material| is_liquid && material != NONE);
            if is_liquid && liquid.is_none() {
                continue;
            }
            let material = liquid.and_then(|liquid| self.header.materials.get(usize::from(liquid)));
            let (page, uvs) = pages.tile(word);
            let Primitive { vertices, indices, .. } = primitives.entry(Look { page, liquid }).or_default();
            let first = vertices.positions.len() as u32;
            vertices.uvs.entry(0).or_default().extend(uvs);
            for corner in 0..9 {
                let [column, row] = [index % TILES * 2 + corner % 3, index / TILES * 2 + corner / 3];
                let number = row * (CELLS + 1) + column;
                let mut vertex = sector.ground[number];
                if is_liquid {
                    let follows = material.is_some_and(|material| material.kind == FOLLOWS_GROUND);
                    let shift = if follows { vertex.shift } else { [0; 2] };
                    vertex = sector.liquid[number];
                    vertex.shift = shift;
                }
                vertices.positions.push(self.point(place, [column, row], vertex));
                vertices.normals.push(vertex.normal());
            }
            for (i, j) in [(0, 0), (1, 0), (0, 1), (1, 1)] {
                indices.extend(CELL.as_flattened().iter().map(|(di, dj)| first + ((j + dj) * 3 + i + di) as u32));
            }
        }
        primitives
    }
}
