//! Pictures of scenes and textures, drawn on the CPU and, as Blender does, in linear light.

mod raster;
mod surface;
mod view;

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use anyhow::Result;
use image::{RgbaImage, imageops};

use self::raster::{BACKGROUND, Canvas};
use self::surface::{Mips, Surface};
use self::view::View;
use crate::scene::{AlphaMode, Material, Pose, Scene, Texture};

/// Pictures up to this side are drawn three times as large and scaled down; larger ones twice.
const SMALL_SIDE: u32 = 640;

/// A framed, lit picture of a repaired scene in a pose.
pub fn render(scene: &Scene, pose: &Pose, width: u32, height: u32) -> Result<RgbaImage> {
    let factor = if width.max(height) <= SMALL_SIDE { 3 } else { 2 };
    let mut canvas = Canvas::new(width * factor, height * factor);
    let view = View::framing(scene, pose, canvas.size());

    let mut mips: HashMap<u64, Mips> = HashMap::new();
    for texture in scene.materials.iter().flat_map(|material| material.base_map.iter().chain(&material.emissive_map)) {
        if let Entry::Vacant(slot) = mips.entry(texture.id) {
            slot.insert(Mips::of(texture.pixels()?, 2 * width.max(height)));
        }
    }
    let plain = Material::named("");
    let mut blended = Vec::new();
    for primitive in pose.primitives(scene) {
        let material = primitive.material.and_then(|index| scene.materials.get(index)).unwrap_or(&plain);
        let [base, glow] = [&material.base_map, &material.emissive_map].map(|map| mips.get(&map.as_ref()?.id));
        let surface = Surface { material, base, glow };
        let faces = view.faces(&primitive, material);
        if material.alpha == AlphaMode::Blend {
            blended.extend(faces.into_iter().map(|face| (face, surface)));
        } else {
            faces.iter().for_each(|face| canvas.draw(face, surface));
        }
    }
    blended.sort_by(|a, b| a.0.depth().total_cmp(&b.0.depth()));
    blended.iter().for_each(|(face, surface)| canvas.draw(face, *surface));

    if scene.meshes.is_empty() && !scene.is_empty() {
        view.bones(scene, pose)
            .iter()
            .for_each(|bone| canvas.draw(bone, Surface { material: &plain, base: None, glow: None }));
    }
    Ok(canvas.shrink(factor))
}

/// Whether a rendered picture has only its background.
pub fn is_blank(picture: &RgbaImage) -> bool {
    picture.pixels().all(|pixel| pixel.0[..3] == BACKGROUND)
}

/// A texture scaled down to fit a box.
pub fn thumbnail(texture: &Texture, width: u32, height: u32) -> Result<RgbaImage> {
    let scale = (width as f32 / texture.width as f32).min(height as f32 / texture.height as f32);
    let fit = |side: u32| ((side as f32 * scale).round() as u32).max(1);
    let pixels = texture.pixels()?;
    Ok(if scale < 1.0 { imageops::thumbnail(&pixels, fit(texture.width), fit(texture.height)) } else { pixels })
}
