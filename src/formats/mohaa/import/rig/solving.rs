//! From the values of the channels to the places of the seven kinds of joint.

use std::f32::consts::TAU;

use glam::{Mat3, Quat, Vec3, Vec4};

use super::{Limb, Rig, Rule};
use crate::scene::Transform;

/// What has to be worked out anew in each frame of a clip.
pub struct Stirred {
    /// The bones that move in their parents' frames.
    pub bones: Vec<usize>,
    /// Those whose places in model space it takes to tell how, in the order for [`Rig::solve_again`].
    pub needed: Vec<usize>,
}

/// A zero value stands for the identity.
fn rotation_of(value: Vec4) -> Quat {
    value.try_normalize().map_or(Quat::IDENTITY, |stored| Quat::from_vec4(stored).conjugate())
}

impl Rig {
    /// `changes` tells whether a channel does.
    pub fn stirred(&self, changes: impl Fn(usize) -> bool) -> Stirred {
        let [mut is_carried, mut is_needed] = [(); 2].map(|()| vec![false; self.bones.len()]);
        let mut bones = Vec::new();
        for &bone in &self.order {
            let is_led = self.leaders(bone).any(|other| is_carried[other]);
            let (is_stirred, is_solved) = match self.bones[bone].rule {
                Rule::AsParent => (false, false),
                Rule::Driven { rotation, position } => (changes(rotation) || position.is_some_and(&changes), false),
                Rule::Limb { limb, .. } => (is_led || changes(limb.rotation) || changes(limb.position), true),
                Rule::Hose { .. } | Rule::Between { .. } => (is_led, true),
            };
            (is_carried[bone], is_needed[bone]) = (is_led || is_stirred, is_stirred && is_solved);
            bones.extend(is_stirred.then_some(bone));
        }
        for &bone in self.order.iter().rev() {
            if is_needed[bone] {
                self.leaders(bone).for_each(|other| is_needed[other] |= is_carried[other]);
            }
        }
        Stirred { bones, needed: self.order.iter().copied().filter(|&bone| is_needed[bone]).collect() }
    }

    /// Every bone's place in model space.
    pub fn solve(&self, values: &[Vec4]) -> Vec<Transform> {
        let mut world = vec![Transform::default(); self.bones.len()];
        self.solve_again(&self.order, values, &mut world);
        world
    }

    /// Brings the places of some bones up to date.
    pub fn solve_again(&self, bones: &[usize], values: &[Vec4], world: &mut [Transform]) {
        let mut reached: Option<(usize, [Transform; 3])> = None;
        for &index in bones {
            let (bone, parent) = (&self.bones[index], self.parent_place(index, world));
            let placed = |offset: Vec3, rotation: Quat| Transform::rigid(parent.point(offset), rotation);
            world[index] = match bone.rule {
                Rule::AsParent => parent,
                Rule::Driven { .. } => {
                    let local = self.local(index, values, world);
                    placed(local.translation, parent.rotation * local.rotation)
                }
                Rule::Limb { limb, part } => {
                    reached.take_if(|known| known.0 != limb.shoulder);
                    let reach = || {
                        let goal =
                            Transform::rigid(values[limb.position].truncate(), rotation_of(values[limb.rotation]));
                        let (hip, offset) = (self.parent_place(limb.shoulder, world), self.bones[limb.shoulder].offset);
                        (limb.shoulder, limb.reach(hip, offset, goal))
                    };
                    reached.get_or_insert_with(reach).1[part]
                }
                Rule::Hose { target, bend_ratio, bend_max, spin_ratio, flip } => {
                    let flipped = |rotation: Quat, flips: bool| {
                        if flips { rotation * Quat::from_xyzw(0.0, 1.0, 0.0, 0.0) } else { rotation }
                    };
                    let base = flipped(parent.rotation, matches!(flip, 1 | 2));
                    let turn = base.conjugate() * flipped(world[target].rotation, flip == 2);
                    placed(bone.offset, base * hose(turn, bend_ratio, bend_max, spin_ratio))
                }
                Rule::Between { first, second, weight } => {
                    placed(bone.offset, world[first].rotation.lerp(world[second].rotation, weight))
                }
            };
        }
    }

    #[inline]
    fn parent_place(&self, bone: usize, world: &[Transform]) -> Transform {
        self.bones[bone].parent.map_or(Transform::default(), |parent| world[parent])
    }

    /// A bone's place in its parent's frame. One that channels drive does not go by `world`.
    #[inline(always)]
    pub fn local(&self, index: usize, values: &[Vec4], world: &[Transform]) -> Transform {
        let bone = &self.bones[index];
        match bone.rule {
            Rule::AsParent => Transform::default(),
            Rule::Driven { rotation, position } => Transform::rigid(
                position.map_or(bone.offset, |channel| values[channel].truncate()),
                rotation_of(values[rotation]),
            ),
            rule => {
                let (own, parent) = (world[index], self.parent_place(index, world));
                let back = parent.rotation.conjugate();
                let offset = match rule {
                    Rule::Limb { part: 1.., .. } => back * (own.translation - parent.translation),
                    _ => bone.offset,
                };
                Transform::rigid(offset, (back * own.rotation).normalize())
            }
        }
    }
}

impl Limb {
    /// Shoulder, elbow and wrist. A goal out of reach leaves the limb straight and the wrist short of it.
    fn reach(self, parent: Transform, offset: Vec3, goal: Transform) -> [Transform; 3] {
        let Self { upper, lower, .. } = self;
        let start = parent.point(offset);
        let x = (goal.translation - start).normalize_or(Vec3::X);
        let y = (goal.rotation * Vec3::Z - parent.rotation * Vec3::Z)
            .cross(x)
            .try_normalize()
            .unwrap_or_else(|| x.any_orthonormal_vector());
        let span = goal.translation.distance(start).min(upper + lower - 0.001);
        // The turn around Z by the angle that has this cosine.
        let turn = |cosine: f32| {
            let cosine = if cosine.is_nan() { 1.0 } else { cosine.clamp(-1.0, 1.0) };
            Quat::from_xyzw(0.0, 0.0, ((1.0 - cosine) / 2.0).sqrt(), ((1.0 + cosine) / 2.0).sqrt())
        };
        let lift = turn((span * span + upper * upper - lower * lower) / (2.0 * span * upper));
        let shoulder = (Quat::from_mat3(&Mat3::from_cols(x, y, x.cross(y))) * lift).normalize();
        let elbow = shoulder * turn((span * span - upper * upper - lower * lower) / (2.0 * upper * lower)).conjugate();
        [
            Transform::rigid(start, shoulder),
            Transform::rigid(start + shoulder * Vec3::X * upper, elbow),
            Transform::rigid(start + x * span, goal.rotation),
        ]
    }
}

/// Part of a turn: of its bend away from +X, and of its spin around it.
fn hose(turn: Quat, bend_ratio: f32, bend_max: f32, spin_ratio: f32) -> Quat {
    let aim = turn * Vec3::X;
    let angle = if aim.x <= -0.999 { TAU } else { (aim.y * aim.y + aim.z * aim.z).sqrt().atan2(aim.x) };
    let bend = Vec3::X
        .cross(aim)
        .try_normalize()
        .map_or(Quat::IDENTITY, |axis| Quat::from_axis_angle(axis, (angle * bend_ratio).min(bend_max)));
    if spin_ratio < 1.0 { turn.lerp(bend, spin_ratio) } else { bend }
}
