//! Colours that say which space they are in. Most old games multiply display values; glTF's factors are linear.

use glam::{Vec3, Vec4};

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub enum Space {
    /// As the screen shows it.
    Srgb,
    #[default]
    Linear,
}

/// Red, green, blue and alpha, normally 0 to 1. Alpha is the same in both spaces.
#[derive(Clone, Copy, PartialEq)]
pub struct Color {
    rgba: Vec4,
    space: Space,
}

pub fn to_linear(value: f32) -> f32 {
    if value <= 0.04045 { value / 12.92 } else { ((value + 0.055) / 1.055).powf(2.4) }
}

pub fn to_srgb(value: f32) -> f32 {
    if value <= 0.003_130_8 { value * 12.92 } else { 1.055 * value.powf(1.0 / 2.4) - 0.055 }
}

impl Color {
    pub const WHITE: Self = Self::new(Vec4::ONE, Space::Linear);
    pub const BLACK: Self = Self::new(Vec4::W, Space::Linear);

    pub const fn new(rgba: Vec4, space: Space) -> Self {
        Self { rgba, space }
    }

    pub fn srgb(rgb: impl Into<Vec3>) -> Self {
        Self::new(rgb.into().extend(1.0), Space::Srgb)
    }

    pub fn linear(rgb: impl Into<Vec3>) -> Self {
        Self::new(rgb.into().extend(1.0), Space::Linear)
    }

    pub fn with_alpha(self, alpha: f32) -> Self {
        Self { rgba: self.rgba.with_w(alpha), ..self }
    }

    pub fn in_space(self, space: Space) -> Vec4 {
        let curve = match (self.space, space) {
            (Space::Srgb, Space::Linear) => to_linear,
            (Space::Linear, Space::Srgb) => to_srgb,
            _ => return self.rgba,
        };
        // Rounding in the curves must not turn white into a tint.
        self.rgba.truncate().map(|value| if value == 1.0 { value } else { curve(value) }).extend(self.rgba.w)
    }
}

/// Light that a game adds to the picture, as an sRGB colour to lay over it by its alpha. Black becomes clear.
pub fn light_as_alpha(light: Vec4) -> Vec4 {
    let peak = light.truncate().max_element().max(1e-6);
    // Games add display values and viewers blend linear ones: the power 2.2 would match on black, and 1 on light grey.
    (light.truncate() / peak).extend(peak.min(1.0) * peak.min(1.0).sqrt() * light.w)
}

/// The light that [`light_as_alpha`] made this colour of.
pub fn alpha_as_light(color: Vec4) -> Vec4 {
    (color.truncate() * color.w.powf(2.0 / 3.0)).extend(1.0)
}
