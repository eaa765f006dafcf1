//! Texture sampling, and the curves between sRGB and linear light.

use std::borrow::Cow;
use std::sync::{LazyLock, OnceLock};

use glam::{BVec4A, Vec4};
use image::RgbaImage;

use crate::binary::pixels::shrunk;
use crate::plain::rounding::{ROUNDER, nearest};
use crate::scene::{Material, to_linear, to_srgb};

const LIGHT_STEPS: usize = 4096;
/// In texels. A texture this small is decoded once where it is enlarged, and not four times for each pixel.
const MOST_DECODED: usize = 128 * 128;

pub struct Curves {
    linear: [f32; 256],
    srgb: [u8; LIGHT_STEPS],
}

/// A texture and its halvings, down to one pixel.
pub struct Mips<'a> {
    levels: Vec<Cow<'a, RgbaImage>>,
    /// The first level in linear light, if it is small.
    light: OnceLock<Vec<Vec4>>,
}

#[derive(Clone, Copy)]
pub struct Surface<'a> {
    pub material: &'a Material,
    pub base: Option<&'a Mips<'a>>,
    pub glow: Option<&'a Mips<'a>>,
}

/// One of the mips, as one face samples it.
pub struct Level<'a> {
    texels: &'a [[u8; 4]],
    /// The same in linear light, or none.
    light: &'a [Vec4],
    width: usize,
    /// The last column and row, if it repeats both ways and its sides are powers of two.
    masks: Option<[usize; 2]>,
    /// Across and down, twice over.
    size: Vec4,
    clamps: BVec4A,
    /// Its texels are larger than pixels, and would show as squares.
    is_blurred: bool,
}

impl Curves {
    pub fn get() -> &'static Self {
        static CURVES: LazyLock<Curves> = LazyLock::new(|| Curves {
            linear: std::array::from_fn(|byte| to_linear(byte as f32 / 255.0)),
            srgb: std::array::from_fn(|step| (to_srgb(step as f32 / (LIGHT_STEPS - 1) as f32) * 255.0 + 0.5) as u8),
        });
        &CURVES
    }

    #[inline]
    pub fn decode(&self, [red, green, blue, alpha]: [u8; 4]) -> Vec4 {
        let linear = |byte: u8| self.linear[usize::from(byte)];
        Vec4::new(linear(red), linear(green), linear(blue), f32::from(alpha) * (1.0 / 255.0))
    }

    /// It is opaque.
    #[inline]
    pub fn encode(&self, light: Vec4) -> [u8; 4] {
        let steps = light.max(Vec4::ZERO).min(Vec4::ONE) * (LIGHT_STEPS - 1) as f32 + ROUNDER;
        let byte = |step: f32| u32::from(self.srgb[step.to_bits() as usize % LIGHT_STEPS]);
        (byte(steps.x) | byte(steps.y) << 8 | byte(steps.z) << 16 | 255 << 24).to_le_bytes()
    }
}

impl<'a> Mips<'a> {
    /// Levels with a side over `largest` are not kept.
    pub fn of(pixels: Cow<'a, RgbaImage>, largest: u32) -> Self {
        let side = |level: &RgbaImage| level.width().max(level.height());
        let halve = |level: &Cow<RgbaImage>| {
            (side(level) > 1).then(|| Cow::Owned(shrunk::<4>(level, level.width(), level.height(), 2)))
        };
        let levels = std::iter::successors(Some(pixels), halve).filter(|level| side(level) <= largest).collect();
        Self { levels, light: OnceLock::new() }
    }

    /// The level with about one texel a pixel, given the share of the texture that a pixel covers.
    pub fn level(&self, uv_area_per_pixel: f32, clamp: [bool; 2]) -> Option<Level<'_>> {
        let density = |level: &RgbaImage| (level.width() * level.height()) as f32 * uv_area_per_pixel;
        let level = self.levels.iter().find(|level| density(level) <= 2.0).or(self.levels.last())?;
        let (width, height) = (level.width() as f32, level.height() as f32);
        let (texels, is_blurred) = (level.as_chunks().0, density(level) < 0.5);
        let is_decoded = is_blurred && texels.len() <= MOST_DECODED && std::ptr::eq(level, &self.levels[0]);
        let decoded = || texels.iter().map(|&texel| Curves::get().decode(texel)).collect();
        let masks = [level.width() as usize - 1, level.height() as usize - 1];
        Some(Level {
            texels,
            light: if is_decoded { self.light.get_or_init(decoded) } else { &[] },
            masks: (clamp == [false; 2] && texels.len().is_power_of_two()).then_some(masks),
            width: level.width() as usize,
            size: Vec4::new(width, height, width, height),
            clamps: BVec4A::new(clamp[0], clamp[1], clamp[0], clamp[1]),
            is_blurred,
        })
    }
}

