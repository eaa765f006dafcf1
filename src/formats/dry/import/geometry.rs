//! An MDL's geometries as one mesh, with a primitive for each.

use anyhow::Result;
use glam::Vec4;

use super::wardrobe::Look;
use crate::binary::limits::Tally;
use crate::binary::vertex::{Buffer, Usage};
use crate::binary::{pick, vertex};
use crate::formats::dry::files::mdl::{Geometry, Mdl, PrimitiveType};
use crate::scene::{Influence, Mesh, MorphTarget, Primitive, Topology, Vertices, fan_as_list, strip_as_list};
use crate::toolkit::Job;

/// `look` gives that of a geometry by its number.
pub fn mesh(job: &Job, name: &str, model: &Mdl, size: &mut Tally, look: impl Fn(usize) -> Look) -> Result<Mesh> {
    size.add(model.morphs.len() * (model.vertex_buffers.len() + model.geometries.len()))?;
    let mut buffers = vertex_buffers(model)?;
    let level = job.lod(model.geometries.iter().map(|geometry| geometry.lods.len()).max().unwrap_or(0));
    let mut mesh = Mesh::new(name, Vec::new());
    mesh.targets =
        model.morphs.iter().map(|morph| MorphTarget { name: morph.name.clone(), weight: morph.weight }).collect();
    for (slot, geometry) in model.geometries.iter().enumerate() {
        let Some(lod) = geometry.lods.get(level).or(geometry.lods.last()) else { continue };
        let (topology, indices) = as_list(lod.primitive, model.indices(lod)?);
        let mut primitive = match buffers.as_mut_slice() {
            // Nothing shares the buffer, so it needs no copy.
            [only] if model.geometries.len() == 1 => Primitive::of_all(std::mem::take(only), indices, None)?,
            shared => Primitive::cut_from(pick(shared, lod.vertex_buffer, "vertex buffer")?, &indices, None)?,
        };
        primitive.topology = topology;
        size.add(primitive.indices.len() + primitive.vertices.morphs.iter().map(Vec::len).sum::<usize>())?;
        map_bones(&mut primitive.vertices, geometry);
        look(slot).put_on(&mut primitive);
        mesh.primitives.push(primitive);
    }
    Ok(mesh)
}

fn vertex_buffers(model: &Mdl) -> Result<Vec<Vertices>> {
    let mut buffers = Vec::new();
    for stored in &model.vertex_buffers {
        let buffer = Buffer {
            elements: &stored.layout.elements,
            stride: vertex::packed_size(&stored.layout.elements),
            data: &stored.data,
            big_endian: false,
        };
        let mut vertices = Vertices { morphs: vec![Vec::new(); model.morphs.len()], ..Vertices::default() };
        vertices.fill_from(&buffer)?;
        if let Some((joints, weights)) = buffer.column(Usage::Joints).zip(buffer.column(Usage::Weights)) {
            let four = |(joints, weights): (Vec4, Vec4)| {
                (0..4).map(|slot| Influence { joint: joints[slot] as u32, weight: weights[slot] }).collect()
            };
            vertices.influences = joints.zip(weights).map(four).collect();
        }
        buffers.push(vertices);
    }
    for (target, morph) in model.morphs.iter().enumerate() {
        for moved in &morph.buffers {
            pick(&buffers, moved.vertex_buffer, "vertex buffer")?;
            buffers[moved.vertex_buffer].morphs[target].extend_from_slice(&moved.deltas);
        }
    }
    Ok(buffers)
}

/// One shared vertex buffer can mean different bones in each geometry.
fn map_bones(vertices: &mut Vertices, geometry: &Geometry) {
    for influence in vertices.influences.iter_mut().flatten().filter(|_| !geometry.bone_mapping.is_empty()) {
        influence.joint = geometry.bone_mapping.get(influence.joint as usize).copied().unwrap_or(u32::MAX);
    }
}

/// Strips and fans as plain lists.
fn as_list(primitive: PrimitiveType, indices: &[u32]) -> (Topology, Vec<u32>) {
    match primitive {
        PrimitiveType::Triangles => (Topology::Triangles, indices.to_vec()),
        PrimitiveType::Lines => (Topology::Lines, indices.to_vec()),
        PrimitiveType::Points => (Topology::Points, indices.to_vec()),
        PrimitiveType::LineStrip => (Topology::Lines, indices.windows(2).flatten().copied().collect()),
        PrimitiveType::TriangleStrip => (Topology::Triangles, strip_as_list(indices)),
        PrimitiveType::TriangleFan => (Topology::Triangles, fan_as_list(indices)),
    }
}
