//! CAM: the path of a cut-scene camera.

use anyhow::{Result, ensure};
use glam::Vec3;
use serde::Serialize;

use crate::binary::Reader;

const KEY_SIZE: usize = 36;

#[derive(Serialize)]
pub struct Cam {
    pub keys: Vec<Key>,
}

#[derive(Serialize)]
pub struct Key {
    /// The world's count of ticks when the key was recorded. Playback starts at the first key's.
    pub time: f32,
    unused: u32,
    pub position: Vec3,
    /// As stored: w, x, y, z, of any length. In its frame the camera looks along +Z, with +Y down.
    pub rotation: [f32; 4],
}

impl Cam {
    /// An incomplete key at the end is ignored, as in the game.
    pub fn read(bytes: &[u8]) -> Result<Self> {
        let keys = Reader::new("CAM", bytes).list("keys", bytes.len() / KEY_SIZE, KEY_SIZE, |r| {
            Ok(Key { time: r.f32()?, unused: r.u32()?, position: r.vec3()?, rotation: r.floats()? })
        })?;
        ensure!(!keys.is_empty() && keys.iter().all(Key::is_pose), "CAM holds no camera poses");
        Ok(Self { keys })
    }
}

impl Key {
    /// The format has no signature, so the values have to vouch for it.
    fn is_pose(&self) -> bool {
        [self.time].iter().chain(self.position.as_ref()).chain(&self.rotation).all(|number| number.abs() < 1e10)
    }
}
