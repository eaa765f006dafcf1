//! Interleaved vertex buffers, described element by element as Direct3D does.

use anyhow::{Result, ensure};
use glam::{Vec3, Vec4};
use half::f16;
use serde::Serialize;

use super::Writer;

/// How an element is stored. A number in a variant is its count of components.
#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Storage {
    Float(u8),
    Half(u8),
    Int,
    Bytes,
    /// Four bytes over 255.
    UnitBytes,
    /// Blue, green, red and alpha over 255.
    Color,
    Short(u8),
    /// Over 32767.
    UnitShort(u8),
    /// Unsigned, over 65535.
    UnitWord(u8),
    /// Three times ten bits.
    Tens,
    /// Three times ten signed bits, over 511.
    UnitTens,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Usage {
    Position,
    Normal,
    Tangent,
    Uv,
    Color,
    Weights,
    Joints,
    /// glTF has no use for it: it follows from the normal and the tangent.
    #[serde(rename = "other")]
    Binormal,
    /// Point sizes and instancing data.
    Other,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
pub struct Element {
    pub usage: Usage,
    pub set: u32,
    pub storage: Storage,
}

impl Storage {
    pub fn size(self) -> usize {
        match self {
            Self::Float(count) => 4 * usize::from(count),
            Self::Half(count) | Self::Short(count) | Self::UnitShort(count) | Self::UnitWord(count) => {
                2 * usize::from(count)
            }
            Self::Int | Self::Bytes | Self::UnitBytes | Self::Color | Self::Tens | Self::UnitTens => 4,
        }
    }

    /// Absent components are 0, 0, 0, 1.
    fn decode(self, bytes: &[u8], big_endian: bool) -> Vec4 {
        fn fill<const N: usize>(bytes: &[u8], big_endian: bool, number: impl Fn([u8; N]) -> f32) -> Vec4 {
            let mut components = [0.0, 0.0, 0.0, 1.0];
            for (component, mut chunk) in components.iter_mut().zip(bytes.as_chunks::<N>().0.iter().copied()) {
                if big_endian {
                    chunk.reverse();
                }
                *component = number(chunk);
            }
            components.into()
        }
        let tens = || {
            let word = bytes
                .first_chunk()
                .map_or(0, |&word| if big_endian { u32::from_be_bytes(word) } else { u32::from_le_bytes(word) });
            [0, 10, 20].map(|shift| word >> shift & 1023)
        };
        match self {
            Self::Float(_) => fill(bytes, big_endian, f32::from_le_bytes),
            Self::Half(_) => fill(bytes, big_endian, |half| f16::from_le_bytes(half).to_f32()),
            Self::Int => fill(bytes, big_endian, |int| i32::from_le_bytes(int) as f32),
            Self::Bytes => fill(bytes, false, |[byte]| byte.into()),
            Self::UnitBytes => fill(bytes, false, |[byte]| f32::from(byte) / 255.0),
            Self::Color => {
                let [a, b, c, d] = Self::UnitBytes.decode(bytes, false).to_array();
                if big_endian { Vec4::new(b, c, d, a) } else { Vec4::new(c, b, a, d) }
            }
            Self::Short(_) => fill(bytes, big_endian, |short| i16::from_le_bytes(short).into()),
            Self::UnitShort(_) => {
                fill(bytes, big_endian, |short| (f32::from(i16::from_le_bytes(short)) / 32767.0).max(-1.0))
            }
            Self::UnitWord(_) => fill(bytes, big_endian, |word| f32::from(u16::from_le_bytes(word)) / 65535.0),
            Self::Tens => Vec3::from(tens().map(|ten| ten as f32)).extend(1.0),
            Self::UnitTens => {
                Vec3::from(tens().map(|ten| (((ten << 22) as i32 >> 22) as f32 / 511.0).max(-1.0))).extend(1.0)
            }
        }
    }

    /// A value out of an integer's range becomes the nearest. One that a half cannot hold is an error.
    pub fn encode(self, value: Vec4, w: &mut Writer) -> Result<()> {
        let parts = |count: u8, scale: f32| (value * scale).round().to_array().into_iter().take(count.into());
        let bytes = |scale: f32| (value * scale).round().to_array().map(|part| part as u8);
        let tens = |parts: Vec4| (0..3).map(|axis| (parts[axis].round() as i32 as u32 & 1023) << (10 * axis)).sum();
        match self {
            Self::Float(count) => w.floats(&value.to_array()[..count.into()]),
            Self::Half(count) => {
                for part in &value.to_array()[..count.into()] {
                    ensure!(part.abs() <= f16::MAX.to_f32(), "{part} is too large for a number of 16 bits");
                    w.u16(f16::from_f32(*part).to_bits());
                }
            }
            Self::Int => w.u32(value.x.round() as i32 as u32),
            Self::Bytes => w.raw(&bytes(1.0)),
            Self::UnitBytes => w.raw(&bytes(255.0)),
            Self::Color => {
                let [red, green, blue, alpha] = bytes(255.0);
                w.u32(u32::from_be_bytes([alpha, red, green, blue]));
            }
            Self::Short(count) => parts(count, 1.0).for_each(|part| w.u16(part as i16 as u16)),
            Self::UnitShort(count) => parts(count, 32767.0).for_each(|part| w.u16(part as i16 as u16)),
            Self::UnitWord(count) => parts(count, 65535.0).for_each(|part| w.u16(part as u16)),
            Self::Tens => w.u32(tens(value.clamp(Vec4::ZERO, Vec4::splat(1023.0)))),
            Self::UnitTens => w.u32(tens(value.clamp(Vec4::NEG_ONE, Vec4::ONE) * 511.0)),
        }
        Ok(())
    }

    /// What maps an unsigned encoding's full range to 0..1.
    pub fn unsigned_scale(self) -> Option<f32> {
        match self {
            Self::UnitBytes | Self::Color | Self::UnitWord(_) => Some(1.0),
            Self::Bytes => Some(1.0 / 255.0),
            Self::Tens => Some(1.0 / 1023.0),
            _ => None,
        }
    }
}

impl Element {
    pub const fn new(usage: Usage, set: u32, storage: Storage) -> Self {
        Self { usage, set, storage }
    }
}

pub struct Buffer<'a> {
    pub elements: &'a [Element],
    /// Bytes from one vertex to the next.
    pub stride: usize,
    pub data: &'a [u8],
    pub big_endian: bool,
}

