//! A library material as a glTF material.

use std::sync::Arc;

use glam::Vec3;
use image::RgbaImage;

use super::install::Install;
use crate::formats::egosoft::files::library::Definition;
use crate::scene::{AlphaMode, Material, Texture};
use crate::toolkit::Job;
use crate::toolkit::blending::Blending;
use crate::toolkit::textures::{IMAGE_EXTENSIONS, same_size, without_image_extension};
use crate::vfs::Entry;

pub fn material(job: &Job, install: &Install, name: &str, definition: &Definition) -> Material {
    let map = |property: &str| {
        let path = definition.property(property)?;
        job.expect("texture", path, install.find_as(without_image_extension(path), &IMAGE_EXTENSIONS))
    };
    let blend = definition.attribute("blendmode").to_ascii_lowercase();
    let mut material = Material { double_sided: blend.contains("twosided"), ..Material::named(name) };
    if blend.starts_with("additive") || blend.starts_with("screen") {
        job.blend_as(Blending::Additive, &mut material, map("diffuse_map").as_ref());
        return material;
    }
    material.base_map = map("diffuse_map").and_then(|file| job.texture(&file));
    material.alpha = match blend.as_str() {
        _ if blend.starts_with("alpha1") => AlphaMode::Mask,
        _ if blend.starts_with("alpha") || blend.starts_with("prealpha") => AlphaMode::Blend,
        _ => AlphaMode::Opaque,
    };
    material.normal_map = map("normal_map").and_then(|file| job.normal_map(&file));
    material.emissive_map = map("color_glow_map").and_then(|file| job.texture(&file));
    if material.emissive_map.is_some() {
        material.emissive = Vec3::splat(definition.number("color_glowstr").unwrap_or(1.0));
    }
    let (smooth, metal) = (map("smooth_map"), map("metal_map"));
    let smoothness = definition.number("smoothness").or(definition.number("mat_smoothness"));
    material.metal_rough_map = metal_rough(job, smooth.as_ref(), metal.as_ref(), smoothness.unwrap_or(1.0));
    if material.metal_rough_map.is_some() {
        // Without its map a factor is meaningless: most are 1, and would make a mirror.
        material.roughness = if smooth.is_some() { 1.0 } else { material.roughness };
        material.metallic = if metal.is_some() { definition.number("metallness").unwrap_or(1.0) } else { 0.0 };
    }
    material
}

/// Joins two grey maps into glTF's one.
fn metal_rough(job: &Job, smooth: Option<&Entry>, metal: Option<&Entry>, smoothness: f32) -> Option<Arc<Texture>> {
    let files: Vec<Entry> = smooth.into_iter().chain(metal).cloned().collect();
    let join = |images: Vec<RgbaImage>| {
        let mut images = same_size(images);
        let (mut joined, first) = (images.pop()?, images.pop());
        let mut firsts = first.iter().flat_map(RgbaImage::pixels);
        for pixel in joined.pixels_mut() {
            let smooth = smooth.map_or(0, |_| firsts.next().unwrap_or(pixel)[0]);
            pixel.0 = [255, 255 - (f32::from(smooth) * smoothness) as u8, metal.map_or(0, |_| pixel[0]), 255];
        }
        Some(joined)
    };
    let recipe = format!("{}{}_{smoothness}", metal.map_or("", |_| "metal_"), smooth.map_or("", |_| "rough"));
    (!files.is_empty()).then(|| job.derived_texture(&files, &recipe, join)).flatten()
}
