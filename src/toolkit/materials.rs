//! The one place where a game's surface becomes a glTF material.

use std::sync::Arc;

use glam::{Vec3, Vec4};
use image::RgbaImage;

use super::textures::same_size;
use super::{Job, redraw};
use crate::scene::{
    AlphaMode, Blend, Channel, Color, Finish, Map, Material, Occlusion, Scalar, Scene, Space, Surface, Texture, Tinted,
    Transparency,
};

/// Where a reflection layer is at its weakest and at its strongest.
const DULL: f32 = 0.9;
const POLISHED: f32 = 0.2;
/// How much of its own colour a refracting surface shows.
const HAZE: f32 = 0.2;

impl Job<'_> {
    /// Adds the material that looks most like a surface, and gives its number.
    pub fn add_surface(&self, scene: &mut Scene, surface: Surface) -> usize {
        let mut material = Material {
            normal_map: surface.normal.clone(),
            normal_strength: surface.normal_strength,
            uv_transform: surface.uv_transform,
            clamp: surface.clamp,
            double_sided: surface.two_sided,
            unlit: surface.unlit,
            hidden: surface.hidden,
            extras: surface.extras.clone(),
            ..Material::named(&surface.name)
        };
        self.paint(&mut material, &surface);
        if !material.unlit {
            self.polish(&mut material, &surface);
        }
        scene.add_material(material)
    }

    /// The base colour and the blending.
    fn paint(&self, material: &mut Material, surface: &Surface) {
        let mut tint = surface.tint;
        // glTF cannot project a reflection, so its mean colour stands for it.
        if let (Finish::Mirror(Some(map)), None) = (&surface.finish, &surface.base) {
            tint = Color::new(tint.in_space(Space::Srgb) * self.mean_color(map).unwrap_or(Vec4::ONE), Space::Srgb);
        }
        if let Some(name) = redraw::name(surface.blend) {
            material.extras["blend"] = name.into();
            (material.alpha, material.unlit) = (AlphaMode::Blend, true);
            material.additive = matches!(surface.blend, Blend::Add | Blend::AddByAlpha);
            return self.redraw(material, surface, name, tint.in_space(Space::Srgb));
        }
        (material.color, material.base_map) = (tint.in_space(Space::Linear), self.map(surface.base.as_ref()));
        let transparency = material.base_map.as_ref().map_or(Transparency::None, |map| map.transparency);
        material.alpha = match surface.blend {
            Blend::Opaque => AlphaMode::Opaque,
            Blend::CutOut(below) => AlphaMode::Mask(below),
            Blend::AlphaIfAny if material.color.w >= 1.0 && transparency == Transparency::None => AlphaMode::Opaque,
            Blend::AlphaIfAny if material.color.w >= 1.0 && transparency == Transparency::CutOut => {
                AlphaMode::Mask(0.5)
            }
            _ => AlphaMode::Blend,
        };
        if surface.blend == Blend::Refract {
            material.color.w *= HAZE;
            material.extras["blend"] = "refracting".into();
        }
    }

    /// For the blends that glTF lacks. `tint` is in sRGB.
    fn redraw(&self, material: &mut Material, surface: &Surface, name: &str, tint: Vec4) {
        let blend = surface.blend;
        let as_factor = |color: Vec4| Color::new(redraw::as_alpha(blend, color), Space::Srgb).in_space(Space::Linear);
        // Added light is a product of its factors, so only the other blends need their tint inside the map.
        let inside = if material.additive { Vec4::ONE } else { tint };
        let recipe = match (blend, inside == Vec4::ONE) {
            (Blend::Add, _) => format!("{name}_solid"),
            (_, true) => name.to_owned(),
            (_, false) => format!("{name}_{}", inside.to_array().map(|part| part.to_string()).join("_")),
        };
        let change = |pixel: [u8; 4]| redraw::bytes(redraw::as_alpha(blend, redraw::shares(pixel) * inside));
        material.base_map = surface.base.as_ref().and_then(|map| self.recolored(map, &recipe, change));
        material.color = match &material.base_map {
            Some(_) if material.additive => as_factor(tint),
            Some(_) => Vec4::ONE,
            // Plain white, which is also what an absent map leaves, would hide all behind it.
            None if tint == Vec4::ONE => as_factor(tint) * Vec3::ONE.extend(0.5),
            None => as_factor(tint),
        };
    }

    /// All that depends on light.
    fn polish(&self, material: &mut Material, surface: &Surface) {
        let only = |roughness: Scalar| (roughness, Scalar::constant(0.0));
        let (roughness, metalness) = match &surface.finish {
            Finish::Matt => only(Scalar::constant(DULL)),
            // The Beckmann slope of a Blinn-Phong exponent, whose root glTF calls roughness.
            Finish::Shiny(exponent) => only(Scalar::constant((2.0 / (exponent.max(0.0) + 2.0)).powf(0.25))),
            Finish::Gloss(gloss) => only(gloss.clone().then(POLISHED - DULL, DULL)),
            Finish::Mirror(_) => only(Scalar::constant(POLISHED)),
            Finish::Physical { roughness, metalness } => (roughness.clone(), metalness.clone()),
        };
        let (one, mapped) = (Scalar::constant(1.0), |scalar: &Scalar| scalar.map.is_some());
        let in_map = [&roughness, &metalness].map(|scalar| if mapped(scalar) { scalar } else { &one });
        material.metal_rough_map = self.packed("metal_rough", [&one, in_map[0], in_map[1]]);
        let factor = |scalar: &Scalar, without_map: f32| match &material.metal_rough_map {
            _ if !mapped(scalar) => scalar.offset,
            Some(_) => 1.0,
            None => without_map,
        };
        (material.roughness, material.metallic) = (factor(&roughness, DULL), factor(&metalness, 0.0));

        (material.specular, material.specular_map) = match (&surface.specular, &surface.finish) {
            (Some(specular), _) => self.tinted(specular),
            (None, Finish::Matt) => (Vec3::ZERO, None),
            (None, _) => (Vec3::ONE, None),
        };
        (material.emissive, material.emissive_map) =
            surface.glow.as_ref().map(|glow| self.tinted(glow)).unwrap_or_default();
        if let Some(Occlusion { amount, uv_set }) = &surface.occlusion {
            (material.occlusion_map, material.occlusion_set) = (self.packed("occlusion", [amount; 3]), *uv_set);
        }
    }

    /// A colour whose map is damaged is black: alone, it would cover the whole surface.
    fn tinted(&self, Tinted { color, map }: &Tinted) -> (Vec3, Option<Arc<Texture>>) {
        let color = color.in_space(Space::Linear).truncate();
        match self.map(map.as_ref().filter(|_| color != Vec3::ZERO)) {
            None if map.is_some() => (Vec3::ZERO, None),
            texture => (color, texture),
        }
    }

    /// An image whose red, green and blue are these values. None if no map has a part in it.
    fn packed(&self, name: &str, values: [&Scalar; 3]) -> Option<Arc<Texture>> {
        let (mut maps, mut recipe): (Vec<Map>, _) = (Vec::new(), name.to_owned());
        let sources = values.map(|Scalar { map, scale, offset }| {
            let (map, channel) = map.as_ref()?;
            let number = maps.iter().position(|known| known.id() == map.id()).unwrap_or(maps.len());
            maps.extend((number == maps.len()).then(|| map.clone()));
            recipe += &format!("_{number}{}{scale}{offset:+}", ['r', 'g', 'b', 'a'][*channel as usize]);
            Some((number, *channel))
        });
        recipe += &sources.map(|source| if source.is_some() { "+" } else { "-" }).concat();
        let pack = |images: Vec<RgbaImage>| {
            let images = same_size(images);
            let mut packed = RgbaImage::from_pixel(images[0].width(), images[0].height(), [255; 4].into());
            for (target, (value, source)) in values.iter().zip(sources).enumerate() {
                let Some((number, channel)): Option<(usize, Channel)> = source else { continue };
                let table: [u8; 256] =
                    std::array::from_fn(|byte| (value.offset * 255.0 + value.scale * byte as f32 + 0.5) as u8);
                for (pixel, from) in packed.pixels_mut().zip(images[number].pixels()) {
                    pixel[target] = table[usize::from(from[channel as usize])];
                }
            }
            Some(packed)
        };
        (!maps.is_empty()).then(|| self.derived(&maps, &recipe, pack)).flatten()
    }

    /// In sRGB.
    fn mean_color(&self, map: &Map) -> Option<Vec4> {
        let shrink = |mut images: Vec<RgbaImage>| Some(image::imageops::thumbnail(&images.pop()?, 1, 1));
        Some(redraw::shares(self.derived(std::slice::from_ref(map), "mean", shrink)?.pixels().ok()?[(0, 0)].0))
    }
}
