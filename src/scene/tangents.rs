//! The normals and tangents that glTF says a reader is to make where a file has none.

use bevy_mikktspace::{Geometry, TangentSpace};
use glam::{Vec2, Vec3, Vec4};

use super::{Delta, Primitive, Topology};

impl Primitive {
    pub fn supply_flat_normals(&mut self) {
        if self.topology != Topology::Triangles || !self.vertices.normals.is_empty() {
            return;
        }
        let of_face = |triangle: &[u32; 3]| {
            let [a, b, c] = triangle.map(|index| self.vertices.positions[index as usize].as_dvec3());
            [(b - a).cross(c - a).try_normalize().map_or(Vec3::Y, |facing| facing.as_vec3()).extend(0.0); 3]
        };
        let normals: Vec<Vec4> = self.indices.as_chunks::<3>().0.iter().flat_map(of_face).collect();
        self.vertices.normals = self.split_by(&normals).into_iter().map(Vec4::truncate).collect();
    }

    /// By MikkTSpace, in glTF's space.
    pub fn supply_tangents(&mut self) {
        let vertices = &self.vertices;
        let is_due =
            self.topology == Topology::Triangles && !vertices.normals.is_empty() && vertices.tangents.is_empty();
        let Some(uvs) = vertices.uvs.values().next().filter(|_| is_due) else { return };
        let mut corners = Corners { primitive: self, uvs, tangents: vec![Vec4::ZERO; self.indices.len()] };
        bevy_mikktspace::generate_tangents(&mut corners).ok();
        let mut tangents = corners.tangents;
        for (tangent, &index) in
            tangents.iter_mut().zip(&self.indices).filter(|(one, _)| !one.truncate().is_normalized())
        {
            *tangent = vertices.normals[index as usize].any_orthonormal_vector().extend(1.0);
        }
        self.vertices.tangents = self.split_by(&tangents);
    }

    /// Gives corners that differ in a value vertices of their own, and gives each vertex's value.
    fn split_by(&mut self, values: &[Vec4]) -> Vec<Vec4> {
        let corners =
            self.indices.iter().zip(values).map(|(&index, value)| (index, value.to_array().map(f32::to_bits)));
        let (distinct, indices) = Self::weld(corners);
        let kept: Vec<usize> = distinct.iter().map(|corner| corner.0 as usize).collect();
        let mut heirs: Vec<(u32, u32)> = distinct.iter().map(|corner| corner.0).zip(0..).collect();
        heirs.sort_unstable();
        let inherit = |delta: &Delta| {
            let (delta, first) = (*delta, heirs.partition_point(|heir| heir.0 < delta.vertex));
            let own = heirs[first..].iter().take_while(move |heir| heir.0 == delta.vertex);
            own.map(move |heir| Delta { vertex: heir.1, ..delta })
        };
        let morphs = self.vertices.morphs.iter().map(|deltas| deltas.iter().flat_map(inherit).collect()).collect();
        self.vertices = self.vertices.gather(&kept);
        (self.vertices.morphs, self.indices) = (morphs, indices);
        distinct.iter().map(|corner| corner.1.map(f32::from_bits).into()).collect()
    }
}

struct Corners<'a> {
    primitive: &'a Primitive,
    uvs: &'a [Vec2],
    tangents: Vec<Vec4>,
}

impl Corners<'_> {
    fn vertex(&self, face: usize, corner: usize) -> usize {
        self.primitive.indices[face * 3 + corner] as usize
    }
}

impl Geometry for Corners<'_> {
    fn num_faces(&self) -> usize {
        self.primitive.triangle_count()
    }

    fn num_vertices_of_face(&self, _: usize) -> usize {
        3
    }

    fn position(&self, face: usize, corner: usize) -> [f32; 3] {
        self.primitive.vertices.positions[self.vertex(face, corner)].into()
    }

    fn normal(&self, face: usize, corner: usize) -> [f32; 3] {
        self.primitive.vertices.normals[self.vertex(face, corner)].into()
    }

    /// MikkTSpace counts V upwards.
    fn tex_coord(&self, face: usize, corner: usize) -> [f32; 2] {
        let uv = self.uvs[self.vertex(face, corner)];
        [uv.x, 1.0 - uv.y]
    }

    fn set_tangent(&mut self, space: Option<TangentSpace>, face: usize, corner: usize) {
        self.tangents[face * 3 + corner] = space.map_or(Vec4::ZERO, |space| space.tangent_encoded().into());
    }
}
