//! SKC clips: version 13, the Huffman-coded version 14, and the headerless kind under `newanim/`.

use anyhow::{Context, Result, ensure};
use glam::{Vec3, Vec4};
use serde::Serialize;

use super::channels::{Kind, is_dropped};
use super::huffman;
use crate::binary::Reader;
use crate::error::Fault;

pub const NAME: &str = "mohaa-skc";
pub const EXTENSIONS: &[&str] = &["skc"];

const LOOPS: u32 = 0x20;
const FRAME_SIZE: usize = 44;
const NAME_SIZE: usize = 32;

#[derive(Default, Serialize)]
pub struct Skc {
    version: u32,
    /// 0x20 for a loop.
    flags: u32,
    /// Seconds.
    pub frame_time: f32,
    /// The sums over all frames.
    total_delta: Vec3,
    total_angle_delta: f32,
    /// Whether the game heeds the frames' moves. Clips without hips and feet store rubbish there.
    #[serde(skip)]
    pub travels: bool,
    pub frames: Vec<Frame>,
    pub channels: Vec<Channel>,
}

#[derive(Serialize)]
pub struct Frame {
    /// The box and the sphere around the posed mesh.
    bounds: [Vec3; 2],
    radius: f32,
    /// The move from the frame before; in the first frame, from the last of a loop.
    pub delta: Vec3,
    /// The yaw that goes with the move, in degrees to the left. Only scripted scenes heed it.
    angle_delta: f32,
}

#[derive(Default, Serialize)]
pub struct Channel {
    pub name: String,
    /// The frame of each value, where not every frame has one. A frame without a key holds the one before.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    key_frames: Vec<u16>,
    /// A conjugated quaternion, a position or a weight, with zeros in the unused places.
    pub values: Vec<Vec4>,
}

impl Skc {
    pub fn read(bytes: &[u8]) -> Result<Self> {
        let r = &mut Reader::new("SKC", bytes);
        let clip = match r.magic(b"SKAN").is_ok().then(|| r.u32()).transpose()? {
            None => huffman::decode(bytes)
                .and_then(|decoded| Self::read_new_kind(&mut Reader::new("decoded SKC", &decoded)))
                .context("it lacks the signature \"SKAN\", and is no clip of the newanim kind")?,
            Some(13) => Self::read_plain(r)?,
            Some(14) => Self::read_packed(&mut Reader::new("decoded SKC", &huffman::decode(r.rest())?))?,
            Some(3) => Err(Fault::unsupported("it is an SKA, the older kind of clip, which is not supported"))?,
            Some(version) => Err(Fault::unsupported(format!(
                "SKC version {version} is not supported, only 13 and 14; the game does not load it either"
            )))?,
        };
        ensure!(!clip.frames.is_empty(), "SKC has no frames");
        ensure!((0.0..1e6).contains(&clip.frame_time), "SKC has a frame time of {}", clip.frame_time);
        Ok(clip)
    }

    fn timing(r: &mut Reader, version: u32, flags: u32) -> Result<Self> {
        Ok(Self {
            version,
            flags,
            frame_time: r.f32()?,
            total_delta: r.vec3()?,
            total_angle_delta: r.f32()?,
            ..Self::default()
        })
    }

    fn read_plain(r: &mut Reader) -> Result<Self> {
        let [flags, _file_size] = r.array(Reader::u32)?;
        let mut clip = Self::timing(r, 13, flags)?;
        let (count, names_at) = (r.count("channels", NAME_SIZE)?, r.size()?);
        clip.channels = r
            .at(names_at)?
            .list("channels", count, NAME_SIZE, |r| Ok(Channel { name: r.name(NAME_SIZE)?, ..Channel::default() }))?;
        let has = |name: &&str| clip.channels.iter().any(|channel| channel.name.eq_ignore_ascii_case(name));
        clip.travels = ["Bip01 pos", "Bip01 L Foot pos", "Bip01 R Foot pos"].iter().all(has);
        let size = FRAME_SIZE + 4 + 16 * count;
        let (frames, rows): (Vec<Frame>, Vec<&[[u8; 16]]>) = r
            .counted("frames", size, |r| {
                Ok((Frame::read(r)?, r.size().and_then(|at| r.at(at))?.bytes(16 * count)?.as_chunks().0))
            })?
            .into_iter()
            .unzip();
        for (number, channel) in clip.channels.iter_mut().enumerate() {
            let width = Kind::of(&channel.name).width();
            let value = |bytes: [u8; 16]| Vec4::from(bytemuck::cast::<_, [[u8; 4]; 4]>(bytes).map(f32::from_le_bytes));
            channel.values = rows.iter().map(|row| trimmed(value(row[number]), width)).collect();
        }
        clip.frames = frames;
        Ok(clip)
    }

