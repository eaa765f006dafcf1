//! The vertices of a scene as a vertex buffer: the other direction of `vertices.rs`.

use std::collections::BTreeSet;

use anyhow::{Context, Result};
use glam::{Vec3, Vec4};

use super::Edits;
use crate::binary::Writer;
use crate::binary::vertex::{Element, Storage, Usage};
use crate::scene::{Color, Space, Vertices, alpha_as_light};

/// The numbers of the sets that a layout has for one usage.
pub(super) fn sets(elements: &[Element], usage: Usage) -> BTreeSet<u32> {
    elements.iter().filter(|element| element.usage == usage).map(|element| element.set).collect()
}

impl Vertices {
    /// Makes the visible colours the shader's first set, and gives stray sets the next free numbers.
    pub fn store_colors(&mut self, space: Space, as_light: bool, edits: &Edits) {
        let stored = |color: Vec4| match as_light {
            true => Color::new(alpha_as_light(Color::new(color, Space::Linear).in_space(Space::Srgb)), Space::Srgb),
            false => Color::new(color, Space::Linear),
        };
        let colors = std::mem::take(&mut self.colors);
        // Colours that were redrawn as light say less than the set that they were made of.
        if !(colors.is_empty() || as_light && self.shader_colors.contains_key(&0)) {
            self.shader_colors.insert(0, colors.iter().map(|&color| stored(color).in_space(space)).collect());
        }
        if self.stray_colors.len() > 1 {
            edits.warn("its further colour sets have no numbers, and may be out of order; --like ORIGINAL sorts them");
        }
        let free: Vec<u32> =
            (0..).filter(|set| !self.shader_colors.contains_key(set)).take(self.stray_colors.len()).collect();
        self.shader_colors.extend(free.into_iter().zip(std::mem::take(&mut self.stray_colors)));
    }

    /// glTF counts UV sets without gaps, so its n-th is a layout's n-th. What the layout has no room for is a warning.
    pub(super) fn fit(&mut self, elements: &[Element], edits: &Edits) {
        let (uv_sets, color_sets) = (sets(elements, Usage::Uv), sets(elements, Usage::Color));
        if self.uvs.len() > uv_sets.len() {
            edits.warn(format!(
                "the original has {} of its {} UV sets; left out the others",
                uv_sets.len(),
                self.uvs.len()
            ));
        }
        if self.uvs.len() < uv_sets.len() {
            edits.warn(format!(
                "it has {} of the original's {} UV sets; the others repeat the first",
                self.uvs.len(),
                uv_sets.len()
            ));
        }
        if self.shader_colors.keys().any(|set| !color_sets.contains(set)) {
            edits.warn("left out vertex colours that the original has no room for");
        }
        self.uvs = uv_sets.into_iter().zip(std::mem::take(&mut self.uvs).into_values()).collect();
    }

    /// One element of one vertex. What the mesh lacks gets a harmless value.
    pub fn element(&self, Element { usage, set, .. }: Element, index: usize) -> Vec4 {
        let normal = self.normals.get(index).copied().unwrap_or(Vec3::Y);
        let tangent =
            || self.tangents.get(index).copied().unwrap_or_else(|| normal.any_orthonormal_vector().extend(1.0));
        let four = |part: fn(u32, f32) -> f32| {
            let own = self.influences.get(index).map_or(&[][..], |own| own);
            Vec4::from([0, 1, 2, 3].map(|slot| own.get(slot).map_or(0.0, |one| part(one.joint, one.weight))))
        };
        match usage {
            Usage::Position => self.positions[index].extend(0.0),
            Usage::Normal => normal.extend(-1.0),
            Usage::Tangent => tangent(),
            Usage::Binormal => (tangent().truncate().cross(normal) * tangent().w).extend(-1.0),
            Usage::Uv => {
                let uvs = self.uvs.get(&set).or(self.uvs.values().next());
                uvs.map_or(Vec4::ZERO, |uvs| uvs[index].extend(0.0).extend(0.0))
            }
            Usage::Color => self.shader_colors.get(&set).map_or(Vec4::ONE, |colors| colors[index]),
            Usage::Weights if self.influences.is_empty() => Vec4::X,
            Usage::Weights => four(|_, weight| weight),
            Usage::Joints => four(|joint, _| joint as f32),
            Usage::Other => Vec4::ZERO,
        }
    }
}

/// Appends `count` vertices of `stride` bytes. `value` gives an element of one as [`Vertices::element`] does.
pub fn pack(
    w: &mut Writer,
    elements: &[Element],
    stride: usize,
    count: usize,
    value: impl Fn(Element, usize) -> Vec4,
) -> Result<()> {
    for index in 0..count {
        let end = w.bytes.len() + stride;
        for &element in elements {
            let (value, scale) = (value(element, index), element.storage.unsigned_scale());
            let stored = match (element.usage, scale) {
                (Usage::Normal | Usage::Tangent | Usage::Binormal, Some(scale)) => (value + 1.0) / 2.0 / scale,
                (Usage::Color, Some(scale)) => value / scale,
                (Usage::Weights, _) if element.storage == Storage::UnitBytes => in_whole_bytes(value),
                _ => value,
            };
            element.storage.encode(stored, w).context("a vertex does not fit the original's layout")?;
        }
        w.pad_to(end);
    }
    Ok(())
}

/// Weights, the heaviest first, whose bytes sum to 255.
fn in_whole_bytes(weights: Vec4) -> Vec4 {
    let bytes = (weights * 255.0).round();
    bytes.with_x(bytes.x + 255.0 - bytes.element_sum()) / 255.0
}
