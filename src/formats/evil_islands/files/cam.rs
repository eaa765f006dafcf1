//! CAM: the path of a cut-scene camera.

use anyhow::{Result, ensure};
use glam::Vec3;
use serde::Serialize;

use crate::binary::fields::Field;
use crate::binary::{Reader, hex};

const KEY_SIZE: usize = 36;

#[derive(Serialize)]
pub struct Cam {
    pub keys: Vec<Key>,
    /// In hex, the bytes of an incomplete key at the end.
    #[serde(skip_serializing_if = "String::is_empty")]
    rest: String,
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
        Ok(Self { rest: hex(&bytes[keys.len() * KEY_SIZE..]), keys })
    }

    pub fn write(cam: &Field) -> Result<Vec<u8>> {
        cam.only(&["keys", "rest"])?;
        let keys = cam.get("keys")?.each(None, |key| {
            key.only(&["time", "unused", "position", "rotation"])?;
            Ok([
                key.get("time")?.f32()?,
                key.get("unused")?.u32()?,
                key.get("position")?.each(Some(3), Field::f32)?,
                key.get("rotation")?.each(Some(4), Field::f32)?,
            ]
            .concat())
        })?;
        let bytes = [keys, cam.optional("rest").map_or(Ok(Vec::new()), |rest| rest.hex())?].concat();
        Self::read(&bytes).map_err(|_| cam.error("a path needs a key, and numbers under 1e10")).map(|_| bytes)
    }
}

impl Key {
    /// The format has no signature, so the values have to vouch for it.
    fn is_pose(&self) -> bool {
        [self.time].iter().chain(self.position.as_ref()).chain(&self.rotation).all(|number| number.abs() < 1e10)
    }
}
