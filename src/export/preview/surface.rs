//! Texture sampling.

use std::sync::LazyLock;

use glam::{Vec2, Vec3, Vec4};
use image::{RgbaImage, imageops};

use crate::scene::{Material, to_linear};

/// A texture and its halvings, down to one pixel.
pub struct Mips(Vec<RgbaImage>);

#[derive(Clone, Copy)]
pub struct Surface<'a> {
    pub material: &'a Material,
    pub base: Option<&'a Mips>,
    pub glow: Option<&'a Mips>,
}

impl Mips {
    /// Levels with a side over `largest` are not kept.
    pub fn of(pixels: RgbaImage, largest: u32) -> Self {
        let halve = |level: &RgbaImage| {
            (level.width().max(level.height()) > 1)
                .then(|| imageops::thumbnail(level, level.width().div_ceil(2), level.height().div_ceil(2)))
        };
        Self(
            std::iter::successors(Some(pixels), halve)
                .filter(|level| level.width().max(level.height()) <= largest)
                .collect(),
        )
    }

    /// The level with about one texel a pixel, given the share of the texture that a pixel covers.
    pub fn level(&self, uv_area_per_pixel: f32) -> Option<&RgbaImage> {
        let fine_enough = |level: &&RgbaImage| (level.width() * level.height()) as f32 * uv_area_per_pixel <= 4.0;
        self.0.iter().find(fine_enough).or(self.0.last())
    }
}

static LINEAR: LazyLock<[f32; 256]> = LazyLock::new(|| std::array::from_fn(|byte| to_linear(byte as f32 / 255.0)));

/// A bilinear sample in linear light, 0 to 1.
pub fn sample(image: &RgbaImage, uv: Vec2, clamp: [bool; 2]) -> Vec4 {
    let (width, height) = (i64::from(image.width()), i64::from(image.height()));
    let uv = Vec2::select(clamp.into(), uv.clamp(Vec2::ZERO, Vec2::ONE), uv - uv.floor());
    let at = uv * Vec2::new(width as f32, height as f32) - 0.5;
    let (corner, share) = (at.floor(), at - at.floor());
    let wrap = |index: i64, size: i64, clamp: bool| if clamp { index.clamp(0, size - 1) } else { index.rem_euclid(size) } as u32;
    let linear = &*LINEAR;
    let texel = |dx: i64, dy: i64| {
        let [red, green, blue, alpha] = image
            .get_pixel(wrap(corner.x as i64 + dx, width, clamp[0]), wrap(corner.y as i64 + dy, height, clamp[1]))
            .0;
        Vec3::from([red, green, blue].map(|byte| linear[usize::from(byte)])).extend(f32::from(alpha) / 255.0)
    };
    texel(0, 0).lerp(texel(1, 0), share.x).lerp(texel(0, 1).lerp(texel(1, 1), share.x), share.y)
}
