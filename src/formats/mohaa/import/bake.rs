//! A clip as plain keys: what moves is solved in every frame, and keys that interpolation reproduces are dropped.

use glam::{Quat, Vec3, Vec4};

use super::mesh::FULL_WEIGHT;
use super::rig::Rig;
use crate::formats::mohaa::files::channels::is_dropped;
use crate::formats::mohaa::files::skc::{Channel, Skc};
use crate::scene::{Clip, Motion, Track, Transform};
use crate::toolkit::clips::Names;

/// Radians. Over a soldier's longest chain of bones this adds up to about a hundredth of a unit.
const TURN_TOLERANCE: f32 = 4e-5;
/// As a share of the model's size.
const MOVE_TOLERANCE: f32 = 5e-6;
const WEIGHT_TOLERANCE: f32 = 1e-4;

/// A model as its clips see it. The rig's bones are the scene's first nodes.
pub struct Baker<'a> {
    pub rig: &'a Rig,
    /// A channel that a clip lacks keeps this value.
    pub rest: &'a [Vec4],
    /// The node of each mesh that has morph targets, with their names.
    pub faces: &'a [(usize, Vec<String>)],
    pub size: f32,
    pub root_motion: bool,
}

impl Baker<'_> {
    /// Gives the clip, and how many of its channels drive something.
    pub fn bake(&self, name: &str, stored: &Skc) -> (Clip, usize) {
        // A loop blends its last frame into its first.
        let count = stored.frames.len();
        let steps: Vec<(f32, usize)> = (0..count + usize::from(stored.loops()))
            .map(|step| (step as f32 * stored.frame_time, step % count))
            .collect();
        let sources = self.rig.sources(stored);
        let tracks = self.bone_tracks(stored, &sources, &steps);
        let (mut clip, mut bound) = (Clip::named(name), sources.iter().flatten().count());
        for (node, (moves, turns)) in tracks.into_iter().enumerate() {
            clip.add(node, Motion::Translation(moves.simplified(MOVE_TOLERANCE * self.size)));
            clip.add(node, Motion::Rotation(turns.simplified(TURN_TOLERANCE)));
        }
        for (node, targets) in self.faces {
            let channels = Names::new(stored.channels.iter().map(|channel| channel.name.as_str()));
            let track = |(target, name): (usize, &String)| {
                let channel = &stored.channels[channels.find(name).filter(|_| !is_dropped(name))?];
                let weights: Track<_> = steps
                    .iter()
                    .filter_map(|&(time, frame)| Some((time, channel.value(frame)?.x / FULL_WEIGHT)))
                    .collect();
                Some((target, weights.simplified(WEIGHT_TOLERANCE)))
            };
            let tracks: Vec<_> = targets.iter().enumerate().filter_map(track).collect();
            bound += tracks.len();
            clip.add(*node, Motion::Weights(tracks));
        }
        clip.extras["loop"] = stored.loops().into();
        (clip, bound)
    }

    /// A key at every step for each bone that moves, and at the first and the last for the others.
    fn bone_tracks(
        &self,
        stored: &Skc,
        sources: &[Option<&Channel>],
        steps: &[(f32, usize)],
    ) -> Vec<(Track<Vec3>, Track<Quat>)> {
        let rig = self.rig;
        let value = |channel: usize, frame: usize| {
            sources[channel].and_then(|source| source.value(frame)).unwrap_or(self.rest[channel])
        };
        let changes = |source: &Channel| source.values.iter().any(|value| *value != source.values[0]);
        let changing: Vec<usize> =
            (0..sources.len()).filter(|&channel| sources[channel].is_some_and(changes)).collect();
        let mut stirred = rig.stirred(|channel| changing.binary_search(&channel).is_ok());
        let travels = self.root_motion && stored.travels;
        stirred.bones.extend((0..rig.bones.len()).filter(|&bone| travels && rig.bones[bone].parent.is_none()));
        stirred.bones.sort_unstable();
        stirred.bones.dedup();

        let mut values: Vec<Vec4> = (0..sources.len()).map(|channel| value(channel, 0)).collect();
        let mut world = rig.solve(&values);
        let ends = [0.0, steps[steps.len() - 1].0];
        let start = |bone: usize| {
            if stirred.bones.binary_search(&bone).is_ok() {
                return (Track(Vec::with_capacity(steps.len())), Track(Vec::with_capacity(steps.len())));
            }
            let (Transform { translation, rotation, .. }, times) = (rig.local(bone, &values, &world), ends.iter());
            (times.clone().map(|&time| (time, translation)).collect(), times.map(|&time| (time, rotation)).collect())
        };
        let (mut tracks, mut travelled): (Vec<_>, _) = ((0..rig.bones.len()).map(start).collect(), Vec3::ZERO);
        for (step, &(time, frame)) in steps.iter().enumerate() {
            changing.iter().for_each(|&channel| values[channel] = value(channel, frame));
            rig.solve_again(&stirred.needed, &values, &mut world);
            travelled += if travels && step > 0 { stored.frames[frame].delta } else { Vec3::ZERO };
            for &bone in &stirred.bones {
                let (local, (moves, turns)) = (rig.local(bone, &values, &world), &mut tracks[bone]);
                let carried = if rig.bones[bone].parent.is_none() { travelled } else { Vec3::ZERO };
                moves.0.push((time, local.translation + carried));
                turns.0.push((time, local.rotation));
            }
        }
        tracks
    }
}
