//! Materials, textures and samplers.

use gltf_json::extensions::{material as material_extensions, texture as texture_extensions};
use gltf_json::material::{EmissiveFactor, NormalTexture, PbrBaseColorFactor, PbrMetallicRoughness, StrengthFactor};
use gltf_json::texture::{Info, MagFilter, MinFilter, Sampler, WrappingMode};
use gltf_json::validation::Checked::Valid;
use gltf_json::{Index, material};

use super::writer::{Writer, extras, index, name};
use crate::scene::{AlphaMode, Material, Texture, UvTransform};

const TRANSFORM: &str = "KHR_texture_transform";

impl<'a> Writer<'a> {
    pub(super) fn material(&mut self, material: &'a Material) {
        let mut info = |map: Option<&'a Texture>| map.map(|map| self.info(map, material));
        let written = gltf_json::Material {
            name: name(&material.name),
            pbr_metallic_roughness: PbrMetallicRoughness {
                base_color_factor: PbrBaseColorFactor(material.color.to_array()),
                base_color_texture: info(material.base_map.as_deref()),
                metallic_factor: StrengthFactor(material.metallic),
                roughness_factor: StrengthFactor(material.roughness),
                metallic_roughness_texture: info(material.metal_rough_map.as_deref()),
                ..PbrMetallicRoughness::default()
            },
            normal_texture: info(material.normal_map.as_deref()).map(normal_texture),
            emissive_texture: info(material.emissive_map.as_deref()),
            emissive_factor: EmissiveFactor(material.emissive.to_array()),
            alpha_mode: Valid(match material.alpha {
                AlphaMode::Opaque => material::AlphaMode::Opaque,
                AlphaMode::Mask => material::AlphaMode::Mask,
                AlphaMode::Blend => material::AlphaMode::Blend,
            }),
            alpha_cutoff: (material.alpha == AlphaMode::Mask).then_some(material::AlphaCutoff(0.5)),
            double_sided: material.double_sided,
            extensions: material.unlit.then(|| material_extensions::Material {
                unlit: Some(material_extensions::Unlit {}),
                ..Default::default()
            }),
            extras: extras(&material.extras),
            occlusion_texture: None,
        };
        if material.unlit {
            self.use_extension("KHR_materials_unlit");
        }
        self.root.push(written);
    }

    fn info(&mut self, map: &'a Texture, material: &Material) -> Info {
        let transform = material.uv_transform.inspect(|_| self.use_extension(TRANSFORM)).map(transform);
        Info { index: self.texture(map, material.clamp), tex_coord: 0, extensions: transform, extras: None }
    }

    fn texture(&mut self, map: &'a Texture, clamp: bool) -> Index<gltf_json::Texture> {
        if let Some(&known) = self.textures.get(&(map.id, clamp)) {
            return known;
        }
        let image = *self.image_numbers.entry(map.id).or_insert_with(|| {
            self.images.push(map);
            self.images.len() as u32 - 1
        });
        let sampler = Some(self.sampler(if clamp { WrappingMode::ClampToEdge } else { WrappingMode::Repeat }));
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

    fn sampler(&mut self, wrap: WrappingMode) -> Index<Sampler> {
        match self.root.samplers.iter().position(|sampler| sampler.wrap_s == Valid(wrap)) {
            Some(known) => index(known),
            None => self.root.push(Sampler {
                mag_filter: Some(Valid(MagFilter::Linear)),
                min_filter: Some(Valid(MinFilter::LinearMipmapLinear)),
                wrap_s: Valid(wrap),
                wrap_t: Valid(wrap),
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

/// gltf-json has no field for a normal map's transform, so it goes among the unknown extensions.
fn normal_texture(info: Info) -> NormalTexture {
    let transform = info.extensions.and_then(|extensions| serde_json::to_value(extensions.texture_transform?).ok());
    let extensions = transform.map(|transform| material_extensions::NormalTexture {
        others: [(TRANSFORM.to_owned(), transform)].into_iter().collect(),
    });
    NormalTexture { index: info.index, scale: 1.0, tex_coord: 0, extensions, extras: None }
}
