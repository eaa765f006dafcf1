//! Weights, joints, and the places that glTF wants skinned meshes and skeletons in.

use std::collections::BTreeSet;

use anyhow::Result;
use foldhash::{HashMap, HashSet};
use glam::{Mat4, Vec4};

use super::numbers::{LARGEST, sane};
use crate::binary::limits;
use crate::scene::{Influence, Influences, Joint, Motion, Node, Scene};

/// The most weights kept on a vertex: two of glTF's sets.
const MOST_WEIGHTS: usize = 8;

pub fn repair(scene: &mut Scene) -> Result<()> {
    let mut skin_of_mesh = HashMap::default();
    for node in &mut scene.nodes {
        let weighted = |&mesh: &usize| {
            scene.meshes[mesh].primitives.iter().any(|primitive| !primitive.vertices.influences.is_empty())
        };
        node.skin = node.skin.filter(|&skin| skin < scene.skins.len() && node.mesh.as_ref().is_some_and(weighted));
        skin_of_mesh.extend(node.mesh.zip(node.skin));
    }
    free_skinned_meshes(scene);

    // A vertex without weights stays where it is, bound to one more joint that never moves.
    let mut needs_still_joint = vec![false; scene.skins.len()];
    for (index, mesh) in scene.meshes.iter_mut().enumerate() {
        for vertices in mesh.primitives.iter_mut().map(|primitive| &mut primitive.vertices) {
            let skin = skin_of_mesh.get(&index).copied();
            vertices.influences.resize(skin.map_or(0, |_| vertices.positions.len()), Influences::new());
            for (influences, skin) in vertices.influences.iter_mut().zip(skin.into_iter().cycle()) {
                let joints = scene.skins[skin].joints.len() as u32;
                if !normalise(influences, joints) {
                    influences.push(Influence { joint: joints, weight: 1.0 });
                    needs_still_joint[skin] = true;
                }
            }
        }
    }
    let mut roots = scene.roots();
    for (skin, needs_still_joint) in needs_still_joint.into_iter().enumerate() {
        limits::JOINTS.check(scene.skins[skin].joints.len() as u64)?;
        scene.skins[skin].joints.iter_mut().for_each(|joint| joint.inverse_bind = affine(joint.inverse_bind));
        give_one_root(scene, &mut roots, skin, needs_still_joint);
    }
    Ok(())
}

fn affine(matrix: Mat4) -> Mat4 {
    match [matrix.x_axis, matrix.y_axis, matrix.z_axis, matrix.w_axis].map(Vec4::truncate).map(sane) {
        [Some(x), Some(y), Some(z), Some(w)] => {
            Mat4::from_cols(x.extend(0.0), y.extend(0.0), z.extend(0.0), w.extend(1.0))
        }
        _ => Mat4::IDENTITY,
    }
}

/// Leaves distinct joints, heaviest first, with weights that sum to 1. False if none is left.
fn normalise(influences: &mut Influences, joints: u32) -> bool {
    let counts = |influence: &Influence| influence.joint < joints && (1e-7..LARGEST).contains(&influence.weight);
    // Nearly every vertex has one weight or two.
    match &mut influences[..] {
        [only] if counts(only) => {
            only.weight = 1.0;
            return true;
        }
        [a, b] if counts(a) && counts(b) && a.joint != b.joint => {
            if (a.weight, b.joint) < (b.weight, a.joint) {
                std::mem::swap(a, b);
            }
        }
        _ => {
            influences.retain(|influence| counts(influence));
            influences.sort_by_key(|influence| influence.joint);
            influences.dedup_by(|later, earlier| {
                let same = later.joint == earlier.joint;
                earlier.weight += if same { later.weight } else { 0.0 };
                same
            });
            influences.sort_by(|a, b| b.weight.total_cmp(&a.weight));
            influences.truncate(MOST_WEIGHTS);
        }
    }
    let total: f64 = influences.iter().map(|influence| f64::from(influence.weight)).sum();
    influences.iter_mut().for_each(|influence| influence.weight = (f64::from(influence.weight) / total) as f32);
    !influences.is_empty()
}

/// glTF ignores the place of a skinned mesh's node, and wants it plain: each gets a root node of its own.
fn free_skinned_meshes(scene: &mut Scene) {
    let parents = scene.nodes.iter().filter_map(|node| node.parent);
    let joints = scene.skins.iter().flat_map(|skin| &skin.joints).map(|joint| joint.node);
    let channels = scene.clips.iter().flat_map(|clip| &clip.channels);
    let moved = channels.filter(|channel| !matches!(channel.motion, Motion::Weights(_))).map(|channel| channel.node);
    let in_use: HashSet<usize> = parents.chain(joints).chain(moved).collect();

    let mut new_homes = HashMap::default();
    for index in 0..scene.nodes.len() {
        let node = &mut scene.nodes[index];
        if node.skin.is_some() && in_use.contains(&index) {
            let home = Node {
                mesh: node.mesh.take(),
                skin: node.skin.take(),
                ..Node::named(format!("{}.mesh", node.name), None)
            };
            new_homes.insert(index, scene.add_node(home));
        } else if node.skin.is_some() {
            (node.parent, node.transform) = Default::default();
        }
    }
    for channel in scene.clips.iter_mut().flat_map(|clip| &mut clip.channels) {
        if let (Motion::Weights(_), Some(&home)) = (&channel.motion, new_homes.get(&channel.node)) {
            channel.node = home;
        }
    }
}

/// `roots` leads from each node towards its root, and is kept so.
fn give_one_root(scene: &mut Scene, roots: &mut Vec<usize>, skin: usize, as_joint: bool) {
    let top_of = |joint: &Joint| {
        let mut node = joint.node;
        while roots[node] != node {
            roots[node] = roots[roots[node]];
            node = roots[node];
        }
        node
    };
    let tops: BTreeSet<usize> = scene.skins[skin].joints.iter().map(top_of).collect();
    if tops.len() > 1 || as_joint {
        let root = scene.add_node(Node::named(format!("{}.skeleton", scene.name), None));
        roots.push(root);
        tops.into_iter().for_each(|top| (scene.nodes[top].parent, roots[top]) = (Some(root), root));
        if as_joint {
            scene.skins[skin].joints.push(Joint { node: root, inverse_bind: Mat4::IDENTITY });
        }
    }
}
