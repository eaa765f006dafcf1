//! ANM: a RES of clips, each a RES of tracks named by part.

use anyhow::Result;
use glam::{Quat, Vec3};
use serde::Serialize;

use crate::binary::{Bulk, Reader};

pub const NAME: &str = "ei-anm";
pub const CLIP_NAME: &str = "ei-anm-clip";
/// Seconds in a game tick, which is also the time between animation keys.
pub const TICK: f32 = 0.055;

/// One key a tick.
#[derive(Serialize)]
pub struct Track {
    /// Applied on the left of the parent's rotation, so in the model's axes.
    pub rotations: Vec<Quat>,
    /// A root's place, for a figure of middle height. A child's only repeat its offsets.
    pub translations: Vec<Vec3>,
    /// For each frame, a shift for each of the part's positions.
    pub morph_frames: Bulk<Vec<Vec3>>,
}

impl Track {
    pub fn read(bytes: &[u8]) -> Result<Self> {
        let r = &mut Reader::new("ANM track", bytes);
        let rotations = r.counted("rotations", 16, Reader::quat_wxyz)?;
        let translations = r.counted("translations", 12, Reader::vec3)?;
        let [frames, vertices] = r.when(!r.is_empty(), |r| r.array(Reader::size))?.unwrap_or_default();
        let frames = if vertices == 0 { 0 } else { frames };
        let morph_frames = r.list("morph frames", frames, vertices.saturating_mul(12), |r| {
            r.list("shifts", vertices, 12, Reader::vec3)
        })?;
        Ok(Self { rotations, translations, morph_frames: morph_frames.into() })
    }
}
