//! XSM skeletal motions.

use anyhow::Result;
use glam::{Quat, Vec3};
use serde::Serialize;

use super::chunks::{Chunk, Origin, chunks, short_quat};
use crate::binary::Reader;
use crate::error::Fault;
use crate::plain::Transform;

pub const NAME: &str = "emotion-xsm";
pub const EXTENSIONS: &[&str] = &["xsm"];

#[derive(Default, Serialize)]
pub struct Xsm {
    /// For information only: times are seconds.
    fps: u32,
    origin: Origin,
    pub tracks: Vec<Track>,
    skipped_chunks: Vec<Chunk>,
}

/// Keys are times and values.
#[derive(Serialize)]
pub struct Track {
    pub node: String,
    /// The value of each channel that has no keys.
    pub pose: Transform,
    /// Of the skeleton that it was exported from.
    pub bind_pose: Transform,
    /// What the exporter allowed itself in dropping keys.
    max_error: Option<f32>,
    pub positions: Vec<(f32, Vec3)>,
    pub rotations: Vec<(f32, Quat)>,
    pub scales: Vec<(f32, Vec3)>,
    scale_rotations: Vec<(f32, Quat)>,
}

impl Xsm {
    pub fn read(bytes: &[u8]) -> Result<Self> {
        let mut motion = Self::default();
        motion.skipped_chunks = chunks("XSM", bytes, |r, chunk| motion.read_chunk(r, chunk))?;
        Ok(motion)
    }

    fn read_chunk(&mut self, r: &mut Reader, chunk: Chunk) -> Result<bool> {
        match (chunk.id, chunk.version) {
            (201, version @ 1..=3) => {
                r.skip(if version > 1 { 8 } else { 0 })?;
                self.fps = r.u32()?;
                r.skip(if version > 2 { 4 } else { 0 })?;
                self.origin = Origin::read(r, 0)?;
            }
            (200, version @ 1..=3) => self.tracks.push(Track::read(r, version)?),
            (202, version @ 1..=2) => self.tracks.extend(r.counted("tracks", 100, |r| Track::read(r, version + 1))?),
            (200 | 202, _) => return Err(chunk.unsupported()),
            (203, _) => Err(Fault::unsupported("wavelet-compressed motions are not supported"))?,
            _ => return Ok(false),
        }
        Ok(true)
    }

    pub fn node_names(&self) -> Vec<String> {
        self.tracks.iter().map(|track| track.node.clone()).collect()
    }
}

impl Track {
    /// Version 2 adds the error bound; version 3 packs quaternions into 16 bits a part.
    fn read(r: &mut Reader, version: u32) -> Result<Self> {
        fn keys<'a, T>(
            r: &mut Reader<'a>,
            count: usize,
            value: impl Fn(&mut Reader<'a>) -> Result<T>,
        ) -> Result<Vec<(f32, T)>> {
            r.list("keys", count, 12, |r| value(r).and_then(|value| Ok((r.f32()?, value))))
        }
        let quat = |r: &mut Reader| if version == 3 { short_quat(r) } else { r.quat_xyzw() };
        let [rotation, bind_rotation, _scale_rotation, _bind_scale_rotation] = r.array(quat)?;
        let pose = Transform { rotation, translation: r.vec3()?, scale: r.vec3()? };
        let bind_pose = Transform { rotation: bind_rotation, translation: r.vec3()?, scale: r.vec3()? };
        let [positions, rotations, scales, scale_rotations] = r.array(Reader::size)?;
        Ok(Self {
            pose,
            bind_pose,
            max_error: r.when(version > 1, Reader::f32)?,
            node: r.string()?,
            positions: keys(r, positions, Reader::vec3)?,
            rotations: keys(r, rotations, quat)?,
            scales: keys(r, scales, Reader::vec3)?,
            scale_rotations: keys(r, scale_rotations, quat)?,
        })
    }
}
