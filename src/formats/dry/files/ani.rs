//! ANI clips.

use anyhow::{Result, ensure};
use glam::{Quat, Vec3};
use serde::Serialize;

use crate::binary::{Reader, Writer};
use crate::error::Fault;

pub const NAME: &str = "dry-ani";
pub const EXTENSIONS: &[&str] = &["ani"];

const NEWEST_VERSION: u32 = 4;
/// How many a track has, by version.
const WEIGHTS: [usize; 5] = [0, 0, 0, 1, 3];
pub const STEP: u8 = 0;
const TANGENT_SPLINE: u8 = 3;

#[derive(Serialize)]
pub struct Ani {
    /// UANI counts as 1.
    version: u32,
    /// Often not the file's.
    pub name: String,
    /// Seconds. Keys beyond it are never played.
    pub length: f32,
    pub tracks: Vec<Track>,
    pub attribute_tracks: Vec<AttributeTrack>,
    /// The attribute track from which on nothing could be read, since rbfx has renumbered the higher value types.
    pub unread_track: Option<String>,
    /// The bytes of all attribute tracks with their count, which are written as they were.
    #[serde(skip)]
    tail: Vec<u8>,
}

#[derive(Serialize)]
pub struct Track {
    pub bone: String,
    /// 1 position, 2 rotation, 4 scale.
    mask: u8,
    /// For blending clips.
    pub weights: Vec<f32>,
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
        let tail = if version >= 2 { r.clone().rest().to_vec() } else { Vec::new() };
        let mut clip = Self { version, name, length, tracks, tail, ..Self::empty() };
        for _ in 0..r.when(version >= 2, |r| r.count("attribute tracks", 11))?.unwrap_or(0) {
            let (name, value_type) = (r.cstring()?, r.u8()?);
            if value_type > 6 {
                return Ok(Self { unread_track: Some(name), ..clip });
            }
            clip.attribute_tracks.push(AttributeTrack::read(r, name, value_type, version)?);
        }
        Ok(clip)
    }

    /// A UANI without tracks.
    pub fn empty() -> Self {
        Self {
            version: 1,
            name: String::new(),
            length: 0.0,
            tracks: Vec::new(),
            attribute_tracks: Vec::new(),
            unread_track: None,
            tail: Vec::new(),
        }
    }

    pub fn write(&self) -> Vec<u8> {
        let mut w = Writer::default();
        if self.version == 1 {
            w.raw(b"UANI");
        } else {
            w.raw(b"UAN2");
            w.u32(self.version);
        }
        w.cstring(&self.name);
        w.f32(self.length);
        w.counted(&self.tracks, |track, w| track.write(w, self.version));
        w.raw(&self.tail);
        w.bytes
    }

    pub fn bone_names(&self) -> Vec<String> {
        self.tracks.iter().map(|track| track.bone.clone()).collect()
    }
}

impl Track {
    fn read(r: &mut Reader, version: u32) -> Result<Self> {
        let (bone, mask) = (r.cstring()?, r.u8()?);
        let weights = r.list("weights", WEIGHTS[version as usize], 4, Reader::f32)?;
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

    /// All keys must have the same parts.
    pub fn of(bone: String, keys: Vec<Key>) -> Self {
        let mask = |key: &Key| {
            u8::from(key.position.is_some())
                | u8::from(key.rotation.is_some()) << 1
                | u8::from(key.scale.is_some()) << 2
        };
        Self { bone, mask: keys.first().map_or(0, mask), weights: Vec::new(), keys }
    }

    fn write(&self, w: &mut Writer, version: u32) {
        w.cstring(&self.bone);
        w.u8(self.mask);
        (0..WEIGHTS[version as usize]).for_each(|number| w.f32(self.weights.get(number).copied().unwrap_or(1.0)));
        w.counted(&self.keys, |key, w| {
            w.f32(key.time);
            key.position.inspect(|&position| w.vec3(position));
            key.rotation.inspect(|&rotation| w.quat_wxyz(rotation));
            key.scale.inspect(|&scale| w.vec3(scale));
        });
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
