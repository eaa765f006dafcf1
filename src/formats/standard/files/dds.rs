//! DDS textures. The largest level of each face is decoded; of a volume or an array, only the first picture.

use anyhow::{Context, Result, ensure};
use image::RgbaImage;
use serde::Serialize;

use super::dds_pixels::{HAS_FOURCC, PixelFormat};
use crate::binary::pixels::Masks;
use crate::binary::{Reader, texels};

/// In the second word of `caps`. A bit for each face that is there follows it.
const CUBE: u32 = 0x200;
const VOLUME: u32 = 0x20_0000;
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

/// In the pixel format of `original`, with levels if that has them. Without one, DXT1 or DXT5 with all levels.
pub fn write(image: &RgbaImage, original: Option<&[u8]>) -> Result<Vec<u8>> {
    const SIZE_IS_OF_A_LEVEL: u32 = 0x8_0000;
    let plain = plain_header(texels::has_alpha(image));
    let file = original.unwrap_or(&plain);
    let dds = Dds::read(file)?;
    let (decoder, data) = dds.pixels.decoder(file, dds.data_offset)?;
    let old = original.map(|file| dds.decode(file)).transpose()?;
    let old_level = |level: u32| decoder.bytes((dds.width >> level).max(1), (dds.height >> level).max(1));
    // The stated count is often wrong, so only the levels that are there count.
    let ends = (0..dds.mip_levels.clamp(1, 32)).scan(0, |end, level| {
        *end += old_level(level);
        Some(*end)
    });
    let ends: Vec<usize> =
        ends.take(old.as_ref().map_or(0, texels::full_chain) as usize).take_while(|end| *end <= data.len()).collect();
    let count =
        old.as_ref().map_or(texels::full_chain(image), |old| texels::levels_like(old, ends.len() as u32, image));
    let mut bytes = file[..file.len() - data.len()].to_vec();
    ensure!(dds.depth <= 1 || dds.caps[1] & VOLUME == 0, "it is a volume, of which a picture is only the first slice");
    let levels = texels::levels(&decoder, image, count, old.as_ref().map(|old| (old, data)))?;
    if old.is_some_and(|old| old.dimensions() == image.dimensions()) {
        return Ok([&bytes, &levels, &data[levels.len()..]].concat());
    }
    let has_more = data.len() >= 2 * ends.last().unwrap_or(&1) || dds.faces.len() > 1;
    ensure!(!has_more, "it is one of several pictures in its file, and must stay {}x{} pixels", dds.width, dds.height);
    let pitch = decoder.bytes(image.width(), if dds.flags & SIZE_IS_OF_A_LEVEL == 0 { 1 } else { image.height() });
    bytes[12..24].copy_from_slice([image.height(), image.width(), pitch as u32].map(u32::to_le_bytes).as_flattened());
    if count > 1 || dds.mip_levels > 1 {
        bytes[28..32].copy_from_slice(&count.to_le_bytes());
    }
    Ok([bytes, levels].concat())
}

fn plain_header(has_alpha: bool) -> Vec<u8> {
    let mut words = [0u32; 32];
    words[..3].copy_from_slice(&[u32::from_le_bytes(*b"DDS "), 124, 0xa_1007]);
    words[19..22].copy_from_slice(&[32, HAS_FOURCC, u32::from_le_bytes(if has_alpha { *b"DXT5" } else { *b"DXT1" })]);
    words[27] = 0x40_1008;
    words.map(u32::to_le_bytes).as_flattened().to_vec()
}
