//! XPM morph motions.

use anyhow::Result;
use serde::Serialize;

use super::chunks::{Chunk, Origin, chunks};
use crate::binary::Reader;

pub const NAME: &str = "emotion-xpm";
pub const EXTENSIONS: &[&str] = &["xpm"];

#[derive(Default, Serialize)]
pub struct Xpm {
    fps: u32,
    origin: Origin,
    pub tracks: Vec<Track>,
    skipped_chunks: Vec<Chunk>,
}

#[derive(Serialize)]
pub struct Track {
    pub target: String,
    /// The weight where there are no keys.
    pub pose_weight: f32,
    /// The weights that the stored 0 and 65535 stand for.
    range: [f32; 2],
    /// A bit for each group of sounds that it mouths.
    phonemes: u32,
    /// Times and weights.
    pub keys: Vec<(f32, f32)>,
}

impl Xpm {
    pub fn read(bytes: &[u8]) -> Result<Self> {
        let mut motion = Self::default();
        motion.skipped_chunks = chunks("XPM", bytes, |r, chunk| motion.read_chunk(r, chunk))?;
        Ok(motion)
    }

    fn read_chunk(&mut self, r: &mut Reader, chunk: Chunk) -> Result<bool> {
        match (chunk.id, chunk.version) {
            (101, 1) => (self.fps, self.origin) = (r.u32()?, Origin::read(r, 0)?),
            (100, 1) => self.tracks.push(Track::read(r)?),
            (102, 1) => self.tracks.extend(r.counted("tracks", 24, Track::read)?),
            (100 | 102, _) => return Err(chunk.unsupported()),
            _ => return Ok(false),
        }
        Ok(true)
    }

    pub fn target_names(&self) -> Vec<String> {
        self.tracks.iter().map(|track| track.target.clone()).collect()
    }
}

impl Track {
    fn read(r: &mut Reader) -> Result<Self> {
        let (pose_weight, [low, high], phonemes, keys, target) =
            (r.f32()?, r.floats()?, r.u32()?, r.size()?, r.string()?);
        let keys =
            r.list("keys", keys, 8, |r| Ok((r.f32()?, low + (high - low) * f32::from(r.take(4)?.u16()?) / 65535.0)))?;
        Ok(Self { target, pose_weight, range: [low, high], phonemes, keys })
    }
}
