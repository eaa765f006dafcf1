//! CAM: the path of a cut-scene camera.

use anyhow::{Result, ensure};
use glam::Vec3;
use serde::Serialize;

use crate::binary::Reader;

#[derive(Serialize)]
pub struct Cam {
    pub keys: Vec<Key>,
}

#[derive(Serialize)]
pub struct Key {
    /// Taken to be in game ticks; no source confirms that.
    pub time: u32,
    unused: u32,
    pub position: Vec3,
    /// As stored: w, x, y, z. In its frame the camera looks along +Z, with +Y down.
    pub rotation: [f32; 4],
}

impl Cam {
    pub fn read(bytes: &[u8]) -> Result<Self> {
        let keys = Reader::new("CAM", bytes)
            .until_end(|r| Ok(Key { time: r.u32()?, unused: r.u32()?, position: r.vec3()?, rotation: r.floats()? }))?;
        // The format has no signature, so the values have to vouch for it.
        let is_pose =
            |key: &Key| key.position.is_finite() && (glam::Vec4::from(key.rotation).length() - 1.0).abs() < 0.1;
        ensure!(!keys.is_empty() && keys.iter().all(is_pose), "CAM holds no camera poses");
        Ok(Self { keys })
    }
}
