//! Writers of every format, for fixtures, tests and the benchmark.
//!
//! They follow the bytes of real files, padding, rubbish and wrong lengths included, and share no
//! code with the parsers.

pub mod anark;
pub mod dry;
pub mod dry_scene;
pub mod egosoft;
pub mod emotion_fx;
pub mod evil_islands;
pub mod evil_islands_units;
pub mod fixtures;
pub mod garrison;
pub mod gltf;
pub mod images;
pub mod knight;
pub mod mohaa;
pub mod mohaa_level;
pub mod packages;
pub mod riot;
pub mod samples;

use std::io::Write;

/// Paths and contents.
pub type Files = Vec<(String, Vec<u8>)>;

pub fn files<const N: usize>(files: [(&str, Vec<u8>); N]) -> Files {
    files.into_iter().map(|(name, bytes)| (name.to_owned(), bytes)).collect()
}

pub fn write_all(folder: &std::path::Path, files: &Files) {
    for (name, bytes) in files {
        let path = folder.join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, bytes).unwrap();
    }
}

/// A zlib stream of stored blocks, which is the same whatever compressor is installed.
pub fn zlib(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::none());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

/// A turn in degrees about one axis, as x, y, z, w. It is rounded, since sines differ between systems in the last bit.
pub fn turn(axis: usize, degrees: f32) -> [f32; 4] {
    let (sin, cos) = (f64::from(degrees).to_radians() / 2.0).sin_cos();
    let mut parts = [0.0, 0.0, 0.0, cos];
    parts[axis] = sin;
    parts.map(|part| ((part * 1e6).round() / 1e6) as f32 + 0.0)
}

pub const STILL: [f32; 4] = [0.0, 0.0, 0.0, 1.0];

#[derive(Default)]
pub struct W {
    bytes: Vec<u8>,
    big: bool,
}

pub fn w() -> W {
    W::default()
}

pub fn w_in(big: bool) -> W {
    W { bytes: Vec::new(), big }
}

impl W {
    pub fn raw(mut self, bytes: impl AsRef<[u8]>) -> Self {
        self.bytes.extend_from_slice(bytes.as_ref());
        self
    }

    fn number<const N: usize>(self, mut little: [u8; N]) -> Self {
        if self.big {
            little.reverse();
        }
        self.raw(little)
    }

    pub fn u16s(self, values: &[u16]) -> Self {
        self.each(values, |w, value| w.number(value.to_le_bytes()))
    }

    pub fn u32s(self, values: &[u32]) -> Self {
        self.each(values, |w, value| w.number(value.to_le_bytes()))
    }

    pub fn f32s(self, values: &[f32]) -> Self {
        self.each(values, |w, value| w.number(value.to_le_bytes()))
    }

    pub fn n32(self, count: usize) -> Self {
        self.u32s(&[count as u32])
    }

    pub fn n16(self, count: usize) -> Self {
        self.u16s(&[count as u16])
    }

    pub fn fill(self, count: usize, byte: u8) -> Self {
        self.raw(vec![byte; count])
    }

    pub fn cstring(self, text: &str) -> Self {
        self.raw(text).raw([0])
    }

    pub fn fixed(self, text: &str, size: usize) -> Self {
        self.raw(text).fill(size - text.len(), 0)
    }

    /// Bytes led by their u32 count.
    pub fn sized(self, bytes: impl AsRef<[u8]>) -> Self {
        self.n32(bytes.as_ref().len()).raw(bytes)
    }

    pub fn each<T>(self, items: impl IntoIterator<Item = T>, write: impl FnMut(Self, T) -> Self) -> Self {
        items.into_iter().fold(self, write)
    }

    pub fn when(self, condition: bool, write: impl FnOnce(Self) -> Self) -> Self {
        if condition { write(self) } else { self }
    }

    pub fn done(self) -> Vec<u8> {
        self.bytes
    }
}

impl AsRef<[u8]> for W {
    fn as_ref(&self) -> &[u8] {
        &self.bytes
    }
}
