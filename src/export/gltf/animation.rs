//! Animations.

use anyhow::Result;
use gltf_json::animation::{Channel, Property, Target};
use gltf_json::validation::Checked::Valid;
use gltf_json::{Accessor, Index};

use super::buffer::Element;
use super::writer::{Animation, Sampler, Writer, extras, index, name};
use crate::binary::limits;
use crate::scene::{Clip, Motion, Scene, Track};

/// The accessors of a sampler's times and values.
type Keys = (Index<Accessor>, Index<Accessor>);

impl Writer<'_> {
    pub(super) fn animation(&mut self, scene: &Scene, clip: &Clip) -> Result<()> {
        let mut animation = Animation {
            name: name(&clip.name),
            extras: extras(&clip.extras),
            channels: Vec::with_capacity(clip.channels.len()),
            samplers: Vec::with_capacity(clip.channels.len()),
        };
        for channel in &clip.channels {
            let (property, (input, output)) = match &channel.motion {
                Motion::Translation(track) => (Property::Translation, self.track(track)),
                Motion::Rotation(track) => (Property::Rotation, self.track(track)),
                Motion::Scale(track) => (Property::Scale, self.track(track)),
                Motion::Weights(tracks) => {
                    let targets = scene.nodes[channel.node].mesh.map_or(0, |mesh| scene.meshes[mesh].targets.len());
                    (Property::MorphTargetWeights, self.weights(tracks, targets)?)
                }
            };
            let target = Target { node: index(channel.node), path: Valid(property), extensions: None, extras: None };
            animation.channels.push(Channel {
                sampler: index(animation.samplers.len()),
                target,
                extensions: None,
                extras: None,
            });
            animation.samplers.push(Sampler { input, output });
        }
        self.animations.push(animation);
        Ok(())
    }

    fn track<T: Element>(&mut self, track: &Track<T>) -> Keys {
        let (times, values): (Vec<f32>, Vec<T>) = track.0.iter().copied().unzip();
        (self.times(&times), self.key_data(&values))
    }

    fn times(&mut self, times: &[f32]) -> Index<Accessor> {
        let bits: &[u32] = bytemuck::cast_slice(times);
        if let Some(&known) = self.times.get(bits) {
            return known;
        }
        let accessor = self.key_data(times);
        self.times.insert(bits.to_vec(), accessor);
        self.set_bounds(accessor, &times[..1], &times[times.len() - 1..])
    }

    /// glTF gives all targets one list of times, so each track is sampled at the times of all.
    fn weights(&mut self, tracks: &[(usize, Track<f32>)], targets: usize) -> Result<Keys> {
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
        Ok((self.times(&times), self.mostly_zero(times.len() * targets, &entries, None)))
    }
}
