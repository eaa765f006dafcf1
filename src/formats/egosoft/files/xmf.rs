//! XMF meshes: Direct3D 9 vertex and index buffers, each compressed on its own.

use std::io::Write;

use anyhow::{Context, Result, ensure};
use flate2::Compression;
use flate2::write::ZlibEncoder;
use serde::Serialize;

use crate::binary::vertex::{Element, Storage, Usage};
use crate::binary::{Bulk, Reader, Writer, inflate, limits, pick, vertex, weld};
use crate::error::Fault;

const INDEX_BUFFER: u32 = 0x1e;
const LONG_INDICES: u32 = 0x1f;
const DECLARED: u32 = 0x20;
pub const MOST_ELEMENTS: usize = 16;
const HEADER_BYTES: usize = 0x40;
const DESCRIPTOR_BYTES: usize = 188;
/// Of a descriptor, up to the part that is only carried along.
const NUMBERS_BYTES: usize = 40;
pub const NAME_BYTES: usize = 128;
const TRIANGLE_LIST: u32 = 4;
/// By D3DDECLUSAGE.
const USAGES: [(u8, Usage); 6] = [
    (0, Usage::Position),
    (3, Usage::Normal),
    (5, Usage::Uv),
    (6, Usage::Tangent),
    (7, Usage::Binormal),
    (10, Usage::Color),
];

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
    pub big_endian: bool,
    /// Whether it is culled clockwise, and right-handed. Neither changes its winding.
    #[serde(skip)]
    flags: [u8; 2],
    pub buffers: Vec<Buffer>,
    /// A collision mesh has none.
    pub materials: Vec<MaterialRange>,
}

#[derive(Serialize)]
pub struct Buffer {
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
    pub item_size: u32,
    sections: u32,
    pub elements: Vec<Element>,
    data: Bulk<u8>,
    /// The rest of the descriptor, with the declaration if there is one.
    #[serde(skip)]
    rest: Vec<u8>,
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

    /// Keeps one of all vertices that have the same bytes, as mod tools write one for every corner.
    /// Gives the indices into what is left.
    pub fn weld(&mut self) -> Result<Vec<u32>> {
        let mut indices = self.indices()?;
        let mut buffers: Vec<&mut Buffer> =
            self.buffers.iter_mut().filter(|buffer| buffer.kind != INDEX_BUFFER).collect();
        let counts: Vec<usize> =
            buffers.iter().map(|one| one.data.len().checked_div(one.item_size as usize).unwrap_or(0)).collect();
        let count = counts.first().copied().unwrap_or(0);
        if count == 0
            || counts.iter().any(|&other| other != count)
            || indices.iter().any(|&index| index as usize >= count)
        {
            return Ok(indices);
        }
        let rows: Vec<(&[u8], usize)> =
            buffers.iter().map(|buffer| (&buffer.data[..], buffer.item_size as usize)).collect();
        let (kept, numbers) = weld::rows(&rows, count);
        if kept.len() < count {
            indices.iter_mut().for_each(|index| *index = numbers[*index as usize]);
            for buffer in &mut buffers {
                let (size, data) = (buffer.item_size as usize, &mut buffer.data.0);
                kept.iter().enumerate().for_each(|(new, &old)| {
                    data.copy_within(old as usize * size..(old as usize + 1) * size, new * size)
                });
                data.truncate(kept.len() * size);
            }
        }
        Ok(indices)
    }

    fn indices(&self) -> Result<Vec<u32>> {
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
        let flags = r.array(Reader::u8).ok().filter(|flags| flags.iter().all(|&flag| flag < 2)).unwrap_or([1, 0]);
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
        Ok(Self { version, big_endian: r.big_endian, flags, buffers, materials })
    }

    /// An empty mesh of these vertices. A collision mesh has positions alone, and indices of 32 bits.
    pub fn declaring(elements: Option<&[Element]>) -> Self {
        let mut w = Writer::default();
        w.pad_to(16);
        w.counted(elements.unwrap_or_default(), write_element);
        w.pad_to(DESCRIPTOR_BYTES - NUMBERS_BYTES);
        let buffers = match elements {
            Some(elements) => [Buffer::new(0, DECLARED, elements, w.bytes), Buffer::of_indices(INDEX_BUFFER)],
            None => {
                let position = Element::new(Usage::Position, 0, Storage::Float(3));
                [Buffer::new(0, 2, &[position], w.bytes), Buffer::of_indices(LONG_INDICES)]
            }
        };
        Self { version: 3, big_endian: false, flags: [1, 0], buffers: buffers.into(), materials: Vec::new() }
    }

