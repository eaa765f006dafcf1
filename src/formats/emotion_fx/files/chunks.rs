//! What EMotion FX's three formats share: the header, the chunks, and the note of where a file came from.

use anyhow::{Context, Result, ensure};
use glam::Quat;
use serde::Serialize;

use crate::binary::Reader;
use crate::error::Fault;

#[derive(Clone, Copy, Serialize)]
pub struct Chunk {
    pub id: u32,
    pub length: usize,
    pub version: u32,
}

impl Chunk {
    pub fn unsupported(self) -> anyhow::Error {
        Fault::unsupported(format!("version {} of chunk {} is not supported", self.version, self.id)).into()
    }
}

/// Hands each chunk to `read`, which says whether it knew it. Known chunks are read by their content, as some
/// of their lengths are always wrong; only the others are stepped over by length, and those are given back.
pub fn chunks(
    name: &'static str,
    bytes: &[u8],
    mut read: impl FnMut(&mut Reader, Chunk) -> Result<bool>,
) -> Result<Vec<Chunk>> {
    let r = &mut Reader::new(name, bytes);
    r.magic(format!("{name} ").as_bytes())?;
    let [major, minor, big_endian, _multiply_order] = r.array(Reader::u8)?;
    ensure!(major == 1, Fault::unsupported(format!("{name} version {major}.{minor} is not supported, only 1")));
    r.big_endian = big_endian == 1;
    let mut skipped = Vec::new();
    while !r.is_empty() {
        let chunk = Chunk { id: r.u32()?, length: r.size()?, version: r.u32()? };
        if !read(r, chunk).with_context(|| format!("in chunk {}", chunk.id))? {
            r.block("bytes of a chunk", chunk.length, 1)?;
            skipped.push(chunk);
        }
    }
    Ok(skipped)
}

#[derive(Default, Serialize)]
pub struct Origin {
    exporter_version: [u8; 2],
    source_application: String,
    source_file: String,
    export_date: String,
    name: String,
}

impl Origin {
    /// `gap` bytes lie between the exporter's version and the strings, besides two of padding.
    pub fn read(r: &mut Reader, gap: usize) -> Result<Self> {
        let exporter_version = r.array(Reader::u8)?;
        r.skip(2 + gap)?;
        Ok(Self {
            exporter_version,
            source_application: r.string()?,
            source_file: r.string()?,
            export_date: r.string()?,
            name: r.string()?,
        })
    }
}

pub fn short_quat(r: &mut Reader) -> Result<Quat> {
    Ok(Quat::from_array(r.array(Reader::i16)?.map(|part| f32::from(part) / 32767.0)))
}
