//! Materials, in glTF's metal-roughness terms.

use std::sync::Arc;

use glam::{Vec2, Vec3, Vec4};

use super::{Extras, Texture, Transparency};

#[derive(Clone)]
pub struct Material {
    pub name: String,
    pub color: Vec4,
    pub emissive: Vec3,
    pub metallic: f32,
    pub roughness: f32,
    pub base_map: Option<Arc<Texture>>,
    pub normal_map: Option<Arc<Texture>>,
    pub emissive_map: Option<Arc<Texture>>,
    /// Roughness in green, metalness in blue.
    pub metal_rough_map: Option<Arc<Texture>>,
    pub uv_transform: Option<UvTransform>,
    /// Textures stop at their edges instead of repeating.
    pub clamp: bool,
    pub alpha: AlphaMode,
    pub double_sided: bool,
    pub unlit: bool,
    pub extras: Extras,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum AlphaMode {
    Opaque,
    /// Cut out below an alpha of one half.
    Mask,
    Blend,
}

/// Scale, then turn, then shift, as in `KHR_texture_transform`.
#[derive(Clone, Copy)]
pub struct UvTransform {
    pub offset: Vec2,
    pub rotation: f32,
    pub scale: Vec2,
}

impl UvTransform {
    /// From the rows of `u' = u_row · (u, v, 1)` and `v' = v_row · (u, v, 1)`; none for the identity. Shear is lost.
    pub fn from_rows(u_row: Vec3, v_row: Vec3) -> Option<Self> {
        let turned = u_row.y != 0.0 || v_row.x != 0.0;
        let rotation = if turned { (-v_row.x).atan2(u_row.x) } else { 0.0 };
        let (sin, cos) = rotation.sin_cos();
        let scale = Vec2::new(u_row.x * cos - v_row.x * sin, u_row.y * sin + v_row.y * cos);
        ((u_row, v_row) != (Vec3::X, Vec3::Y)).then_some(Self { offset: Vec2::new(u_row.z, v_row.z), rotation, scale })
    }

    pub fn apply(&self, uv: Vec2) -> Vec2 {
        Vec2::from_angle(-self.rotation).rotate(uv * self.scale) + self.offset
    }
}

impl Material {
    /// White, matt and opaque.
    pub fn named(name: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            color: Vec4::ONE,
            emissive: Vec3::ZERO,
            metallic: 0.0,
            roughness: 0.9,
            base_map: None,
            normal_map: None,
            emissive_map: None,
            metal_rough_map: None,
            uv_transform: None,
            clamp: false,
            alpha: AlphaMode::Opaque,
            double_sided: false,
            unlit: false,
            extras: Extras::Null,
        }
    }

    pub fn maps(&self) -> impl Iterator<Item = &Arc<Texture>> {
        [&self.base_map, &self.normal_map, &self.emissive_map, &self.metal_rough_map].into_iter().flatten()
    }

    /// The cheapest mode that shows the base texture's alpha.
    pub fn alpha_of_texture(&self) -> AlphaMode {
        match self.base_map.as_ref().map(|texture| texture.transparency) {
            None | Some(Transparency::None) => AlphaMode::Opaque,
            Some(Transparency::CutOut) => AlphaMode::Mask,
            Some(Transparency::Graded) => AlphaMode::Blend,
        }
    }
}
