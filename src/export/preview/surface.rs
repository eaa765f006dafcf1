//! Texture sampling.

use glam::{Vec2, Vec4};
use image::{RgbaImage, imageops};

use crate::scene::Material;

/// A texture and its halvings, down to one pixel.
pub struct Mips(Vec<RgbaImage>);

#[derive(Clone, Copy)]
pub struct Surface<'a> {
    pub material: &'a Material,
    pub mips: Option<&'a Mips>,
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

/// A bilinear sample, 0 to 1.
pub fn sample(image: &RgbaImage, uv: Vec2, clamp: bool) -> Vec4 {
    let (width, height) = (i64::from(image.width()), i64::from(image.height()));
    let uv = if clamp { uv.clamp(Vec2::ZERO, Vec2::ONE) } else { uv - uv.floor() };
    let at = uv * Vec2::new(width as f32, height as f32) - 0.5;
    let (corner, share) = (at.floor(), at - at.floor());
    let wrap = |index: i64, size: i64| if clamp { index.clamp(0, size - 1) } else { index.rem_euclid(size) } as u32;
    let texel = |dx: i64, dy: i64| {
        Vec4::from(
            image.get_pixel(wrap(corner.x as i64 + dx, width), wrap(corner.y as i64 + dy, height)).0.map(f32::from),
        )
    };
    texel(0, 0).lerp(texel(1, 0), share.x).lerp(texel(0, 1).lerp(texel(1, 1), share.x), share.y) / 255.0
}
