//! Faces, vertex attributes and morphs.

use std::collections::HashSet;

use anyhow::Result;
use glam::{Vec2, Vec3, Vec4};

use super::numbers::{LARGEST, sane, share};
use crate::binary::pick;
use crate::scene::{Mesh, Primitive, Topology, Vertices};

/// Gives the number of faces lost to corners that are not numbers.
pub fn repair(mesh: &mut Mesh, has_true_normals: bool) -> Result<usize> {
    let mut lost = 0;
    for primitive in &mut mesh.primitives {
        lost += faces(primitive)?;
        attributes(&mut primitive.vertices);
        normals(primitive);
        if !has_true_normals {
            contrary_normals(primitive);
        }
        tangents(&mut primitive.vertices);
        morphs(&mut primitive.vertices, mesh.targets.len());
    }
    mesh.primitives.retain(|primitive| !primitive.indices.is_empty());
    let mut names = HashSet::new();
    for (number, target) in mesh.targets.iter_mut().enumerate() {
        target.weight = if target.weight.is_finite() { target.weight } else { 0.0 };
        if !names.insert(target.name.clone()) {
            target.name = format!("{}.{number}", target.name);
        }
    }
    Ok(lost)
}

/// Drops faces that draw nothing, and then the vertices that no face uses.
fn faces(primitive: &mut Primitive) -> Result<usize> {
    if is_tidy(primitive) {
        return Ok(0);
    }
    let positions = &primitive.vertices.positions;
    let (mut kept, mut lost) = (Vec::with_capacity(primitive.indices.len()), 0);
    let mut used = vec![false; positions.len()];
    for face in primitive.indices.chunks_exact(primitive.topology.corners()) {
        let mut whole = true;
        for &index in face {
            whole &= sane(*pick(positions, index as usize, "vertex")?).is_some();
        }
        lost += usize::from(!whole);
        if whole && !matches!(*face, [a, b, c] if a == b || b == c || a == c) {
            kept.extend_from_slice(face);
            face.iter().for_each(|&index| used[index as usize] = true);
        }
    }
    if used.contains(&false) {
        let cut = Primitive::cut_from(&primitive.vertices, &kept, None)?;
        (primitive.vertices, primitive.indices) = (cut.vertices, cut.indices);
    } else {
        primitive.indices = kept;
    }
    Ok(lost)
}

/// Whether [`faces`] would change nothing, as in most meshes. It is told without a branch for each vertex.
fn is_tidy(Primitive { vertices, topology, indices, .. }: &Primitive) -> bool {
    let parts: &[f32] = bytemuck::cast_slice(&vertices.positions);
    let (triangles, rest) = indices.as_chunks::<3>();
    let mut used = vec![false; vertices.positions.len()];
    *topology == Topology::Triangles
        && rest.is_empty()
        && parts.iter().fold(true, |all, part| all & (part.abs() <= LARGEST))
        && triangles.iter().fold(true, |all, [a, b, c]| all & (a != b) & (b != c) & (a != c))
        && indices.iter().all(|&index| used.get_mut(index as usize).map(|used| *used = true).is_some())
        && used.iter().fold(true, |all, used| all & used)
}

fn attributes(vertices: &mut Vertices) {
    fn whole<T>(values: &mut Vec<T>, count: usize) -> bool {
        values.truncate(if values.len() < count { 0 } else { count });
        !values.is_empty()
    }
    let count = vertices.positions.len();
    whole(&mut vertices.normals, count);
    whole(&mut vertices.tangents, count);
    whole(&mut vertices.colors, count);
    whole(&mut vertices.influences, count);
    vertices.uvs.retain(|_, uvs| whole(uvs, count));
    vertices.shader_colors.retain(|_, colors| whole(colors, count));
    vertices.uvs.values_mut().flatten().filter(|uv| !uv.is_finite()).for_each(|uv| *uv = Vec2::ZERO);
    vertices.colors.iter_mut().for_each(|color| *color = color.map(share));
    vertices
        .shader_colors
        .values_mut()
        .flatten()
        .filter(|color| !color.is_finite())
        .for_each(|color| *color = Vec4::ONE);
}

