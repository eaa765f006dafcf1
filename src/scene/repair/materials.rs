//! Factors out of range, vertex colours that are not linear, and textures on meshes that have no UVs.

use std::collections::HashMap;

use super::numbers::{positive, share};
use super::unused::keep_used;
use crate::scene::{AlphaMode, Color, Material, Scene, Space, Vertices, light_as_alpha};

pub fn repair(scene: &mut Scene) {
    let mut plain_twins = HashMap::new();
    let mut default = None;
    let count = scene.materials.len();
    for primitive in scene.meshes.iter_mut().flat_map(|mesh| &mut mesh.primitives) {
        let mut add = |material: Material| {
            scene.materials.push(material);
            scene.materials.len() - 1
        };
        // glTF's own default material is metal, which renders nearly black.
        let index = primitive
            .material
            .filter(|&index| index < count)
            .unwrap_or_else(|| *default.get_or_insert_with(|| add(Material::named("default"))));
        let material = &scene.materials[index];
        linear_colors(&mut primitive.vertices, material.additive);
        let uvs = &primitive.vertices.uvs;
        // glTF counts the sets without gaps, so the second must be there under that number.
        let has_occlusion_set =
            uvs.keys().position(|&set| set == material.occlusion_set) == Some(material.occlusion_set as usize);
        primitive.material = Some(
            if uvs.is_empty() && material.maps().next().is_some()
                || material.occlusion_map.is_some() && !has_occlusion_set
            {
                let twin = if uvs.is_empty() {
                    without_maps(material)
                } else {
                    Material { occlusion_map: None, ..material.clone() }
                };
                *plain_twins.entry((index, uvs.is_empty())).or_insert_with(|| {
                    scene.materials.push(twin);
                    scene.materials.len() - 1
                })
            } else {
                index
            },
        );
    }
    let primitives = scene.meshes.iter_mut().flat_map(|mesh| &mut mesh.primitives);
    keep_used(&mut scene.materials, primitives.flat_map(|primitive| &mut primitive.material));
    for material in &mut scene.materials {
        material.color = material.color.map(share);
        material.emissive = material.emissive.map(|part| positive(part).unwrap_or(0.0));
        material.specular = material.specular.map(share);
        material.normal_strength = positive(material.normal_strength).unwrap_or(0.0);
        if let AlphaMode::Mask(below) = &mut material.alpha {
            *below = share(*below);
        }
        (material.metallic, material.roughness) = (share(material.metallic), share(material.roughness));
        material.uv_transform =
            material.uv_transform.filter(|uv| uv.offset.is_finite() && uv.scale.is_finite() && uv.rotation.is_finite());
    }
}

fn without_maps(material: &Material) -> Material {
    // A factor that only scaled a map would, alone, make the whole surface glow or shine.
    let emissive = if material.emissive_map.is_some() { glam::Vec3::ZERO } else { material.emissive };
    let metallic = if material.metal_rough_map.is_some() { 0.0 } else { material.metallic };
    Material {
        base_map: None,
        normal_map: None,
        emissive_map: None,
        metal_rough_map: None,
        specular_map: None,
        occlusion_map: None,
        emissive,
        metallic,
        ..material.clone()
    }
}

fn linear_colors(vertices: &mut Vertices, additive: bool) {
    let space = std::mem::take(&mut vertices.color_space);
    for color in &mut vertices.colors {
        let stored = Color::new(*color, space);
        let drawn =
            if additive { Color::new(light_as_alpha(stored.in_space(Space::Srgb)), Space::Srgb) } else { stored };
        *color = drawn.in_space(Space::Linear).map(share);
    }
}
