//! The way back from a glTF material to a surface, for a family to put in its game's terms.

use glam::Vec3;

use crate::scene::{AlphaMode, Blend, Color, Finish, Map, Material, Scene, Space, Surface, Tinted};

/// What a non-metal reflects head on.
const REFLECTANCE: f32 = 0.04;
/// From this roughness on, no highlight shows.
const MATT: f32 = 0.85;

impl Scene {
    pub fn material_name(&self, number: Option<usize>) -> &str {
        number.and_then(|number| self.materials.get(number)).map_or("default", |material| &material.name)
    }

    /// Whether the vertex colours that go with a material stand for added light.
    pub fn material_adds(&self, number: Option<usize>) -> bool {
        number
            .and_then(|number| self.materials.get(number))
            .is_some_and(|material| material.extras["blend"] == "additive")
    }

    /// A material as a game without physical shading can draw it, and what that leaves out.
    pub fn surface(&self, number: usize) -> (Surface, Vec<&'static str>) {
        let material = &self.materials[number];
        let made = |map: &Option<_>| map.clone().map(Map::Made);
        let (finish, specular) = highlight(material);
        let surface = Surface {
            base: made(&material.base_map),
            tint: Color::new(material.color, Space::Linear),
            blend: match material.alpha {
                AlphaMode::Opaque => Blend::Opaque,
                AlphaMode::Mask(below) => Blend::CutOut(below),
                AlphaMode::Blend if self.material_adds(Some(number)) => Blend::AddByAlpha,
                AlphaMode::Blend => Blend::Alpha,
            },
            finish,
            specular: specular.map(|color| Tinted { color, map: made(&material.specular_map) }),
            normal: material.normal_map.clone(),
            glow: (material.emissive != Vec3::ZERO)
                .then(|| Tinted { color: Color::linear(material.emissive), map: made(&material.emissive_map) }),
            uv_transform: material.uv_transform,
            clamp: material.clamp,
            two_sided: material.double_sided,
            unlit: material.unlit,
            ..Surface::named(&material.name)
        };
        let lost = [
            (material.metal_rough_map.is_some(), "its map of roughness and metalness"),
            (material.metal_rough_map.is_none() && material.metallic > 0.5 && !material.unlit, "its metalness"),
            (material.occlusion_map.is_some(), "its occlusion map"),
            (material.normal_map.is_some() && material.normal_strength != 1.0, "the strength of its normal map"),
        ];
        (surface, lost.into_iter().filter(|part| part.0).map(|part| part.1).collect())
    }
}

fn highlight(material: &Material) -> (Finish, Option<Color>) {
    if material.unlit || material.specular == Vec3::ZERO || material.roughness >= MATT {
        return (Finish::Matt, None);
    }
    let slope = material.roughness.max(0.2).powi(4);
    // Without a colour of its own, it is as bright as the middle of glTF's highlight.
    let is_plain = material.specular == Vec3::ONE && material.specular_map.is_none();
    let color = if is_plain { Vec3::splat((REFLECTANCE / (4.0 * slope)).min(1.0)) } else { material.specular };
    (Finish::Shiny(2.0 / slope - 2.0), Some(Color::linear(color)))
}
