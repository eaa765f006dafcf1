//! Materials, in glTF's terms and linear. A family does not make them: it describes a [`super::Surface`].

use std::sync::Arc;

use glam::{Vec3, Vec4};

use super::{Extras, Hidden, Texture, UvTransform};

#[derive(Clone)]
pub struct Material {
    pub name: String,
    pub color: Vec4,
    /// It may be brighter than 1.
    pub emissive: Vec3,
    /// The colour of highlights; black for none.
    pub specular: Vec3,
    pub metallic: f32,
    pub roughness: f32,
    pub base_map: Option<Arc<Texture>>,
    pub normal_map: Option<Arc<Texture>>,
    pub normal_strength: f32,
    pub specular_map: Option<Arc<Texture>>,
    pub occlusion_map: Option<Arc<Texture>>,
    /// The source's number for the UV set of that map. All others lie on the first.
    pub occlusion_set: u32,
    pub emissive_map: Option<Arc<Texture>>,
    /// Roughness in green, metalness in blue.
    pub metal_rough_map: Option<Arc<Texture>>,
    pub uv_transform: Option<UvTransform>,
    /// Whether textures stop at their edges along U and along V.
    pub clamp: [bool; 2],
    pub alpha: AlphaMode,
    pub double_sided: bool,
    pub unlit: bool,
    /// It stands for added light, and so do the vertex colours that go with it.
    pub additive: bool,
    pub hidden: Option<Hidden>,
    pub extras: Extras,
}

#[derive(Clone, Copy, PartialEq)]
pub enum AlphaMode {
    Opaque,
    /// Cut out below this alpha.
    Mask(f32),
    Blend,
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
            clamp: [false; 2],
            specular: Vec3::ZERO,
            specular_map: None,
            occlusion_map: None,
            occlusion_set: 0,
            normal_strength: 1.0,
            additive: false,
            hidden: None,
            alpha: AlphaMode::Opaque,
            double_sided: false,
            unlit: false,
            extras: Extras::Null,
        }
    }

    pub fn maps(&self) -> impl Iterator<Item = &Arc<Texture>> {
        [
            &self.base_map,
            &self.normal_map,
            &self.emissive_map,
            &self.metal_rough_map,
            &self.specular_map,
            &self.occlusion_map,
        ]
        .into_iter()
        .flatten()
    }
}
