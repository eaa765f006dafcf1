//! `.ani`: how the rigid parts of a component move. It lies beside the folder of their meshes, under that name.

use anyhow::{Result, ensure};
use glam::Vec3;
use serde::Serialize;

use crate::binary::Reader;

pub const NAME: &str = "egosoft-ani";
const HEADER_BYTES: u64 = 16;
const RECORD_BYTES: usize = 160;
const KEY_BYTES: usize = 128;

pub const HOLD: u32 = 1;
pub const LINEAR: u32 = 2;
pub const BEZIER: u32 = 5;

#[derive(Serialize)]
pub struct Ani {
    pub records: Vec<Record>,
}

/// One part in one clip. Values are in the space of the part's connection.
#[derive(Serialize)]
pub struct Record {
    pub part: String,
    pub clip: String,
    /// Seconds. Keys may lie before 0 and after this.
    pub duration: f32,
    pub positions: Vec<Key>,
    /// Euler angles in radians.
    pub rotations: Vec<Key>,
    pub scales: Vec<Key>,
    /// Probably the orientation of the scale, and its undoing.
    before_scales: Vec<Key>,
    after_scales: Vec<Key>,
}

#[derive(Serialize)]
pub struct Key {
    pub value: Vec3,
    /// The way to the next key, for each axis: 1 hold, 2 linear, 5 Bézier.
    pub interpolation: [u32; 3],
    /// Seconds.
    pub time: f32,
    /// For each axis: out time, out value, in time, in value. All are absolute, and the times lie at the thirds.
    handles: [[f32; 4]; 3],
}

/// The format has no signature but these three words.
pub fn is_header(records: u32, keys_at: u32, version: u32) -> bool {
    version == 1 && u64::from(keys_at) == HEADER_BYTES + u64::from(records) * RECORD_BYTES as u64
}

impl Ani {
    pub fn read(bytes: &[u8]) -> Result<Self> {
        let r = &mut Reader::new("ANI", bytes);
        let [count, keys_at, version, _] = r.array(Reader::u32)?;
        ensure!(is_header(count, keys_at, version), "ANI's keys do not start after its {count} records");
        let keys = &mut r.at(keys_at as usize)?;
        let records = r.list("records", count as usize, RECORD_BYTES, |r| Record::read(r, keys))?;
        keys.finish("the keys").map(|()| Self { records })
    }
}

impl Record {
    fn read(r: &mut Reader, keys: &mut Reader) -> Result<Self> {
        let (part, clip, counts, duration) = (r.name(64)?, r.name(64)?, r.array::<_, 5>(Reader::size)?, r.f32()?);
        r.skip(8)?;
        let mut track = |number: usize| keys.list("keys", counts[number], KEY_BYTES, Key::read);
        Ok(Self {
            part,
            clip,
            duration,
            positions: track(0)?,
            rotations: track(1)?,
            scales: track(2)?,
            before_scales: track(3)?,
            after_scales: track(4)?,
        })
    }

    pub fn has_keys(&self) -> bool {
        !(self.positions.is_empty() && self.rotations.is_empty() && self.scales.is_empty())
    }
}

impl Key {
    fn read(r: &mut Reader) -> Result<Self> {
        let r = &mut r.take(KEY_BYTES)?;
        Ok(Self {
            value: r.vec3()?,
            interpolation: r.array(Reader::u32)?,
            time: r.f32()?,
            handles: r.array(Reader::floats)?,
        })
    }

    fn towards(&self, next: &Self, axis: usize, t: f32) -> f32 {
        let (from, to, s) = (self.value[axis], next.value[axis], 1.0 - t);
        match self.interpolation[axis] {
            HOLD => from,
            BEZIER => {
                let arrive = if next.handles[axis] == [0.0; 4] { to } else { next.handles[axis][3] };
                s * s * s * from + 3.0 * s * t * (s * self.handles[axis][1] + t * arrive) + t * t * t * to
            }
            _ => s * from + t * to,
        }
    }
}

/// A track's value, which is held before its first key and after its last.
pub fn value(keys: &[Key], time: f32) -> Option<Vec3> {
    let next = keys.partition_point(|key| key.time <= time);
    let from = keys.get(next.saturating_sub(1))?;
    Some(keys.get(next).filter(|_| next > 0).map_or(from.value, |to| {
        [0, 1, 2].map(|axis| from.towards(to, axis, (time - from.time) / (to.time - from.time))).into()
    }))
}
