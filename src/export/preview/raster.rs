//! Triangles onto pixels. A pixel has four samples, which are tested together in one vector and shaded once.

use std::ops::Range;

use bytemuck::cast;
use glam::{BVec4A, UVec2, Vec2, Vec2Swizzles, Vec3A, Vec4};
use image::RgbaImage;

use super::surface::{Curves, Level, Mips, Surface};
use crate::plain::rounding::nearest;
use crate::scene::AlphaMode;

pub const BACKGROUND: [u8; 4] = [74, 86, 104, 255];
/// Where the samples lie in a pixel.
const ACROSS: Vec4 = Vec4::new(0.375, 0.875, 0.125, 0.625);
const DOWN: Vec4 = Vec4::new(0.125, 0.375, 0.625, 0.875);
/// For each set of samples, their middle: across and down.
const MIDDLES: [[Vec4; 2]; 16] = {
    let (mut middles, mut set) = ([[Vec4::ZERO; 2]; 16], 1usize);
    while set < 16 {
        middles[set] = [mean_of(ACROSS, set), mean_of(DOWN, set)];
        set += 1;
    }
    middles
};

const fn mean_of(places: Vec4, set: usize) -> Vec4 {
    let (mut sum, mut sample) = (0.0, 0);
    while sample < 4 {
        sum += places.to_array()[sample] * (set >> sample & 1) as f32;
        sample += 1;
    }
    Vec4::splat(sum / set.count_ones() as f32)
}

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
    /// At the first corner, and how they grow across and down. UVs are there twice over.
    tint: [Vec4; 3],
    uv: [Vec4; 3],
    base: Option<Level<'a>>,
    glow: Option<Level<'a>>,
    emissive: Vec4,
    /// The colour of an opaque face that has only one.
    flat: Option<[u8; 4]>,
}

/// Where the lines of a row's samples enter and leave a face.
struct Edges {
    /// For each corner, the pixels to the right in which its share falls by 1.
    steps: [f32; 3],
    /// Infinity for an edge on the left, and its opposite for one on the right.
    sides: [f32; 3],
    columns: [Vec4; 2],
}

impl Pixel {
    #[inline(always)]
    fn is_even(&self) -> bool {
        cast::<_, u128>(self.colors) == cast::<_, u128>(self.colors).rotate_left(32)
    }

    #[inline(always)]
    fn paint(&mut self, samples: BVec4A, color: [u8; 4]) {
        // The bytes of four colours are chosen as the bits of four numbers.
        self.colors = cast(Vec4::select(samples, Vec4::splat(cast(color)), cast(self.colors)));
    }

    #[inline(always)]
    fn cover(&mut self, samples: BVec4A, color: [u8; 4], depths: Vec4) {
        self.paint(samples, color);
        self.depths = Vec4::select(samples, depths, self.depths);
    }

    #[inline(always)]
    fn blend(&mut self, samples: BVec4A, color: Vec4, curves: &Curves) {
        let over = |old: [u8; 4]| curves.encode(curves.decode(old).lerp(color, color.w));
        if self.is_even() {
            return self.paint(samples, over(self.colors[0]));
        }
        (0..4)
            .filter(|&sample| samples.test(sample))
            .for_each(|sample| self.colors[sample] = over(self.colors[sample]));
    }
}

impl Edges {
    /// `slopes` is how each corner's share grows to the right.
    #[inline]
    fn new(slopes: [f32; 3], columns: &Range<usize>) -> Self {
        Self {
            steps: slopes.map(|slope| -1.0 / slope.abs().max(1e-12).copysign(slope)),
            sides: slopes.map(|slope| f32::INFINITY.copysign(slope)),
            columns: [columns.start, columns.end - 1].map(|column| Vec4::splat(column as i32 as f32)),
        }
    }

    /// The columns with a covered sample, and each line's first and last. `shares` are those below the first corner.
    #[inline]
    fn span(&self, shares: [Vec4; 3], across: Vec4) -> Option<(Range<usize>, [Vec4; 2])> {
        let [mut from, mut to] = self.columns;
        for ((share, step), side) in shares.into_iter().zip(self.steps).zip(self.sides.map(Vec4::splat)) {
            let crossing = (share + 1e-6) * step - across;
            (from, to) = (crossing.min(side).max(from), crossing.max(side).min(to));
        }
        let [from, to] = [from + 0.499, to - 0.499].map(nearest);
        let is_met = from.cmple(to);
        is_met.any().then(|| {
            let first = Vec4::select(is_met, from, self.columns[1]).min_element();
            let last = Vec4::select(is_met, to, self.columns[0]).max_element();
            (first as i32 as usize..last as i32 as usize + 1, [from, to])
        })
    }
}

