//! Triangles onto pixels, with a depth buffer.

use glam::{Vec2, Vec3, Vec4};
use image::{Rgba, RgbaImage};

use super::surface::{Surface, sample};
use crate::scene::AlphaMode;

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
    colors: Vec<[u8; 3]>,
    depths: Vec<f32>,
}

impl Canvas {
    pub fn new(width: u32, height: u32) -> Self {
        let (width, height) = (width as usize, height as usize);
        Self {
            width,
            height,
            colors: vec![BACKGROUND; width * height],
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
        let texture = surface.mips.and_then(|mips| mips.level(((b.uv - a.uv).perp_dot(c.uv - a.uv) / area).abs()));
        let material = surface.material;
        // A glow that has a map of its own is left out, as that map is not drawn.
        let glow = if material.emissive_map.is_some() { Vec3::ZERO } else { material.emissive };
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
                let texel = texture
                    .map_or(Vec4::ONE, |texture| sample(texture, a.uv * u + b.uv * v + c.uv * w, material.clamp));
                let color = texel * (a.tint * u + b.tint * v + c.tint * w);
                let mut rgb = (color.truncate() + glow).min(Vec3::ONE) * 255.0;
                match material.alpha {
                    AlphaMode::Mask if color.w < 0.5 => continue,
                    AlphaMode::Blend => rgb = Vec3::from(self.colors[pixel].map(f32::from)).lerp(rgb, color.w),
                    _ => self.depths[pixel] = depth,
                }
                self.colors[pixel] = (rgb + 0.5).to_array().map(|channel| channel as u8);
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
            let [red, green, blue] = sum.map(|total| (total / (factor * factor)) as u8);
            Rgba([red, green, blue, 255])
        })
    }
}
