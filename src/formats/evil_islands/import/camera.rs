//! A CAM as an animated camera.

use std::f32::consts::FRAC_1_SQRT_2;

use glam::Quat;

use crate::formats::evil_islands::files::anm::TICK;
use crate::formats::evil_islands::files::cam::{Cam, Key};
use crate::scene::{Camera, Clip, Node, Projection, Scene, Transform};

/// The game's usual one: a seventh of a turn across a picture of 4 by 3.
const LENS: Camera = Camera { projection: Projection::Perspective(0.6932), near: 0.1, far: 500.0 };
/// Before the axis map a node's camera looks along +Y with +Z up. A quarter turn about X makes that a key's view.
const TO_KEY: Quat = Quat::from_xyzw(FRAC_1_SQRT_2, 0.0, 0.0, FRAC_1_SQRT_2);

pub fn scene(path: &Cam, name: &str) -> Scene {
    let start = path.keys.first().map_or(0.0, |key| key.time);
    let pose = |&Key { time, position, rotation: [w, x, y, z], .. }: &Key| {
        ((time - start) * TICK, Transform::rigid(position, Quat::from_xyzw(x, y, z, w) * TO_KEY))
    };
    let poses: Vec<(f32, Transform)> = path.keys.iter().map(pose).collect();
    let (mut scene, mut clip) = (Scene::named(name), Clip::named(name));
    let transform = poses.first().map(|pose| pose.1).unwrap_or_default();
    clip.add_transforms(scene.add_node(Node { transform, camera: Some(LENS), ..Node::named(name, None) }), &poses);
    scene.clips.push(clip);
    scene
}
