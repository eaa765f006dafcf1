//! A CAM as an animated camera.

use glam::{Mat3, Quat};

use crate::formats::evil_islands::files::anm::TICK;
use crate::formats::evil_islands::files::cam::{Cam, Key};
use crate::scene::{Axes, Camera, Clip, Node, Projection, Scene, Transform};

/// The file holds no lens; this is an ordinary one.
const LENS: Camera = Camera { projection: Projection::Perspective(0.8), near: 0.1, far: 500.0 };

/// The scene is in glTF's space.
pub fn scene(path: &Cam, name: &str, axes: Axes) -> Scene {
    let (to_gltf, to_lens) =
        (Quat::from_mat3(&Mat3::from_cols(axes.map[0], axes.map[1], axes.map[2])), Quat::from_xyzw(1.0, 0.0, 0.0, 0.0));
    let pose = |&Key { time, position, rotation: [w, x, y, z], .. }: &Key| {
        (time as f32 * TICK, Transform::rigid(axes.point(position), to_gltf * Quat::from_xyzw(x, y, z, w) * to_lens))
    };
    let poses: Vec<(f32, Transform)> = path.keys.iter().map(pose).collect();
    let (mut scene, mut clip) = (Scene::named(name), Clip::named(name));
    let transform = poses.first().map(|pose| pose.1).unwrap_or_default();
    clip.add_transforms(scene.add_node(Node { transform, camera: Some(LENS), ..Node::named(name, None) }), &poses);
    scene.clips.push(clip);
    scene
}