impl Level<'_> {
    /// In linear light, 0 to 1. `uv` is there twice over.
    #[inline(always)]
    pub fn sample(&self, uv: Vec4, curves: &Curves) -> Vec4 {
        if let (Some([last_column, last_row]), false) = (self.masks, self.is_blurred) {
            let [column, row, ..] = lowest_bits(uv * self.size - 0.5);
            return curves.decode(self.texels[(row & last_row) * self.width + (column & last_column)]);
        }
        let ([left, top, right, bottom], shares) = self.around(uv);
        let texel = |place: usize| curves.decode(self.texels[place]);
        if !self.is_blurred {
            let (column, row) =
                (if shares.x >= 0.5 { right } else { left }, if shares.y >= 0.5 { bottom } else { top });
            return texel(row * self.width + column);
        }
        let (top, bottom) = (top * self.width, bottom * self.width);
        let [a, b, c, d] = match self.light {
            [] => [texel(top + left), texel(top + right), texel(bottom + left), texel(bottom + right)],
            light => [light[top + left], light[top + right], light[bottom + left], light[bottom + right]],
        };
        let mix = |from: Vec4, to: Vec4, share: f32| from + (to - from) * share;
        mix(mix(a, b, shares.x), mix(c, d, shares.x), shares.y)
    }

    /// Both axes at once: the texels before and after a place, and the share of those after.
    #[inline(always)]
    fn around(&self, uv: Vec4) -> ([usize; 4], Vec4) {
        const BEFORE: Vec4 = Vec4::new(1.0, 1.0, 0.0, 0.0);
        let size = self.size;
        if let Some([across, down]) = self.masks {
            let whole = nearest(uv * size) - BEFORE;
            let [left, top, right, bottom] = lowest_bits(whole);
            return ([left & across, top & down, right & across, bottom & down], uv * size - 0.5 - whole);
        }
        let inside = Vec4::select(self.clamps, uv, uv - nearest(uv - 0.5)).max(Vec4::ZERO).min(Vec4::ONE);
        let whole = nearest(inside * size) - BEFORE;
        let wrapped = Vec4::select(whole.cmplt(Vec4::ZERO), size, Vec4::select(whole.cmpge(size), Vec4::ZERO, whole));
        let places = Vec4::select(self.clamps, whole, wrapped).max(Vec4::ZERO).min(size - 1.0);
        (lowest_bits(places), inside * size - 0.5 - whole)
    }
}

/// The lowest 16 bits of each number's nearest whole one.
#[inline(always)]
fn lowest_bits(numbers: Vec4) -> [usize; 4] {
    let ([x, y, z, w], low) = ((numbers + ROUNDER).to_array(), |number: f32| usize::from(number.to_bits() as u16));
    [low(x), low(y), low(z), low(w)]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_texture_repeats_or_stops_at_its_edges_whatever_its_size() {
        for (side, is_clamped, area) in
            [2, 6, 256].into_iter().flat_map(|side| [(side, false, 0.0), (side, true, 0.0), (side, false, 1.0)])
        {
            // Black on the left, and white on the right.
            let image = RgbaImage::from_fn(side, side, |x, _| [if x < side / 2 { 0 } else { 255 }; 4].into());
            let mips = Mips::of(Cow::Owned(image), u32::MAX);
            let level = mips.level(area / (side * side) as f32, [is_clamped; 2]).unwrap();
            let at = |u: f32| (level.sample(Vec4::new(u, -0.3, u, -0.3), Curves::get()).x * 100.0).round();
            assert_eq!([0.25, 0.75].map(at), [0.0, 100.0]);
            assert_eq!([-2.25, 3.25].map(at), if is_clamped { [0.0, 100.0] } else { [100.0, 0.0] });
            assert!(area > 0.0 || [0.5, 1.0].map(at) == [50.0, if is_clamped { 100.0 } else { 50.0 }]);
        }
    }
}