impl Canvas {
    pub fn new(size: UVec2) -> Self {
        let (width, height) = (size.x as usize, size.y as usize);
        let pixels = vec![Pixel { depths: Vec4::NEG_INFINITY, colors: [BACKGROUND; 4] }; width * height];
        Self { width, height, pixels, curves: Curves::get() }
    }

    fn size(&self) -> Vec2 {
        Vec2::new(self.width as f32, self.height as f32)
    }

    /// The columns and the rows in which a face may cover a sample.
    fn reach(&self, [a, b, c]: [Vec3A; 3]) -> [Range<usize>; 2] {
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
        let slopes @ [v_x, v_y, w_x, w_y] = (Vec4::new(ac.y, -ac.x, -ab.y, ab.x) / area).to_array();
        let sinking = v_x * ab.z + w_x * ac.z;
        let (mut paint, material, curves) = (None, surface.material, self.curves);
        let (across, edges) = (ACROSS - a.x, Edges::new([v_x, w_x, -v_x - w_x], &columns));
        for y in rows {
            let down = DOWN + (y as f32 - a.y);
            let (v_row, w_row) = (down * v_y, down * w_y);
            let Some((span, [from, to])) = edges.span([v_row, w_row, 1.0 - v_row - w_row], across) else { continue };
            let (depths_row, y_here) = (v_row * ab.z + w_row * ac.z + a.z, y as f32 - a.y);
            let mut x = Vec4::splat(span.start as i32 as f32 - 1.0);
            for pixel in &mut self.pixels[y * self.width..][span] {
                x += 1.0;
                let inside = x.cmpge(from) & x.cmple(to);
                let depths = (x + across) * sinking + depths_row;
                let seen = inside & depths.cmpge(pixel.depths);
                if !seen.any() {
                    continue;
                }
                let paint = paint.get_or_insert_with(|| Paint::new(corners(), surface, slopes, area));
                if let Some(color) = paint.flat {
                    pixel.cover(seen, color, depths);
                    continue;
                }
                // In the middle of the samples that the face covers.
                let [right, below] = MIDDLES[inside.bitmask() as usize % 16];
                let color = paint.color([x - a.x + right, below + y_here], curves);
                match material.alpha {
                    AlphaMode::Mask(below) if color.w < below => {}
                    AlphaMode::Blend if color.w < 0.002 => {}
                    AlphaMode::Blend => pixel.blend(seen, color, curves),
                    _ => pixel.cover(seen, curves.encode(color), depths),
                }
            }
        }
    }

    /// Averages the samples in squares of `factor` pixels, which smooths the edges.
    pub fn picture(&self, factor: u32) -> RgbaImage {
        let (side, curves) = (factor as usize, self.curves);
        let mean = |colors: &[[u8; 4]; 4]| colors.iter().map(|&color| curves.decode(color)).sum::<Vec4>() / 4.0;
        let alone = |pixel: &Pixel| if pixel.is_even() { pixel.colors[0] } else { curves.encode(mean(&pixel.colors)) };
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
    /// `slopes` are those of the second and the third corner's shares. `area` is twice the face's, in pixels.
    #[inline(never)]
    fn new([a, b, c]: [Corner; 3], surface: Surface<'a>, [v_x, v_y, w_x, w_y]: [f32; 4], area: f32) -> Self {
        let uv_area = ((b.uv - a.uv).perp_dot(c.uv - a.uv) / area).abs();
        let level = |mips: Option<&'a Mips>| mips?.level(uv_area, surface.material.clamp);
        let plane = |a: Vec4, b: Vec4, c: Vec4| [a, (b - a) * v_x + (c - a) * w_x, (b - a) * v_y + (c - a) * w_y];
        let (emissive, is_opaque) =
            (surface.material.emissive.extend(0.0), surface.material.alpha == AlphaMode::Opaque);
        let is_flat = is_opaque && surface.base.or(surface.glow).is_none() && a.tint == b.tint && a.tint == c.tint;
        Self {
            tint: plane(a.tint, b.tint, c.tint),
            uv: plane(a.uv.xyxy(), b.uv.xyxy(), c.uv.xyxy()),
            base: level(surface.base),
            glow: level(surface.glow),
            emissive,
            flat: is_flat.then(|| Curves::get().encode(a.tint + emissive)),
        }
    }

    /// At a place from the first corner.
    #[inline(always)]
    fn color(&self, [x, y]: [Vec4; 2], curves: &Curves) -> Vec4 {
        let at = |[start, across, down]: [Vec4; 3]| start + across * x + down * y;
        let (mut color, mut glow, uv) = (at(self.tint), self.emissive, at(self.uv));
        if let Some(level) = &self.base {
            color *= level.sample(uv, curves);
        }
        if let Some(level) = &self.glow {
            glow *= level.sample(uv, curves);
        }
        (color + glow).min(Vec4::ONE)
    }
}
