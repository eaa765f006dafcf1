//! XMF meshes: Direct3D 9 vertex and index buffers, each compressed on its own.

use anyhow::{Context, Result, ensure};
use serde::Serialize;

use crate::binary::vertex::{Element, Storage, Usage};
use crate::binary::{Bulk, Reader, inflate, limits, pick, vertex};
use crate::error::Fault;

const INDEX_BUFFER: u32 = 0x1e;
const LONG_INDICES: u32 = 0x1f;
const MOST_ELEMENTS: usize = 16;

/// By D3DDECLTYPE.
const STORAGES: [Storage; 17] = {
    use Storage::*;
    [
        Float(1),
        Float(2),
        Float(3),
        Float(4),
        Color,
        Bytes,
        Short(2),
        Short(4),
        UnitBytes,
        UnitShort(2),
        UnitShort(4),
        UnitWord(2),
        UnitWord(4),
        Tens,
        UnitTens,
        Half(2),
        Half(4),
    ]
};

#[derive(Serialize)]
pub struct Xmf {
    version: u8,
    big_endian: bool,
    buffers: Vec<Buffer>,
    /// A collision mesh has none.
    pub materials: Vec<MaterialRange>,
}

#[derive(Serialize)]
struct Buffer {
    /// 30 for indices. Without a declaration, any other names the one element.
    kind: u32,
    /// The set of that element.
    usage_index: u32,
    /// From the end of the materials.
    data_offset: usize,
    compressed: bool,
    /// 30 or 31 for indices of 2 or 4 bytes; else the D3DDECLTYPE of an undeclared element.
    item_format: u32,
    stored_size: usize,
    /// In each section.
    item_count: u32,
    item_size: u32,
    sections: u32,
    elements: Vec<Element>,
    data: Bulk<u8>,
}

#[derive(Serialize)]
pub struct MaterialRange {
    pub first_index: usize,
    pub index_count: usize,
    /// `collection.material` in the material library.
    pub name: String,
}

impl Xmf {
    /// Each holds further attributes of the same vertices.
    pub fn vertex_buffers(&self) -> impl Iterator<Item = vertex::Buffer<'_>> {
        self.buffers.iter().filter(|buffer| buffer.kind != INDEX_BUFFER).map(|buffer| vertex::Buffer {
            elements: &buffer.elements,
            stride: buffer.item_size as usize,
            data: &buffer.data,
            big_endian: self.big_endian,
        })
    }

    pub fn indices(&self) -> Result<Vec<u32>> {
        let buffer =
            self.buffers.iter().find(|buffer| buffer.kind == INDEX_BUFFER).context("XMF has no index buffer")?;
        vertex::indices(&buffer.data, if buffer.item_format == LONG_INDICES { 4 } else { 2 }, self.big_endian)
    }

    pub fn read(bytes: &[u8]) -> Result<Self> {
        let r = &mut Reader::new("XMF", bytes);
        r.magic(b"XUMF")?;
        // Mod tools leave rubbish in the byte after the offset, and in the rest of the header.
        let [version, big_endian, descriptors_at, _, buffer_count, descriptor_size, material_count, material_size] =
            r.array(Reader::u8)?;
        ensure!(version == 3, Fault::unsupported(format!("XMF version {version} is not supported, only 3")));
        r.big_endian = big_endian == 1;
        let r = &mut r.at(descriptors_at.into())?;
        let mut buffers = r.list("buffers", buffer_count.into(), descriptor_size.into(), |r| {
            Buffer::read(&mut r.take(descriptor_size.into())?)
        })?;
        let materials = r.list("materials", material_count.into(), material_size.into(), |r| {
            MaterialRange::read(&mut r.take(material_size.into())?)
        })?;
        let mut total = limits::INFLATED_BYTES.tally();
        for (number, buffer) in buffers.iter_mut().enumerate() {
            let stored = r.at(r.position().saturating_add(buffer.data_offset))?.bytes(buffer.stored_size)?;
            let size =
                (u64::from(buffer.sections) * u64::from(buffer.item_count)).saturating_mul(buffer.item_size.into());
            total.add(size.try_into()?)?;
            let data = if buffer.compressed {
                inflate(stored, size)
            } else {
                Reader::new("XMF buffer", stored).bytes(size as usize).map(<[u8]>::to_vec)
            };
            buffer.data = data.with_context(|| format!("in buffer {number}"))?.into();
        }
        Ok(Self { version, big_endian: r.big_endian, buffers, materials })
    }
}

impl Buffer {
    fn read(r: &mut Reader) -> Result<Self> {
        let [kind, usage_index, data_offset, compressed, _, item_format, stored_size, item_count, item_size, sections] =
            r.array(Reader::u32)?;
        // A short descriptor ends before the declaration.
        let declared = r.when(r.remaining() >= 20, |r| r.skip(16).and_then(|()| r.size()))?.unwrap_or(0);
        let elements = match declared {
            _ if kind == INDEX_BUFFER => Vec::new(),
            0 => vec![Element {
                usage: implied_usage(kind),
                set: usage_index,
                storage: *pick(&STORAGES, item_format as usize, "element type")?,
            }],
            _ => r.list("vertex elements", declared.min(MOST_ELEMENTS), 8, read_element)?,
        };
        let (data_offset, stored_size) = (data_offset as usize, stored_size as usize);
        Ok(Self {
            kind,
            usage_index,
            data_offset,
            compressed: compressed != 0,
            item_format,
            stored_size,
            item_count,
            item_size,
            sections,
            elements,
            data: Bulk::default(),
        })
    }
}

/// A buffer without a declaration holds one element, which its kind names.
fn implied_usage(kind: u32) -> Usage {
    match kind {
        0 | 1 => Usage::Position,
        2 | 3 => Usage::Normal,
        4 => Usage::Tangent,
        5 | 20 => Usage::Other,
        8 => Usage::Color,
        _ => Usage::Uv,
    }
}

fn read_element(r: &mut Reader) -> Result<Element> {
    let (storage, [usage, set, _, _]) = (*pick(&STORAGES, r.size()?, "element type")?, r.array(Reader::u8)?);
    let usage = match usage {
        0 => Usage::Position,
        3 => Usage::Normal,
        5 => Usage::Uv,
        6 => Usage::Tangent,
        10 => Usage::Color,
        _ => Usage::Other,
    };
    Ok(Element { usage, set: set.into(), storage })
}

impl MaterialRange {
    fn read(r: &mut Reader) -> Result<Self> {
        Ok(Self { first_index: r.size()?, index_count: r.size()?, name: r.name(r.remaining())? })
    }
}
