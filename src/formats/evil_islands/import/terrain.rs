//! A terrain: an MPR's header and sectors as textured meshes, and the height of its ground.

use std::collections::{BTreeMap, HashMap};

use anyhow::{Context, Result};
use glam::{Vec2, Vec3};
use serde::Serialize;

use super::install::Install;
use crate::error::InFile;
use crate::formats::evil_islands::files::mp::Mp;
use crate::formats::evil_islands::files::sec::{CELLS, NONE, Sec, TILES, Vertex};
use crate::scene::{Blend, Color, Finish, Map, Mesh, Node, Primitive, Scene, Space, Surface, Tinted, UvTransform};
use crate::toolkit::Job;
use crate::vfs::Entry;

/// Pixels at a tile's edge that only pad it.
const TILE_INSET: f32 = 8.0;
const PLAIN_LIQUID: u32 = 1;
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
    Ok(terrain.scene(job, &Install::around(job, file)))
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

    fn point(&self, sector: [usize; 2], [column, row]: [usize; 2], vertex: Vertex, shifted: bool) -> Vec3 {
        let shift = if shifted { Vec2::from(vertex.shift.map(f32::from)) / 252.0 } else { Vec2::ZERO };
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
                self.point(place, [column + i, row + j], sector.ground[(row + j) * (CELLS + 1) + column + i], true)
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

    /// In the source's axes.
    pub fn scene(&self, job: &Job, install: &Install) -> Scene {
        let Mp { sectors_x, sectors_y, .. } = self.header;
        if (self.sectors.len() as u64) < u64::from(sectors_x) * u64::from(sectors_y) && self.sectors.len() != 1 {
            job.warn(format!("the terrain has only {} of its {sectors_x}x{sectors_y} sectors", self.sectors.len()));
        }
        let (mut scene, mut materials) = (Scene::named(&self.name), HashMap::new());
        let root = Some(scene.add_node(Node::named(&self.name, None)));
        for (name, sector) in &self.sectors {
            let place = split_name(name).map_or([0, 0], |(_, place)| place.map(usize::from));
            for (is_liquid, label) in [(false, name.clone()), (true, format!("{name}.liquid"))] {
                let mut primitives = self.layer(place, sector, is_liquid);
                for (&look, primitive) in &mut primitives {
                    primitive.material = Some(
                        *materials
                            .entry(look)
                            .or_insert_with(|| job.add_surface(&mut scene, self.material(job, install, look))),
                    );
                }
                if !primitives.is_empty() {
                    scene.place(Mesh::new(label, primitives.into_values().collect()), root, None);
                }
            }
        }
        scene
    }

    fn tiles_a_side(&self) -> u32 {
        self.header.texture_size / self.header.tile_size
    }

    /// The ground or the liquids of a sector. Tiles share no vertices, as their UVs differ.
    fn layer(&self, place: [usize; 2], sector: &Sec, is_liquid: bool) -> BTreeMap<Look, Primitive> {
        let (vertices, tiles) =
            if is_liquid { (&sector.liquid, &sector.liquid_tiles) } else { (&sector.ground, &sector.ground_tiles) };
        let mut primitives: BTreeMap<Look, Primitive> = BTreeMap::new();
        for (index, &tile) in tiles.iter().enumerate().filter(|(_, tile)| **tile != NONE) {
            let liquid = sector.liquid_materials.get(index).copied().filter(|&material| is_liquid && material != NONE);
            if is_liquid && liquid.is_none() {
                continue;
            }
            let page = u32::from(tile & 0x3fff) / self.tiles_a_side().pow(2);
            let primitive = primitives.entry(Look { page, liquid }).or_default();
            let first = primitive.vertices.positions.len() as u32;
            for (i, j) in (0..9).map(|corner| (corner % 3, corner / 3)) {
                let [column, row] = [index % TILES * 2 + i, index / TILES * 2 + j];
                let vertex = vertices[row * (CELLS + 1) + column];
                primitive.vertices.positions.push(self.point(place, [column, row], vertex, !is_liquid));
                primitive.vertices.normals.push(vertex.normal());
                primitive.vertices.uvs.entry(0).or_default().push(self.uv(tile, i, j));
            }
            for (i, j) in [(0, 0), (1, 0), (0, 1), (1, 1)] {
                primitive
                    .indices
                    .extend(CELL.as_flattened().iter().map(|(di, dj)| first + ((j + dj) * 3 + i + di) as u32));
            }
        }
        primitives
    }

    fn uv(&self, tile: u16, i: usize, j: usize) -> Vec2 {
        let (i, j) = (0..tile >> 14).fold((i, j), |(i, j), _| (2 - j, i));
        let (side, inset) = (self.tiles_a_side(), TILE_INSET / self.header.tile_size as f32);
        let (number, edges) = (u32::from(tile & 0x3fff) % side.pow(2), [inset, 0.5, 1.0 - inset]);
        Vec2::new((number % side) as f32 + edges[i], (number / side) as f32 + edges[j]) / side as f32
    }

    fn material(&self, job: &Job, install: &Install, Look { page, liquid }: Look) -> Surface {
        let page_name = match page.checked_sub(self.header.texture_count) {
            None => format!("{}{page:03}", self.name),
            Some(extra) => format!("{}L{extra:02}", self.name),
        };
        let stored = liquid.and_then(|liquid| self.header.materials.get(usize::from(liquid)));
        let mut material = Surface {
            clamp: [true; 2],
            ..Surface::named(liquid.map_or(page_name.clone(), |liquid| format!("liquid{liquid}.{page_name}")))
        };
        if stored.is_none_or(|stored| stored.kind != PLAIN_LIQUID) {
            let name = format!("{page_name}.mmp");
            let file = job.expect("texture", &name, install.find(&name));
            let page = file.and_then(|file| job.texture(&file));
            // A page of extra tiles holds a single row.
            let rows = page.as_ref().map_or(1.0, |map| map.width as f32 / map.height as f32);
            material.uv_transform = UvTransform::from_rows(Vec3::X, Vec3::Y * rows);
            material.base = page.map(Map::Made);
        }
        if liquid.is_some() {
            let color = stored.map_or(Vec3::ONE.extend(0.5), |stored| stored.color);
            let glow = Color::srgb(color.truncate() * stored.map_or(0.0, |stored| stored.self_illumination));
            (material.tint, material.glow) =
                (Color::new(color, Space::Srgb), Some(Tinted { color: glow, map: material.base.clone() }));
            (material.blend, material.finish) =
                (if color.w < 1.0 { Blend::Alpha } else { Blend::Opaque }, Finish::Shiny(76.0));
        }
        material
    }
}

/// What tiles of one material have in common.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Look {
    page: u32,
    liquid: Option<u16>,
}
