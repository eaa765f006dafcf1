//! Triangles onto pixels. A pixel has four samples, which are tested together in one vector and shaded once.

use glam::{Vec2, Vec3A, Vec4};
use image::RgbaImage;

use super::surface::{Curves, Level, Surface};
use crate::scene::AlphaMode;

pub const BACKGROUND: [u8; 4] = [74, 86, 104, 255];
/// Where the samples lie in a pixel.
const ACROSS: Vec4 = Vec4::new(0.375, 0.875, 0.125, 0.625);
const DOWN: Vec4 = Vec4::new(0.125, 0.375, 0.625, 0.875);

#[derive(Clone, Copy)]
pub struct Corner {
    pub uv: Vec2,
    /// Colour times light.
    pub tint: Vec4,
}

pub type Corners<'a> = &'a dyn Fn() -> [Corner; 3];

#[derive(Clone, Copy)]
struct Pixel {
    depths: Vec4,
    /// In sRGB.
    colors: [[u8; 4]; 4],
}

pub struct Canvas {
    width: usize,
    height: usize,
    pixels: Vec<Pixel>,
    curves: &'static Curves,
}

/// What all pixels of a face are shaded from.
struct Paint<'a> {
    corners: [Corner; 3],
    base: Option<Level<'a>>,
    glow: Option<Level<'a>>,
}

impl Canvas {
    pub fn new(width: u32, height: u32) -> Self {
        let (width, height) = (width as usize, height as usize);
        let pixels = vec![Pixel { depths: Vec4::NEG_INFINITY, colors: [BACKGROUND; 4] }; width * height];
        Self { width, height, pixels, curves: Curves::get() }
    }

    pub fn size(&self) -> Vec2 {
        Vec2::new(self.width as f32, self.height as f32)
    }

    /// The columns and the rows in which a face may cover a sample.
    fn reach(&self, [a, b, c]: [Vec3A; 3]) -> [std::ops::Range<usize>; 2] {
        let size = Vec3A::from(self.size().extend(0.0));
        let [low, high] =
            [a.min(b).min(c) + 0.125, a.max(b).max(c) + 0.875].map(|end| end.max(Vec3A::ZERO).min(size).as_ivec3());
        [low.x as usize..high.x as usize, low.y as usize..high.y as usize]
    }

    pub fn touches(&self, at: [Vec3A; 3]) -> bool {
        self.reach(at).iter().all(|range| !range.is_empty())
    }

    pub fn draw(&mut self, at @ [a, b, c]: [Vec3A; 3], corners: Corners, surface: Surface) {
        let ([columns, rows], ab, ac) = (self.reach(at), b - a, c - a);
        let area = ab.x * ac.y - ab.y * ac.x;
        if columns.is_empty() || !area.is_normal() {
            return;
        }
        // How the shares of the second and the third corner grow across and down.
        let [v_x, v_y, w_x, w_y] = (Vec4::new(ac.y, -ac.x, -ab.y, ab.x) / area).to_array();
        let (mut paint, material, curves) = (None, surface.material, self.curves);
        let across = ACROSS + (columns.start as f32 - a.x);
        for y in rows {
            let down = DOWN + (y as f32 - a.y);
            let (mut v, mut w, mut has_begun) =
                ((across - 1.0) * v_x + down * v_y, (across - 1.0) * w_x + down * w_y, 0);
            for pixel in &mut self.pixels[y * self.width..][columns.clone()] {
                (v, w) = (v + v_x, w + w_x);
                let inside = v.min(w).min(1.0 - v - w).cmpge(Vec4::splat(-1e-6));
                if !inside.any() {
                    // Each of a row's four lines of samples crosses a face once.
                    if has_begun == 15 {
                        break;
                    }
                    continue;
                }
                has_begun |= inside.bitmask();
                let depths = v * ab.z + w * ac.z + a.z;
                let seen = inside & depths.cmpge(pixel.depths);
                let samples = seen.bitmask();
                if samples == 0 {
                    continue;
                }
                let first = samples.trailing_zeros() as usize % 4;
                let shares =
                    if inside.all() { [v, w].map(|all| all.element_sum() / 4.0) } else { [v[first], w[first]] };
                let color =
                    paint.get_or_insert_with(|| Paint::new(corners(), surface, area)).color(shares, surface, curves);
                let covered = pixel.colors.iter_mut().enumerate().filter(|(sample, _)| samples >> sample & 1 != 0);
                match material.alpha {
                    AlphaMode::Mask(below) if color.w < below => {}
                    AlphaMode::Blend if color.w < 0.002 => {}
                    AlphaMode::Blend => {
                        let mut last = None;
                        for (_, old) in covered {
                            let known = last.filter(|known: &([u8; 4], [u8; 4])| known.0 == *old);
                            *old =
                                last.insert(known.unwrap_or_else(|| {
                                    (*old, curves.encode(curves.decode(*old).lerp(color, color.w)))
                                }))
                                .1;
                        }
                    }
                    _ => {
                        let encoded = curves.encode(color);
                        covered.for_each(|(_, old)| *old = encoded);
                        pixel.depths = Vec4::select(seen, depths, pixel.depths);
                    }
                }
            }
        }
    }

    /// Averages the samples in squares of `factor` pixels, which smooths the edges.
    pub fn picture(&self, factor: u32) -> RgbaImage {
        let (side, curves) = (factor as usize, self.curves);
        let mean = |colors: &[[u8; 4]; 4]| colors.iter().map(|&color| curves.decode(color)).sum::<Vec4>() / 4.0;
        let alone = |Pixel { colors, .. }: &Pixel| {
            if *colors == [colors[0]; 4] { colors[0] } else { curves.encode(mean(colors)) }
        };
        let square = |number: usize| {
            let (x, y) = (number % (self.width / side) * side, number / (self.width / side) * side);
            let pixels = (0..side).flat_map(|row| &self.pixels[(y + row) * self.width + x..][..side]);
            curves.encode(pixels.map(|pixel| mean(&pixel.colors)).sum::<Vec4>() / (side * side) as f32)
        };
        let colors: Vec<[u8; 4]> = match side {
            1 => self.pixels.iter().map(alone).collect(),
            _ => (0..self.pixels.len() / (side * side)).map(square).collect(),
        };
        RgbaImage::from_raw(self.width as u32 / factor, self.height as u32 / factor, colors.into_flattened())
            .unwrap_or_default()
    }
}

impl<'a> Paint<'a> {
    /// `area` is twice the face's, in pixels.
    fn new(corners @ [a, b, c]: [Corner; 3], surface: Surface<'a>, area: f32) -> Self {
        let uv_area = ((b.uv - a.uv).perp_dot(c.uv - a.uv) / area).abs();
        let [base, glow] = [surface.base, surface.glow].map(|mips| mips?.level(uv_area, surface.material.clamp));
        Self { corners, base, glow }
    }

    #[inline]
    fn color(&self, [v, w]: [f32; 2], surface: Surface, curves: &Curves) -> Vec4 {
        let ([a, b, c], u) = (self.corners, 1.0 - v - w);
        let texel = |level: &Option<Level>| {
            level.as_ref().map_or(Vec4::ONE, |level| level.sample(a.uv * u + b.uv * v + c.uv * w, curves))
        };
        let glow = surface.material.emissive.extend(0.0) * texel(&self.glow);
        (texel(&self.base) * (a.tint * u + b.tint * v + c.tint * w) + glow).min(Vec4::ONE)
    }
}
