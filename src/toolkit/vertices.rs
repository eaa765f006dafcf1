//! Vertex buffers as the vertices of a scene.

use anyhow::{Result, ensure};
use glam::{Vec4, Vec4Swizzles};

use crate::binary::vertex::{Buffer, Element, Usage, packed_size};
use crate::scene::Vertices;

impl Vertices {
    /// Fills in the attributes that are lacking so far. Colours go to the shader's sets;
    /// weights are the family's matter.
    pub fn fill_from(&mut self, buffer: &Buffer) -> Result<()> {
        let size = packed_size(buffer.elements);
        ensure!(size <= buffer.stride, "a vertex of {} bytes cannot hold elements of {size}", buffer.stride);
        for (offset, Element { usage, set, storage }) in buffer.with_offsets() {
            let values = buffer.values(offset, storage);
            let scale = storage.unsigned_scale();
            let direction = |value: Vec4| scale.map_or(value, |scale| value * scale * 2.0 - 1.0);
            match usage {
                Usage::Position if self.positions.is_empty() => self.positions = values.map(Vec4::truncate).collect(),
                Usage::Normal if self.normals.is_empty() => {
                    self.normals = values.map(|value| direction(value).truncate()).collect()
                }
                Usage::Tangent if self.tangents.is_empty() => self.tangents = values.map(direction).collect(),
                Usage::Uv => {
                    self.uvs.entry(set).or_insert_with(|| values.map(Vec4::xy).collect());
                }
                Usage::Color => {
                    let colors = values.map(|value| value * scale.unwrap_or(1.0));
                    self.shader_colors.entry(set).or_insert_with(|| colors.collect());
                }
                _ => {}
            }
        }
        Ok(())
    }
}
