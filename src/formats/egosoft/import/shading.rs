//! The materials of an install's library, as surfaces.

use std::sync::Arc;

use glam::{Vec3, Vec4};
use serde_json::json;

use super::install::Install;
use super::patched::{self, Base, Patched};
use crate::binary::text;
use crate::formats::egosoft::files::library::{Definition, Library};
use crate::scene::{Blend, Channel, Color, Finish, Hidden, Map, Occlusion, Scalar, Space, Surface, Tinted};
use crate::toolkit::Job;
use crate::toolkit::textures::{IMAGE_EXTENSIONS, without_image_extension};
use crate::vfs::Entry;

/// By the start of `blendmode`; the first that fits counts.
const BLENDS: [(&str, Blend); 15] = [
    ("none", Blend::Opaque),
    ("tessellation", Blend::Opaque),
    ("twosided", Blend::Opaque),
    ("wireframe", Blend::Opaque),
    ("alpha1", Blend::CutOut(0.5)),
    ("alpha", Blend::Alpha),
    ("prealpha", Blend::Alpha),
    ("hazeblend", Blend::Alpha),
    ("hair", Blend::Alpha),
    ("additive", Blend::AddByAlpha),
    ("screen", Blend::AddByAlpha),
    ("srccolor", Blend::Add),
    ("multiply", Blend::Multiply),
    ("distortion", Blend::Refract),
    ("planet_atmosphere", Blend::Refract),
];
/// Words in the names of shaders that take no light.
const UNLIT: [&str; 3] = ["unlit", "simple_hdr_out", "lightcone"];
const FURTHER_LAYERS: [&str; 6] =
    ["diffuse2_map", "diffuse_detail_map", "diffuse_detail3d_map", "diffuse_paint_map", "color_dirt_map", "alpha2_map"];
/// The opacity of a blended surface that has no map to give one.
const GLASS: f32 = 0.3;
/// The commonest exponent in the game's library.
const SPECULAR_POWER: f32 = 20.0;

pub struct Shading<'a> {
    job: &'a Job<'a>,
    install: Arc<Install>,
    library: Option<Arc<Patched<Library>>>,
}

impl<'a> Shading<'a> {
    pub fn new(job: &'a Job, install: Arc<Install>) -> Self {
        let files = install.versions("libraries/material_library");
        files.iter().for_each(|file| job.found(file));
        let load = || job.tolerate(patched::load(job, &files, ("materiallibrary", Base::Optional), Library::read));
        Self { job, install, library: (!files.is_empty()).then(load).flatten() }
    }

    /// `name` is `collection.material`.
    pub fn surface(&self, name: &str) -> Option<Surface> {
        let library = self.library.as_ref()?;
        let definition = library.value.get(name)?;
        let quoted = format!("'{}'", text::fold(name.rsplit('.').next()?));
        patched::warn_of(self.job, library.misses.iter().filter(|miss| text::fold(miss).contains(&quoted)));
        if FURTHER_LAYERS.iter().any(|layer| definition.property(layer).is_some()) {
            self.job.warn("left out the materials' further layers, such as detail, paint and dirt");
        }
        let mode = &definition.blend_mode;
        let surface = Surface {
            blend: self.blend(mode),
            two_sided: mode.contains("twosided") || mode == "hair",
            unlit: UNLIT.iter().any(|word| definition.shader.contains(word)),
            extras: json!({ "shader": definition.shader, "blendmode": mode }),
            ..Surface::named(name)
        };
        let surface = self.colored(surface, definition);
        Some(if surface.unlit { surface } else { self.lit(surface, definition) })
    }

    fn blend(&self, mode: &str) -> Blend {
        let known = BLENDS.iter().find(|known| mode.starts_with(known.0));
        if known.is_none() && !mode.is_empty() {
            self.job.warn(format!("the blend mode {mode} is unknown, and drawn opaque"));
        }
        known.map_or(Blend::Opaque, |known| known.1)
    }

    fn file(&self, definition: &Definition, property: &str) -> Option<Entry> {
        let path = definition.property(property)?;
        self.job.expect("texture", path, self.install.find_as(without_image_extension(path), &IMAGE_EXTENSIONS))
    }

    fn colored(&self, surface: Surface, definition: &Definition) -> Surface {
        let base = self.file(definition, "diffuse_map").map(Map::File);
        let has_no_map = definition.property("diffuse_map").is_none();
        let tint = match (&base, definition.color("diffuse_color").filter(|_| has_no_map)) {
            (Some(_), _) => Color::linear(Vec3::splat(definition.number("diffusestr").unwrap_or(1.0).clamp(0.0, 1.0))),
            (None, color) => {
                let color = color.unwrap_or(Vec4::ONE);
                let most = if surface.blend == Blend::Alpha && color.w >= 1.0 { GLASS } else { 1.0 };
                Color::new(color.with_w(color.w.min(most)), Space::Srgb)
            }
        };
        let hidden = match surface.blend {
            _ if definition.blend_mode.starts_with("wireframe") => Some(Hidden::EditorMarker),
            // The place for a logo, which the game gives with the ship's owner.
            Blend::CutOut(_) if has_no_map && definition.shader.contains("logo") => Some(Hidden::AtSpawn),
            _ => None,
        };
        // An atmosphere that adds light has no colour but what its shader works out.
        let blend = if has_no_map && definition.shader.contains("atmosphere") { Blend::Refract } else { surface.blend };
        Surface { base, tint, hidden, blend, ..surface }
    }

    fn lit(&self, surface: Surface, definition: &Definition) -> Surface {
        let map = |property: &str| self.file(definition, property).map(Map::File);
        let strength = |property: &str| definition.number(property).unwrap_or(1.0);
        let red = |map: Map| Scalar::of(map, Channel::Red);
        let specular = map("specular_map")
            .map(|map| Tinted { color: Color::linear(Vec3::splat(strength("specularstr").min(1.0))), map: Some(map) });
        let smoothness = definition.number("smoothness").or(definition.number("mat_smoothness")).unwrap_or(1.0);
        // Without its map a factor is meaningless: most are 1, and would make a mirror.
        let finish = match (map("smooth_map"), map("metal_map")) {
            (None, None) if definition.shader.contains("glass") => Finish::Gloss(Scalar::constant(1.0)),
            (None, None) if specular.is_some() => {
                Finish::Shiny(definition.number("mat_spec_light_power").unwrap_or(SPECULAR_POWER))
            }
            (None, None) => Finish::Matt,
            (smooth, metal) => Finish::Physical {
                roughness: smooth.map_or(Scalar::constant(0.9), |map| red(map).then(-smoothness, 1.0)),
                metalness: metal.map_or(Scalar::constant(0.0), |map| red(map).then(strength("metallness"), 0.0)),
            },
        };
        let hue = Color::new(definition.color("color_emissive").unwrap_or(Vec4::ONE), Space::Srgb);
        let glow = Color::linear(hue.in_space(Space::Linear).truncate() * strength("color_glowstr"));
        let depth = strength("occlusionstr").clamp(0.0, 1.0);
        Surface {
            finish,
            specular,
            normal: self.file(definition, "normal_map").and_then(|file| self.job.normal_map(&file)),
            normal_strength: strength("normalstr"),
            glow: map("color_glow_map").map(|map| Tinted { color: glow, map: Some(map) }),
            occlusion: map("occlusion_map")
                .map(|map| Occlusion { amount: red(map).then(depth, 1.0 - depth), uv_set: 0 }),
            ..surface
        }
    }
}
