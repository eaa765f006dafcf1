//! A model's joints as nodes, and the clips that move them.

use std::collections::{BTreeSet, HashMap, HashSet};

use anyhow::Result;
use glam::Mat4;
use serde_json::json;

use super::container::Container;
use super::database::Databases;
use crate::binary::limits;
use crate::formats::riot::files::kind;
use crate::formats::riot::files::records::{Keys, Model, Track};
use crate::formats::riot::files::srsc::{Records, member_name};
use crate::scene::{Clip, Node, Scene, Transform};
use crate::toolkit::clips::Fit;
use crate::vfs::{Entry, hash};

pub const CLIP_FORMAT: &str = "riot-clip";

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

fn signature(keys: impl Iterator<Item = u32>) -> u64 {
    hash(keys.collect::<BTreeSet<u32>>())
}

/// The clips that the model names.
/// Where joints have hashed names, also those of its database that have just its joints.
fn own_clips(databases: &Databases, model: &Model) -> Vec<Entry> {
    let named = model
        .clips
        .iter()
        .filter_map(|&clip| databases.resolve(&databases.own, kind::CLIP, clip))
        .map(|target| target.record);
    let searched = databases.generation.has_global_ids() && !model.joints.is_empty();
    let alike = searched
        .then(|| databases.container_if_any(&databases.own, kind::CLIP))
        .flatten()
        .into_iter()
        .flat_map(|file| {
            let by_joints = file.file.tree().assets.keep(("clips by joints", &file.file), || {
                let mut by_joints: HashMap<u64, Vec<u16>> = HashMap::new();
                for (id, clip) in
                    file.ids(kind::CLIP).into_iter().filter_map(|id| Some((id, file.generation.clip(&file, id).ok()?)))
                {
                    by_joints.entry(signature(clip.tracks.iter().map(|track| track.joint))).or_default().push(id);
                }
                (by_joints, 64 << 10)
            });
            let ids =
                by_joints.get(&signature(model.joints.iter().map(|joint| joint.key))).cloned().unwrap_or_default();
            ids.into_iter().filter_map(move |id| file.record(kind::CLIP, id))
        });
    named.chain(alike).collect()
}

pub fn clips(databases: &Databases, model: &Model, scene: &Scene) -> Result<Vec<Clip>> {
    let job = databases.job;
    let mut clips = Vec::new();
    for candidate in job.clip_candidates(&[CLIP_FORMAT], || own_clips(databases, model))? {
        let read =
            Container::around(&candidate.entry).and_then(|(file, id)| Ok((file.generation.clip(&file, id)?, id)));
        let Some((stored, id)) = job.read_clip(&candidate, read)? else { continue };
        let keys: HashSet<u32> = model.joints.iter().map(|joint| joint.key).collect();
        let bound = stored.tracks.iter().filter(|track| keys.contains(&track.joint)).count();
        if !job.accept_clip(&candidate, Fit { bound, tracks: stored.tracks.len(), bones: model.joints.len() }) {
            continue;
        }
        let (name, extras) = (member_name(kind::CLIP, id), json!({ "name": stored.name, "loop": stored.loops }));
        let (last, first) = (by_joint(stored.tracks.iter()), by_joint(stored.tracks.iter().rev()));
        clips.push(Clip { extras: extras.clone(), ..bind(&name, &last, model, scene)? });
        // Joints may share a name, as the links of six alike chains do, and then their tracks do too.
        // Which of those the game plays is not known, so where they differ both readings are written.
        if first.iter().any(|(joint, keys)| keys.len() != last[joint].len()) {
            clips.push(Clip { extras, ..bind(&format!("{name}.first"), &first, model, scene)? });
        }
    }
    Ok(clips)
}

/// Of tracks for one joint, the last counts.
fn by_joint<'a>(tracks: impl Iterator<Item = &'a Track>) -> HashMap<u32, &'a Keys> {
    tracks.map(|track| (track.joint, &track.keys)).collect()
}

fn bind(name: &str, tracks: &HashMap<u32, &Keys>, model: &Model, scene: &Scene) -> Result<Clip> {
    let (mut clip, mut size) = (Clip::named(name), limits::SCENE_ITEMS.tally());
    for (node, joint, keys) in
        model.joints.iter().enumerate().filter_map(|(node, joint)| Some((node, joint, tracks.get(&joint.key)?)))
    {
        size.add(8 * keys.len())?;
        match keys {
            Keys::Local(keys) => clip.add_transforms(node, keys),
            Keys::Changes(keys) => {
                let (before, after) = (into_parent(model, scene.nodes[node].parent), joint.inverse_bind.inverse());
                clip.add_transforms(
                    node,
                    &keys
                        .iter()
                        .map(|(time, change)| (*time, Transform::from_matrix(before * *change * after)))
                        .collect::<Vec<_>>(),
                );
            }
        }
    }
    Ok(clip)
}
