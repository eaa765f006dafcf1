//! A library material as a glTF material.

use glam::Vec3;

use super::install::Install;
use crate::formats::egosoft::files::library::Definition;
use crate::scene::{Blend, Channel, Color, Finish, Map, Scalar, Surface, Tinted};
use crate::toolkit::Job;
use crate::toolkit::textures::{IMAGE_EXTENSIONS, without_image_extension};

pub fn material(job: &Job, install: &Install, name: &str, definition: &Definition) -> Surface {
    let map = |property: &str| {
        let path = definition.property(property)?;
        job.expect("texture", path, install.find_as(without_image_extension(path), &IMAGE_EXTENSIONS))
    };
    let blend = definition.attribute("blendmode").to_ascii_lowercase();
    let (smooth, metal) = (map("smooth_map").map(Map::File), map("metal_map").map(Map::File));
    let smoothness = definition.number("smoothness").or(definition.number("mat_smoothness")).unwrap_or(1.0);
    // Without its map a factor is meaningless: most are 1, and would make a mirror.
    let finish = Finish::Physical {
        roughness: smooth.map_or(Scalar::constant(0.9), |map| Scalar::of(map, Channel::Red).then(-smoothness, 1.0)),
        metalness: metal.map_or(Scalar::constant(0.0), |map| {
            Scalar::of(map, Channel::Red).then(definition.number("metallness").unwrap_or(1.0), 0.0)
        }),
    };
    let glow = Color::linear(Vec3::splat(definition.number("color_glowstr").unwrap_or(1.0)));
    Surface {
        base: map("diffuse_map").map(Map::File),
        blend: match blend.as_str() {
            _ if blend.starts_with("additive") || blend.starts_with("screen") => Blend::AddByAlpha,
            _ if blend.starts_with("alpha1") => Blend::CutOut(0.5),
            _ if blend.starts_with("alpha") || blend.starts_with("prealpha") => Blend::Alpha,
            _ => Blend::Opaque,
        },
        finish,
        normal: map("normal_map").and_then(|file| job.normal_map(&file)),
        glow: map("color_glow_map").map(|file| Tinted { color: glow, map: Some(Map::File(file)) }),
        two_sided: blend.contains("twosided"),
        ..Surface::named(name)
    }
}
