//! An actor's materials as surfaces.

use glam::{Vec2, Vec3};
use image::RgbaImage;

use super::listing;
use crate::binary::text;
use crate::formats::emotion_fx::files::xac_material::{Layer, Material, Standard};
use crate::scene::{Blend, Color, Finish, Map, Scalar, Surface, Tinted, UvTransform};
use crate::toolkit::Job;
use crate::toolkit::textures::{IMAGE_EXTENSIONS, without_image_extension};
use crate::vfs::Entry;

const DIFFUSE: u8 = 2;
const SPECULAR: u8 = 3;
const OPACITY: u8 = 4;
const BUMP: u8 = 5;
const GLOW: u8 = 6;
const REFLECTION: u8 = 10;
const ENVIRONMENT: u8 = 12;

/// Techniques of Paradox's shader, which a material is named after.
const SHADOWS: [&str; 2] = ["shadow", "staticshadow"];
const SCROLLING: [&str; 2] = ["smoke", "texanim"];
const MASKED: [&str; 3] = ["standard", "staticstandard", "flag"];
/// For an effect material, which has no exponent of a fixed name.
const SHINE: f32 = 25.0;

pub fn surface(job: &Job, actor: &Entry, stored: &Material) -> Surface {
    if let Some(surface) = job.hosts.iter().find_map(|host| host.material(job, actor, &stored.name)) {
        return surface;
    }
    let layer = |kind: u8| stored.layers.iter().find(|layer| layer.map_type == kind && !layer.texture.is_empty());
    let bitmap = |word: &str| {
        let is_set = |file: &str| !file.is_empty() && !file.eq_ignore_ascii_case("none");
        let mut bitmaps = stored.effect.iter().flat_map(|effect| &effect.bitmaps);
        bitmaps.find(|(parameter, file)| text::fold(parameter).contains(word) && is_set(file)).map(|(_, file)| file)
    };
    let name = |kind: u8, word: &str| layer(kind).map(|layer| &layer.texture).or(bitmap(word));
    let map = |kind: u8, word: &str| name(kind, word).and_then(|name| expect_texture(job, actor, name));
    let white = |file: Entry| Tinted { color: Color::WHITE, map: Some(Map::File(file)) };

    let mut surface = Surface {
        base: map(DIFFUSE, "diffuse").map(Map::File),
        normal: map(BUMP, "normal").and_then(|file| job.normal_map(&file)),
        glow: map(GLOW, "glow").map(white),
        uv_transform: layer(DIFFUSE).and_then(uv_transform),
        // An opacity layer only ever names the diffuse texture again. Without one, its alpha means something else.
        blend: if layer(OPACITY).is_some() { Blend::AlphaIfAny } else { Blend::Opaque },
        ..Surface::named(&stored.name)
    };
    if let Some(standard) = &stored.standard {
        apply_standard(job, &mut surface, standard, layer(DIFFUSE).is_some());
    }
    // Maya puts a namespace before a name, and a number after it.
    let technique = text::fold(stored.name.rsplit(':').next().unwrap_or_default().trim_end_matches(char::is_numeric));
    if listing::game_of(actor).is_some() || MASKED.contains(&technique.as_str()) {
        let mask = name(SPECULAR, "specular").and_then(|name| find_texture(job, actor, name));
        mask.into_iter().for_each(|mask| apply_mask(job, &mut surface, Map::File(mask)));
    } else if let Some(file) = map(SPECULAR, "specular") {
        surface.finish = Finish::Shiny(stored.standard.as_ref().map_or(SHINE, |standard| standard.shine));
        surface.specular = Some(white(file));
    }
    if let Some(reflection) = layer(REFLECTION).or(layer(ENVIRONMENT)) {
        surface.finish = Finish::Gloss(Scalar::constant(reflection.amount.clamp(0.0, 1.0)));
    }
    if SHADOWS.contains(&technique.as_str()) || technique == "smoke" {
        (surface.blend, surface.unlit) = (Blend::Alpha, true);
        // Without its map it would be a solid white sheet.
        if surface.base.is_none() {
            surface.tint = Color::BLACK.with_alpha(0.25);
        }
    }
    if SCROLLING.contains(&technique.as_str()) {
        job.warn(format!("the texture of {} stands still; the game scrolls it", stored.name));
    }
    surface
}

fn apply_standard(job: &Job, surface: &mut Surface, standard: &Standard, is_textured: bool) {
    surface.two_sided = standard.double_sided;
    // Textured materials often have a black colour, which the games ignore.
    if !is_textured {
        surface.tint = Color::srgb(standard.diffuse.truncate());
    }
    if (0.01..0.99).contains(&standard.opacity) {
        (surface.blend, surface.tint) = (Blend::Alpha, surface.tint.with_alpha(standard.opacity));
    }
    let plain = |color: Vec3| (color.max_element() > 0.0).then(|| Tinted { color: Color::srgb(color), map: None });
    surface.glow = surface.glow.take().or(plain(standard.emissive.truncate()));
    surface.specular = plain((standard.specular.truncate() * standard.shine_strength).min(Vec3::ONE));
    if surface.specular.is_some() {
        surface.finish = Finish::Shiny(standard.shine);
    }
    if standard.wireframe {
        job.warn(format!("the wireframe material {} is drawn solid", surface.name));
    }
}

/// In Paradox's specular map red is the highlight. Green and blue take the country's first and second colour.
fn apply_mask(job: &Job, surface: &mut Surface, mask: Map) {
    const FAINT: u8 = 64;
    const EXPONENT: f32 = 20.0;
    if let Some(highlight) = job.recolored(&mask, "highlight", |[red, ..]| [red, red, red, 255]) {
        surface.finish = Finish::Shiny(EXPONENT);
        surface.specular = Some(Tinted { color: Color::WHITE, map: Some(Map::Made(highlight)) });
    }
    let test = |images: Vec<RgbaImage>| {
        images[0].pixels().any(|pixel| pixel[1].max(pixel[2]) > FAINT).then(|| RgbaImage::new(1, 1))
    };
    if job.derived(&[mask], "tints", test).is_some() {
        job.warn("left out the country's colours, which the game paints on through the specular map");
    }
}

fn uv_transform(layer: &Layer) -> Option<UvTransform> {
    let is_neutral = layer.offset == Vec2::ZERO && layer.tiling == Vec2::ONE && layer.rotation == 0.0;
    let transform = UvTransform { offset: layer.offset, rotation: layer.rotation, scale: layer.tiling };
    (!is_neutral && layer.tiling.abs().min_element() > 0.0).then_some(transform)
}

fn expect_texture(job: &Job, actor: &Entry, name: &str) -> Option<Entry> {
    job.expect("texture", &format!("{}.dds", without_image_extension(name)), find_texture(job, actor, name))
}

fn find_texture(job: &Job, actor: &Entry, name: &str) -> Option<Entry> {
    let (stem, roots) = (without_image_extension(name), &job.options.roots);
    let own = actor.parent().into_iter().flat_map(|folder| [Some(folder.clone()), folder.find("textures")]).flatten();
    // A mod's actor uses the textures of the same folder in its game.
    let path = listing::game_of(actor).and_then(|game| actor.parent()?.path_from(game));
    let twins = path.iter().flat_map(|path| roots.iter().filter_map(move |root| root.find(path)));
    let beside = roots.iter().cloned().chain(own).chain(twins).find_map(|folder| {
        IMAGE_EXTENSIONS
            .iter()
            .find_map(|extension| folder.find_file(&format!("{}.{extension}", text::file_name(stem))))
    });
    beside.or_else(|| job.hosts.iter().find_map(|host| host.image(job, actor, stem)))
}
