//! Key times, quaternion signs, idle channels and clip names.

use std::mem::discriminant;

use foldhash::{HashMap, HashSet};
use glam::Quat;

use super::numbers::{LARGEST, sane};
use crate::plain::unit;
use crate::scene::clip::Channel;
use crate::scene::{Clip, Motion, Node, Scene, Track};

/// How far a channel may stray from the rest pose and still count as idle.
const IDLE: f32 = 1e-5;

pub fn repair(scene: &mut Scene) {
    for clip in &mut scene.clips {
        let mut seen = HashSet::with_capacity_and_hasher(clip.channels.len(), Default::default());
        clip.channels.retain_mut(|channel| {
            let Some(node) = scene.nodes.get(channel.node) else { return false };
            let targets = node.mesh.map_or(0, |mesh| scene.meshes[mesh].targets.len());
            keys(&mut channel.motion, targets) && seen.insert((channel.node, discriminant(&channel.motion)))
        });
        if !scene.has_whole_clips {
            drop_idle_channels(clip, &scene.nodes);
        }
    }
    scene.clips.retain(|clip| !clip.channels.is_empty());
    let mut uses: HashMap<String, usize> = HashMap::default();
    for clip in &mut scene.clips {
        let count = uses.entry(clip.name.clone()).and_modify(|count| *count += 1).or_insert(1);
        if *count > 1 {
            clip.name = format!("{}~{count}", clip.name);
        }
    }
}

/// False if no key is left.
fn keys(motion: &mut Motion, targets: usize) -> bool {
    match motion {
        Motion::Translation(track) | Motion::Scale(track) => times(track, |value| sane(*value).is_some()),
        Motion::Rotation(track) => {
            let any = times(track, |value| value.is_finite());
            let mut last: Option<Quat> = None;
            for (_, rotation) in &mut track.0 {
                *rotation = unit(*rotation);
                if last.is_some_and(|last| last.dot(*rotation) < 0.0) {
                    *rotation = -*rotation;
                }
                last = Some(*rotation);
            }
            any
        }
        Motion::Weights(tracks) => {
            let mut seen = HashSet::default();
            tracks.retain_mut(|(target, track)| {
                *target < targets && times(track, |value| value.abs() <= LARGEST) && seen.insert(*target)
            });
            !tracks.is_empty()
        }
    }
}

/// Makes times rise strictly from 0 or later. Of keys with one time, the last is kept.
fn times<T: Copy>(track: &mut Track<T>, valid: impl Fn(&T) -> bool) -> bool {
    let mut last = -1.0;
    let is_in_order = |(time, value): &(f32, T)| {
        time.is_sign_positive() & (std::mem::replace(&mut last, *time) < *time) & (*time <= LARGEST) & valid(value)
    };
    if track.0.iter().all(is_in_order) {
        return !track.0.is_empty();
    }
    track.0.retain(|(time, value)| time.abs() <= LARGEST && valid(value));
    track.0.sort_by(|a, b| a.0.total_cmp(&b.0));
    track.0.iter_mut().take_while(|key| key.0 <= 0.0).for_each(|key| key.0 = 0.0);
    track.0.dedup_by(|later, earlier| {
        let same = later.0 == earlier.0;
        if same {
            *earlier = *later;
        }
        same
    });
    !track.0.is_empty()
}

/// Drops channels that repeat the rest pose, but for one where it takes that to keep the clip and its length.
fn drop_idle_channels(clip: &mut Clip, nodes: &[Node]) {
    let duration = clip.duration();
    let is_idle = |channel: &mut Channel| {
        let rest = nodes[channel.node].transform;
        match &channel.motion {
            Motion::Translation(track) => track.stays_at(rest.translation, IDLE * rest.translation.length().min(10.0)),
            Motion::Rotation(track) => track.stays_at(rest.rotation, IDLE),
            Motion::Scale(track) => track.stays_at(rest.scale, IDLE * rest.scale.abs().min_element()),
            Motion::Weights(_) => false,
        }
    };
    let longest_idle = clip.channels.extract_if(.., is_idle).fold(None, |longest: Option<Channel>, channel| {
        longest.or((channel.motion.end() == duration).then_some(channel))
    });
    if clip.channels.is_empty() || clip.duration() < duration {
        clip.channels.extend(longest_idle);
    }
}
