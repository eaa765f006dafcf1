//! Block-compressed and bit-packed pixels.

use anyhow::{Result, ensure};
use image::{DynamicImage, RgbaImage};
use serde::Serialize;

use super::limits;

#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
pub enum Blocks {
    Bc1,
    Bc2,
    Bc3,
    Bc4,
    Bc5,
    Bc4Signed,
    Bc5Signed,
    Bc7,
}

/// Red, green, blue and alpha masks over a little-endian pixel. An alpha mask of 0 means opaque.
#[derive(Clone, Copy, Serialize)]
pub struct Masks {
    pub bits: u32,
    pub rgba: [u32; 4],
}

impl Masks {
    pub const RGBA: Self = Self { bits: 32, rgba: [0xff, 0xff00, 0xff_0000, 0xff00_0000] };
    pub const BGRA: Self = Self { bits: 32, rgba: [0xff_0000, 0xff00, 0xff, 0xff00_0000] };
    pub const RGB565: Self = Self { bits: 16, rgba: [0xf800, 0x7e0, 0x1f, 0] };
    pub const ARGB1555: Self = Self { bits: 16, rgba: [0x7c00, 0x3e0, 0x1f, 0x8000] };
    pub const ARGB4444: Self = Self { bits: 16, rgba: [0xf00, 0xf0, 0xf, 0xf000] };

    pub fn opaque(self) -> Self {
        Self { rgba: [self.rgba[0], self.rgba[1], self.rgba[2], 0], ..self }
    }

    /// A function from a pixel's bits to its colour.
    pub fn widen(self) -> impl Fn(u32) -> [u8; 4] {
        let shifts = self.rgba.map(|mask| mask.trailing_zeros() % 32);
        let scales = [0, 1, 2, 3].map(|channel| 255.0 / (self.rgba[channel] >> shifts[channel]).max(1) as f32);
        let opaque = if self.rgba[3] == 0 { 255 } else { 0 };
        move |word| {
            let part = |channel: usize| {
                (((word & self.rgba[channel]) >> shifts[channel]) as f32 * scales[channel] + 0.5) as u8
            };
            [part(0), part(1), part(2), part(3) | opaque]
        }
    }

    /// Rows without padding.
    pub fn decode(self, width: u32, height: u32, data: &[u8]) -> Result<RgbaImage> {
        let pitch = width as usize * (self.bits as usize / 8);
        if self.bits >= 24 && [Self::BGRA, Self::BGRA.opaque()].iter().any(|usual| usual.rgba == self.rgba) {
            let opaque = if self.rgba[3] == 0 { 255 << 24 } else { 0 };
            let color = |word: u32| (word.swap_bytes().rotate_right(8) | opaque).to_le_bytes();
            return words(width, height, self.bits, pitch, data, color);
        }
        words(width, height, self.bits, pitch, data, self.widen())
    }
}

/// Whether an image may be so large, and `data` holds its bytes.
pub fn enough(width: u32, height: u32, needed: usize, data: &[u8]) -> Result<()> {
    limits::check_image(width, height)?;
    ensure!(
        needed <= data.len(),
        "a {width}x{height} image needs {needed} bytes of pixels, but only {} remain",
        data.len()
    );
    Ok(())
}

/// Pixels of whole bytes in rows `pitch` apart, each passed through `color`.
pub fn words(
    width: u32,
    height: u32,
    bits: u32,
    pitch: usize,
    data: &[u8],
    color: impl Fn(u32) -> [u8; 4],
) -> Result<RgbaImage> {
    fn fill<const N: usize>(out: &mut [[u8; 4]], row: &[u8], color: &impl Fn(u32) -> [u8; 4]) {
        for (pixel, bytes) in out.iter_mut().zip(row.as_chunks::<N>().0) {
            *pixel = color(u32::from_le_bytes(std::array::from_fn(|index| bytes.get(index).copied().unwrap_or(0))));
        }
    }
    ensure!(matches!(bits, 8 | 16 | 24 | 32), "no pixel has {bits} bits");
    ensure!(
        pitch >= width as usize * (bits as usize / 8),
        "rows of {pitch} bytes cannot hold {width} pixels of {bits} bits"
    );
    enough(width, height, pitch.saturating_mul(height as usize), data)?;
    let mut image = RgbaImage::new(width, height);
    for (out, row) in image.as_chunks_mut::<4>().0.chunks_exact_mut(width as usize).zip(data.chunks_exact(pitch)) {
        match bits {
            8 => fill::<1>(out, row, &color),
            16 => fill::<2>(out, row, &color),
            24 => fill::<3>(out, row, &color),
            _ => fill::<4>(out, row, &color),
        }
    }
    Ok(image)
}