pub fn packed_size(elements: &[Element]) -> usize {
    elements.iter().map(|element| element.storage.size()).sum()
}

impl Buffer<'_> {
    pub fn with_offsets(&self) -> impl Iterator<Item = (usize, Element)> {
        self.elements
            .iter()
            .scan(0, |next, element| Some((std::mem::replace(next, *next + element.storage.size()), *element)))
    }

    pub fn values(&self, offset: usize, storage: Storage) -> impl Iterator<Item = Vec4> {
        let elements = self
            .data
            .chunks_exact(self.stride.max(1))
            .filter_map(move |vertex| vertex.get(offset..offset + storage.size()));
        elements.map(move |bytes| storage.decode(bytes, self.big_endian))
    }

    /// All values of one element. The usual kinds have loops of their own, which the compiler can make tight.
    pub fn collect<T>(&self, offset: usize, storage: Storage, map: impl Fn(Vec4) -> T) -> Vec<T> {
        fn each<const N: usize, T>(buffer: &Buffer, offset: usize, decode: impl Fn([u8; N]) -> T) -> Vec<T> {
            let element = |vertex: &[u8]| decode(vertex[offset..][..N].try_into().unwrap_or([0; N]));
            buffer.data.chunks_exact(buffer.stride).map(element).collect()
        }
        let floats = |bytes: &[u8]| {
            let part = |at: usize| bytes.as_chunks::<4>().0.get(at).map(|&one| f32::from_le_bytes(one));
            Vec4::new(part(0).unwrap_or(0.0), part(1).unwrap_or(0.0), part(2).unwrap_or(0.0), part(3).unwrap_or(1.0))
        };
        let shares = |[x, y, z, w]: [u8; 4]| Vec4::new(x.into(), y.into(), z.into(), w.into()) / 255.0;
        let half = |bytes: [u8; 2]| f16::from_le_bytes(bytes).to_f32_const();
        match storage {
            _ if self.big_endian || offset + storage.size() > self.stride => {
                self.values(offset, storage).map(map).collect()
            }
            Storage::Float(2) => each(self, offset, |bytes: [u8; 8]| map(floats(&bytes))),
            Storage::Float(3) => each(self, offset, |bytes: [u8; 12]| map(floats(&bytes))),
            Storage::Float(4) => each(self, offset, |bytes: [u8; 16]| map(floats(&bytes))),
            Storage::Color => each(self, offset, |[blue, green, red, alpha]| map(shares([red, green, blue, alpha]))),
            Storage::Half(2) => each(self, offset, |[a, b, c, d]| map(Vec4::new(half([a, b]), half([c, d]), 0.0, 1.0))),
            _ => self.values(offset, storage).map(map).collect(),
        }
    }

    /// The values of the first element with this usage.
    pub fn column(&self, usage: Usage) -> Option<impl Iterator<Item = Vec4>> {
        let (offset, element) = self.with_offsets().find(|(_, element)| element.usage == usage)?;
        Some(self.values(offset, element.storage))
    }
}

/// Indices of two or four bytes.
pub fn indices(data: &[u8], size: usize, big_endian: bool) -> Result<Vec<u32>> {
    ensure!(matches!(size, 2 | 4), "no index has {size} bytes");
    Ok(match (size, big_endian) {
        (2, false) => data.as_chunks().0.iter().map(|&index| u16::from_le_bytes(index).into()).collect(),
        (2, true) => data.as_chunks().0.iter().map(|&index| u16::from_be_bytes(index).into()).collect(),
        (_, false) => data.as_chunks().0.iter().map(|&index| u32::from_le_bytes(index)).collect(),
        (_, true) => data.as_chunks().0.iter().map(|&index| u32::from_be_bytes(index)).collect(),
    })
}
