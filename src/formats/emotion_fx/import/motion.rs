//! Finding the motions of an actor, and binding them to it. Without a game's list, only names link them.

use std::collections::{HashMap, HashSet};

use anyhow::Result;

use crate::binary::text;
use crate::formats::emotion_fx::files::xac::Xac;
use crate::formats::emotion_fx::files::xpm::Xpm;
use crate::formats::emotion_fx::files::xsm::Xsm;
use crate::formats::emotion_fx::files::{xpm, xsm};
use crate::scene::{Clip, Motion, Scene, Track};
use crate::toolkit::Job;
use crate::toolkit::bone_index::{BoneIndex, likeness};
use crate::toolkit::clips::{Candidate, Fit, Names};
use crate::vfs::Entry;

/// In a batch, an actor that fits more motions than this keeps only so many: X4's people all share one skeleton.
const MOST_IN_BATCH: usize = 64;
pub const FOLDER_DEPTH: usize = 4;
/// How far up from an actor a folder of animations may be.
pub const MOST_STEPS: usize = 3;

/// How a motion came to an actor.
#[derive(Clone, Copy, PartialEq)]
pub enum Match {
    ByNames,
    /// The game's list pairs them, so it may have any number of tracks that the actor lacks.
    Listed,
}

/// Folders to crawl, with how deep: the file's own, folders of animations near it, and their twins in other catalogues.
fn places(job: &Job, file: &Entry) -> Vec<(Entry, usize)> {
    let with_twins = |folder: &Entry| {
        [folder.clone()]
            .into_iter()
            .chain(job.hosts.iter().flat_map(|host| host.twins(job, file, folder)))
            .collect::<Vec<_>>()
    };
    let holders = file.ancestors().take(MOST_STEPS).flat_map(with_twins);
    let named = holders.flat_map(|holder| {
        ["animations", "anims", "anim", "motions"].into_iter().filter_map(move |name| holder.find(name))
    });
    let own = file.parent().into_iter().flat_map(with_twins).map(|folder| (folder, 1));
    own.chain(named.chain(job.options.roots.iter().cloned()).map(|folder| (folder, FOLDER_DEPTH))).collect()
}

pub fn motions_for(job: &Job, file: &Entry, actor: &Xac) -> Vec<Entry> {
    let (nodes, targets): (Vec<String>, Vec<String>) =
        (actor.node_names(), actor.morph_targets.iter().map(|target| target.name.clone()).collect());
    let shaping = shaping_nodes(actor);
    let (mut motions, mut seen) = (Vec::new(), HashSet::new());
    for (folder, depth) in places(job, file) {
        let skeletal =
            BoneIndex::under(&folder, depth, xsm::EXTENSIONS, |file| Ok(file.shared(Xsm::read)?.node_names()))
                .clips_for(&nodes);
        let skeletal = skeletal.into_iter().filter(|motion| {
            motion
                .shared(Xsm::read)
                .is_ok_and(|stored| moves(&stored, &shaping) && is_telling(file, motion, &stored, &shaping))
        });
        let facial =
            BoneIndex::under(&folder, depth, xpm::EXTENSIONS, |file| Ok(file.shared(Xpm::read)?.target_names()))
                .clips_for(&targets);
        motions.extend(skeletal.chain(facial).filter(|motion| seen.insert(text::fold(motion.name()))));
    }
    if motions.len() > MOST_IN_BATCH && job.options.batch.is_some() && !job.options.all_clips {
        motions.sort_by_cached_key(|motion| {
            std::cmp::Reverse((
                motion.shared(Xsm::read).map_or(usize::MAX, |motion| same_bind_pose(&motion, actor)),
                likeness(file, motion),
            ))
        });
        let others = motions.split_off(MOST_IN_BATCH);
        motions.extend(others.into_iter().filter(|motion| !job.batch_comes_to(motion)));
    }
    motions
}

/// The names of the nodes that the actor's meshes follow; of all its nodes if it has no mesh.
pub fn shaping_nodes(actor: &Xac) -> HashSet<&str> {
    let mut shapes = vec![actor.meshes.is_empty(); actor.nodes.len()];
    for mut node in actor.meshes.iter().flat_map(|mesh| mesh.followed_nodes()).map(Some) {
        while let Some(number) = node.filter(|&number| shapes.get(number) == Some(&false)) {
            (shapes[number], node) = (true, actor.nodes[number].parent);
        }
    }
    actor.nodes.iter().zip(shapes).filter(|(_, shapes)| *shapes).map(|(node, _)| node.name.as_str()).collect()
}

/// Every file from Maya has the same four cameras, so a helmet and a warship can share most of their names.
fn moves(motion: &Xsm, shaping: &HashSet<&str>) -> bool {
    let bound = || motion.tracks.iter().filter(|track| shaping.contains(track.node.as_str()));
    let keyed = |track: &&xsm::Track| !(track.positions.is_empty() && track.rotations.is_empty());
    bound().count() * 2 >= shaping.len()
        && bound().filter(keyed).count() * 4 >= motion.tracks.iter().filter(keyed).count()
}

