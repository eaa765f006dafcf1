//! DDS textures. The largest level of each face is decoded; of a volume or an array, only the first picture.

use anyhow::{Context, Result};
use image::RgbaImage;
use serde::Serialize;

use super::dds_pixels::{HAS_FOURCC, PixelFormat};
use crate::binary::Reader;
use crate::binary::pixels::Masks;

/// In the second word of `caps`. A bit for each face that is there follows it.
const CUBE: u32 = 0x200;
const DX10_CUBE: u32 = 0x4;
const DX10_PREMULTIPLIED: u32 = 2;
/// Positive and negative X, Y and Z, in the order stored.
const FACES: [&str; 6] = ["px", "nx", "py", "ny", "pz", "nz"];

#[derive(Serialize)]
pub struct Dds {
    flags: u32,
    height: u32,
    width: u32,
    /// The bytes of a row, or of a whole compressed level. Writers disagree, so it is not used.
    pitch: u32,
    depth: u32,
    mip_levels: u32,
    #[serde(flatten)]
    pixels: PixelFormat,
    caps: [u32; 4],
    data_offset: usize,
    /// Of a cube map.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub faces: Vec<&'static str>,
}

impl Dds {
    pub fn read(bytes: &[u8]) -> Result<Self> {
        let r = &mut Reader::new("DDS", bytes);
        r.magic(b"DDS ")?;
        let [_size, flags, height, width, pitch, depth, mip_levels] = r.array(Reader::u32)?;
        r.skip(36)?;
        let (by_nvidia, [_writer_version, _size]) = (r.bytes(4)? == b"NVTT", r.array(Reader::u32)?);
        let (pixel_flags, fourcc) = (r.u32()?, r.name(4)?);
        let masks = Masks { bits: r.u32()?, rgba: r.array(Reader::u32)? };
        let caps: [u32; 4] = r.array(Reader::u32)?;
        r.skip(4)?;
        let dx10 = r.when(pixel_flags & HAS_FOURCC != 0 && fourcc == "DX10", |r| r.array::<u32, 5>(Reader::u32))?;
        let premultiplied = match dx10 {
            Some([.., alpha_mode]) => alpha_mode & 7 == DX10_PREMULTIPLIED,
            None => pixel_flags & HAS_FOURCC != 0 && matches!(fourcc.as_str(), "DXT2" | "DXT4"),
        };
        let has_face = |number: usize| {
            dx10.is_some_and(|[_, _, misc, ..]| misc & DX10_CUBE != 0)
                || caps[1] & CUBE != 0 && caps[1] & CUBE << (number + 1) != 0
        };
        let faces = (0..6).filter(|&number| has_face(number)).map(|number| FACES[number]).collect();
        let dxgi_format = dx10.map(|[format, ..]| format);
        let pixels = PixelFormat { pixel_flags, fourcc, masks, dxgi_format, premultiplied, by_nvidia };
        Ok(Self { flags, height, width, pitch, depth, mip_levels, pixels, caps, data_offset: r.position(), faces })
    }

    pub fn encoding_name(&self) -> String {
        self.pixels.name()
    }

    pub fn decode(&self, file: &[u8]) -> Result<RgbaImage> {
        let (decoder, data) = self.pixels.decoder(file, self.data_offset)?;
        decoder.decode(self.width, self.height, data)
    }

    /// The faces of a cube map after its first.
    pub fn further_faces(&self, file: &[u8]) -> Result<Vec<(&'static str, RgbaImage)>> {
        let (decoder, data) = self.pixels.decoder(file, self.data_offset)?;
        let most_levels = (self.width | self.height | 1).ilog2() + 1;
        let face_bytes = |levels: u32| {
            let level = |level: u32| decoder.bytes((self.width >> level).max(1), (self.height >> level).max(1));
            (0..levels).map(level).fold(0, usize::saturating_add)
        };
        // Each face has its smaller levels behind it. Their count is often wrong, and then the file's size tells.
        let declared = face_bytes(self.mip_levels.clamp(1, most_levels));
        let mut strides = [declared].into_iter().chain((1..=most_levels).map(face_bytes));
        let stride = strides.find(|stride| stride.saturating_mul(self.faces.len()) == data.len()).unwrap_or(declared);
        let face = |(number, &name): (usize, &&'static str)| {
            let own = data.get(stride.saturating_mul(number)..).unwrap_or_default();
            Ok((name, decoder.decode(self.width, self.height, own).with_context(|| format!("its face {name}"))?))
        };
        self.faces.iter().enumerate().skip(1).map(face).collect()
    }
}
