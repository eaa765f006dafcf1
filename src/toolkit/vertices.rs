//! Vertex buffers as the vertices of a scene.

use anyhow::{Result, ensure};
use glam::{Vec3, Vec4, Vec4Swizzles};

use crate::binary::vertex::{Buffer, Element, Usage, packed_size};
use crate::scene::Vertices;

impl Vertices {
    /// Fills in the attributes that are lacking so far. Colours go to the shader's sets;
    /// weights are the family's matter.
    pub fn fill_from(&mut self, buffer: &Buffer) -> Result<()> {
        let size = packed_size(buffer.elements);
        ensure!(size <= buffer.stride, "a vertex of {} bytes cannot hold elements of {size}", buffer.stride);
        for (offset, Element { usage, set, storage }) in buffer.with_offsets() {
            let scale = storage.unsigned_scale();
            let direction = |value: Vec4| scale.map_or(value, |scale| value * scale * 2.0 - 1.0);
            match usage {
                Usage::Position if self.positions.is_empty() => {
                    self.positions = buffer.collect(offset, storage, Vec4::truncate)
                }
                Usage::Normal if self.normals.is_empty() => {
                    self.normals = buffer.collect(offset, storage, |value| direction(value).truncate())
                }
                Usage::Tangent if self.tangents.is_empty() => {
                    self.tangents = buffer.collect(offset, storage, direction)
                }
                Usage::Uv => {
                    self.uvs.entry(set).or_insert_with(|| buffer.collect(offset, storage, Vec4::xy));
                }
                Usage::Color => {
                    let colors = || buffer.collect(offset, storage, |value| value * scale.unwrap_or(1.0));
                    self.shader_colors.entry(set).or_insert_with(colors);
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// Points each tangent along U, and gives it glTF's `w` from the way that V runs over the triangles around it.
    /// It is for vertices in a left-handed space, which the axis map has yet to mirror.
    pub fn align_left_handed_tangents(&mut self, indices: &[u32]) {
        let Some(uvs) = self.uvs.values().next().filter(|_| !self.tangents.is_empty()) else {
            return self.tangents.clear();
        };
        let mut slopes = vec![[Vec3::ZERO; 2]; self.positions.len()];
        for triangle in indices.as_chunks::<3>().0 {
            let corner = |index: u32| self.positions.get(index as usize).copied().zip(uvs.get(index as usize).copied());
            let [Some(a), Some(b), Some(c)] = triangle.map(corner) else { continue };
            let [(first, first_uv), (second, second_uv)] = [b, c].map(|(position, uv)| (position - a.0, uv - a.1));
            let along = [first * second_uv.y - second * first_uv.y, second * first_uv.x - first * second_uv.x];
            let along = along.map(|slope| (slope / first_uv.perp_dot(second_uv)).normalize_or_zero());
            for &index in triangle {
                slopes[index as usize] = [0, 1].map(|axis| slopes[index as usize][axis] + along[axis]);
            }
        }
        for ((tangent, normal), [along_u, along_v]) in self.tangents.iter_mut().zip(&self.normals).zip(slopes) {
            let along = if tangent.xyz().dot(along_u) < 0.0 { -tangent.xyz() } else { tangent.xyz() };
            *tangent = along.extend(if normal.cross(along).dot(along_v) < 0.0 { -1.0 } else { 1.0 });
        }
    }
}
