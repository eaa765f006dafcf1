//! The level's own faces as meshes: the world, each brush model, and the terrain.

use std::collections::HashMap;

use anyhow::{Context, Result};
use glam::Vec3;

use super::baking;
use super::baking::Lightmap;
use super::faces::{Piece, part};
use crate::binary::limits::Tally;
use crate::binary::pick;
use crate::formats::mohaa::files::bsp::Bsp;
use crate::formats::mohaa::files::stage::Alpha;
use crate::formats::mohaa::import::palette::{Look, Palette, Use};
use crate::scene::{Hidden, Mesh, Primitive, Scene, Space};
use crate::toolkit::Job;
use crate::vfs::Entry;

/// In world units. The game draws a decal over the face in its plane; a viewer needs it in front.
const DECAL_LIFT: f32 = 1.0 / 32.0;

/// Adds one mesh for each of the level's models and a last one for its terrain, to a scene that has none yet.
pub fn add(
    job: &Job,
    file: &Entry,
    bsp: &Bsp,
    palette: &mut Palette,
    scene: &mut Scene,
    size: &mut Tally,
) -> Result<()> {
    let mut groups: Vec<(String, Vec<Piece>)> = Vec::new();
    for (number, model) in bsp.models.iter().enumerate() {
        let surfaces = part(&bsp.surfaces, &model.surfaces, "surfaces").with_context(|| format!("model {number}"))?;
        let pieces = surfaces.iter().zip(model.surfaces.clone()).map(|(surface, number)| {
            Piece::of_surface(bsp, surface, size).with_context(|| format!("surface {number}"))
        });
        groups.push((if number == 0 { "world".into() } else { format!("*{number}") }, pieces.collect::<Result<_>>()?));
    }
    let terrain = bsp.terrain.iter().map(|terrain| Piece::of_terrain(terrain, size));
    groups.push(("terrain".into(), terrain.collect::<Result<_>>()?));

    let is_baked = job.options.baked_light && !bsp.lightmaps.is_empty();
    let spacing = if is_baked { baking::spacing(groups.iter().flat_map(|group| &group.1)) } else { 1.0 };
    if job.options.baked_light && !is_baked {
        job.warn("it was compiled without lightmaps, so its faces have no baked light");
    } else if spacing > 1.0 {
        job.warn(format!("its lightmaps are so large that they are followed only to {spacing} texels"));
    }
    let mut looks: HashMap<usize, (Look, Option<Hidden>)> = HashMap::new();
    for (name, pieces) in groups {
        let mut primitives: Vec<(Look, Primitive)> = Vec::new();
        let mut numbers = HashMap::new();
        for mut piece in pieces.into_iter().filter(|piece| !piece.indices.is_empty()) {
            let shader = pick(&bsp.shaders, piece.shader, "shader")?;
            let (look, hidden) = *looks.entry(piece.shader).or_insert_with(|| {
                let by_flags =
                    shader.is_sky().then_some(Hidden::SkyBox).or((!shader.is_drawn()).then_some(Hidden::Helper));
                let hidden = by_flags.or_else(|| palette.why_hidden(&shader.name));
                let shown = if is_baked { Use::Baked } else { Use::Lit };
                let usage = if hidden.is_some() && !job.options.hidden { Use::Bare } else { shown };
                (palette.look(scene, &shader.name, usage, file), hidden)
            });
            let has_light = is_baked && look.takes_light;
            if let Some(texels) = piece.lightmap.and_then(|page| bsp.lightmaps.get(page)).filter(|_| has_light) {
                Lightmap { texels, spacing }.bake(&mut piece);
            }
            let number = *numbers.entry((look.material, hidden)).or_insert_with(|| {
                primitives.push((look, Primitive { hidden, ..Primitive::default() }));
                primitives.len() - 1
            });
            append(&mut primitives[number].1, &piece, &look, has_light);
        }
        primitives.iter_mut().for_each(|(look, primitive)| look.dress(primitive, 1.0));
        scene.add_mesh(Mesh::new(name, primitives.into_iter().map(|(_, primitive)| primitive).collect()));
    }
    Ok(())
}

fn append(primitive: &mut Primitive, Piece { points, indices, .. }: &Piece, look: &Look, has_light: bool) {
    let (vertices, lift) = (&mut primitive.vertices, if look.is_decal { DECAL_LIFT } else { 0.0 });
    let first = vertices.positions.len() as u32;
    primitive.indices.extend(indices.iter().map(|index| first + index));
    vertices.positions.extend(points.iter().map(|point| point.position + point.normal.normalize_or_zero() * lift));
    vertices.normals.extend(points.iter().map(|point| point.normal));
    vertices.uvs.entry(0).or_default().extend(points.iter().map(|point| point.uv));
    vertices.color_space = Space::Srgb;
    if has_light || matches!(look.alpha, Alpha::Vertex | Alpha::OneMinusVertex) {
        vertices.colors.extend(points.iter().map(|point| {
            (if has_light { point.color.truncate() } else { Vec3::ONE }).extend(match look.alpha {
                Alpha::Vertex => point.color.w,
                Alpha::OneMinusVertex => 1.0 - point.color.w,
                _ => 1.0,
            })
        }));
    }
}
