//! Texture sampling, and the curves between sRGB and linear light.

use std::borrow::Cow;
use std::sync::LazyLock;

use glam::{Vec2, Vec4};
use image::RgbaImage;

use crate::binary::pixels::shrunk;
use crate::scene::{Material, to_linear, to_srgb};

const LIGHT_STEPS: usize = 4096;

pub struct Curves {
    linear: [f32; 256],
    srgb: [u8; LIGHT_STEPS],
}

/// A texture and its halvings, down to one pixel.
pub struct Mips<'a>(Vec<Cow<'a, RgbaImage>>);

#[derive(Clone, Copy)]
pub struct Surface<'a> {
    pub material: &'a Material,
    pub base: Option<&'a Mips<'a>>,
    pub glow: Option<&'a Mips<'a>>,
}

/// One of the mips, as one face samples it.
pub struct Level<'a> {
    texels: &'a [[u8; 4]],
    size: [i32; 2],
    clamp: [bool; 2],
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
        let [red, green, blue] = [red, green, blue].map(|byte| self.linear[usize::from(byte)]);
        Vec4::new(red, green, blue, f32::from(alpha) * (1.0 / 255.0))
    }

    /// It is opaque.
    #[inline]
    pub fn encode(&self, light: Vec4) -> [u8; 4] {
        // Adding this leaves a number's nearest whole one in the lowest bits.
        const ROUNDER: f32 = 12_582_912.0;
        let steps = light.max(Vec4::ZERO).min(Vec4::ONE) * (LIGHT_STEPS - 1) as f32 + ROUNDER;
        let [red, green, blue, _] = steps.to_array().map(|step| self.srgb[step.to_bits() as usize % LIGHT_STEPS]);
        [red, green, blue, 255]
    }
}

impl<'a> Mips<'a> {
    /// Levels with a side over `largest` are not kept.
    pub fn of(pixels: Cow<'a, RgbaImage>, largest: u32) -> Self {
        let side = |level: &RgbaImage| level.width().max(level.height());
        let halve = |level: &Cow<RgbaImage>| {
            (side(level) > 1).then(|| Cow::Owned(shrunk::<4>(level, level.width(), level.height(), 2)))
        };
        Self(std::iter::successors(Some(pixels), halve).filter(|level| side(level) <= largest).collect())
    }

    /// The level with about one texel a pixel, given the share of the texture that a pixel covers.
    pub fn level(&self, uv_area_per_pixel: f32, clamp: [bool; 2]) -> Option<Level<'_>> {
        let density = |level: &RgbaImage| (level.width() * level.height()) as f32 * uv_area_per_pixel;
        let level = self.0.iter().find(|level| density(level) <= 2.0).or(self.0.last())?;
        let size = [level.width() as i32, level.height() as i32];
        Some(Level { texels: level.as_chunks().0, size, clamp, is_blurred: density(level) < 0.5 })
    }
}

impl Level<'_> {
    /// In linear light, 0 to 1.
    #[inline]
    pub fn sample(&self, uv: Vec2, curves: &Curves) -> Vec4 {
        // The two texels around a place along one axis, and the share of the second.
        let along = |axis: usize| {
            let (size, clamps) = (self.size[axis], self.clamp[axis]);
            let part = uv[axis] - uv[axis] as i32 as f32;
            let inside = if clamps { uv[axis] } else { part + f32::from(part < 0.0) };
            let at = inside.clamp(0.0, 1.0) * size as f32 + 0.5;
            let (second, ends) = (at as i32, if clamps { [0, size - 1] } else { [size - 1, 0] });
            let first = if second > 0 { second - 1 } else { ends[0] };
            ([first, if second < size { second } else { ends[1] }], at - second as f32)
        };
        let ((columns, across), (rows, down)) = (along(0), along(1));
        let texel = |column: usize, row: usize| {
            curves.decode(self.texels[(rows[row] * self.size[0] + columns[column]) as usize])
        };
        if !self.is_blurred {
            return texel(usize::from(across >= 0.5), usize::from(down >= 0.5));
        }
        texel(0, 0).lerp(texel(1, 0), across).lerp(texel(0, 1).lerp(texel(1, 1), across), down)
    }
}
