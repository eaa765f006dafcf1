//! An XAC as a scene.

use std::collections::{BTreeSet, HashMap};

use anyhow::Result;
use glam::{Mat4, Vec2};

use super::{motion, vertices};
use crate::binary::{limits, text};
use crate::formats::emotion_fx::files::xac::Xac;
use crate::formats::emotion_fx::files::xac_material::Layer;
use crate::formats::emotion_fx::files::{xac_material, xac_mesh, xpm, xsm};
use crate::scene::{
    Blend, Color, Hidden, Joint, Map, Mesh, MorphTarget, Node, Pose, Primitive, Scene, Skin, Surface, Tinted,
    UvTransform,
};
use crate::toolkit::Job;
use crate::toolkit::clips::Candidate;
use crate::toolkit::textures::{IMAGE_EXTENSIONS, without_image_extension};
use crate::vfs::Entry;

const DIFFUSE: u8 = 2;
const OPACITY: u8 = 4;
const BUMP: u8 = 5;
const GLOW: u8 = 6;

pub fn scene(job: &Job, file: &Entry) -> Result<Scene> {
    let mut actor = file.parse(Xac::read)?;
    let stored_lods = actor.meshes.iter().map(|mesh| mesh.lod as usize + 1).max().unwrap_or(1);
    let lod = job.lod(stored_lods.max(actor.lods.len() + 1));
    // Older exporters nest a whole actor for each level; newer ones number their meshes.
    let level = match lod.checked_sub(1).and_then(|nested| actor.lods.get(nested)) {
        Some(nested) => Xac::read(nested).map(|nested| actor = nested).map(|()| 0)?,
        None => lod as u32,
    };
    actor.meshes.retain(|mesh| mesh.lod == level && (!mesh.is_collision || job.options.collision));
    actor.morph_targets.retain(|target| target.lod == level);
    if actor.materials.iter().any(|material| material.lod == level) {
        actor.materials.retain(|material| material.lod == level);
    }
    let motions = job.clip_candidates(&[xsm::NAME, xpm::NAME], || motion::motions_for(job, file, &actor))?;
    assemble(job, file, &actor, &motions)
}

pub fn assemble(job: &Job, file: &Entry, actor: &Xac, motions: &[Candidate]) -> Result<Scene> {
    let mut scene = Scene::named(file.stem());
    scene.nodes = actor
        .nodes
        .iter()
        .map(|node| Node { transform: node.transform, ..Node::named(&node.name, node.parent) })
        .collect();
    let world = Pose::rest(&scene).world;
    let (mut materials, mut size) = (HashMap::new(), limits::SCENE_ITEMS.tally());
    for stored in &actor.meshes {
        let material = |number: usize| {
            let stored = actor.materials.get(number)?;
            Some(*materials.entry(number).or_insert_with(|| job.add_surface(&mut scene, material(job, file, stored))))
        };
        let mut mesh = mesh(actor, stored, material, &mut size)?;
        // Under a mirroring node a rigid mesh is stored already turned over, and glTF turns it by itself.
        if stored.skin.is_none() && world[stored.node].determinant() < 0.0 {
            mesh.primitives.iter_mut().for_each(Primitive::reverse_winding);
        }
        if is_pick_box(actor, stored) {
            mesh.primitives.iter_mut().for_each(|primitive| primitive.hidden = Some(Hidden::Helper));
        }
        let skin = stored.skin.as_ref().map(|_| 0);
        if scene.nodes[stored.node].mesh.is_some() || stored.is_collision {
            scene.place(mesh, Some(stored.node), skin);
        } else {
            (scene.nodes[stored.node].mesh, scene.nodes[stored.node].skin) = (Some(scene.add_mesh(mesh)), skin);
        }
    }
    add_skin(&mut scene, &world);
    if actor.morph_targets.iter().any(|target| target.transformations > 0) {
        job.warn("some morph targets also move whole nodes, which is left out");
    }
    scene.clips = motion::bind(job, motions, &scene)?;
    Ok(scene)
}

fn mesh(
    actor: &Xac,
    stored: &xac_mesh::Mesh,
    mut material: impl FnMut(usize) -> Option<usize>,
    size: &mut limits::Tally,
) -> Result<Mesh> {
    let name = &actor.nodes[stored.node].name;
    let mut mesh = Mesh::new(if stored.is_collision { format!("{name}-collision") } else { name.clone() }, Vec::new());
    let mut vertices = vertices::of(stored)?;
    size.add(actor.morph_targets.len())?;
    for target in actor.morph_targets.iter().filter(|_| !stored.is_collision) {
        let mut own = target.deformations.iter().filter(|deformation| deformation.node == stored.node).peekable();
        if own.peek().is_some() {
            vertices.morphs.push(own.flat_map(|deformation| deformation.deltas.iter().copied()).collect());
            mesh.targets.push(MorphTarget::named(&target.name));
        }
    }
    for submesh in &stored.submeshes {
        let primitive = Primitive::cut_from(&vertices, &submesh.indices, material(submesh.material))?;
        size.add(primitive.vertices.morphs.iter().map(|deltas| deltas.len() + 1).sum())?;
        mesh.primitives.push(primitive);
    }
    Ok(mesh)
}

