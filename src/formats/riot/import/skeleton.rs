//! A model's joints as nodes, and a clip's tracks as their motions.

use std::collections::HashMap;

use anyhow::Result;
use glam::Mat4;
use serde_json::json;

use crate::binary::limits;
use crate::formats::riot::files::records::{self, Keys, Model};
use crate::scene::{Clip, Node, Scene, Transform};

/// Joints are linked as first child and next sibling. One that is never reached is a root.
fn parents(model: &Model) -> Vec<Option<usize>> {
    let mut parents = vec![None; model.joints.len()];
    for (parent, joint) in model.joints.iter().enumerate() {
        let mut child = joint.first_child;
        while child != 0 && child != parent && parents.get(child) == Some(&None) {
            parents[child] = Some(parent);
            child = model.joints[child].next_sibling;
        }
    }
    parents
}

/// What takes model space into the bind frame of a joint's parent.
fn into_parent(model: &Model, parent: Option<usize>) -> Mat4 {
    parent.map_or(Mat4::IDENTITY, |parent| model.joints[parent].inverse_bind)
}

/// Makes the joints the scene's first nodes, and gives their skin.
pub fn add(scene: &mut Scene, model: &Model) -> Option<usize> {
    for (joint, parent) in model.joints.iter().zip(parents(model)) {
        scene.add_node(Node {
            transform: Transform::from_matrix(into_parent(model, parent) * joint.inverse_bind.inverse()),
            ..Node::named(&joint.name, parent)
        });
    }
    scene.add_skin(model.joints.iter().map(|joint| joint.inverse_bind))
}

/// Joints may share a name, as the links of six alike chains do. The first track of that name drives them all.
pub fn bind(name: String, stored: &records::Clip, model: &Model, scene: &Scene) -> Result<Clip> {
    let tracks: HashMap<u32, &Keys> = stored.tracks.iter().rev().map(|track| (track.joint, &track.keys)).collect();
    let (mut clip, mut size) = (Clip::named(name), limits::SCENE_ITEMS.tally());
    clip.extras = json!({ "name": stored.name, "loop": stored.loops });
    for key in ["playback_rate", "blend_time", "events"] {
        stored.details.get(key).into_iter().for_each(|value| clip.extras[key] = value.clone());
    }
    for (node, joint) in model.joints.iter().enumerate() {
        let Some(keys) = tracks.get(&joint.key) else { continue };
        size.add(8 * keys.len())?;
        match keys {
            Keys::Local(keys) => clip.add_transforms(node, keys),
            Keys::Changes(keys) => {
                let (before, after) = (into_parent(model, scene.nodes[node].parent), joint.inverse_bind.inverse());
                let local = |&(time, change): &(f32, Mat4)| (time, Transform::from_matrix(before * change * after));
                clip.add_transforms(node, &keys.iter().map(local).collect::<Vec<_>>());
            }
        }
    }
    Ok(clip)
}