    fn read_packed(r: &mut Reader) -> Result<Self> {
        let (count, flags) = (r.size16()?, r.u32()?);
        let mut clip = Self::timing(r, 14, flags)?;
        let frames = r.size()?;
        clip.travels = r.array::<u8, 3>(Reader::u8)?[0] != 0;
        let names = r.list("channels", count, 1, Reader::cstring)?;
        clip.frames = read_frames(r, frames)?;
        for name in names {
            // Of a channel that the game discards, only the count of keys is stored.
            let kind = Some(Kind::of(&name)).filter(|kind| *kind != Kind::ForwardRotation && !is_dropped(&name));
            let keys = kind.map_or(Ok(None), |kind| Channel::read_keys(r, kind.width()).map(Some))?;
            r.skip(if keys.is_some() { 0 } else { 2 })?;
            clip.channels.push(Channel { name, ..keys.unwrap_or_default() });
        }
        Ok(clip)
    }

    fn read_new_kind(r: &mut Reader) -> Result<Self> {
        let [_channels, flags] = r.array(Reader::u32)?;
        let mut clip = Self::timing(r, 14, flags)?;
        let frames = r.size()?;
        clip.travels = r.array::<u8, 5>(Reader::u8)?[2] != 0;
        clip.frames = read_frames(r, frames)?;
        r.skip(4)?;
        clip.channels = r.counted16("channels", 2, |r| Channel::read_keys(r, 4))?;
        r.skip(4)?;
        let names = r.counted("channel names", 1, Reader::cstring)?;
        ensure!(
            names.len() == clip.channels.len(),
            "SKC has {} channels, but {} names",
            clip.channels.len(),
            names.len()
        );
        for (channel, name) in clip.channels.iter_mut().zip(names) {
            let width = Kind::of(&name).width();
            channel.values.iter_mut().for_each(|value| *value = trimmed(*value, width));
            channel.name = name;
        }
        Ok(clip)
    }

    pub fn loops(&self) -> bool {
        self.flags & LOOPS != 0
    }

    /// The names of the channels that the game plays.
    pub fn channel_names(&self) -> Vec<String> {
        let names = self.channels.iter().map(|channel| &channel.name);
        names.filter(|name| Kind::of(name) != Kind::ForwardRotation && !is_dropped(name)).cloned().collect()
    }
}

/// The unused floats of a value hold rubbish.
fn trimmed(value: Vec4, width: usize) -> Vec4 {
    Vec4::select(Vec4::new(0.0, 1.0, 2.0, 3.0).cmplt(Vec4::splat(width as f32)), value, Vec4::ZERO)
}

/// The frames of a packed clip, and the bounds of all of them.
fn read_frames(r: &mut Reader, count: usize) -> Result<Vec<Frame>> {
    let frames = r.list("frames", count, FRAME_SIZE, Frame::read)?;
    r.skip(24).map(|()| frames)
}

impl Frame {
    fn read(r: &mut Reader) -> Result<Self> {
        Ok(Self { bounds: r.array(Reader::vec3)?, radius: r.f32()?, delta: r.vec3()?, angle_delta: r.f32()? })
    }
}

impl Channel {
    fn read_keys(r: &mut Reader, width: usize) -> Result<Self> {
        let keys = r.counted16("keys", 4 + 4 * width, |r| {
            let ([frame, _previous], mut value) = (r.array(Reader::u16)?, Vec4::ZERO);
            (0..width).try_for_each(|index| r.f32().map(|number| value[index] = number))?;
            Ok((frame, value))
        })?;
        let (key_frames, values) = keys.into_iter().unzip();
        Ok(Self { name: String::new(), key_frames, values })
    }

    pub fn value(&self, frame: usize) -> Option<Vec4> {
        let key = if self.key_frames.is_empty() {
            frame
        } else {
            self.key_frames.partition_point(|&key| usize::from(key) <= frame).saturating_sub(1)
        };
        self.values.get(key).copied()
    }
}