/// A vector too short to have a direction gives none.
fn direction(vector: Vec3) -> Option<Vec3> {
    let square = vector.length_squared();
    (square > 1e-20 && square < f32::INFINITY).then(|| vector * square.sqrt().recip())
}

fn normals(primitive: &mut Primitive) {
    let vertices = &mut primitive.vertices;
    let mut of_faces: Option<Vec<Vec3>> = None;
    let triangles: &[u32] = if primitive.topology == Topology::Triangles { &primitive.indices } else { &[] };
    for index in 0..vertices.normals.len() {
        let fallback = || direction(of_faces.get_or_insert_with(|| vertices.smooth_normals(triangles))[index]);
        vertices.normals[index] = direction(vertices.normals[index]).or_else(fallback).unwrap_or(Vec3::Y);
    }
}

/// Some exporters write normals that point inwards throughout, or anywhere at all. The winding is trusted instead.
fn contrary_normals(primitive: &mut Primitive) {
    /// In a smaller mesh, a few creases can look like disorder.
    const FEWEST_TRIANGLES: usize = 48;
    /// Of a larger one, a sample tells as much.
    const MOST_TRIANGLES: usize = 8192;
    let vertices = &primitive.vertices;
    if vertices.normals.is_empty() || primitive.topology != Topology::Triangles {
        return;
    }
    let (mut contrary, mut total) = (0.0, 0.0);
    // An odd step, so that both halves of quads are met.
    for triangle in
        primitive.indices.as_chunks::<3>().0.iter().step_by(primitive.triangle_count() / MOST_TRIANGLES * 2 + 1)
    {
        let [a, b, c] = triangle.map(|index| vertices.positions[index as usize].as_dvec3());
        let facing = (b - a).cross(c - a);
        let (area, stored) =
            (facing.length(), triangle.iter().map(|&index| vertices.normals[index as usize]).sum::<Vec3>() / 3.0);
        total += area;
        contrary += if facing.dot(stored.as_dvec3()) < -0.1 * area { area } else { 0.0 };
    }
    if contrary > 0.9 * total {
        primitive.vertices.normals.iter_mut().for_each(|normal| *normal = -*normal);
    } else if contrary > 0.1 * total && primitive.triangle_count() >= FEWEST_TRIANGLES {
        let of_faces = vertices.smooth_normals(&primitive.indices);
        primitive
            .vertices
            .normals
            .iter_mut()
            .zip(of_faces)
            .for_each(|(normal, of_faces)| *normal = direction(of_faces).unwrap_or(*normal));
    }
}

fn tangents(vertices: &mut Vertices) {
    if vertices.normals.is_empty() || vertices.tangents.iter().all(|tangent| direction(tangent.truncate()).is_none()) {
        vertices.tangents.clear();
    }
    for (tangent, normal) in vertices.tangents.iter_mut().zip(&vertices.normals) {
        let along = direction(tangent.truncate()).unwrap_or_else(|| normal.any_orthonormal_vector());
        *tangent = along.extend(if tangent.w < 0.0 { -1.0 } else { 1.0 });
    }
}

/// Leaves each target's deltas in vertex order, one a vertex, none of them idle.
fn morphs(vertices: &mut Vertices, targets: usize) {
    vertices.morphs.resize(targets, Vec::new());
    let has_normals = !vertices.normals.is_empty();
    for deltas in &mut vertices.morphs {
        deltas.sort_by_key(|delta| delta.vertex);
        deltas.dedup_by(|later, earlier| {
            let same = later.vertex == earlier.vertex;
            if same {
                (earlier.position, earlier.normal) = (earlier.position + later.position, earlier.normal + later.normal);
            }
            same
        });
        deltas.retain_mut(|delta| {
            delta.position = sane(delta.position).unwrap_or_default();
            delta.normal = sane(delta.normal).filter(|_| has_normals).unwrap_or_default();
            (delta.vertex as usize) < vertices.positions.len()
                && (delta.position != Vec3::ZERO || delta.normal != Vec3::ZERO)
        });
    }
}
