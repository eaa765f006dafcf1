//! How a DDS stores its pixels. Masks, palettes and the common blocks are read as in the games' own formats, whatever
//! else the header gets wrong. The `dds` crate reads the rest: signed, float, BC6H, ASTC and video formats.

use anyhow::{Context, Result};
use dds::header::{Header, ParseOptions};
use dds::{ColorFormat, DecodeOptions, ImageViewMut, PixelInfo, Size};
use image::RgbaImage;
use serde::Serialize;

use crate::binary::pixels::{Blocks, Masks};
use crate::binary::texels::{self, Texels};
use crate::binary::{Reader, pixels};
use crate::error::Fault;

const HAS_ALPHA: u32 = 0x1;
const ALPHA_ONLY: u32 = 0x2;
pub const HAS_FOURCC: u32 = 0x4;
const PALETTE: u32 = 0x20;
const LUMINANCE: u32 = 0x2_0000;
/// Red and green are signed, and blue is a plain brightness.
const SIGNED_AND_LUMINANCE: u32 = 0x4_0000;
const SIGNED: u32 = 0x8_0000;

const RGB10: Masks = Masks { bits: 32, rgba: [0x3ff, 0x3ff << 10, 0x3ff << 20, 3 << 30] };

#[derive(Serialize)]
pub struct PixelFormat {
    pub pixel_flags: u32,
    pub fourcc: String,
    pub masks: Masks,
    pub dxgi_format: Option<u32>,
    /// Its colour is multiplied by its alpha.
    pub premultiplied: bool,
    /// NVIDIA's Texture Tools wrote it.
    #[serde(skip)]
    pub by_nvidia: bool,
}

pub struct Decoder {
    layout: Layout,
    pub premultiplied: bool,
}

enum Layout {
    Blocks(Blocks),
    Masks(Masks),
    /// With the sign bits of the channels that are in two's complement.
    Signed(Masks, u32),
    /// An index in a byte; with 16 bits, alpha in the next.
    Palette(Vec<[u8; 4]>, u32),
    Other(dds::Format),
}

impl PixelFormat {
    pub fn name(&self) -> String {
        match (self.dxgi_format, self.fourcc.as_bytes()) {
            (Some(format), _) => format!("DXGI {format}"),
            _ if !self.has(HAS_FOURCC) => format!("{} bits", self.masks.bits),
            (_, [number]) => format!("D3D {number}"),
            _ => self.fourcc.escape_default().to_string(),
        }
    }

    fn has(&self, flags: u32) -> bool {
        self.pixel_flags & flags != 0
    }

    /// The decoder, and the pixels: what follows `offset` and any palette.
    pub fn decoder<'a>(&self, file: &'a [u8], offset: usize) -> Result<(Decoder, &'a [u8])> {
        let r = &mut Reader::new("DDS", file).at(offset)?;
        let other = || {
            let header = Header::read(&mut &*file, &ParseOptions::new_permissive(None)).ok()?;
            dds::Format::from_header(&header).ok().map(Layout::Other)
        };
        let layout = if self.has(HAS_FOURCC) {
            self.blocks().map(Layout::Blocks).or_else(|| self.dxgi_masks().map(Layout::Masks)).or_else(other)
        } else if self.has(PALETTE) {
            Some(self.palette(r)?)
        } else if self.has(SIGNED | SIGNED_AND_LUMINANCE) {
            other().or(Some(self.signed()))
        } else {
            self.plain_masks().map(Layout::Masks).or_else(other)
        };
        let layout = layout
            .ok_or_else(|| Fault::unsupported(format!("DDS pixels of the kind {} are not supported", self.name())))?;
        Ok((Decoder { layout, premultiplied: self.premultiplied }, r.rest()))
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

    fn dxgi_masks(&self) -> Option<Masks> {
        Some(match self.dxgi_format? {
            27..=29 => Masks::RGBA,
            23 | 24 => RGB10,
            61 => Masks { bits: 8, rgba: [0xff, 0xff, 0xff, 0] },
            85 => Masks::RGB565,
            86 => Masks::ARGB1555,
            115 => Masks::ARGB4444,
            87 | 90 | 91 => Masks::BGRA,
            88 | 92 | 93 => Masks::BGRA.opaque(),
            _ => return None,
        })
    }

    /// The bit count may be that of the palette's colours.
    fn palette(&self, r: &mut Reader) -> Result<Layout> {
        let opaque = if self.has(HAS_ALPHA) { 0 } else { 255 };
        let color =
            |r: &mut Reader| r.array(Reader::u8).map(|[red, green, blue, alpha]| [red, green, blue, alpha | opaque]);
        let bits = if self.masks.bits == 16 && self.has(HAS_ALPHA) { 16 } else { 8 };
        Ok(Layout::Palette(r.list("colours", 256, 4, color)?, bits))
    }

    fn signed(&self) -> Layout {
        let channels = &self.masks.rgba[..if self.has(SIGNED) { 3 } else { 2 }];
        Layout::Signed(self.masks, channels.iter().fold(0, |signs, mask| signs | mask & !(mask >> 1)))
    }

    fn plain_masks(&self) -> Option<Masks> {
        let [red, green, blue, alpha] = self.masks.rgba;
        let masks = match [red, green, blue] {
            _ if self.has(LUMINANCE) => self.grey(),
            [0, 0, 0] if alpha == 0 => return None,
            [_, 0, 0] if red != 0 => self.grey(),
            // Microsoft's D3DX exchanges these masks, and most other writers follow it.
            [0x3ff0_0000, 0xf_fc00, 0x3ff] if !self.by_nvidia => Masks { rgba: [blue, green, red, alpha], ..RGB10 },
            _ => self.masks,
        };
        Some(if self.has(HAS_ALPHA | ALPHA_ONLY) { masks } else { masks.opaque() })
    }

    /// Pillow writes masks that lie outside the pixel, and others count only the grey's bits.
    fn grey(&self) -> Masks {
        let [grey, _, _, alpha] = self.masks.rgba;
        let bits = if self.masks.bits == 8 && self.has(HAS_ALPHA) && alpha == 0xff00 { 16 } else { self.masks.bits };
        let whole = u32::MAX >> (32 - bits.clamp(1, 32));
        let alpha = if alpha & whole == 0 && self.has(HAS_ALPHA) { 0xff00 & whole } else { alpha & whole };
        let grey = if grey & whole == 0 { whole & !alpha } else { grey & whole };
        Masks { bits, rgba: [grey, grey, grey, alpha] }
    }
}