/// A few actors have the box that the mouse picks them by as a plain mesh. Drawn, it would hide them.
fn is_pick_box(actor: &Xac, mesh: &xac_mesh::Mesh) -> bool {
    let is_plain = |material: usize| {
        actor.materials.get(material).is_none_or(|material| material.layers.is_empty() && material.effect.is_none())
    };
    let is_box = matches!(mesh.submeshes.as_slice(), [only] if only.indices.len() == 36 && is_plain(only.material));
    is_box && !mesh.is_collision && actor.nodes[mesh.node].name == "pCube1" && !(0..actor.materials.len()).all(is_plain)
}

/// The joints are the trees that carry weights; cameras and IK handles are roots beside them.
/// Weights go by node until here.
fn add_skin(scene: &mut Scene, world: &[Mat4]) {
    let roots = &scene.roots()[..world.len()];
    let is_bare = scene.meshes.iter().all(|mesh| mesh.primitives.is_empty());
    let mut influences: Vec<_> = scene
        .meshes
        .iter_mut()
        .flat_map(|mesh| &mut mesh.primitives)
        .flat_map(|primitive| &mut primitive.vertices.influences)
        .flatten()
        .collect();
    let weighted: BTreeSet<usize> =
        influences.iter().filter_map(|influence| roots.get(influence.joint as usize).copied()).collect();
    let nodes: Vec<usize> = (0..world.len()).filter(|&node| is_bare || weighted.contains(&roots[node])).collect();
    influences.iter_mut().for_each(|influence| {
        influence.joint = nodes.binary_search(&(influence.joint as usize)).map_or(u32::MAX, |joint| joint as u32)
    });
    if !nodes.is_empty() {
        scene.skins.push(Skin {
            joints: nodes.into_iter().map(|node| Joint { node, inverse_bind: world[node].inverse() }).collect(),
        });
    }
}

fn material(job: &Job, actor: &Entry, stored: &xac_material::Material) -> Surface {
    if let Some(material) = job.hosts.iter().find_map(|host| host.material(job, actor, &stored.name)) {
        return material;
    }
    let layer =
        |map_type: u8| stored.layers.iter().find(|layer| layer.map_type == map_type && !layer.texture.is_empty());
    let bitmap = |word: &str| {
        let mut bitmaps = stored.effect.iter().flat_map(|effect| &effect.bitmaps);
        bitmaps
            .find(|(parameter, file)| {
                text::fold(parameter).contains(word) && !["", "none"].contains(&text::fold(file).as_str())
            })
            .map(|(_, file)| file)
    };
    let map = |map_type: u8, word: &str| {
        layer(map_type).map(|layer| &layer.texture).or(bitmap(word)).and_then(|name| find_texture(job, actor, name))
    };

    let mut material = Surface::named(&stored.name);
    material.base = map(DIFFUSE, "diffuse").map(Map::File);
    material.normal = map(BUMP, "normal").and_then(|file| job.normal_map(&file));
    material.glow = map(GLOW, "glow").map(|file| Tinted { color: Color::WHITE, map: Some(Map::File(file)) });
    material.uv_transform = layer(DIFFUSE).and_then(uv_transform);
    // An opacity layer only ever names the diffuse texture again.
    // Without one, that texture's alpha means something else.
    if layer(OPACITY).is_some() {
        material.blend = Blend::AlphaIfAny;
    }
    if let Some(standard) = &stored.standard {
        material.two_sided = standard.double_sided;
        // Textured materials often have a black colour, which the games ignore.
        if layer(DIFFUSE).is_none() {
            material.tint = Color::srgb(standard.diffuse.truncate());
        }
        if (0.01..0.99).contains(&standard.opacity) {
            (material.blend, material.tint) = (Blend::Alpha, material.tint.with_alpha(standard.opacity));
        }
    }
    material
}

fn uv_transform(layer: &Layer) -> Option<UvTransform> {
    let is_neutral = layer.offset == Vec2::ZERO && layer.tiling == Vec2::ONE && layer.rotation == 0.0;
    (!is_neutral && layer.tiling.abs().min_element() > 0.0).then_some(UvTransform {
        offset: layer.offset,
        rotation: layer.rotation,
        scale: layer.tiling,
    })
}

fn find_texture(job: &Job, actor: &Entry, name: &str) -> Option<Entry> {
    let stem = without_image_extension(name);
    let own = actor.parent().into_iter().flat_map(|folder| [Some(folder.clone()), folder.find("textures")]).flatten();
    let mut folders = job.options.roots.iter().cloned().chain(own);
    let beside = folders.find_map(|folder| {
        IMAGE_EXTENSIONS
            .iter()
            .find_map(|extension| folder.find_file(&format!("{}.{extension}", text::file_name(stem))))
    });
    job.expect(
        "texture",
        &format!("{stem}.dds"),
        beside.or_else(|| job.hosts.iter().find_map(|host| host.image(job, actor, stem))),
    )
}
