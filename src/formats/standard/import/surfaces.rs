//! glTF's materials and images, each read when it is first used.

use std::collections::HashMap;
use std::sync::Arc;

use anyhow::{Context, Result};
use glam::{Vec2, Vec3, Vec4};
use gltf::json::material::AlphaMode;
use gltf::json::texture::WrappingMode;
use gltf::json::validation::Checked::Valid;
use serde_json::Value;

use crate::binary::{limits, pick, text};
use crate::formats::standard::files::gltf::{Gltf, Uri};
use crate::formats::standard::files::picture;
use crate::scene::{
    Blend, Channel, Color, Encoding, Finish, Map, Occlusion, Scalar, Scene, Space, Surface, Texture, Tinted,
    UvTransform,
};
use crate::toolkit::Job;
use crate::vfs::{Entry, hash};

pub struct Surfaces<'a> {
    job: &'a Job<'a>,
    file: &'a Gltf,
    entry: &'a Entry,
    materials: HashMap<usize, (usize, u32)>,
    images: HashMap<usize, Option<Arc<Texture>>>,
    pixels: limits::Tally,
}

fn number(value: &Value, default: f32) -> f32 {
    value.as_f64().map_or(default, |number| number as f32)
}

fn numbers<const N: usize>(value: &Value, default: f32) -> [f32; N] {
    std::array::from_fn(|index| number(&value[index], default))
}

impl<'a> Surfaces<'a> {
    pub fn new(job: &'a Job, file: &'a Gltf, entry: &'a Entry) -> Self {
        Self {
            job,
            file,
            entry,
            materials: HashMap::new(),
            images: HashMap::new(),
            pixels: limits::GLTF_PIXELS.tally(),
        }
    }

    /// Gives the scene's number for a material, and the UV set of its first map.
    pub fn add(&mut self, scene: &mut Scene, number: usize) -> Result<(usize, u32)> {
        if !self.materials.contains_key(&number) {
            let (surface, uv_set) = self.surface(number).with_context(|| format!("in material {number}"))?;
            self.materials.insert(number, (self.job.add_surface(scene, surface), uv_set));
        }
        Ok(self.materials[&number])
    }

    fn surface(&mut self, index: usize) -> Result<(Surface, u32)> {
        let stored = pick(&self.file.root.materials, index, "material")?;
        // Most of what there is to read lies in extensions, which the crate leaves as JSON.
        let json = serde_json::to_value(stored)?;
        let (pbr, added) = (&json["pbrMetallicRoughness"], &json["extensions"]);
        let (glossy, specular) = (&added["KHR_materials_pbrSpecularGlossiness"], &added["KHR_materials_specular"]);
        let (base, tint) = match glossy.is_object() {
            true => (&glossy["diffuseTexture"], &glossy["diffuseFactor"]),
            false => (&pbr["baseColorTexture"], &pbr["baseColorFactor"]),
        };
        let finish = if glossy.is_object() {
            let roughness = Scalar::constant(1.0 - number(&glossy["glossinessFactor"], 1.0));
            Finish::Physical { roughness, metalness: Scalar::constant(0.0) }
        } else {
            let map = self.map(&pbr["metallicRoughnessTexture"])?;
            let scalar = |name: &str, channel: Channel| {
                map.clone()
                    .map_or(Scalar::constant(1.0), |map| Scalar::of(map, channel))
                    .then(number(&pbr[name], 1.0), 0.0)
            };
            Finish::Physical {
                roughness: scalar("roughnessFactor", Channel::Green),
                metalness: scalar("metallicFactor", Channel::Blue),
            }
        };
        let highlight =
            Vec3::from(numbers(&specular["specularColorFactor"], 1.0)) * number(&specular["specularFactor"], 1.0);
        let strength = number(&added["KHR_materials_emissive_strength"]["emissiveStrength"], 1.0);
        let first = [base, &json["normalTexture"], &json["emissiveTexture"]].into_iter().find(|info| info.is_object());
        let first = first.unwrap_or(&Value::Null);
        let moved = &first["extensions"]["KHR_texture_transform"];
        let set_of = |info: &Value| info["texCoord"].as_u64().map(|set| set as u32);
        let surface = Surface {
            base: self.map(base)?,
            tint: Color::new(Vec4::from(numbers(tint, 1.0)), Space::Linear),
            blend: match stored.alpha_mode {
                Valid(AlphaMode::Mask) => Blend::CutOut(stored.alpha_cutoff.map_or(0.5, |below| below.0)),
                Valid(AlphaMode::Blend) => Blend::Alpha,
                _ => Blend::Opaque,
            },
            finish,
            specular: Some(Tinted {
                color: Color::linear(highlight),
                map: self.map(&specular["specularColorTexture"])?,
            }),
            normal: self.texture(&json["normalTexture"])?,
            normal_strength: number(&json["normalTexture"]["scale"], 1.0),
            glow: Some(Tinted {
                color: Color::linear(Vec3::from(stored.emissive_factor.0) * strength),
                map: self.map(&json["emissiveTexture"])?,
            }),
            occlusion: self.map(&json["occlusionTexture"])?.map(|map| Occlusion {
                amount: Scalar::of(map, Channel::Red),
                uv_set: set_of(&json["occlusionTexture"]).unwrap_or(0),
            }),
            uv_transform: moved.is_object().then(|| UvTransform {
                offset: Vec2::from(numbers(&moved["offset"], 0.0)),
                rotation: number(&moved["rotation"], 0.0),
                scale: Vec2::from(numbers(&moved["scale"], 1.0)),
            }),
            clamp: self.clamp(first)?,
            two_sided: stored.double_sided,
            unlit: added["KHR_materials_unlit"].is_object(),
            extras: Some(json["extras"].clone()).filter(Value::is_object).unwrap_or_default(),
            ..Surface::named(stored.name.clone().filter(|name| !name.is_empty()).unwrap_or(format!("Material{index}")))
        };
        Ok((surface, set_of(moved).or(set_of(first)).unwrap_or(0)))
    }