impl Decoder {
    /// The size of one picture.
    pub fn bytes(&self, width: u32, height: u32) -> usize {
        match self.layout {
            Layout::Blocks(blocks) => blocks.bytes(width, height),
            Layout::Masks(Masks { bits, .. }) | Layout::Signed(Masks { bits, .. }, _) | Layout::Palette(_, bits) => {
                (width as usize).saturating_mul(height as usize).saturating_mul(bits as usize / 8)
            }
            Layout::Other(format) => {
                let bytes = PixelInfo::from(format).surface_bytes(Size::new(width, height));
                bytes.and_then(|bytes| bytes.try_into().ok()).unwrap_or(usize::MAX)
            }
        }
    }

    pub fn decode(&self, width: u32, height: u32, data: &[u8]) -> Result<RgbaImage> {
        let pitch = self.bytes(width, 1);
        let mut image = match &self.layout {
            Layout::Blocks(blocks) => blocks.decode(width, height, data)?,
            Layout::Masks(masks) => masks.decode(width, height, data)?,
            Layout::Signed(masks, signs) => {
                // Zero is to be 128, which widening a narrow channel would miss.
                let shifts = masks.rgba.map(|mask| mask.leading_zeros() % 32);
                let widen = masks.widen();
                pixels::words(width, height, masks.bits, pitch, data, |word| {
                    let plain = widen(word);
                    std::array::from_fn(|channel| match masks.rgba[channel] {
                        mask if mask & signs == 0 => plain[channel],
                        mask => (((word ^ signs) & mask) << shifts[channel] >> 24) as u8,
                    })
                })?
            }
            Layout::Palette(colors, bits) => pixels::words(width, height, *bits, pitch, data, |word| {
                let [red, green, blue, alpha] = colors[word as usize & 0xff];
                [red, green, blue, if *bits == 16 { (word >> 8) as u8 } else { alpha }]
            })?,
            Layout::Other(format) => {
                pixels::enough(width, height, self.bytes(width, height), data)?;
                let mut image = RgbaImage::new(width, height);
                let view = ImageViewMut::new(&mut image, Size::new(width, height), ColorFormat::RGBA_U8);
                // The limits on an image's size bound what a decoder needs.
                let mut options = DecodeOptions::default();
                options.memory_limit = usize::MAX;
                dds::decode(&mut &*data, view.context("the image is too large")?, *format, &options)?;
                image
            }
        };
        // The crate undoes it only for blocks that never come to it.
        if self.premultiplied {
            image.pixels_mut().for_each(|pixel| pixel.0 = pixels::unmultiplied(pixel.0));
        }
        Ok(image)
    }
}

impl Texels for Decoder {
    fn side(&self) -> Option<u32> {
        match self.layout {
            Layout::Blocks(_) => Some(4),
            Layout::Other(_) => None,
            _ => Some(1),
        }
    }

    fn size(&self, width: u32, height: u32) -> usize {
        self.bytes(width, height)
    }

    fn encode(&self, image: &RgbaImage) -> Result<Vec<u8>> {
        let image = &if self.premultiplied { texels::multiplied(image.clone()) } else { image.clone() };
        match &self.layout {
            Layout::Blocks(blocks) => blocks.encode(image),
            Layout::Masks(masks) => masks.encode(image),
            Layout::Palette(colors, 8) => texels::Palette(colors).encode(image),
            Layout::Other(format) => texels::compressed(image, *format),
            Layout::Signed(..) | Layout::Palette(..) => {
                Err(Fault::unsupported("riptool does not write this kind of DDS pixels").into())
            }
        }
    }
}
