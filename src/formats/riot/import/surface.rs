//! What an entry of a model's or a terrain layer's list of materials looks like.

use glam::Vec3;

use super::database::{Database, Databases};
use super::passes::{self, Drawn};
use crate::formats::riot::files::kind;
use crate::formats::riot::files::records::Ref;
use crate::formats::riot::files::suffering::material::Mode;
use crate::scene::{Blend, Channel, Color, Finish, Map, Scalar, Surface, Tinted, UvTransform};
use crate::toolkit::Job;
use crate::vfs::Entry;

/// The gloss of a reflection that no map governs.
pub const EVEN_GLOSS: f32 = 0.7;

pub fn of(databases: &Databases, owner: &Database, material: Ref) -> Surface {
    let named = |texture: Option<&Entry>| {
        Surface::named(match texture {
            Some(record) => format!("{}_{}", record.container_file().map_or("", Entry::stem), record.name()),
            None => format!("{}:{}", material.database, material.id),
        })
    };
    if !databases.generation.has_coded_classes() {
        let texture = databases.resolve(owner, kind::TEXTURE, material).map(|target| target.record);
        return Surface { blend: Blend::AlphaIfAny, base: texture.clone().map(Map::File), ..named(texture.as_ref()) };
    }
    let passes = passes::of(databases, owner, material);
    // The surface is the first pass that is no reflection.
    let first = passes.iter().position(|drawn| !drawn.pass.reflects).unwrap_or(0);
    match passes.split_at(first) {
        (under, [own, over @ ..]) => layered(databases.job, named(own.texture.as_ref()), under, own, over),
        _ => named(None),
    }
}

fn layered(job: &Job, mut surface: Surface, under: &[Drawn], own: &Drawn, over: &[Drawn]) -> Surface {
    let (pass, map) = (own.pass, own.texture.clone().map(Map::File));
    if pass.moves || over.iter().any(|drawn| drawn.pass.moves) {
        job.warn("its animated and scrolling textures stand still");
    }
    let is_covered = under.iter().any(|drawn| drawn.pass.mode == Mode::Opaque);
    surface.blend = if is_covered { Blend::Opaque } else { blend(job, pass.mode) };
    (surface.tint, surface.unlit) = (pass.tint.map_or(Color::WHITE, Color::srgb), pass.tint.is_some());
    if pass.reflects {
        return Surface { finish: Finish::Mirror(map), ..surface };
    }
    surface.finish = match &map {
        Some(map) if pass.mode == Mode::OverGloss && !under.is_empty() => {
            Finish::Gloss(Scalar::of(map.clone(), Channel::Alpha))
        }
        None if pass.mode == Mode::OverGloss => Finish::Matt,
        _ if !under.is_empty() && pass.mode != Mode::Opaque || over.iter().any(|drawn| drawn.pass.reflects) => {
            Finish::Gloss(Scalar::constant(EVEN_GLOSS))
        }
        _ => Finish::Matt,
    };
    // Textures are turned the right way up, so V runs the other way.
    let (scale, offset) = (pass.uv_scale, pass.uv_offset);
    surface.uv_transform =
        UvTransform::from_rows(Vec3::new(scale, 0.0, offset.x), Vec3::new(0.0, scale, 1.0 - scale - offset.y));
    surface.base = map;
    add_upper_passes(job, &mut surface, own, over);
    surface
}

/// A pass that adds light of its own becomes the glow. The others are painted into the base.
fn add_upper_passes(job: &Job, surface: &mut Surface, own: &Drawn, over: &[Drawn]) {
    let is_solid = matches!(surface.blend, Blend::Opaque | Blend::CutOut(_));
    let mut painted = vec![(own, 1)];
    for drawn in over.iter().filter(|drawn| !drawn.pass.reflects && own.texture.is_some()) {
        let Some(texture) = &drawn.texture else { continue };
        let can_glow = drawn.pass.mode == Mode::AddByAlpha && !surface.unlit && surface.glow.is_none();
        match (drawn.repeats_on(own).filter(|_| is_solid), drawn.pass.tint) {
            (None, _) => job.warn(format!("left out upper layers of the material {}", surface.name)),
            (Some(1), Some(tint)) if can_glow => {
                let by_alpha = |[red, green, blue, alpha]: [u8; 4]| {
                    let [red, green, blue] =
                        [red, green, blue].map(|part| (u16::from(part) * u16::from(alpha) / 255) as u8);
                    [red, green, blue, 255]
                };
                let map = job.recolored(&Map::File(texture.clone()), "glow", by_alpha);
                surface.glow = map.map(|map| Tinted { color: Color::srgb(tint), map: Some(Map::Made(map)) });
            }
            (Some(repeats), _) => painted.push((drawn, repeats)),
        }
    }
    if painted.len() > 1
        && let Some(texture) = passes::painted(job, &painted)
    {
        (surface.base, surface.tint) = (Some(Map::Made(texture)), Color::WHITE);
    }
}

fn blend(job: &Job, mode: Mode) -> Blend {
    match mode {
        Mode::Opaque | Mode::OverGloss => Blend::Opaque,
        Mode::Blended => Blend::AlphaIfAny,
        Mode::CutOut => Blend::CutOut(0.5),
        Mode::AddByAlpha => Blend::AddByAlpha,
        Mode::Add => Blend::Add,
        Mode::Subtract => Blend::Subtract,
        Mode::MultiplyTwice => Blend::MultiplyTwice,
        Mode::Multiply => Blend::Multiply,
        Mode::Shade => {
            job.warn("a material that darkens by its alpha does so by its colour instead");
            Blend::Multiply
        }
    }
}
