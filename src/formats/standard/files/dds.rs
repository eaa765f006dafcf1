//! DDS textures. Only the first face and the largest level are decoded.

use anyhow::Result;
use image::RgbaImage;
use serde::Serialize;

use crate::binary::pixels::{Blocks, Masks};
use crate::binary::{Reader, pixels};
use crate::error::Fault;

const HAS_ALPHA: u32 = 0x1;
const ALPHA_ONLY: u32 = 0x2;
const HAS_FOURCC: u32 = 0x4;
const PALETTE: u32 = 0x20;
const LUMINANCE: u32 = 0x2_0000;

#[derive(Serialize)]
pub struct Dds {
    flags: u32,
    height: u32,
    width: u32,
    pitch: u32,
    depth: u32,
    mip_levels: u32,
    pixel_flags: u32,
    fourcc: String,
    masks: Masks,
    caps: [u32; 4],
    dxgi_format: Option<u32>,
    data_offset: usize,
}

enum Layout {
    Blocks(Blocks),
    Masks(Masks),
    /// 256 colours, then a byte a pixel.
    Palette,
}

impl Dds {
    pub fn read(bytes: &[u8]) -> Result<Self> {
        let r = &mut Reader::new("DDS", bytes);
        r.magic(b"DDS ")?;
        let [_size, flags, height, width, pitch, depth, mip_levels] = r.array(Reader::u32)?;
        r.skip(48)?;
        let (pixel_flags, fourcc) = (r.u32()?, r.name(4)?);
        let masks = Masks { bits: r.u32()?, rgba: r.array(Reader::u32)? };
        let caps = r.array(Reader::u32)?;
        r.skip(4)?;
        let dxgi_format = r.when(pixel_flags & HAS_FOURCC != 0 && fourcc == "DX10", |r| r.take(20)?.u32())?;
        Ok(Self {
            flags,
            height,
            width,
            pitch,
            depth,
            mip_levels,
            pixel_flags,
            fourcc,
            masks,
            caps,
            dxgi_format,
            data_offset: r.position(),
        })
    }

    pub fn encoding_name(&self) -> String {
        match (self.dxgi_format, self.fourcc.as_bytes()) {
            (Some(format), _) => format!("DXGI {format}"),
            _ if self.pixel_flags & HAS_FOURCC == 0 => format!("{} bits", self.masks.bits),
            (_, [number]) => format!("D3D {number}"),
            _ => self.fourcc.escape_default().to_string(),
        }
    }

    fn layout(&self) -> Option<Layout> {
        let [red, _, _, alpha] = self.masks.rgba;
        let masks = match self.dxgi_format {
            Some(27..=29) => Masks::RGBA,
            Some(23 | 24) => Masks { bits: 32, rgba: [0x3ff, 0x3ff << 10, 0x3ff << 20, 3 << 30] },
            Some(61) => Masks { bits: 8, rgba: [0xff, 0xff, 0xff, 0] },
            Some(85) => Masks::RGB565,
            Some(86) => Masks::ARGB1555,
            Some(115) => Masks::ARGB4444,
            Some(87 | 90 | 91) => Masks::BGRA,
            Some(88 | 92 | 93) => Masks::BGRA.opaque(),
            _ if self.pixel_flags & HAS_FOURCC != 0 => return self.blocks().map(Layout::Blocks),
            _ if self.pixel_flags & PALETTE != 0 && self.masks.bits == 8 => return Some(Layout::Palette),
            _ if self.masks.rgba == [0; 4] => return None,
            _ if self.pixel_flags & LUMINANCE != 0 => Masks { rgba: [red, red, red, alpha], ..self.masks },
            _ => self.masks,
        };
        let has_alpha = self.dxgi_format.is_some() || self.pixel_flags & (HAS_ALPHA | ALPHA_ONLY) != 0;
        Some(Layout::Masks(if has_alpha { masks } else { masks.opaque() }))
    }

    fn blocks(&self) -> Option<Blocks> {
        Some(match (self.fourcc.as_str(), self.dxgi_format) {
            ("DXT1", _) | (_, Some(70..=72)) => Blocks::Bc1,
            ("DXT2" | "DXT3", _) | (_, Some(73..=75)) => Blocks::Bc2,
            ("DXT4" | "DXT5", _) | (_, Some(76..=78)) => Blocks::Bc3,
            ("ATI1" | "BC4U", _) | (_, Some(79 | 80)) => Blocks::Bc4,
            ("BC4S", _) | (_, Some(81)) => Blocks::Bc4Signed,
            ("ATI2" | "BC5U", _) | (_, Some(82 | 83)) => Blocks::Bc5,
            ("BC5S", _) | (_, Some(84)) => Blocks::Bc5Signed,
            (_, Some(97..=99)) => Blocks::Bc7,
            _ => return None,
        })
    }

    pub fn decode(&self, file: &[u8]) -> Result<RgbaImage> {
        let data = file.get(self.data_offset..).unwrap_or_default();
        match self.layout() {
            Some(Layout::Blocks(blocks)) => blocks.decode(self.width, self.height, data),
            Some(Layout::Masks(masks)) => masks.decode(self.width, self.height, data),
            Some(Layout::Palette) => {
                let r = &mut Reader::new("DDS palette", data);
                let colors = r.list("colours", 256, 4, |r| r.array::<u8, 4>(Reader::u8))?;
                let opaque = if self.pixel_flags & HAS_ALPHA == 0 { 255 } else { 0 };
                let color = |index: u32| {
                    std::array::from_fn(|channel| {
                        colors[index as usize][channel] | if channel == 3 { opaque } else { 0 }
                    })
                };
                pixels::words(self.width, self.height, 8, self.width as usize, r.rest(), color)
            }
            None => {
                Err(Fault::unsupported(format!("DDS pixels of the kind {} are not supported", self.encoding_name()))
                    .into())
            }
        }
    }
}