    fn stored(&self, info: &Value) -> Result<Option<&'a gltf::json::Texture>> {
        info["index"].as_u64().map(|index| pick(&self.file.root.textures, index as usize, "texture")).transpose()
    }

    fn clamp(&self, info: &Value) -> Result<[bool; 2]> {
        let Some(sampler) = self.stored(info)?.and_then(|texture| texture.sampler) else { return Ok([false; 2]) };
        let sampler = pick(&self.file.root.samplers, sampler.value(), "sampler")?;
        if [sampler.wrap_s, sampler.wrap_t].contains(&Valid(WrappingMode::MirroredRepeat)) {
            self.job.warn("a texture that is mirrored at its edges repeats instead");
        }
        Ok([sampler.wrap_s, sampler.wrap_t].map(|wrap| wrap == Valid(WrappingMode::ClampToEdge)))
    }

    fn map(&mut self, info: &Value) -> Result<Option<Map>> {
        Ok(self.texture(info)?.map(Map::Made))
    }

    fn texture(&mut self, info: &Value) -> Result<Option<Arc<Texture>>> {
        let Some(texture) = self.stored(info)? else { return Ok(None) };
        let webp =
            texture.extensions.as_ref().and_then(|added| added.others.get("EXT_texture_webp")?["source"].as_u64());
        let plain = Some(texture.source.value()).filter(|&source| source != u32::MAX as usize);
        let Some(number) = plain.or(webp.map(|source| source as usize)) else { return Ok(None) };
        if !self.images.contains_key(&number) {
            let image = self.image(number).with_context(|| format!("in image {number}"))?;
            self.pixels.add(image.as_ref().map_or(0, |image| image.width as usize * image.height as usize))?;
            self.images.insert(number, image);
        }
        Ok(self.images[&number].clone())
    }

    /// One that is missing or damaged is a warning.
    fn image(&self, number: usize) -> Result<Option<Arc<Texture>>> {
        let stored = pick(&self.file.root.images, number, "image")?;
        let bytes = match (stored.uri.as_deref().map(Uri::read).transpose()?, stored.buffer_view) {
            (Some(Uri::Path(path)), _) => {
                let found = self.entry.parent().and_then(|folder| folder.find_file(&path));
                return Ok(self.job.expect("texture", &path, found).and_then(|file| self.job.texture(&file)));
            }
            (Some(Uri::Data(bytes)), _) => bytes,
            (None, view) => self.file.view(view.context("it has no data")?)?.1.to_vec(),
        };
        let name = stored.name.as_deref().map(text::file_name).filter(|name| !name.is_empty());
        let name = name.map_or(format!("{}_{number}", self.entry.stem()), str::to_owned);
        let id = hash((self.entry, number, &bytes));
        let texture = picture::decode(&bytes).and_then(|pixels| match bytes.first() {
            Some(0x89) if picture::png_is_whole(&bytes) => {
                Ok(Texture::already_encoded(name, id, &pixels, Encoding::Png, bytes))
            }
            Some(0xff) if picture::jpeg_is_sound(&bytes) => {
                Ok(Texture::already_encoded(name, id, &pixels, Encoding::Jpeg, bytes))
            }
            _ => Texture::encode(name, id, pixels, self.job.options.effort),
        });
        Ok(self.job.tolerate(texture.with_context(|| format!("image {number}"))).map(Arc::new))
    }
}
