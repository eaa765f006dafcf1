//! A scene at one moment, evaluated as glTF defines it.

use std::borrow::Cow;
use std::collections::HashMap;

use glam::{Mat4, Vec3};

use super::{Clip, Influence, Motion, Node, Primitive, Scene, Transform};

pub struct Pose {
    /// Each node's place in the scene.
    pub world: Vec<Mat4>,
    /// Animated morph weights, by node, as target number and weight.
    weights: HashMap<usize, Vec<(usize, f32)>>,
}

/// A primitive as it is posed, but for one matrix. Its normals may be of any length.
pub struct Placed<'a> {
    pub primitive: &'a Primitive,
    pub positions: Cow<'a, [Vec3]>,
    pub normals: Cow<'a, [Vec3]>,
    pub matrix: Mat4,
}

impl Pose {
    pub fn rest(scene: &Scene) -> Self {
        Self::of(scene, &Clip::default(), 0.0)
    }

    /// Halfway through the first clip: what tells one clip file from another.
    pub fn midway(scene: &Scene) -> Self {
        scene.clips.first().map_or_else(|| Self::rest(scene), |clip| Self::of(scene, clip, clip.duration() / 2.0))
    }

    pub fn of(scene: &Scene, clip: &Clip, time: f32) -> Self {
        let locals = locals(scene, clip, time);
        let mut weights = HashMap::new();
        for channel in &clip.channels {
            if let Motion::Weights(tracks) = &channel.motion {
                let sampled = tracks.iter().filter_map(|(target, track)| Some((*target, track.sample(time)?)));
                weights.insert(channel.node, sampled.collect());
            }
        }
        let mut world = vec![Mat4::IDENTITY; locals.len()];
        for (index, parent) in scene.hierarchy() {
            world[index] = parent.map_or(Mat4::IDENTITY, |parent| world[parent]) * locals[index].matrix();
        }
        Self { world, weights }
    }

    pub fn has_weights(&self) -> bool {
        !self.weights.is_empty()
    }

    /// Every drawn primitive. Only those that are morphed or skinned are copied.
    pub fn placed<'a>(&self, scene: &'a Scene) -> impl Iterator<Item = Placed<'a>> {
        scene.drawn().flat_map(move |(index, node, mesh)| {
            let at_rest = || mesh.targets.iter().map(|target| target.weight).enumerate().collect();
            let mut weights: Vec<(usize, f32)> = self.weights.get(&index).cloned().unwrap_or_else(at_rest);
            weights.retain(|(_, weight)| *weight != 0.0);
            let joints = self.joint_matrices(scene, node);
            mesh.primitives.iter().map(move |primitive| place(primitive, &weights, self.world[index], &joints))
        })
    }

    fn joint_matrices(&self, scene: &Scene, node: &Node) -> Vec<Mat4> {
        let joints = node.skin.and_then(|skin| scene.skins.get(skin)).into_iter().flat_map(|skin| &skin.joints);
        joints
            .map(|joint| self.world.get(joint.node).map_or(Mat4::IDENTITY, |world| *world * joint.inverse_bind))
            .collect()
    }
}

fn locals(scene: &Scene, clip: &Clip, time: f32) -> Vec<Transform> {
    let mut locals: Vec<Transform> = scene.nodes.iter().map(|node| node.transform).collect();
    for channel in &clip.channels {
        let Some(local) = locals.get_mut(channel.node) else { continue };
        match &channel.motion {
            Motion::Translation(track) => local.translation = track.sample(time).unwrap_or(local.translation),
            Motion::Rotation(track) => local.rotation = track.sample(time).unwrap_or(local.rotation),
            Motion::Scale(track) => local.scale = track.sample(time).unwrap_or(local.scale),
            Motion::Weights(_) => {}
        }
    }
    locals
}

fn place<'a>(primitive: &'a Primitive, weights: &[(usize, f32)], world: Mat4, joints: &[Mat4]) -> Placed<'a> {
    let source = &primitive.vertices;
    let (mut positions, mut normals) = (Cow::from(&source.positions), Cow::from(&source.normals));
    for &(target, weight) in weights {
        for delta in source.morphs.get(target).into_iter().flatten() {
            for (vectors, change) in [(&mut positions, delta.position), (&mut normals, delta.normal)] {
                if let Some(vector) = vectors.to_mut().get_mut(delta.vertex as usize) {
                    *vector += change * weight;
                }
            }
        }
    }
    if joints.is_empty() {
        return Placed { primitive, positions, normals, matrix: world };
    }
    let mut turned = normals.to_mut().iter_mut();
    for (position, influences) in positions.to_mut().iter_mut().zip(&source.influences) {
        let add =
            |sum: Mat4, one: &Influence| joints.get(one.joint as usize).map_or(sum, |joint| sum + *joint * one.weight);
        let matrix = influences.iter().fold(Mat4::ZERO, add);
        *position = (matrix * position.extend(1.0)).truncate();
        if let Some(normal) = turned.next() {
            *normal = (matrix * normal.extend(0.0)).truncate();
        }
    }
    Placed { primitive, positions, normals, matrix: Mat4::IDENTITY }
}

impl Scene {
    /// Whether a clip of this scene puts every node that `other` has too where that one's clip does.
    /// Editors sample clips anew, so it is judged at this one's keys, and within `slack` seconds at the end.
    pub fn plays_like(&self, clip: &Clip, other: &Self, other_clip: &Clip, slack: f32) -> bool {
        const MOST_MOMENTS: usize = 2000;
        let names: HashMap<&str, usize> = other.nodes.iter().map(|node| node.name.as_str()).zip(0..).collect();
        let pairs =
            self.nodes.iter().enumerate().filter_map(|(own, node)| Some((own, *names.get(node.name.as_str())?)));
        let (pairs, times): (Vec<(usize, usize)>, _) =
            (pairs.collect(), Motion::times(clip.channels.iter().map(|one| &one.motion)));
        let size = Pose::rest(other).world.iter().map(|world| world.w_axis.truncate().length()).fold(1e-3, f32::max);
        let is_alike = |&time: &f32| {
            let (own, others) = (Pose::of(self, clip, time).world, Pose::of(other, other_clip, time).world);
            pairs.iter().map(|pair| (own[pair.0], others[pair.1])).all(|(own, other)| {
                let turn = |axis: usize| own.col(axis).distance(other.col(axis)) <= 2e-3 * other.col(axis).length();
                (0..3).all(turn) && own.w_axis.distance(other.w_axis) <= 1e-3 * size
            })
        };
        (clip.duration() - other_clip.duration()).abs() <= slack
            && times.iter().step_by(times.len() / MOST_MOMENTS + 1).all(is_alike)
    }

    /// For bare animated nodes, which have no pose of their own.
    pub fn rest_at_first_key(&mut self) {
        let locals = self.clips.first().map(|clip| locals(self, clip, 0.0)).unwrap_or_default();
        self.nodes.iter_mut().zip(locals).for_each(|(node, local)| node.transform = local);
    }
}
