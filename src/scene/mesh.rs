//! Geometry.

use std::collections::BTreeMap;
use std::hash::Hash;

use anyhow::{Result, ensure};
use glam::{Mat3, Mat4, Vec2, Vec3, Vec4};

use super::{Extras, Hidden, Space};
use crate::plain::{Delta, Influence, Influences};

#[derive(Clone, Default)]
pub struct Mesh {
    pub name: String,
    pub primitives: Vec<Primitive>,
    pub targets: Vec<MorphTarget>,
    pub extras: Extras,
}

#[derive(Clone)]
pub struct MorphTarget {
    pub name: String,
    pub weight: f32,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Topology {
    Points,
    Lines,
    #[default]
    Triangles,
}

#[derive(Clone, Default)]
pub struct Primitive {
    pub vertices: Vertices,
    pub topology: Topology,
    pub indices: Vec<u32>,
    pub material: Option<usize>,
    pub hidden: Option<Hidden>,
    pub extras: Extras,
}

/// Parallel arrays. One that a mesh lacks is empty.
#[derive(Clone, Default, PartialEq)]
pub struct Vertices {
    pub positions: Vec<Vec3>,
    pub normals: Vec<Vec3>,
    /// `w` has glTF's meaning already; no axis map changes it.
    pub tangents: Vec<Vec4>,
    /// By the source's set number. The exporter counts them from 0 without gaps.
    pub uvs: BTreeMap<u32, Vec<Vec2>>,
    /// Multiplies the base colour.
    pub colors: Vec<Vec4>,
    /// Of `colors`. The repair pass makes them linear.
    pub color_space: Space,
    /// Colour sets that only a game's shader understands, by set number.
    pub shader_colors: BTreeMap<u32, Vec<Vec4>>,
    /// A glTF's further colour sets. Blender writes the shader's so, in any order and without their numbers.
    pub stray_colors: Vec<Vec<Vec4>>,
    pub influences: Vec<Influences>,
    /// For each of the mesh's targets, the vertices it moves.
    pub morphs: Vec<Vec<Delta>>,
}

impl Mesh {
    pub fn new(name: impl Into<String>, primitives: Vec<Primitive>) -> Self {
        Self { name: name.into(), primitives, ..Self::default() }
    }
}

impl MorphTarget {
    pub fn named(name: impl Into<String>) -> Self {
        Self { name: name.into(), weight: 0.0 }
    }
}

impl Topology {
    pub fn corners(self) -> usize {
        match self {
            Self::Points => 1,
            Self::Lines => 2,
            Self::Triangles => 3,
        }
    }
}

/// Each three neighbours of a strip as a triangle, all facing one way.
pub fn strip_as_list(indices: &[u32]) -> Vec<u32> {
    indices.windows(3).enumerate().flat_map(|(step, three)| [three[step % 2], three[1 - step % 2], three[2]]).collect()
}

pub fn fan_as_list(indices: &[u32]) -> Vec<u32> {
    indices.windows(3).flat_map(|three| [indices[0], three[1], three[2]]).collect()
}

impl Primitive {
    pub fn triangles(vertices: Vertices, indices: Vec<u32>, material: Option<usize>) -> Self {
        Self { vertices, indices, material, ..Self::default() }
    }

    /// Triangles over a buffer that nothing else uses, which needs no copy.
    pub fn of_all(vertices: Vertices, indices: Vec<u32>, material: Option<usize>) -> Result<Self> {
        vertices.reach_of(&indices).map(|_| Self::triangles(vertices, indices, material))
    }

    /// Triangles over just those of a shared buffer's vertices that they use.
    pub fn cut_from(shared: &Vertices, indices: &[u32], material: Option<usize>) -> Result<Self> {
        let low = indices.iter().copied().min().map_or(0, |low| low as usize);
        let end = shared.reach_of(indices)?;
        // Counted from 1, so that 0 is a vertex that no face uses.
        let mut renumbered = vec![0; end - low];
        indices.iter().for_each(|&index| renumbered[index as usize - low] = 1);
        let mut kept = Vec::with_capacity(renumbered.len().min(indices.len()));
        for (old, new) in renumbered.iter_mut().enumerate().filter(|(_, new)| **new > 0) {
            kept.push(old + low);
            *new = kept.len() as u32;
        }
        let renumber = |index: u32| renumbered.get((index as usize).checked_sub(low)?)?.checked_sub(1);
        let morph = |deltas: &Vec<Delta>| {
            deltas.iter().filter_map(|delta| Some(Delta { vertex: renumber(delta.vertex)?, ..*delta })).collect()
        };
        let vertices = Vertices { morphs: shared.morphs.iter().map(morph).collect(), ..shared.gather(&kept) };
        Ok(Self::triangles(
            vertices,
            indices.iter().map(|&index| renumbered[index as usize - low] - 1).collect(),
            material,
        ))
    }