    /// Writes this layout with other data. `vertices` appends all that a vertex buffer holds.
    pub fn write(
        &self,
        count: usize,
        vertices: impl Fn(&Buffer, &mut Writer) -> Result<()>,
        indices: &[u32],
    ) -> Result<Vec<u8>> {
        let writer = || Writer { bytes: Vec::new(), big_endian: self.big_endian };
        let (mut w, mut data) = (writer(), Vec::new());
        let descriptor_size = NUMBERS_BYTES + self.buffers.first().map_or(0, |buffer| buffer.rest.len());
        w.raw(b"XUMF");
        let sizes = [HEADER_BYTES, 0, self.buffers.len(), descriptor_size, self.materials.len(), 8 + NAME_BYTES];
        w.raw(&[self.version, self.big_endian.into()]);
        w.raw(&sizes.map(|size| size as u8));
        w.raw(&self.flags);
        [count as u32, indices.len() as u32, TRIANGLE_LIST].into_iter().for_each(|number| w.u32(number));
        w.pad_to(HEADER_BYTES);
        for buffer in &self.buffers {
            let mut items = writer();
            let (format, items_count, size) = if buffer.kind == INDEX_BUFFER {
                let (format, size) = if buffer.item_format == LONG_INDICES || count > 0xffff {
                    (LONG_INDICES, 4)
                } else {
                    (INDEX_BUFFER, 2)
                };
                items.indices(indices, size);
                (format, indices.len(), size as u32)
            } else {
                vertices(buffer, &mut items)?;
                (buffer.item_format, count, buffer.item_size)
            };
            limits::INFLATED_BYTES.check((data.len() + items.bytes.len()) as u64)?;
            let mut encoder = ZlibEncoder::new(Vec::new(), Compression::default());
            encoder.write_all(&items.bytes)?;
            let packed = encoder.finish()?;
            let numbers = [
                buffer.kind,
                buffer.usage_index,
                data.len() as u32,
                1,
                0,
                format,
                packed.len() as u32,
                items_count as u32,
                size,
                1,
            ];
            numbers.into_iter().for_each(|number| w.u32(number));
            w.raw(&buffer.rest);
            data.extend(packed);
        }
        self.materials.iter().for_each(|range| range.write(&mut w));
        w.raw(&data);
        Ok(w.bytes)
    }
}

impl Buffer {
    fn new(kind: u32, item_format: u32, elements: &[Element], rest: Vec<u8>) -> Self {
        Self {
            kind,
            usage_index: 0,
            data_offset: 0,
            compressed: true,
            item_format,
            stored_size: 0,
            item_count: 0,
            item_size: vertex::packed_size(elements) as u32,
            sections: 1,
            elements: elements.to_vec(),
            data: Bulk::default(),
            rest,
        }
    }

    fn of_indices(format: u32) -> Self {
        Self::new(INDEX_BUFFER, format, &[], vec![0; DESCRIPTOR_BYTES - NUMBERS_BYTES])
    }

    fn read(r: &mut Reader) -> Result<Self> {
        let [kind, usage_index, data_offset, compressed, _, item_format, stored_size, item_count, item_size, sections] =
            r.array(Reader::u32)?;
        let rest = r.clone().rest().to_vec();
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
            rest,
        })
    }
}

/// A buffer without a declaration holds one element, which its kind names.
fn implied_usage(kind: u32) -> Usage {
    match kind {
        0 | 1 => Usage::Position,
        2 | 3 => Usage::Normal,
        4 => Usage::Tangent,
        5 => Usage::Binormal,
        20 => Usage::Other,
        8 => Usage::Color,
        _ => Usage::Uv,
    }
}

fn read_element(r: &mut Reader) -> Result<Element> {
    let (storage, [usage, set, _, _]) = (*pick(&STORAGES, r.size()?, "element type")?, r.array(Reader::u8)?);
    let usage = USAGES.iter().find(|known| known.0 == usage).map_or(Usage::Other, |known| known.1);
    Ok(Element { usage, set: set.into(), storage })
}

fn write_element(element: &Element, w: &mut Writer) {
    w.size(STORAGES.iter().position(|storage| *storage == element.storage).unwrap_or(0));
    w.raw(&[USAGES.iter().find(|known| known.1 == element.usage).map_or(0, |known| known.0), element.set as u8, 0, 0]);
}

impl MaterialRange {
    fn read(r: &mut Reader) -> Result<Self> {
        Ok(Self { first_index: r.size()?, index_count: r.size()?, name: r.name(r.remaining())? })
    }

    fn write(&self, w: &mut Writer) {
        w.size(self.first_index);
        w.size(self.index_count);
        let end = w.bytes.len() + NAME_BYTES;
        w.cstring(&self.name);
        w.pad_to(end);
    }
}
