//! Pictures of scenes and textures, drawn on the CPU and, as Blender does, in linear light.

mod faces;
mod framing;
mod look;
mod raster;
mod surface;

use std::borrow::Cow;
use std::collections::HashMap;

use anyhow::Result;
pub use framing::Framing;
use glam::UVec2;
use image::{RgbaImage, imageops};
pub use look::look;

use self::faces::View;
use self::raster::{BACKGROUND, Canvas};
use self::surface::{Mips, Surface};
use crate::binary::limits;
use crate::scene::{AlphaMode, Material, Placed, Pose, Scene, Texture};

/// Pictures up to this side are drawn twice as large and scaled down.
const SMALL_SIDE: u32 = 1024;

/// A framed, lit picture of a repaired scene in a pose.
pub fn render(scene: &Scene, pose: &Pose, width: u32, height: u32) -> Result<RgbaImage> {
    let factor = if width.max(height) <= SMALL_SIDE { 2 } else { 1 };
    let mips = |texture: &Texture| Ok(Mips::of(Cow::Owned(texture.pixels()?), 2 * width.max(height)));
    draw(scene, pose, UVec2::new(width, height), factor, mips)
}

/// As [`render`], quickly, from the textures' miniatures. None if nothing shows.
pub fn sketch(scene: &Scene, pose: &Pose, width: u32, height: u32) -> Result<Option<RgbaImage>> {
    let mips = |texture| Ok(Mips::of(Cow::Borrowed(Texture::miniature(texture)?), u32::MAX));
    let picture = draw(scene, pose, UVec2::new(width, height), 1, mips)?;
    Ok(Some(picture).filter(|picture| picture.pixels().any(|pixel| pixel.0 != BACKGROUND)))
}

pub fn framing(scene: &Scene, pose: &Pose) -> Result<Framing> {
    Ok(Framing::of(scene, pose, &pieces(scene, pose)?))
}

fn pieces<'a>(scene: &'a Scene, pose: &Pose) -> Result<Vec<Placed<'a>>> {
    let mut size = limits::POSED_VERTICES.tally();
    let copied = |piece: &Placed| if let Cow::Owned(positions) = &piece.positions { positions.len() } else { 1 };
    pose.placed(scene).map(|piece| size.add(copied(&piece)).map(|()| piece)).collect()
}

/// It is drawn `factor` times as large, and scaled down.
fn draw<'a>(
    scene: &'a Scene,
    pose: &Pose,
    size: UVec2,
    factor: u32,
    mips_of: impl Fn(&'a Texture) -> Result<Mips<'a>>,
) -> Result<RgbaImage> {
    let pieces = pieces(scene, pose)?;
    let (mut view, margins) = View::new(&Framing::of(scene, pose, &pieces), size, factor);
    let mut canvas = Canvas::new((size - 2 * margins) * factor);
    // A JPEG is only found to be damaged here. Its surface is drawn plain.
    let mut mips: HashMap<u64, Option<Mips>> = HashMap::new();
    for texture in scene.materials.iter().flat_map(|material| material.base_map.iter().chain(&material.emissive_map)) {
        mips.entry(texture.id).or_insert_with(|| mips_of(texture).ok());
    }
    let (plain, mut blended) = (Material::named(""), Vec::new());
    for piece in &pieces {
        let material = piece.primitive.material.and_then(|index| scene.materials.get(index)).unwrap_or(&plain);
        let [base, glow] =
            [&material.base_map, &material.emissive_map].map(|map| mips.get(&map.as_ref()?.id)?.as_ref());
        let surface = Surface { material, base, glow };
        if material.alpha == AlphaMode::Blend {
            view.faces(piece, material, |at, corners| {
                if canvas.touches(at) && (blended.len() as u64) < limits::POSED_VERTICES.most / 8 {
                    blended.push((at, corners(), surface));
                }
            });
        } else {
            view.faces(piece, material, |at, corners| canvas.draw(at, corners, surface));
        }
    }
    blended.sort_by(|a, b| (a.0[0].z + a.0[1].z + a.0[2].z).total_cmp(&(b.0[0].z + b.0[1].z + b.0[2].z)));
    blended.iter().for_each(|&(at, corners, surface)| canvas.draw(at, &|| corners, surface));
    if scene.meshes.is_empty() && !scene.is_empty() {
        view.bones(scene, pose, |at, corners| {
            canvas.draw(at, corners, Surface { material: &plain, base: None, glow: None })
        });
    }
    Ok(framed(&canvas.picture(factor), size, margins))
}

fn framed(middle: &RgbaImage, size: UVec2, margins: UVec2) -> RgbaImage {
    let mut pixels = vec![BACKGROUND; size.element_product() as usize];
    let rows = pixels.chunks_exact_mut(size.x.max(1) as usize).skip(margins.y as usize);
    for (row, drawn) in rows.zip(middle.as_chunks().0.chunks_exact(middle.width().max(1) as usize)) {
        row[margins.x as usize..][..drawn.len()].copy_from_slice(drawn);
    }
    RgbaImage::from_raw(size.x, size.y, pixels.into_flattened()).unwrap_or_default()
}

/// A texture scaled down to fit a box.
pub fn thumbnail(texture: &Texture, width: u32, height: u32) -> Result<RgbaImage> {
    let scale = (width as f32 / texture.width as f32).min(height as f32 / texture.height as f32);
    let fit = |side: u32| ((side as f32 * scale).round() as u32).max(1);
    let pixels = texture.pixels()?;
    Ok(if scale < 1.0 { imageops::thumbnail(&pixels, fit(texture.width), fit(texture.height)) } else { pixels })
}
