//! A glTF animation, with its steps and curves as straight stretches.

use anyhow::{Result, bail, ensure};
use glam::{Quat, Vec3, Vec4};
use gltf::json::Animation;
use gltf::json::animation::{Interpolation, Property};
use gltf::json::validation::Checked::Valid;

use super::meshes::extras;
use crate::binary::pick;
use crate::formats::standard::files::gltf::Gltf;
use crate::scene::{Clip, Key, Motion, Scene, Track};
use crate::toolkit::Job;

const STEP_SECONDS: f32 = 1e-3;
/// How many straight stretches stand for one curve, before those that are not needed go.
const CURVE_STEPS: usize = 32;
const CURVE_TOLERANCE: f32 = 1e-4;

pub fn clip(
    job: &Job,
    file: &Gltf,
    scene: &Scene,
    stored: &Animation,
    number: usize,
    is_shown: &[bool],
) -> Result<Clip> {
    let name = stored.name.clone().filter(|name| !name.is_empty()).unwrap_or_else(|| format!("Animation{number}"));
    let mut clip = Clip { extras: extras(&stored.extras), ..Clip::named(name) };
    for channel in &stored.channels {
        let (node, sampler) =
            (channel.target.node.value(), pick(&stored.samplers, channel.sampler.value(), "sampler")?);
        let (Valid(property), true) = (channel.target.path, *pick(is_shown, node, "node")?) else { continue };
        let Valid(mode) = sampler.interpolation else { bail!("its interpolation is unknown") };
        let keys = Keys { job, file, mode, times: file.floats::<1>(sampler.input)?.into_flattened() };
        let vectors = || {
            let values = file.floats::<3>(sampler.output)?.into_iter().map(|value| Vec3::from(value).extend(0.0));
            keys.track(values.collect(), Vec4::truncate)
        };
        let motion = match property {
            Property::Translation => Motion::Translation(vectors()?),
            Property::Scale => Motion::Scale(vectors()?),
            Property::Rotation => {
                let values = file.floats::<4>(sampler.output)?.into_iter().map(Vec4::from);
                Motion::Rotation(keys.track(values.collect(), |turn| Quat::from_vec4(turn.normalize_or(Vec4::W)))?)
            }
            Property::MorphTargetWeights => {
                let count = scene.nodes[node].mesh.map_or(0, |mesh| scene.meshes[mesh].targets.len());
                let values = file.floats::<1>(sampler.output)?;
                file.spend(count)?;
                let own =
                    |target| values.iter().skip(target).step_by(count).map(|[value]| Vec4::splat(*value)).collect();
                let tracks = (0..count).map(|target| Ok((target, keys.track(own(target), |value| value.x)?)));
                Motion::Weights(tracks.collect::<Result<_>>()?)
            }
        };
        clip.add(node, motion);
    }
    Ok(clip)
}

struct Keys<'a> {
    job: &'a Job<'a>,
    file: &'a Gltf,
    mode: Interpolation,
    times: Vec<f32>,
}

impl Keys<'_> {
    fn track<T: Key>(&self, values: Vec<Vec4>, cast: fn(Vec4) -> T) -> Result<Track<T>> {
        let (times, is_curved) = (&self.times, self.mode == Interpolation::CubicSpline);
        let expected = times.len() * if is_curved { 3 } else { 1 };
        ensure!(values.len() == expected, "a sampler has {} values, where its times need {expected}", values.len());
        let keys = match self.mode {
            Interpolation::Linear => times.iter().copied().zip(values).collect(),
            Interpolation::Step => self.steps(&values),
            Interpolation::CubicSpline => self.curves(values.as_chunks().0)?,
        };
        let track: Track<T> = keys.into_iter().map(|(time, value)| (time, cast(value))).collect();
        Ok(if is_curved { track.simplified(CURVE_TOLERANCE) } else { track })
    }

    fn steps(&self, values: &[Vec4]) -> Vec<(f32, Vec4)> {
        let mut keys: Vec<(f32, Vec4)> = Vec::new();
        for (&time, &value) in self.times.iter().zip(values) {
            if let Some(&(start, held)) = keys.last().filter(|last| last.1.distance(value) > 1e-5) {
                self.job.warn("its STEP keys became changes of a millisecond");
                keys.push((time - STEP_SECONDS.min((time - start) / 2.0), held));
            }
            keys.push((time, value));
        }
        keys
    }

    /// Each key is the slope into it, its value, and the slope out of it.
    fn curves(&self, keys: &[[Vec4; 3]]) -> Result<Vec<(f32, Vec4)>> {
        self.job.warn("its CUBICSPLINE keys became straight stretches");
        self.file.spend(keys.len() * CURVE_STEPS)?;
        let curve = |(times, keys): (&[f32], &[[Vec4; 3]])| {
            let (start, span, [_, from, out], [into, to, _]) = (times[0], times[1] - times[0], keys[0], keys[1]);
            (0..CURVE_STEPS).map(move |step| {
                let t = step as f32 / CURVE_STEPS as f32;
                let slopes = (out * (1.0 - t) - into * t) * (span * t * (1.0 - t));
                (start + span * t, from.lerp(to, t * t * (3.0 - 2.0 * t)) + slopes)
            })
        };
        let last = self.times.last().zip(keys.last()).map(|(&time, key)| (time, key[1]));
        Ok(self.times.windows(2).zip(keys.windows(2)).flat_map(curve).chain(last).collect())
    }
}
