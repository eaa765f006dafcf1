//! The layers and weights of an actor's mesh as vertices.

use anyhow::Result;

use crate::binary::vertex;
use crate::binary::vertex::{Buffer, Element, Storage, Usage};
use crate::formats::emotion_fx::files::xac_mesh::{Mesh, ORIGINAL_VERTEX, Skin};
use crate::scene::Vertices;

pub fn of(mesh: &Mesh) -> Result<Vertices> {
    let mut vertices = Vertices::default();
    for (set, layer) in (0..).zip(&mesh.layers) {
        let (usage, storage) = match layer.kind {
            0 => (Usage::Position, Storage::Float(3)),
            1 => (Usage::Normal, Storage::Float(3)),
            2 => (Usage::Tangent, Storage::Float(if layer.item_size < 16 { 3 } else { 4 })),
            3 => (Usage::Uv, Storage::Float(2)),
            4 => (Usage::Color, Storage::UnitBytes),
            6 => (Usage::Color, Storage::Float(4)),
            _ => continue,
        };
        let set = if usage == Usage::Color { vertices.shader_colors.len() as u32 } else { set };
        vertices.fill_from(&Buffer {
            elements: &[Element { usage, set, storage }],
            stride: layer.item_size,
            data: &layer.data,
            big_endian: mesh.big_endian,
        })?;
    }
    if let Some(Skin(influences)) = &mesh.skin {
        let originals = match mesh.layers.iter().find(|layer| layer.kind == ORIGINAL_VERTEX) {
            Some(layer) => vertex::indices(&layer.data, layer.item_size, mesh.big_endian)?,
            None => (0..vertices.positions.len() as u32).collect(),
        };
        vertices.influences =
            originals.iter().map(|&original| influences.get(original as usize).cloned().unwrap_or_default()).collect();
    }
    Ok(vertices)
}
