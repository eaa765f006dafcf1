//! Meshes and their morph targets.

use std::collections::BTreeMap;

use glam::{Vec3, Vec3A, Vec4};
use gltf_json::buffer::Target;
use gltf_json::mesh::{Mode, MorphTarget, Semantic};
use gltf_json::validation::Checked::Valid;

use super::buffer::index_type;
use super::tables::Id;
use super::writer::{Writer, extras, index, name};
use crate::plain::rounding::ROUNDER;
use crate::scene::{Delta, Mesh, Primitive, Topology};

const VERTICES: Target = Target::ArrayBuffer;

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
        let key = (
            positions.len(),
            primitive.indices.len(),
            crc32fast::hash(bytemuck::cast_slice(&positions[..positions.len().min(512)])),
        );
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
        if !vertices.tangents.is_empty() {
            attributes.push((Semantic::Tangents, self.dense(&vertices.tangents, VERTICES)));
        }
        if !vertices.colors.is_empty() {
            attributes.push((Semantic::Colors(0), self.colors(&vertices.colors)));
        }
        for (set, uvs) in (0..).zip(vertices.uvs.values()) {
            attributes.push((Semantic::TexCoords(set), self.dense(uvs, VERTICES)));
        }
        for (set, colors) in &vertices.shader_colors {
            attributes.push((Semantic::Extras(format!("SHADER_COLOR_{set}")), self.colors(colors)));
        }
        attributes.extend(self.weight_sets(&vertices.influences));
        let (all, target) = (&primitive.indices, Target::ElementArrayBuffer);
        let indices = match index_type(count).0 {
            1 => self.dense(all.iter().map(|&index| index as u8).collect::<Vec<_>>(), target),
            2 => self.dense(all.iter().map(|&index| index as u16).collect::<Vec<_>>(), target),
            _ => self.dense(all, target),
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

    fn bounded(&mut self, accessor: Id, points: impl Iterator<Item = Vec3>) -> Id {
        let widen = |(min, max): (Vec3A, Vec3A), point: Vec3A| (min.min(point), max.max(point));
        let (min, max) = points.map(Vec3A::from).fold((Vec3A::INFINITY, Vec3A::NEG_INFINITY), widen);
        self.set_bounds(accessor, &min.to_array(), &max.to_array())
    }

    /// As bytes, where those say the same.
    fn colors(&mut self, colors: &'a [Vec4]) -> Id {
        let mut worst = Vec4::ZERO;
        let narrow = |&color: &Vec4| {
            let rounded = color.clamp(Vec4::ZERO, Vec4::ONE) * 255.0 + ROUNDER;
            worst = worst.max((rounded - ROUNDER - color * 255.0).abs());
            rounded.to_array().map(|part| part.to_bits() as u8)
        };
        let bytes: Vec<[u8; 4]> = colors.iter().map(narrow).collect();
        if worst.max_element() < 1e-4 { self.shares(bytes) } else { self.dense(colors, VERTICES) }
    }

    /// `idle` is the accessor that all of a primitive's targets share which do not move it.
    fn target(&mut self, count: usize, deltas: &[Delta], idle: &mut Option<Id>) -> MorphTarget {
        let moved = |part: fn(&Delta) -> Vec3| -> Vec<(u32, Vec3)> {
            let mut moved: Vec<(u32, Vec3)> = deltas.iter().map(|delta| (delta.vertex, part(delta))).collect();
            moved.retain(|(_, change)| *change != Vec3::ZERO);
            moved
        };
        let has_turns = deltas.iter().any(|delta| delta.normal != Vec3::ZERO);
        let shifts = moved(|delta| delta.position);
        let mut write_positions = || {
            let accessor = self.mostly_zero(count, &shifts, Some(VERTICES), false);
            self.bounded(
                accessor,
                shifts.iter().map(|shift| shift.1).chain((shifts.len() < count).then_some(Vec3::ZERO)),
            )
        };
        let positions = if shifts.is_empty() { *idle.get_or_insert_with(write_positions) } else { write_positions() };
        let normals = has_turns.then(|| self.mostly_zero(count, &moved(|delta| delta.normal), Some(VERTICES), false));
        MorphTarget { positions: Some(positions), normals, tangents: None }
    }
}