    /// For formats that index each attribute on its own: the distinct corners, and the list as indices into them.
    pub fn weld<K: Copy + Eq + Hash>(corners: impl IntoIterator<Item = K>) -> (Vec<K>, Vec<u32>) {
        let (corners, mut distinct) = (corners.into_iter(), Vec::new());
        let mut numbers = foldhash::HashMap::with_capacity_and_hasher(corners.size_hint().0 / 2, Default::default());
        let number = |corner: K| {
            *numbers.entry(corner).or_insert_with(|| {
                distinct.push(corner);
                distinct.len() as u32 - 1
            })
        };
        let indices = corners.map(number).collect();
        (distinct, indices)
    }

    pub fn triangle_count(&self) -> usize {
        if self.topology == Topology::Triangles { self.indices.len() / 3 } else { 0 }
    }

    /// Moves it for good. Its faces still show their fronts after a mirror.
    pub fn move_by(&mut self, place: Mat4) {
        let (linear, vertices) = (Mat3::from_mat4(place), &mut self.vertices);
        let (for_normals, hand) = (linear.inverse().transpose(), linear.determinant().signum());
        vertices.positions.iter_mut().for_each(|position| *position = place.transform_point3(*position));
        for delta in vertices.morphs.iter_mut().flatten() {
            let length = vertices.normals.get(delta.vertex as usize).map_or(1.0, |own| (for_normals * *own).length());
            (delta.position, delta.normal) = (linear * delta.position, for_normals * delta.normal / length);
        }
        vertices.normals.iter_mut().for_each(|normal| *normal = for_normals * *normal);
        for tangent in &mut vertices.tangents {
            *tangent = (linear * tangent.truncate()).extend(tangent.w * hand);
        }
        if hand < 0.0 {
            self.reverse_winding();
        }
    }

    pub fn bind_to(&mut self, joint: u32) {
        let wholly = [Influence { joint, weight: 1.0 }];
        self.vertices.influences = vec![wholly.as_slice().into(); self.vertices.positions.len()];
    }

    pub fn reverse_winding(&mut self) {
        if self.topology == Topology::Triangles {
            self.indices.chunks_exact_mut(3).for_each(|triangle| triangle.swap(1, 2));
        }
    }
}

impl Vertices {
    /// One past the highest index, which must be that of a vertex.
    pub fn reach_of(&self, indices: &[u32]) -> Result<usize> {
        let (end, count) = (indices.iter().copied().max().map_or(0, |high| high as usize + 1), self.positions.len());
        ensure!(end <= count, "a face refers to vertex {}, but there are {count}", end.saturating_sub(1));
        Ok(end)
    }

    /// The listed vertices, without morphs. An array that is too short for the positions is left out.
    pub fn gather(&self, kept: &[usize]) -> Self {
        fn of<T: Clone + Default>(values: &[T], count: usize, kept: &[usize]) -> Vec<T> {
            if values.len() < count {
                Vec::new()
            } else {
                kept.iter().map(|&index| values.get(index).cloned().unwrap_or_default()).collect()
            }
        }
        let count = self.positions.len();
        Self {
            positions: of(&self.positions, count, kept),
            normals: of(&self.normals, count, kept),
            tangents: of(&self.tangents, count, kept),
            uvs: self.uvs.iter().map(|(&set, uvs)| (set, of(uvs, count, kept))).collect(),
            colors: of(&self.colors, count, kept),
            color_space: self.color_space,
            shader_colors: self.shader_colors.iter().map(|(&set, colors)| (set, of(colors, count, kept))).collect(),
            stray_colors: self.stray_colors.iter().map(|colors| of(colors, count, kept)).collect(),
            influences: of(&self.influences, count, kept),
            morphs: Vec::new(),
        }
    }

    /// For each position, the mean facing of the counter-clockwise triangles around it, weighted by area.
    pub fn smooth_normals(&self, indices: &[u32]) -> Vec<Vec3> {
        let mut sums = vec![glam::DVec3::ZERO; self.positions.len()];
        for triangle in indices.as_chunks::<3>().0 {
            if let [Some(a), Some(b), Some(c)] =
                triangle.map(|index| self.positions.get(index as usize).map(|p| p.as_dvec3()))
            {
                triangle.iter().for_each(|&index| sums[index as usize] += (b - a).cross(c - a));
            }
        }
        sums.iter().map(|sum| sum.normalize_or_zero().as_vec3()).collect()
    }
}
