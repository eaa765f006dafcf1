//! Animation: keys that are interpolated linearly and held beyond their ends.

use glam::{Quat, Vec3};

use super::{Extras, Transform};

/// The most keys that one interpolated stretch replaces. It keeps simplifying linear in time.
const LONGEST_STRETCH: usize = 48;

#[derive(Clone, Default)]
pub struct Clip {
    pub name: String,
    pub channels: Vec<Channel>,
    pub extras: Extras,
}

#[derive(Clone)]
pub struct Channel {
    pub node: usize,
    pub motion: Motion,
}

#[derive(Clone)]
pub enum Motion {
    Translation(Track<Vec3>),
    Rotation(Track<Quat>),
    Scale(Track<Vec3>),
    /// Tracks by morph target number. The other targets stay at 0.
    Weights(Vec<(usize, Track<f32>)>),
}

/// Seconds and values.
#[derive(Clone)]
pub struct Track<T>(pub Vec<(f32, T)>);

pub trait Key: Copy {
    fn mix(self, next: Self, share: f32) -> Self;
    fn distance(self, other: Self) -> f32;
}

impl Key for f32 {
    fn mix(self, next: Self, share: f32) -> Self {
        self * (1.0 - share) + next * share
    }

    fn distance(self, other: Self) -> f32 {
        (self - other).abs()
    }
}

impl Key for Vec3 {
    fn mix(self, next: Self, share: f32) -> Self {
        self.lerp(next, share)
    }

    fn distance(self, other: Self) -> f32 {
        Vec3::distance(self, other)
    }
}

impl Key for Quat {
    /// For the small turns between most keys, a short series in the cosine is as exact as the sines, and far quicker.
    #[inline]
    fn mix(self, next: Self, share: f32) -> Self {
        let cosine = self.dot(next);
        let gap = cosine.abs() - 1.0;
        if !(-0.04..1e-5).contains(&gap) {
            return self.slerp(next, share);
        }
        let weight = |part: f32| {
            let term = |order: f32| (part * part - order * order) * (gap * (order * (2.0 * order + 1.0)).recip());
            part * (1.0 + term(1.0) * (1.0 + term(2.0) * (1.0 + term(3.0))))
        };
        self * weight(1.0 - share) + next * (weight(share) * cosine.signum())
    }

    /// For small turns, the angle in radians.
    #[inline]
    fn distance(self, other: Self) -> f32 {
        2.0 * (self - other).length_squared().min((self + other).length_squared()).sqrt()
    }
}

impl<T> FromIterator<(f32, T)> for Track<T> {
    fn from_iter<I: IntoIterator<Item = (f32, T)>>(keys: I) -> Self {
        Self(keys.into_iter().collect())
    }
}

impl<T: Key> Track<T> {
    pub fn sample(&self, time: f32) -> Option<T> {
        let next = self.0.partition_point(|key| key.0 <= time);
        match (next.checked_sub(1).map(|last| self.0[last]), self.0.get(next).copied()) {
            (Some((start, a)), Some((end, b))) if start < time => Some(a.mix(b, (time - start) / (end - start))),
            (last, next) => last.or(next).map(|key| key.1),
        }
    }

    /// Whether every key lies within `tolerance` of `value`.
    pub fn stays_at(&self, value: T, tolerance: f32) -> bool {
        self.0.iter().all(|key| key.1.distance(value) <= tolerance)
    }

    /// Drops the keys that interpolation reproduces within `tolerance`. The first and the last stay.
    pub fn simplified(mut self, tolerance: f32) -> Self {
        let &[first, .., last] = self.0.as_slice() else { return self };
        if self.stays_at(first.1, tolerance) {
            self.0.truncate(2);
            self.0[1] = (last.0, first.1);
            self.0.shrink_to_fit();
            return self;
        }
        // Kept keys move to the front, over keys that are done with.
        let (keys, mut kept, mut start) = (&mut self.0, 1, 0);
        for end in 2..keys.len() {
            let ((t0, a), (t1, b)) = (keys[start], keys[end]);
            let fits = |&(time, value): &(f32, T)| a.mix(b, (time - t0) / (t1 - t0)).distance(value) <= tolerance;
            if end - start > LONGEST_STRETCH || !keys[start + 1..end].iter().all(fits) {
                start = end - 1;
                keys[kept] = keys[start];
                kept += 1;
            }
        }
        keys.truncate(kept);
        keys.push(last);
        self
    }

    fn end(&self) -> f32 {
        self.0.last().map_or(0.0, |key| key.0)
    }
}

impl Motion {
    /// The times of all keys that move a node, in rising order.
    pub fn times<'a>(motions: impl Iterator<Item = &'a Self>) -> Vec<f32> {
        let mut times = Vec::new();
        for motion in motions {
            match motion {
                Self::Translation(track) | Self::Scale(track) => times.extend(track.0.iter().map(|key| key.0)),
                Self::Rotation(track) => times.extend(track.0.iter().map(|key| key.0)),
                Self::Weights(_) => {}
            }
        }
        times.sort_by(f32::total_cmp);
        times.dedup();
        times
    }

    pub fn end(&self) -> f32 {
        match self {
            Self::Translation(track) | Self::Scale(track) => track.end(),
            Self::Rotation(track) => track.end(),
            Self::Weights(tracks) => tracks.iter().map(|(_, track)| track.end()).fold(0.0, f32::max),
        }
    }
}

impl Clip {
    pub fn named(name: impl Into<String>) -> Self {
        Self { name: name.into(), ..Self::default() }
    }

    /// Adds a channel. The repair pass drops one without keys.
    pub fn add(&mut self, node: usize, motion: Motion) {
        self.channels.push(Channel { node, motion });
    }

    /// Adds a node's whole transform at each key.
    pub fn add_transforms(&mut self, node: usize, keys: &[(f32, Transform)]) {
        self.add(node, Motion::Translation(keys.iter().map(|(time, key)| (*time, key.translation)).collect()));
        self.add(node, Motion::Rotation(keys.iter().map(|(time, key)| (*time, key.rotation)).collect()));
        self.add(node, Motion::Scale(keys.iter().map(|(time, key)| (*time, key.scale)).collect()));
    }

    pub fn duration(&self) -> f32 {
        self.channels.iter().map(|channel| channel.motion.end()).fold(0.0, f32::max)
    }
}

#[cfg(test)]
mod tests {
    use glam::{DQuat, DVec3};

    use super::*;

    #[test]
    fn a_mix_of_rotations_lies_on_the_arc_between_them() {
        let axis = DVec3::new(1.0, -2.0, 0.5).normalize();
        let turned = |angle: f64| (DQuat::from_rotation_x(0.7) * DQuat::from_axis_angle(axis, angle)).as_quat();
        for angle in [0.0, 1e-4, 0.01, 0.3, 0.56, 0.58, 2.5] {
            for (share, sign) in [(0.0, 1.0), (0.2, -1.0), (0.5, 1.0), (0.9, 1.0), (1.0, -1.0)] {
                let mixed = turned(0.0).mix(turned(angle) * sign, share);
                assert!(mixed.distance(turned(angle * f64::from(share))) < 2e-6, "{angle} {share}");
            }
        }
    }
}
