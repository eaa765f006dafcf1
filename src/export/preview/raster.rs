//! Triangles onto pixels, with a depth buffer.

use glam::{Vec2, Vec3, Vec4};
use image::{Rgba, RgbaImage};

use super::surface::{Surface, sample};
use crate::scene::{AlphaMode, to_linear, to_srgb};

const FULL: f32 = u16::MAX as f32;
pub const BACKGROUND: [u8; 3] = [74, 86, 104];

#[derive(Clone, Copy)]
pub struct Corner {
    pub at: Vec3,
    pub uv: Vec2,
    /// Colour times light.
    pub tint: Vec4,
}

pub struct Face(pub [Corner; 3]);

impl Face {
    pub fn depth(&self) -> f32 {
        self.0.iter().map(|corner| corner.at.z).sum()
    }
}

pub struct Canvas {
    width: usize,
    height: usize,
    /// Linear light, over 65535.
    colors: Vec<[u16; 3]>,
    depths: Vec<f32>,
}

impl Canvas {
    pub fn new(width: u32, height: u32) -> Self {
        let (width, height) = (width as usize, height as usize);
        Self {
            width,
            height,
            colors: vec![
                BACKGROUND.map(|byte| (to_linear(f32::from(byte) / 255.0) * FULL + 0.5) as u16);
                width * height
            ],
            depths: vec![f32::NEG_INFINITY; width * height],
        }
    }

    pub fn size(&self) -> Vec2 {
        Vec2::new(self.width as f32, self.height as f32)
    }

    pub fn draw(&mut self, face: &Face, surface: Surface) {
        let [a, b, c] = face.0;
        let (origin, ab, ac) = (a.at.truncate(), (b.at - a.at).truncate(), (c.at - a.at).truncate());
        let area = ab.perp_dot(ac);
        if !area.is_normal() {
            return;
        }
        let uv_area = ((b.uv - a.uv).perp_dot(c.uv - a.uv) / area).abs();
        let [base, glow] = [surface.base, surface.glow].map(|mips| mips?.level(uv_area));
        let material = surface.material;
        let low = (a.at.min(b.at).min(c.at).truncate() - 0.5).ceil();
        let high = (a.at.max(b.at).max(c.at).truncate() + 0.5).floor().min(self.size());
        for y in low.y as usize..high.y as usize {
            for x in low.x as usize..high.x as usize {
                let offset = Vec2::new(x as f32, y as f32) + 0.5 - origin;
                let (v, w) = (offset.perp_dot(ac) / area, ab.perp_dot(offset) / area);
                let u = 1.0 - v - w;
                let (pixel, depth) = (y * self.width + x, a.at.z * u + b.at.z * v + c.at.z * w);
                if u.min(v).min(w) < -1e-6 || depth < self.depths[pixel] {
                    continue;
                }
                let uv = a.uv * u + b.uv * v + c.uv * w;
                let texel = |map: Option<&RgbaImage>| map.map_or(Vec4::ONE, |map| sample(map, uv, material.clamp));
                let color = texel(base) * (a.tint * u + b.tint * v + c.tint * w);
                let mut rgb = (color.truncate() + material.emissive * texel(glow).truncate()).min(Vec3::ONE) * FULL;
                match material.alpha {
                    AlphaMode::Mask(below) if color.w < below => continue,
                    AlphaMode::Blend => rgb = Vec3::from(self.colors[pixel].map(f32::from)).lerp(rgb, color.w),
                    _ => self.depths[pixel] = depth,
                }
                self.colors[pixel] = (rgb + 0.5).to_array().map(|channel| channel as u16);
            }
        }
    }

    /// Averages squares of `factor` pixels, which smooths the edges.
    pub fn shrink(&self, factor: u32) -> RgbaImage {
        let side = factor as usize;
        RgbaImage::from_fn(self.width as u32 / factor, self.height as u32 / factor, |x, y| {
            let rows = (0..side)
                .flat_map(|row| &self.colors[(y as usize * side + row) * self.width + x as usize * side..][..side]);
            let sum = rows
                .fold([0; 3], |sum: [u32; 3], color| [0, 1, 2].map(|channel| sum[channel] + u32::from(color[channel])));
            let [red, green, blue] =
                sum.map(|total| (to_srgb((total / (factor * factor)) as f32 / FULL) * 255.0 + 0.5) as u8);
            Rgba([red, green, blue, 255])
        })
    }
}
