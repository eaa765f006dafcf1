//! CAM: the path of a cut-scene camera.

use anyhow::{Result, ensure};
use glam::{Mat3, Quat, Vec3};
use serde::Serialize;

use super::{AXES, TICK};
use crate::binary::Reader;
use crate::formats::{Format, Product, document};
use crate::scene::{Camera, Clip, Node, Projection, Scene, Transform};

pub static FORMAT: Format = Format {
    name: "ei-cam",
    title: "Evil Islands camera path",
    extensions: &["cam"],
    signature: "exactly a list of 36-byte keys",
    probe: |probe| probe.named(&["cam"]) && probe.parses(Cam::read),
    fields: Some(|_, entry| document(entry.parse(Cam::read))),
    scene: Some(|_, entry| Ok(entry.parse(Cam::read)?.scene(entry.stem()))),
    batch: &[Product::Model, Product::Json],
    ..Format::BASE
};

/// The file holds no lens; this is an ordinary one.
const LENS: Camera = Camera { projection: Projection::Perspective(0.8), near: 0.1, far: 500.0 };

#[derive(Serialize)]
struct Cam {
    keys: Vec<Key>,
}

#[derive(Serialize)]
struct Key {
    /// Taken to be in game ticks; no source confirms that.
    time: u32,
    unused: u32,
    position: Vec3,
    /// As stored: w, x, y, z. In its frame the camera looks along +Z, with +Y down.
    rotation: [f32; 4],
}

impl Cam {
    fn read(bytes: &[u8]) -> Result<Self> {
        let keys = Reader::new("CAM", bytes)
            .until_end(|r| Ok(Key { time: r.u32()?, unused: r.u32()?, position: r.vec3()?, rotation: r.floats()? }))?;
        // The format has no signature, so the values have to vouch for it.
        let is_pose =
            |key: &Key| key.position.is_finite() && (glam::Vec4::from(key.rotation).length() - 1.0).abs() < 0.1;
        ensure!(!keys.is_empty() && keys.iter().all(is_pose), "CAM holds no camera poses");
        Ok(Self { keys })
    }

    fn scene(&self, name: &str) -> Scene {
        let (to_gltf, to_lens) = (
            Quat::from_mat3(&Mat3::from_cols(AXES.map[0], AXES.map[1], AXES.map[2])),
            Quat::from_xyzw(1.0, 0.0, 0.0, 0.0),
        );
        let pose = |&Key { time, position, rotation: [w, x, y, z], .. }: &Key| {
            (
                time as f32 * TICK,
                Transform::rigid(AXES.point(position), to_gltf * Quat::from_xyzw(x, y, z, w) * to_lens),
            )
        };
        let poses: Vec<(f32, Transform)> = self.keys.iter().map(pose).collect();
        let (mut scene, mut clip) = (Scene::named(name), Clip::named(name));
        let transform = poses.first().map(|pose| pose.1).unwrap_or_default();
        clip.add_transforms(scene.add_node(Node { transform, camera: Some(LENS), ..Node::named(name, None) }), &poses);
        scene.clips.push(clip);
        scene
    }
}
