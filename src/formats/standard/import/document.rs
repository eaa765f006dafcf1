//! The default scene of a glTF: its nodes and skins, and what they lead to.

use std::collections::HashMap;
use std::collections::hash_map::Entry::Vacant;

use anyhow::{Context, Result, ensure};
use glam::{Mat4, Quat, Vec3};

use super::surfaces::Surfaces;
use super::{clips, meshes};
use crate::binary::{limits, pick, text};
use crate::formats::standard::files::gltf::Gltf;
use crate::scene::{Joint, Node, Scene, Skin, Transform};
use crate::toolkit::{ClipChoice, Job};
use crate::vfs::Entry;

/// `bytes` are those of a glTF that lies where `entry` does.
pub fn scene(job: &Job, entry: &Entry, bytes: &[u8]) -> Result<Scene> {
    let beside = |path: &str| entry.parent().and_then(|folder| folder.find_file(path));
    let file =
        Gltf::read(bytes, |path| beside(path).with_context(|| format!("its buffer {path} is missing"))?.bytes())?;
    if !file.ignored.is_empty() {
        job.warn(format!("left out what {} adds", text::some_of(&file.ignored)));
    }
    if file.has_cameras_or_lights {
        job.warn("left out its cameras and lights");
    }
    let mut scene = Scene { has_true_normals: true, has_whole_clips: true, ..Scene::named(entry.stem()) };
    scene.nodes = nodes(&file)?;
    let mut is_shown = shown(&file, &scene)?;
    let (mut surfaces, mut numbers, mut skins) = (Surfaces::new(job, &file, entry), HashMap::new(), HashMap::new());
    for (index, stored) in file.root.nodes.iter().enumerate().filter(|(index, _)| is_shown[*index]) {
        let Some(mesh) = stored.mesh.map(|mesh| mesh.value()) else { continue };
        if let Vacant(slot) = numbers.entry(mesh) {
            let read = meshes::mesh(job, &file, mesh, stored.weights.as_deref(), |one| surfaces.add(&mut scene, one));
            slot.insert(scene.add_mesh(read.with_context(|| format!("in mesh {mesh}"))?));
        }
        scene.nodes[index].mesh = Some(numbers[&mesh]);
        if let Some(number) = stored.skin.map(|skin| skin.value()) {
            if let Vacant(slot) = skins.entry(number) {
                scene.skins.push(skin(&file, number).with_context(|| format!("in skin {number}"))?);
                slot.insert(scene.skins.len() - 1);
            }
            scene.nodes[index].skin = Some(skins[&number]);
        }
    }
    // A skeleton that moves no vertex still has bones to hang things on.
    if scene.skins.is_empty() && !file.root.skins.is_empty() {
        scene.skins.push(skin(&file, 0).context("in skin 0")?);
    }
    scene.skins.iter().flat_map(|skin| &skin.joints).for_each(|joint| is_shown[joint.node] = true);
    for (number, stored) in file.root.animations.iter().enumerate() {
        if !matches!(job.options.clips, ClipChoice::None) {
            let clip = clips::clip(job, &file, &scene, stored, number, &is_shown);
            scene.clips.push(clip.with_context(|| format!("in animation {number}"))?);
        }
    }
    Ok(scene)
}

fn nodes(file: &Gltf) -> Result<Vec<Node>> {
    limits::SCENE_NODES.check(file.root.nodes.len() as u64)?;
    let node = |stored: &gltf::json::Node| {
        let parts = Transform {
            translation: stored.translation.map_or(Vec3::ZERO, Vec3::from),
            rotation: stored.rotation.map_or(Quat::IDENTITY, |turn| Quat::from_array(turn.0)),
            scale: stored.scale.map_or(Vec3::ONE, Vec3::from),
        };
        let transform = stored.matrix.map_or(parts, |matrix| Transform::from_matrix(Mat4::from_cols_array(&matrix)));
        Node { transform, ..Node::named(stored.name.clone().unwrap_or_default(), None) }
    };
    let mut nodes: Vec<Node> = file.root.nodes.iter().map(node).collect();
    for (parent, stored) in file.root.nodes.iter().enumerate() {
        for child in stored.children.iter().flatten().map(|child| child.value()) {
            ensure!(pick(&nodes, child, "node")?.parent.is_none(), "node {child} has two parents");
            nodes[child].parent = Some(parent);
        }
    }
    Ok(nodes)
}

/// Which nodes are in the default scene. In a file without scenes, all are.
fn shown(file: &Gltf, scene: &Scene) -> Result<Vec<bool>> {
    let mut is_shown = vec![file.root.scenes.is_empty(); scene.nodes.len()];
    if !file.root.scenes.is_empty() {
        for node in &pick(&file.root.scenes, file.root.scene.map_or(0, |index| index.value()), "scene")?.nodes {
            pick(&is_shown, node.value(), "node")?;
            is_shown[node.value()] = true;
        }
    }
    for (node, parent) in scene.hierarchy() {
        ensure!(parent == scene.nodes[node].parent, "node {node} is its own ancestor");
        is_shown[node] |= parent.is_some_and(|parent| is_shown[parent]);
    }
    Ok(is_shown)
}

fn skin(file: &Gltf, number: usize) -> Result<Skin> {
    let stored = pick(&file.root.skins, number, "skin")?;
    let matrices = stored.inverse_bind_matrices.map(|index| file.floats::<16>(index)).transpose()?;
    let joint = |(number, node): (usize, usize)| {
        pick(&file.root.nodes, node, "node")?;
        let matrix = matrices.as_ref().map(|all| pick(all, number, "inverse bind matrix")).transpose()?;
        Ok(Joint { node, inverse_bind: matrix.map_or(Mat4::IDENTITY, Mat4::from_cols_array) })
    };
    Ok(Skin { joints: stored.joints.iter().map(|node| node.value()).enumerate().map(joint).collect::<Result<_>>()? })
}
