//! What an edited mesh takes over from its original, since editors drop what they do not know.

use std::cell::OnceCell;
use std::collections::{BTreeMap, BTreeSet, HashSet};

use glam::{Vec2, Vec3, Vec4};
use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::{Edits, packing};
use crate::binary::vertex::{Element, Usage};
use crate::scene::{Primitive, Scene, Space, Vertices};

/// A place, and a little of its normal and UV to tell apart the sides of a seam; then a primitive and a vertex.
type Corner = GeomWithData<[f32; 8], (usize, usize)>;

/// An original's scene, in the same space as the edit.
pub struct Original<'a> {
    pub scene: &'a Scene,
    pub primitives: &'a [Primitive],
    corners: OnceCell<RTree<Corner>>,
    /// A length that is nothing beside the model's size.
    hair: f32,
}

fn is_usable(point: &[f32]) -> bool {
    point.iter().all(|part| part.abs() < 1e17)
}

/// Blender numbers a name that it has seen before.
pub fn without_copy_number(name: &str) -> &str {
    let is_number = |digits: &str| digits.len() == 3 && digits.bytes().all(|digit| digit.is_ascii_digit());
    name.rsplit_once('.').filter(|parts| is_number(parts.1)).map_or(name, |parts| parts.0)
}

impl<'a> Original<'a> {
    pub fn of(scene: &'a Scene) -> Self {
        let primitives = scene.meshes.first().map_or(&[][..], |mesh| &mesh.primitives);
        let positions = primitives.iter().flat_map(|primitive| &primitive.vertices.positions);
        let sizes = positions.filter(|point| is_usable(point.as_ref())).map(|point| point.abs().max_element());
        Self { scene, primitives, corners: OnceCell::new(), hair: sizes.fold(0.0, f32::max) * 1e-5 }
    }

    /// The numbers of the primitives whose material has this name.
    pub fn wearing(&self, material: &str) -> Vec<usize> {
        let named = |name: &str| -> Vec<usize> {
            let wears = |&number: &usize| self.scene.material_name(self.primitives[number].material) == name;
            (0..self.primitives.len()).filter(wears).collect()
        };
        Some(named(material)).filter(|found| !found.is_empty()).unwrap_or_else(|| named(without_copy_number(material)))
    }

    fn key(&self, vertices: &Vertices, index: usize) -> [f32; 8] {
        let small = |part: f32| if part.is_finite() { part.clamp(-64.0, 64.0) * self.hair } else { 0.0 };
        let normal = vertices.normals.get(index).map_or(Vec3::ZERO, |normal| normal.map(small));
        let uv = vertices.uvs.values().next().and_then(|uvs| uvs.get(index)).map_or(Vec2::ZERO, |uv| uv.map(small));
        let at = vertices.positions[index];
        [at.x, at.y, at.z, normal.x, normal.y, normal.z, uv.x, uv.y]
    }

    /// Fits edited vertices to an original's layout. A colour set that they lack comes from the nearest original vertex.
    pub fn adopt(&self, vertices: &mut Vertices, elements: &[Element], space: Space, as_light: bool, edits: &Edits) {
        let sets = packing::sets(elements, Usage::Color);
        let is_whole =
            vertices.stray_colors.is_empty() && sets.iter().all(|set| vertices.shader_colors.contains_key(set));
        let old = if is_whole || sets.is_empty() { BTreeMap::new() } else { self.colors_near(vertices, &sets) };
        number_strays(vertices, &old);
        vertices.store_colors(space, as_light, edits);
        vertices.fit(elements, edits);
        for (set, colors) in old {
            vertices.shader_colors.entry(set).or_insert_with(|| {
                edits.warn("it lacks vertex colours that the original has; took those of the nearest original vertex");
                colors
            });
        }
    }

    fn colors_near(&self, vertices: &Vertices, sets: &BTreeSet<u32>) -> BTreeMap<u32, Vec<Vec4>> {
        let corners = self.corners.get_or_init(|| {
            let all =
                self.primitives.iter().map(|primitive| &primitive.vertices).enumerate().flat_map(|(number, own)| {
                    (0..own.positions.len()).map(move |index| Corner::new(self.key(own, index), (number, index)))
                });
            tree_of(all)
        });
        let nearest = |index: usize| {
            let key = Some(self.key(vertices, index)).filter(|key| is_usable(key))?;
            corners.nearest_neighbor(key).map(|corner| corner.data)
        };
        let donors: Vec<Option<(usize, usize)>> = (0..vertices.positions.len()).map(nearest).collect();
        let colors = |set: u32| {
            let color = |(number, index): (usize, usize)| {
                let own = &self.primitives[number].vertices;
                own.shader_colors.get(&set).unwrap_or(&own.colors).get(index).copied()
            };
            donors.iter().map(|donor| donor.and_then(color).unwrap_or(Vec4::ONE)).collect()
        };
        sets.iter().map(|&set| (set, colors(set))).collect()
    }

    /// For each face of an edited primitive, that of the `candidates` which has the nearest face.
    pub fn nearest_owners(&self, edited: &Primitive, candidates: &[usize]) -> Vec<usize> {
        let faces = candidates
            .iter()
            .flat_map(|&number| middles(&self.primitives[number]).map(move |middle| GeomWithData::new(middle, number)));
        let faces = tree_of(faces);
        let owner = |middle: [f32; 3]| is_usable(&middle).then(|| faces.nearest_neighbor(middle)).flatten();
        middles(edited).map(|middle| owner(middle).map_or(candidates[0], |face| face.data)).collect()
    }
}

/// Each stray set gets the number of the original set that it is most like.
fn number_strays(vertices: &mut Vertices, old: &BTreeMap<u32, Vec<Vec4>>) {
    const MOST_SETS: usize = 16;
    let mut pairs: Vec<(f32, usize, u32)> = Vec::new();
    for (number, stray) in vertices.stray_colors.iter().enumerate().take(MOST_SETS) {
        let distance = |colors: &[Vec4]| stray.iter().zip(colors).map(|(one, other)| one.distance(*other)).sum();
        pairs.extend(old.iter().map(|(&set, colors)| (distance(colors), number, set)));
    }
    pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
    for (_, number, set) in pairs {
        if !vertices.stray_colors[number].is_empty() {
            vertices.shader_colors.entry(set).or_insert_with(|| std::mem::take(&mut vertices.stray_colors[number]));
        }
    }
    vertices.stray_colors.retain(|colors| !colors.is_empty());
}

/// Equal points would make every search visit them all.
fn tree_of<const N: usize, T>(
    points: impl Iterator<Item = GeomWithData<[f32; N], T>>,
) -> RTree<GeomWithData<[f32; N], T>> {
    let mut seen = HashSet::new();
    RTree::bulk_load(
        points.filter(|point| is_usable(point.geom()) && seen.insert(point.geom().map(f32::to_bits))).collect(),
    )
}

fn middles(primitive: &Primitive) -> impl Iterator<Item = [f32; 3]> {
    primitive.indices.chunks_exact(primitive.topology.corners()).map(|face| {
        let corners = face.iter().filter_map(|&index| primitive.vertices.positions.get(index as usize));
        (corners.sum::<Vec3>() / face.len() as f32).into()
    })
}
