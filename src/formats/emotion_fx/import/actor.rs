//! An XAC as a scene.

use std::collections::{BTreeSet, HashMap};

use anyhow::Result;
use glam::Mat4;

use super::listing::Listing;
use super::motion::{self, Match};
use super::{shading, vertices};
use crate::binary::limits;
use crate::error::InFile;
use crate::formats::emotion_fx::files::gfx::ActorType;
use crate::formats::emotion_fx::files::xac::Xac;
use crate::formats::emotion_fx::files::{xac_mesh, xpm, xsm};
use crate::scene::{Blend, Color, Joint, Mesh, MorphTarget, Node, Pose, Primitive, Scene, Skin, Surface, Transform};
use crate::toolkit::clips::{Candidate, Names};
use crate::toolkit::{ClipChoice, Job};
use crate::vfs::Entry;

pub fn scene(job: &Job, file: &Entry) -> Result<Scene> {
    let (actor, listing) = (read(job, file)?, Listing::around(job, file));
    let types = listing.types_of(job, file);
    let search =
        || if types.is_empty() { motion::motions_for(job, file, &actor) } else { listing.motions(job, &types) };
    let motions = job.clip_candidates(&[xsm::NAME, xpm::NAME], search)?;
    let is_listed = !types.is_empty() && matches!(job.options.clips, ClipChoice::Search);
    let mut scene = assemble(job, file, &actor, &motions, if is_listed { Match::Listed } else { Match::ByNames })?;
    attach(job, &mut scene, &listing, &types)?;
    Ok(scene)
}

/// With only the meshes and materials that the options ask for.
fn read(job: &Job, file: &Entry) -> Result<Xac> {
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
    Ok(actor)
}

fn skeleton(file: &Entry, actor: &Xac) -> Scene {
    let nodes =
        actor.nodes.iter().map(|node| Node { transform: node.transform, ..Node::named(&node.name, node.parent) });
    Scene { nodes: nodes.collect(), ..Scene::named(file.stem()) }
}

pub fn assemble(job: &Job, file: &Entry, actor: &Xac, motions: &[Candidate], how: Match) -> Result<Scene> {
    let mut scene = skeleton(file, actor);
    let world = Pose::rest(&scene).world;
    for (stored, mesh) in actor.meshes.iter().zip(meshes(job, file, actor, &world, &mut scene)?) {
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
    scene.clips = motion::bind(job, motions, &scene, how)?;
    Ok(scene)
}

/// Hangs helmets, weapons and shadows on their bones, as rigid meshes in their bind pose.
fn attach(job: &Job, scene: &mut Scene, listing: &Listing, types: &[&ActorType]) -> Result<()> {
    let bones = Names::new(scene.nodes.iter().map(|node| node.name.as_str()));
    let mut props: HashMap<u64, Vec<Node>> = HashMap::new();
    for attachment in listing.attachments(types, &bones) {
        let Some(bone) = bones.find(&attachment.node) else {
            job.missing("bone", &format!("{} for {}", attachment.node, attachment.name));
            continue;
        };
        let holder = scene.add_node(Node::named(&attachment.name, Some(bone)));
        let Some((file, scale)) = listing.actor_of(job, &attachment.name) else { continue };
        scene.nodes[holder].transform.scale *= scale;
        let nodes = props
            .entry(file.id())
            .or_insert_with(|| job.tolerate(prop(job, &file, scene).in_file(&file)).unwrap_or_default());
        limits::SCENE_NODES.check((scene.nodes.len() + nodes.len()) as u64)?;
        scene.nodes.extend(nodes.iter().map(|node| Node { parent: Some(holder), ..node.clone() }));
    }
    Ok(())
}

/// Adds an actor's meshes, and gives a node for each.
fn prop(job: &Job, file: &Entry, scene: &mut Scene) -> Result<Vec<Node>> {
    let mut actor = file.parse(Xac::read)?;
    actor.meshes.retain(|mesh| mesh.lod == 0 && !mesh.is_collision);
    let world = Pose::rest(&skeleton(file, &actor)).world;
    let meshes = meshes(job, file, &actor, &world, scene)?;
    let node = |(stored, mut mesh): (&xac_mesh::Mesh, Mesh)| {
        mesh.primitives.iter_mut().for_each(|primitive| primitive.vertices.influences.clear());
        let transform =
            if stored.skin.is_some() { Transform::default() } else { Transform::from_matrix(world[stored.node]) };
        let named = Node::named(&mesh.name, None);
        Node { transform, mesh: Some(scene.add_mesh(mesh)), ..named }
    };
    Ok(actor.meshes.iter().zip(meshes).map(node).collect())
}

/// Their materials go into the scene.
fn meshes(job: &Job, file: &Entry, actor: &Xac, world: &[Mat4], scene: &mut Scene) -> Result<Vec<Mesh>> {
    let (mut materials, mut size) = (HashMap::new(), limits::SCENE_ITEMS.tally());
    let one = |stored: &xac_mesh::Mesh| {
        let material = |number: usize| {
            let stored = actor.materials.get(number)?;
            Some(
                *materials.entry(number).or_insert_with(|| job.add_surface(scene, shading::surface(job, file, stored))),
            )
        };
        let mut mesh = mesh(actor, stored, material, &mut size)?;
        // Under a mirroring node a rigid mesh is stored already turned over, and glTF turns it by itself.
        if stored.skin.is_none() && world[stored.node].determinant() < 0.0 {
            mesh.primitives.iter_mut().for_each(Primitive::reverse_winding);
        }
        if is_pick_box(actor, stored) {
            // No list or flag says that the game leaves it out, so it stays, and is only made clear.
            let clear =
                Surface { blend: Blend::CutOut(0.5), tint: Color::WHITE.with_alpha(0.0), ..Surface::named("pick box") };
            mesh.primitives[0].material = Some(job.add_surface(scene, clear));
        }
        Ok(mesh)
    };
    actor.meshes.iter().map(one).collect()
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