impl Blocks {
    /// The size of a picture.
    pub fn bytes(self, width: u32, height: u32) -> usize {
        let block_size = if matches!(self, Self::Bc1 | Self::Bc4 | Self::Bc4Signed) { 8 } else { 16 };
        (width.div_ceil(4) as usize).saturating_mul(height.div_ceil(4) as usize).saturating_mul(block_size)
    }

    pub fn decode(self, width: u32, height: u32, data: &[u8]) -> Result<RgbaImage> {
        enough(width, height, self.bytes(width, height), data)?;
        let (block_size, across) = (self.bytes(4, 4), width.div_ceil(4) as usize);
        let mut image = RgbaImage::new(width, height);
        let (pitch, strip_pitch) = (width as usize * 4, across * 16);
        // Blocks overhang a size that is no multiple of four, so each row of them is decoded aside.
        let (mut strip, mut above): (_, &[u8]) = (vec![0; strip_pitch * 4], &[]);
        for (rows, blocks) in image.chunks_mut(pitch * 4).zip(data.chunks_exact(across * block_size)) {
            for (column, block) in blocks.chunks_exact(block_size).enumerate() {
                // Where a picture is flat or clear, the strip has this block already from the row above.
                if above.get(column * block_size..).is_none_or(|above| !is_same_block(above, block)) {
                    self.decode_block(block, &mut strip[column * 16..], strip_pitch);
                }
            }
            above = blocks;
            rows.chunks_exact_mut(pitch)
                .zip(strip.chunks_exact(strip_pitch))
                .for_each(|(row, decoded)| row.copy_from_slice(&decoded[..pitch]));
        }
        Ok(image)
    }

    fn decode_block(self, block: &[u8], out: &mut [u8], pitch: usize) {
        match self {
            Self::Bc1 => bcdec_rs::bc1(block, out, pitch),
            Self::Bc2 => bcdec_rs::bc2(block, out, pitch),
            Self::Bc3 => bcdec_rs::bc3(block, out, pitch),
            Self::Bc7 => bcdec_rs::bc7(block, out, pitch),
            Self::Bc4 | Self::Bc5 | Self::Bc4Signed | Self::Bc5Signed => {
                let signed = matches!(self, Self::Bc4Signed | Self::Bc5Signed);
                let plane = |half: &[u8]| {
                    let mut values = [0; 16];
                    bcdec_rs::bc4(half, &mut values, 4, signed);
                    values.map(|value| if signed { value ^ 0x80 } else { value })
                };
                let (first, second) = (plane(block), (block.len() == 16).then(|| plane(&block[8..])));
                for (index, &x) in first.iter().enumerate() {
                    // One channel is a grey picture; two are the x and y of a normal.
                    let pixel = second.map_or([x, x, x, 255], |second| normal_from_xy(x, second[index]));
                    out[index / 4 * pitch + index % 4 * 4..][..4].copy_from_slice(&pixel);
                }
            }
        }
    }
}

/// Whether `blocks` starts with `block`, which has 8 bytes or 16.
fn is_same_block(blocks: &[u8], block: &[u8]) -> bool {
    blocks.first_chunk::<8>() == block.first_chunk()
        && (block.len() == 8 || blocks.first_chunk::<16>() == block.first_chunk())
}

/// For formats that store the bottom row first.
pub fn flipped(mut image: RgbaImage) -> RgbaImage {
    let pitch = image.width() as usize * 4;
    let mut rows = image.chunks_exact_mut(pitch.max(1));
    while let Some((top, bottom)) = rows.next().zip(rows.next_back()) {
        top.swap_with_slice(bottom);
    }
    image
}

/// A colour that was stored multiplied by its alpha.
pub fn unmultiplied([red, green, blue, alpha]: [u8; 4]) -> [u8; 4] {
    let share = if alpha == 0 { 255 } else { u32::from(alpha) };
    let [red, green, blue] =
        [red, green, blue].map(|part| ((u32::from(part) * 255 + share / 2) / share).min(255) as u8);
    [red, green, blue, alpha]
}

