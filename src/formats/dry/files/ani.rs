//! ANI clips.

use anyhow::{Result, ensure};
use glam::{Quat, Vec3};
use serde::Serialize;

use crate::binary::Reader;
use crate::error::Fault;

pub const NAME: &str = "dry-ani";
pub const EXTENSIONS: &[&str] = &["ani"];

const NEWEST_VERSION: u32 = 4;
pub const STEP: u8 = 0;
const TANGENT_SPLINE: u8 = 3;

#[derive(Serialize)]
pub struct Ani {
    /// UANI counts as 1.
    version: u32,
    /// Often not the file's.
    name: String,
    /// Seconds. Keys beyond it are never played.
    pub length: f32,
    pub tracks: Vec<Track>,
    pub attribute_tracks: Vec<AttributeTrack>,
    /// The attribute track from which on nothing could be read, since rbfx has renumbered the higher value types.
    pub unread_track: Option<String>,
}

#[derive(Serialize)]
pub struct Track {
    pub bone: String,
    /// 1 position, 2 rotation, 4 scale.
    mask: u8,
    /// For blending clips.
    weights: Vec<f32>,
    pub keys: Vec<Key>,
}

/// Each part replaces that of the bone's local transform.
#[derive(Serialize)]
pub struct Key {
    /// Seconds.
    pub time: f32,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub position: Option<Vec3>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rotation: Option<Quat>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub scale: Option<Vec3>,
}

#[derive(Serialize)]
pub struct AttributeTrack {
    /// `<node path>/@<component>/<attribute>`.
    pub name: String,
    /// 0 none, 1 integer, 2 boolean, 3 to 6 one to four floats.
    value_type: u8,
    /// 0 step, 1 linear, 2 tension spline, 3 tangent spline.
    pub interpolation: u8,
    tension: f32,
    /// For blending clips.
    weight: Option<f32>,
    /// Times and values.
    pub keys: Vec<(f32, Vec<f32>)>,
    /// Into and out of each key.
    tangents: Vec<[Vec<f32>; 2]>,
}

impl Ani {
    pub fn read(bytes: &[u8]) -> Result<Self> {
        let r = &mut Reader::new("ANI", bytes);
        let version = if r.clone().bytes(4)? == b"UAN2" {
            r.skip(4).and_then(|()| r.u32())?
        } else {
            r.magic(b"UANI").map(|()| 1)?
        };
        ensure!(
            version <= NEWEST_VERSION,
            Fault::unsupported(format!("UAN2 version {version} is newer than riptool knows"))
        );
        let (name, length) = (r.cstring()?, r.f32()?);
        let tracks = r.counted("tracks", 6, |r| Track::read(r, version))?;
        let mut clip = Self { version, name, length, tracks, attribute_tracks: Vec::new(), unread_track: None };
        for _ in 0..r.when(version >= 2, |r| r.count("attribute tracks", 11))?.unwrap_or(0) {
            let (name, value_type) = (r.cstring()?, r.u8()?);
            if value_type > 6 {
                return Ok(Self { unread_track: Some(name), ..clip });
            }
            clip.attribute_tracks.push(AttributeTrack::read(r, name, value_type, version)?);
        }
        Ok(clip)
    }

    pub fn bone_names(&self) -> Vec<String> {
        self.tracks.iter().map(|track| track.bone.clone()).collect()
    }
}

impl Track {
    fn read(r: &mut Reader, version: u32) -> Result<Self> {
        let (bone, mask) = (r.cstring()?, r.u8()?);
        let weights = r.list("weights", [0, 0, 0, 1, 3][version as usize], 4, Reader::f32)?;
        // The mask can carry stray bits.
        let key = |r: &mut Reader| {
            Ok(Key {
                time: r.f32()?,
                position: r.when(mask & 1 != 0, Reader::vec3)?,
                rotation: r.when(mask & 2 != 0, Reader::quat_wxyz)?,
                scale: r.when(mask & 4 != 0, Reader::vec3)?,
            })
        };
        Ok(Self { bone, mask, weights, keys: r.counted("keys", 4, key)? })
    }
}

impl AttributeTrack {
    fn read(r: &mut Reader, name: String, value_type: u8, version: u32) -> Result<Self> {
        let value = |r: &mut Reader| match value_type {
            0 => Ok(Vec::new()),
            1 => Ok(vec![r.i32()? as f32]),
            2 => Ok(vec![r.u8()?.into()]),
            _ => r.list("components", usize::from(value_type) - 2, 4, Reader::f32),
        };
        let (interpolation, tension, weight) = (r.u8()?, r.f32()?, r.when(version >= 3, Reader::f32)?);
        let keys = r.counted("keys", 4, |r| Ok((r.f32()?, value(r)?)))?;
        let tangents = keys
            .iter()
            .filter(|_| interpolation == TANGENT_SPLINE)
            .map(|_| Ok([value(r)?, value(r)?]))
            .collect::<Result<_>>()?;
        Ok(Self { name, value_type, interpolation, tension, weight, keys, tangents })
    }
}
