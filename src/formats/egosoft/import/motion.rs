//! The records of an `.ani` as tracks that run straight from key to key.

use std::collections::HashMap;
use std::sync::Arc;

use anyhow::Result;
use glam::{EulerRot, Quat, Vec3};

use crate::binary::limits::Tally;
use crate::binary::text;
use crate::formats::egosoft::files::ani::{self, Ani, BEZIER, HOLD, Key, LINEAR, Record};
use crate::scene::{self, Motion, Track, Transform};

/// The game's rate.
const FRAMES: f32 = 30.0;
/// The widest turn from one sample to the next, in radians. Two keys may be a whole turn apart.
const TURN: f32 = 0.1;
const MOST_STEPS: f32 = 1024.0;
/// How long a jump takes, in seconds.
const INSTANT: f32 = 1e-3;

/// The records of some files by the folded name of their part, in the files' order.
#[derive(Default)]
pub struct Records {
    files: Vec<Arc<Ani>>,
    parts: HashMap<String, Vec<(usize, usize)>>,
}

impl Records {
    pub fn add(&mut self, file: Arc<Ani>) {
        for (number, record) in file.records.iter().enumerate() {
            self.parts.entry(text::fold(&record.part)).or_default().push((self.files.len(), number));
        }
        self.files.push(file);
    }

    pub fn of(&self, part: &str) -> Vec<&Record> {
        let places = self.parts.get(&text::fold(part)).into_iter().flatten();
        places.map(|&(file, number)| &self.files[file].records[number]).collect()
    }
}

/// Not in the order of a component's yaw, pitch and roll.
fn turn(angles: Vec3) -> Quat {
    Quat::from_euler(EulerRot::YZX, angles.y, -angles.z, -angles.x)
}

/// `pivot` is added to the position.
pub fn pose(record: &Record, time: f32, pivot: Vec3) -> Transform {
    Transform {
        translation: ani::value(&record.positions, time).unwrap_or_default() + pivot,
        rotation: turn(ani::value(&record.rotations, time).unwrap_or_default()),
        scale: ani::value(&record.scales, time).unwrap_or(Vec3::ONE),
    }
}

pub fn has_unknown_curves(record: &Record) -> bool {
    let spans = [&record.positions, &record.rotations, &record.scales].into_iter().flat_map(|keys| keys.windows(2));
    spans.flat_map(|span| span[0].interpolation).any(|kind| ![HOLD, LINEAR, BEZIER].contains(&kind))
}

/// All three run from 0 to the record's duration.
pub fn motions(record: &Record, pivot: Vec3, size: &mut Tally) -> Result<[Motion; 3]> {
    let mut poses = |keys: &[Key], turns: bool| -> Result<_> {
        Ok(times(keys, record.duration.max(0.0), turns, size)?
            .into_iter()
            .map(|time| (time, pose(record, time, pivot))))
    };
    let places: Track<Vec3> = poses(&record.positions, false)?.map(|(time, pose)| (time, pose.translation)).collect();
    let turns: Track<Quat> = poses(&record.rotations, true)?.map(|(time, pose)| (time, pose.rotation)).collect();
    let scales: Track<Vec3> = poses(&record.scales, false)?.map(|(time, pose)| (time, pose.scale)).collect();
    Ok([
        Motion::Translation(places.simplified(1e-3)),
        Motion::Rotation(turns.simplified(1e-4)),
        Motion::Scale(scales.simplified(1e-4)),
    ])
}

fn times(keys: &[Key], duration: f32, turns: bool, size: &mut Tally) -> Result<Vec<f32>> {
    let mut times = vec![0.0, duration];
    for [from, to] in keys.array_windows() {
        let length = to.time - from.time;
        let for_curve =
            if from.interpolation.contains(&BEZIER) { (length * FRAMES).round().max(2.0) * 2.0 } else { 1.0 };
        let for_turn = if turns { (to.value - from.value).abs().element_sum() / TURN } else { 1.0 };
        let steps = for_curve.max(for_turn).ceil().clamp(1.0, MOST_STEPS) as usize;
        size.add(4 * (steps + 2))?;
        times.extend((0..steps).map(|step| from.time + length * step as f32 / steps as f32).chain([to.time]));
        if from.interpolation.contains(&HOLD) || length <= 0.0 {
            times.push((to.time - INSTANT).min(to.time.next_down()));
        }
    }
    times.retain(|time| (0.0..=duration).contains(time));
    times.sort_by(f32::total_cmp);
    times.dedup();
    Ok(times)
}

pub fn key_count(motion: &Motion) -> usize {
    match motion {
        Motion::Translation(track) | Motion::Scale(track) => track.0.len(),
        Motion::Rotation(track) => track.0.len(),
        Motion::Weights(_) => 0,
    }
}

/// Plays a motion again and again, up to `duration`. One far shorter than that is left as it is.
pub fn repeat(motion: &mut Motion, duration: f32, size: &mut Tally) -> Result<()> {
    fn tile<T: scene::Key>(track: &mut Track<T>, period: f32, rounds: usize, duration: f32) {
        let again =
            |round: usize| track.0.iter().map(move |&(time, value)| (period * round as f32 + time.max(INSTANT), value));
        let mut tiled: Track<T> = track.0.iter().copied().chain((1..rounds).flat_map(again)).collect();
        let last = tiled.sample(duration);
        tiled.0.retain(|key| key.0 < duration);
        tiled.0.extend(last.map(|value| (duration, value)));
        *track = tiled;
    }
    let period = motion.end();
    let rounds = ((duration - 1.0 / FRAMES) / period).ceil();
    if (2.0..=MOST_STEPS).contains(&rounds) {
        size.add(4 * key_count(motion) * rounds as usize)?;
        match motion {
            Motion::Translation(track) | Motion::Scale(track) => tile(track, period, rounds as usize, duration),
            Motion::Rotation(track) => tile(track, period, rounds as usize, duration),
            Motion::Weights(_) => {}
        }
    }
    Ok(())
}
