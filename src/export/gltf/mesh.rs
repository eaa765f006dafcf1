//! Meshes, their weights and their morph targets.

use std::collections::BTreeMap;

use glam::{Vec3, Vec4};
use gltf_json::buffer::Target;
use gltf_json::mesh::{Mode, MorphTarget, Semantic};
use gltf_json::validation::Checked::Valid;
use gltf_json::{Accessor, Index};

use super::writer::{Writer, extras, index, name};
use crate::scene::{Delta, Influences, Mesh, Primitive, Topology};

const VERTICES: Option<Target> = Some(Target::ArrayBuffer);

impl<'a> Writer<'a> {
    pub(super) fn mesh(&mut self, mesh: &'a Mesh) {
        let primitives = mesh.primitives.iter().map(|primitive| self.primitive(primitive)).collect();
        let (mut notes, mut weights) = (mesh.extras.clone(), None);
        if !mesh.targets.is_empty() {
            notes["targetNames"] = mesh.targets.iter().map(|target| target.name.as_str()).collect();
            weights = Some(mesh.targets.iter().map(|target| target.weight).collect());
        }
        self.root.push(gltf_json::Mesh {
            name: name(&mesh.name),
            primitives,
            weights,
            extras: extras(&notes),
            extensions: None,
        });
    }

    /// One shape in several materials is stored once.
    fn primitive(&mut self, primitive: &'a Primitive) -> gltf_json::mesh::Primitive {
        let positions = &primitive.vertices.positions;
        let key = (positions.len(), primitive.indices.len(), crc32fast::hash(bytemuck::cast_slice(positions)));
        let is_alike = |other: &Primitive| {
            (other.topology, &other.indices, &other.vertices)
                == (primitive.topology, &primitive.indices, &primitive.vertices)
        };
        let known = self.shapes.get(&key).filter(|known| is_alike(known.0)).map(|known| known.1.clone());
        let shape = known.unwrap_or_else(|| self.shape(primitive));
        self.shapes.insert(key, (primitive, shape.clone()));
        gltf_json::mesh::Primitive {
            material: primitive.material.map(index),
            extras: extras(&primitive.extras),
            ..shape
        }
    }

    fn shape(&mut self, primitive: &'a Primitive) -> gltf_json::mesh::Primitive {
        let vertices = &primitive.vertices;
        let count = vertices.positions.len();
        let positions = self.dense(&vertices.positions, VERTICES);
        let mut attributes = vec![(Semantic::Positions, self.bounded(positions, vertices.positions.iter().copied()))];
        if !vertices.normals.is_empty() {
            attributes.push((Semantic::Normals, self.dense(&vertices.normals, VERTICES)));
        }
        for (semantic, values) in [(Semantic::Tangents, &vertices.tangents), (Semantic::Colors(0), &vertices.colors)] {
            if !values.is_empty() {
                attributes.push((semantic, self.dense(values, VERTICES)));
            }
        }
        for (set, uvs) in (0..).zip(vertices.uvs.values()) {
            attributes.push((Semantic::TexCoords(set), self.dense(uvs, VERTICES)));
        }
        for (set, colors) in &vertices.shader_colors {
            attributes.push((Semantic::Extras(format!("SHADER_COLOR_{set}")), self.dense(colors, VERTICES)));
        }
        for set in 0..vertices.influences.iter().map(Influences::len).max().unwrap_or(0).div_ceil(4) {
            attributes.extend(self.weight_set(&vertices.influences, set));
        }
        let indices = if count <= usize::from(u16::MAX) {
            self.dense(
                primitive.indices.iter().map(|&index| index as u16).collect::<Vec<_>>(),
                Some(Target::ElementArrayBuffer),
            )
        } else {
            self.dense(&primitive.indices, Some(Target::ElementArrayBuffer))
        };
        let mut idle = None;
        let targets: Vec<MorphTarget> =
            vertices.morphs.iter().map(|deltas| self.target(count, deltas, &mut idle)).collect();
        gltf_json::mesh::Primitive {
            attributes: attributes
                .into_iter()
                .map(|(semantic, accessor)| (Valid(semantic), accessor))
                .collect::<BTreeMap<_, _>>(),
            indices: Some(indices),
            material: None,
            mode: Valid(match primitive.topology {
                Topology::Points => Mode::Points,
                Topology::Lines => Mode::Lines,
                Topology::Triangles => Mode::Triangles,
            }),
            targets: (!targets.is_empty()).then_some(targets),
            extensions: None,
            extras: None,
        }
    }

    fn bounded(&mut self, accessor: Index<Accessor>, points: impl Iterator<Item = Vec3>) -> Index<Accessor> {
        let (min, max) =
            points.fold((Vec3::INFINITY, Vec3::NEG_INFINITY), |(min, max), point| (min.min(point), max.max(point)));
        self.set_bounds(accessor, &min.to_array(), &max.to_array())
    }

    fn weight_set(&mut self, influences: &[Influences], set: usize) -> [(Semantic, Index<Accessor>); 2] {
        let four = |all: &Influences| {
            [0, 1, 2, 3].map(|slot| all.get(set * 4 + slot).map_or((0, 0.0), |one| (one.joint, one.weight)))
        };
        let (joints, weights): (Vec<[u16; 4]>, Vec<Vec4>) = influences
            .iter()
            .map(four)
            .map(|four| (four.map(|one| one.0 as u16), Vec4::from(four.map(|one| one.1))))
            .unzip();
        let joints = if joints.as_flattened().iter().all(|&joint| joint < 256) {
            self.dense(joints.iter().map(|four| four.map(|joint| joint as u8)).collect::<Vec<_>>(), VERTICES)
        } else {
            self.dense(joints, VERTICES)
        };
        [(Semantic::Joints(set as u32), joints), (Semantic::Weights(set as u32), self.dense(weights, VERTICES))]
    }

    /// `idle` is the accessor that all of a primitive's targets share which do not move it.
    fn target(&mut self, count: usize, deltas: &[Delta], idle: &mut Option<Index<Accessor>>) -> MorphTarget {
        let moved = |part: fn(&Delta) -> Vec3| -> Vec<(u32, Vec3)> {
            deltas.iter().map(|delta| (delta.vertex, part(delta))).filter(|(_, change)| *change != Vec3::ZERO).collect()
        };
        let (shifts, turns) = (moved(|delta| delta.position), moved(|delta| delta.normal));
        let mut write_positions = || {
            let accessor = self.mostly_zero(count, &shifts, VERTICES);
            self.bounded(
                accessor,
                shifts.iter().map(|shift| shift.1).chain((shifts.len() < count).then_some(Vec3::ZERO)),
            )
        };
        let positions = if shifts.is_empty() { *idle.get_or_insert_with(write_positions) } else { write_positions() };
        let normals = (!turns.is_empty()).then(|| self.mostly_zero(count, &turns, VERTICES));
        MorphTarget { positions: Some(positions), normals, tangents: None }
    }
}
