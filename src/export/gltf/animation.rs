//! Animations.

use anyhow::Result;
use gltf_json::animation::Property;

use super::buffer::Element;
use super::tables::{Animation, Channel, Driven, Id, Sampler};
use super::writer::{Writer, extras, name};
use crate::binary::limits;
use crate::scene::{Clip, Motion, Scene, Track};

impl Writer<'_> {
    pub(super) fn animation(&mut self, scene: &Scene, clip: &Clip) -> Result<()> {
        let mut animation = Animation {
            name: name(&clip.name),
            extras: extras(&clip.extras),
            channels: Vec::with_capacity(clip.channels.len()),
            samplers: Vec::with_capacity(clip.channels.len()),
        };
        for channel in &clip.channels {
            let (path, sampler) = match &channel.motion {
                Motion::Translation(track) => (Property::Translation, self.track(track)),
                Motion::Rotation(track) => (Property::Rotation, self.track(track)),
                Motion::Scale(track) => (Property::Scale, self.track(track)),
                Motion::Weights(tracks) => {
                    let targets = scene.nodes[channel.node].mesh.map_or(0, |mesh| scene.meshes[mesh].targets.len());
                    (Property::MorphTargetWeights, self.weights(tracks, targets)?)
                }
            };
            let target = Driven { node: channel.node, path };
            animation.channels.push(Channel { sampler: animation.samplers.len(), target });
            animation.samplers.push(sampler);
        }
        self.animations.push(animation);
        Ok(())
    }

    fn track<T: Element>(&mut self, track: &Track<T>) -> Sampler {
        let times: Vec<f32> = track.0.iter().map(|key| key.0).collect();
        let values: Vec<T> = track.0.iter().map(|key| key.1).collect();
        Sampler { input: self.times(&times), output: self.pooled(&values, false) }
    }

    fn times(&mut self, times: &[f32]) -> Id {
        let accessor = self.pooled(times, true);
        self.set_bounds(accessor, &times[..1], &times[times.len() - 1..])
    }

    /// glTF gives all targets one list of times, so each track is sampled at the times of all.
    fn weights(&mut self, tracks: &[(usize, Track<f32>)], targets: usize) -> Result<Sampler> {
        let mut times: Vec<f32> = tracks.iter().flat_map(|(_, track)| &track.0).map(|key| key.0).collect();
        times.sort_by(f32::total_cmp);
        times.dedup();
        limits::SCENE_ITEMS.check((times.len() * targets) as u64)?;
        let mut entries = Vec::new();
        for (target, track) in tracks {
            let sampled = times
                .iter()
                .enumerate()
                .filter_map(|(key, &time)| Some(((key * targets + target) as u32, track.sample(time)?)));
            entries.extend(sampled.filter(|entry| entry.1 != 0.0));
        }
        entries.sort_unstable_by_key(|entry| entry.0);
        Ok(Sampler {
            input: self.times(&times),
            output: self.mostly_zero(times.len() * targets, &entries, None, false),
        })
    }
}