/// A tangent-space normal from its x and y bytes.
pub fn normal_from_xy(x: u8, y: u8) -> [u8; 4] {
    let [a, b] = [x, y].map(|channel| f32::from(channel) / 127.5 - 1.0);
    [x, y, ((1.0 - a * a - b * b).max(0.0).sqrt() * 127.5 + 128.0) as u8, 255]
}

pub fn with_alpha(image: DynamicImage) -> RgbaImage {
    let DynamicImage::ImageRgb8(rgb) = &image else { return image.into_rgba8() };
    let mut pixels = vec![[0, 0, 0, 255]; rgb.len() / 3];
    // Four pixels are three words.
    let (fours, rest) = rgb.as_chunks::<12>();
    for (out, &four) in pixels.as_chunks_mut::<4>().0.iter_mut().zip(fours) {
        let [a, b, c] = bytemuck::cast::<_, [[u8; 4]; 3]>(four).map(u32::from_le_bytes);
        *out = [a, a >> 24 | b << 8, b >> 16 | c << 16, c >> 8].map(|word| (word | 255 << 24).to_le_bytes());
    }
    pixels[4 * fours.len()..].iter_mut().zip(rest.chunks(3)).for_each(|(out, one)| out[..3].copy_from_slice(one));
    RgbaImage::from_raw(rgb.width(), rgb.height(), pixels.into_flattened()).unwrap_or_default()
}

/// One pixel for each square of `step`: the mean of four in it, which for a step of 2 are all.
pub fn shrunk<const CHANNELS: usize>(samples: &[u8], width: u32, height: u32, step: u32) -> RgbaImage {
    let pixels = samples.as_chunks::<CHANNELS>().0;
    let places =
        |cell: u32, size: u32| [step / 4, step * 3 / 4].map(|inside| (cell * step + inside).min(size - 1) as usize);
    let word = |pixel: [u8; CHANNELS]| {
        u32::from_le_bytes([pixel[0], pixel[1], pixel[2], pixel.get(3).copied().unwrap_or(255)])
    };
    // Each channel gets 16 bits of one word, so that all are added at once.
    let spread = |pixel| (u64::from(word(pixel)) << 24 | u64::from(word(pixel))) & 0x00ff_00ff_00ff_00ff;
    let columns: Vec<[usize; 2]> = (0..width.div_ceil(step)).map(|x| places(x, width)).collect();
    let mut small: Vec<[u8; 4]> = Vec::with_capacity(columns.len() * height.div_ceil(step) as usize);
    for y in 0..height.div_ceil(step) {
        let [top, bottom] = places(y, height).map(|row| &pixels[row * width as usize..][..width as usize]);
        small.extend(columns.iter().map(|&[left, right]| {
            let sum = spread(top[left]) + spread(top[right]) + spread(bottom[left]) + spread(bottom[right]);
            let mean = (sum + 0x0002_0002_0002_0002) >> 2 & 0x00ff_00ff_00ff_00ff;
            ((mean >> 24 | mean) as u32).to_le_bytes()
        }));
    }
    RgbaImage::from_raw(columns.len() as u32, height.div_ceil(step), small.into_flattened()).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pixels_gain_their_alpha_whatever_their_number() {
        for width in 1..10 {
            let rgb = DynamicImage::from(image::RgbImage::from_raw(width, 1, (1..=3 * width as u8).collect()).unwrap());
            assert_eq!(with_alpha(rgb.clone()), rgb.into_rgba8());
        }
    }

    #[test]
    fn a_block_that_repeats_half_of_the_one_above_is_decoded_anew() {
        let block = |color: u16| [[0xff; 8], (u64::from(color) * 0x1_0001).to_le_bytes()].concat();
        let image = Blocks::Bc2.decode(4, 12, &[0xf800, 0xf800, 0x001f].map(block).concat()).unwrap();
        assert_eq!([0, 7, 8].map(|y| image[(3, y)].0), [[255, 0, 0, 255], [255, 0, 0, 255], [0, 0, 255, 255]]);
    }

    #[test]
    fn channels_keep_their_places_when_pixels_are_averaged() {
        let image = RgbaImage::from_raw(3, 2, (0..24).map(|byte| byte * 10).collect()).unwrap();
        assert_eq!(shrunk::<4>(&image, 3, 2, 2).into_raw(), [80, 90, 100, 110, 140, 150, 160, 170]);
    }
}
