//! Factors out of range, and textures on meshes that have no UVs.

use std::collections::HashMap;

use super::numbers::share;
use super::unused::keep_used;
use crate::scene::{Material, Scene};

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
        primitive.material = Some(if primitive.vertices.uvs.is_empty() && material.maps().next().is_some() {
            let twin = without_maps(material);
            *plain_twins.entry(index).or_insert_with(|| {
                scene.materials.push(twin);
                scene.materials.len() - 1
            })
        } else {
            index
        });
    }
    let primitives = scene.meshes.iter_mut().flat_map(|mesh| &mut mesh.primitives);
    keep_used(&mut scene.materials, primitives.flat_map(|primitive| &mut primitive.material));
    for material in &mut scene.materials {
        material.color = material.color.map(share);
        material.emissive = material.emissive.map(share);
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
        emissive,
        metallic,
        ..material.clone()
    }
}