/// Spears, ports and factories all hang from a `joint1` or a `Root`. Where only such names match, the files' names must.
pub fn is_telling(actor: &Entry, motion: &Entry, stored: &Xsm, shaping: &HashSet<&str>) -> bool {
    /// A rig of more bones than this tells by its size, whatever they are called.
    const STOCK_RIG: usize = 4;
    let is_stock =
        |name: &str| ["joint", "root"].contains(&text::fold(name.trim_end_matches(char::is_numeric)).as_str());
    let bound: Vec<&str> =
        stored.tracks.iter().map(|track| track.node.as_str()).filter(|name| shaping.contains(name)).collect();
    bound.len() > STOCK_RIG || !bound.into_iter().all(is_stock) || likeness(actor, motion) >= actor.stem().len()
}

/// How many tracks were exported from a skeleton of just this actor's proportions.
fn same_bind_pose(motion: &Xsm, actor: &Xac) -> usize {
    let places: HashMap<&str, glam::Vec3> =
        actor.nodes.iter().map(|node| (node.name.as_str(), node.transform.translation)).collect();
    let agrees = |track: &&xsm::Track| {
        places.get(track.node.as_str()).is_some_and(|place| place.abs_diff_eq(track.bind_pose.translation, 1e-3))
    };
    motion.tracks.iter().filter(agrees).count()
}

pub fn bind(job: &Job, files: &[Candidate], scene: &Scene, how: Match) -> Result<Vec<Clip>> {
    let nodes = Names::new(scene.nodes.iter().map(|node| node.name.as_str()));
    let built = job.bind_clips(files, |file| {
        if job.lookup.require(file)?.format == xpm::NAME {
            Ok(facial(file, &*file.shared(Xpm::read)?, scene))
        } else {
            let (clip, fit) = skeletal(file, &*file.shared(Xsm::read)?, &nodes, scene);
            Ok((clip, if how == Match::Listed { Fit { tracks: fit.bound, ..fit } } else { fit }))
        }
    })?;
    // An XSM and an XPM of one name are the body and the face of one performance.
    let (mut clips, mut numbers): (Vec<Clip>, HashMap<String, usize>) = Default::default();
    let is_facial = |clip: &Clip| clip.channels.iter().all(|channel| matches!(channel.motion, Motion::Weights(_)));
    for clip in built {
        match numbers.remove(&clip.name).filter(|&number| is_facial(&clips[number]) != is_facial(&clip)) {
            Some(number) => clips[number].channels.extend(clip.channels),
            None => {
                numbers.insert(clip.name.clone(), clips.len());
                clips.push(clip);
            }
        }
    }
    Ok(clips)
}

fn keys_or<T: Copy>(keys: &[(f32, T)], pose: T) -> Track<T> {
    Track(if keys.is_empty() { vec![(0.0, pose)] } else { keys.to_vec() })
}

fn skeletal(file: &Entry, stored: &Xsm, nodes: &Names, scene: &Scene) -> (Clip, Fit) {
    let (mut clip, mut fit) =
        (Clip::named(file.stem()), Fit { bound: 0, tracks: stored.tracks.len(), bones: scene.nodes.len() });
    for (node, track) in stored.tracks.iter().filter_map(|track| Some((nodes.exact(&track.node)?, track))) {
        fit.bound += 1;
        clip.add(node, Motion::Translation(keys_or(&track.positions, track.pose.translation)));
        clip.add(node, Motion::Rotation(keys_or(&track.rotations, track.pose.rotation)));
        clip.add(node, Motion::Scale(keys_or(&track.scales, track.pose.scale)));
    }
    (clip, fit)
}

fn facial(file: &Entry, stored: &Xpm, scene: &Scene) -> (Clip, Fit) {
    let tracks = Names::new(stored.tracks.iter().map(|track| track.target.as_str()));
    let (mut clip, mut bound, mut targets) = (Clip::named(file.stem()), HashSet::new(), HashSet::new());
    for (node, mesh) in
        scene.nodes.iter().enumerate().filter_map(|(number, node)| Some((number, &scene.meshes[node.mesh?])))
    {
        targets.extend(mesh.targets.iter().map(|target| &target.name));
        let driven =
            mesh.targets.iter().enumerate().filter_map(|(number, target)| Some((number, tracks.find(&target.name)?)));
        let weights = driven
            .inspect(|(_, track)| bound.extend([*track]))
            .map(|(number, track)| (number, keys_or(&stored.tracks[track].keys, stored.tracks[track].pose_weight)));
        clip.add(node, Motion::Weights(weights.collect()));
    }
    (clip, Fit { bound: bound.len(), tracks: stored.tracks.len(), bones: targets.len() })
}
