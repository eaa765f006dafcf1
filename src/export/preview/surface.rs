//! Texture sampling, and the curves between sRGB and linear light.

use std::borrow::Cow;
use std::sync::LazyLock;

use glam::{BVec4A, Vec2, Vec4};
use image::RgbaImage;

use crate::binary::pixels::shrunk;
use crate::plain::rounding::{ROUNDER, nearest};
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
    width: usize,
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
        let [red, green, blue] = [red, green, blue].map(|byte| self.linear[usize::from(byte)]);
        Vec4::new(red, green, blue, f32::from(alpha) * (1.0 / 255.0))
    }

    /// It is opaque.
    #[inline]
    pub fn encode(&self, light: Vec4) -> [u8; 4] {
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
        let (width, height) = (level.width() as f32, level.height() as f32);
        Some(Level {
            texels: level.as_chunks().0,
            width: level.width() as usize,
            size: Vec4::new(width, height, width, height),
            clamps: BVec4A::new(clamp[0], clamp[1], clamp[0], clamp[1]),
            is_blurred: density(level) < 0.5,
        })
    }
}

impl Level<'_> {
    /// In linear light, 0 to 1.
    #[inline(always)]
    pub fn sample(&self, uv: Vec2, curves: &Curves) -> Vec4 {
        // Both axes at once: the texels before and after the place, and the share of those after.
        let (size, uv) = (self.size, Vec4::new(uv.x, uv.y, uv.x, uv.y));
        let inside = Vec4::select(self.clamps, uv, uv - nearest(uv - 0.5)).max(Vec4::ZERO).min(Vec4::ONE);
        let whole = nearest(inside * size) - Vec4::new(1.0, 1.0, 0.0, 0.0);
        let wrapped = Vec4::select(whole.cmplt(Vec4::ZERO), size, Vec4::select(whole.cmpge(size), Vec4::ZERO, whole));
        let places = Vec4::select(self.clamps, whole, wrapped).max(Vec4::ZERO).min(size - 1.0) + ROUNDER;
        let [left, top, right, bottom] = places.to_array().map(|place| usize::from(place.to_bits() as u16));
        let [across, down, ..] = (inside * size - 0.5 - whole).to_array();
        let texel = |column: usize, row: usize| curves.decode(self.texels[row * self.width + column]);
        if !self.is_blurred {
            return texel(if across >= 0.5 { right } else { left }, if down >= 0.5 { bottom } else { top });
        }
        let row = |row: usize| texel(left, row).lerp(texel(right, row), across);
        row(top).lerp(row(bottom), down)
    }
}
