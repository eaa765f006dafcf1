//! Materials, textures and samplers.

use glam::Vec3;
use gltf_json::extensions::{material as material_extensions, texture as texture_extensions};
use gltf_json::material::{
    EmissiveFactor, NormalTexture, OcclusionTexture, PbrBaseColorFactor, PbrMetallicRoughness, StrengthFactor,
};
use gltf_json::texture::{Info, MagFilter, MinFilter, Sampler, WrappingMode};
use gltf_json::validation::Checked;
use gltf_json::validation::Checked::Valid;
use gltf_json::{Index, material};
use serde_json::{Map, Value, json};

use super::writer::{Writer, extras, index, name};
use crate::binary::text::decimal;
use crate::scene::{AlphaMode, Material, Texture, UvTransform};

const TRANSFORM: &str = "KHR_texture_transform";

impl<'a> Writer<'a> {
    pub(super) fn material(&mut self, material: &'a Material) {
        let mut info = |map: Option<&'a Texture>| map.map(|map| self.info(map, material));
        let (specular_map, occlusion_map) = (material.specular_map.as_deref(), material.occlusion_map.as_deref());
        let strength = material.emissive.max_element().max(1.0);
        let mut written = gltf_json::Material {
            name: name(&material.name),
            pbr_metallic_roughness: PbrMetallicRoughness {
                base_color_factor: PbrBaseColorFactor(material.color.to_array()),
                base_color_texture: info(material.base_map.as_deref()),
                metallic_factor: StrengthFactor(material.metallic),
                roughness_factor: StrengthFactor(material.roughness),
                metallic_roughness_texture: info(material.metal_rough_map.as_deref()),
                ..PbrMetallicRoughness::default()
            },
            normal_texture: info(material.normal_map.as_deref()).map(|info| NormalTexture {
                index: info.index,
                scale: material.normal_strength,
                tex_coord: 0,
                extensions: others(&info).map(|others| material_extensions::NormalTexture { others }),
                extras: None,
            }),
            emissive_texture: info(material.emissive_map.as_deref()),
            emissive_factor: EmissiveFactor((material.emissive / strength).to_array()),
            alpha_mode: Valid(match material.alpha {
                AlphaMode::Opaque => material::AlphaMode::Opaque,
                AlphaMode::Mask(_) => material::AlphaMode::Mask,
                AlphaMode::Blend => material::AlphaMode::Blend,
            }),
            alpha_cutoff: match material.alpha {
                AlphaMode::Mask(below) => Some(material::AlphaCutoff(below)),
                _ => None,
            },
            double_sided: material.double_sided,
            extensions: material.unlit.then(|| material_extensions::Material {
                unlit: Some(material_extensions::Unlit {}),
                ..Default::default()
            }),
            extras: extras(&material.extras),
            occlusion_texture: info(occlusion_map).map(|info| OcclusionTexture {
                index: info.index,
                strength: StrengthFactor(1.0),
                tex_coord: material.occlusion_set,
                extensions: others(&info)
                    .filter(|_| material.occlusion_set == 0)
                    .map(|others| material_extensions::OcclusionTexture { others }),
                extras: None,
            }),
        };
        let specular = match (material.specular, info(specular_map)) {
            (Vec3::ZERO, _) => Some(json!({ "specularFactor": 0 })),
            (Vec3::ONE, None) => None,
            (color, None) => Some(json!({ "specularColorFactor": color.to_array().map(decimal) })),
            (color, Some(map)) => {
                Some(json!({ "specularColorFactor": color.to_array().map(decimal), "specularColorTexture": map }))
            }
        };
        let glow = (strength > 1.0).then(|| json!({ "emissiveStrength": decimal(strength) }));
        for (name, value) in [("KHR_materials_specular", specular), ("KHR_materials_emissive_strength", glow)] {
            if let Some(value) = value.filter(|_| !material.unlit) {
                self.use_extension(name);
                written.extensions.get_or_insert_default().others.insert(name.into(), value);
            }
        }
        if material.unlit {
            self.use_extension("KHR_materials_unlit");
        }
        self.root.push(written);
    }

    fn info(&mut self, map: &'a Texture, material: &Material) -> Info {
        let transform = material.uv_transform.inspect(|_| self.use_extension(TRANSFORM)).map(transform);
        Info { index: self.texture(map, material.clamp), tex_coord: 0, extensions: transform, extras: None }
    }

    fn texture(&mut self, map: &'a Texture, clamp: [bool; 2]) -> Index<gltf_json::Texture> {
        if let Some(&known) = self.textures.get(&(map.id, clamp)) {
            return known;
        }
        let image = *self.image_numbers.entry(map.id).or_insert_with(|| {
            self.images.push(map);
            self.images.len() as u32 - 1
        });
        let sampler =
            Some(self.sampler(
                clamp.map(|clamp| Valid(if clamp { WrappingMode::ClampToEdge } else { WrappingMode::Repeat })),
            ));
        let texture = self.root.push(gltf_json::Texture {
            source: Index::new(image),
            sampler,
            name: None,
            extensions: None,
            extras: None,
        });
        self.textures.insert((map.id, clamp), texture);
        texture
    }

    fn sampler(&mut self, [wrap_s, wrap_t]: [Checked<WrappingMode>; 2]) -> Index<Sampler> {
        match self.root.samplers.iter().position(|sampler| (sampler.wrap_s, sampler.wrap_t) == (wrap_s, wrap_t)) {
            Some(known) => index(known),
            None => self.root.push(Sampler {
                mag_filter: Some(Valid(MagFilter::Linear)),
                min_filter: Some(Valid(MinFilter::LinearMipmapLinear)),
                wrap_s,
                wrap_t,
                ..Sampler::default()
            }),
        }
    }
}

fn transform(uv: UvTransform) -> texture_extensions::Info {
    let transform = texture_extensions::TextureTransform {
        offset: texture_extensions::TextureTransformOffset(uv.offset.to_array()),
        rotation: texture_extensions::TextureTransformRotation(uv.rotation),
        scale: texture_extensions::TextureTransformScale(uv.scale.to_array()),
        tex_coord: Some(0),
        extras: None,
    };
    texture_extensions::Info { texture_transform: Some(transform), ..Default::default() }
}

/// gltf-json has no field for the transform of a normal or occlusion map, so it goes among the unknown extensions.
fn others(info: &Info) -> Option<Map<String, Value>> {
    let transform = serde_json::to_value(info.extensions.as_ref()?.texture_transform.as_ref()?).ok()?;
    Some([(TRANSFORM.to_owned(), transform)].into_iter().collect())
}
