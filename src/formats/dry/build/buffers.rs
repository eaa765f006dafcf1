//! Geometries into shared vertex and index buffers, with their morphs.

use anyhow::Result;

use super::slots::Slot;
use crate::binary::Writer;
use crate::binary::vertex::packed_size;
use crate::formats::dry::files::mdl::{Geometry, Lod, MASK_BITS, Mdl, MorphBuffer, PrimitiveType, VertexBuffer};
use crate::scene::{Delta, Primitive, Topology};
use crate::toolkit::packing;

/// Phones take no indices of more than 16 bits, so a buffer is only larger where one geometry is.
const SHORT_BUFFER: usize = 0xffff;

pub fn fill(model: &mut Mdl, slots: Vec<Slot>) -> Result<()> {
    for Slot { parts, layout, mapping, .. } in slots {
        let count: usize = parts.iter().map(|part| part.vertices.positions.len()).sum();
        let has_room = |last: &VertexBuffer| last.layout == layout && last.vertex_count + count <= SHORT_BUFFER;
        if !model.vertex_buffers.last().is_some_and(has_room) {
            model.vertex_buffers.push(VertexBuffer {
                vertex_count: 0,
                layout,
                morph_range: [0; 2],
                data: Default::default(),
            });
            model.index_buffers.push(Default::default());
        }
        let buffer = model.vertex_buffers.len() - 1;
        let lod = Lod {
            distance: 0.0,
            primitive: match parts.first().map(|part| part.topology).unwrap_or_default() {
                Topology::Triangles => PrimitiveType::Triangles,
                Topology::Lines => PrimitiveType::Lines,
                Topology::Points => PrimitiveType::Points,
            },
            vertex_buffer: buffer,
            index_buffer: buffer,
            index_start: model.index_buffers[buffer].len(),
            index_count: parts.iter().map(|part| part.indices.len()).sum(),
        };
        for mut part in parts {
            for one in part.vertices.influences.iter_mut().flatten().filter(|_| !mapping.is_empty()) {
                one.joint = mapping.partition_point(|&bone| bone < one.joint) as u32;
            }
            append(model, buffer, &part)?;
        }
        model.geometries.push(Geometry { bone_mapping: mapping, lods: vec![lod] });
    }
    Ok(())
}

fn append(model: &mut Mdl, number: usize, part: &Primitive) -> Result<()> {
    let (buffer, vertices) = (&mut model.vertex_buffers[number], &part.vertices);
    let (first, elements) = (buffer.vertex_count as u32, &buffer.layout.elements);
    let mut w = Writer { bytes: std::mem::take(&mut buffer.data.0), ..Writer::default() };
    let value = |element, index| vertices.element(element, index);
    packing::pack(&mut w, elements, packed_size(elements), vertices.positions.len(), value)?;
    (buffer.data.0, buffer.vertex_count) = (w.bytes, buffer.vertex_count + vertices.positions.len());
    model.index_buffers[number].0.extend(part.indices.iter().map(|index| index + first));

    // The engine misreads the deltas if the mask names an element that the buffer lacks.
    let mask = 1 | u32::from(elements.contains(&MASK_BITS[1])) << 1;
    for (morph, deltas) in model.morphs.iter_mut().zip(&vertices.morphs).filter(|(_, deltas)| !deltas.is_empty()) {
        if morph.buffers.last().is_none_or(|last| last.vertex_buffer != number) {
            morph.buffers.push(MorphBuffer { vertex_buffer: number, mask, deltas: Default::default() });
        }
        let last = morph.buffers.len() - 1;
        for delta in deltas.iter().map(|delta| Delta { vertex: delta.vertex + first, ..*delta }) {
            morph.buffers[last].deltas.0.push(delta);
            let [start, count] = buffer.morph_range;
            let (start, end) = if count == 0 { (delta.vertex, 0) } else { (start.min(delta.vertex), start + count) };
            buffer.morph_range = [start, end.max(delta.vertex + 1) - start];
        }
    }
    Ok(())
}
