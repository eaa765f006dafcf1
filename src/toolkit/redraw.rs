//! Ways of blending that glTF lacks, approximated by plain alpha: what changes nothing becomes clear.

use glam::{Vec3, Vec4};

use crate::scene::{Blend, light_as_alpha, to_linear};

/// The name that `extras.blend` gives a blend that has to be redrawn.
pub fn name(blend: Blend) -> Option<&'static str> {
    match blend {
        Blend::Add | Blend::AddByAlpha => Some("additive"),
        Blend::Subtract => Some("subtractive"),
        Blend::Multiply => Some("multiplying"),
        Blend::MultiplyTwice => Some("modulating"),
        _ => None,
    }
}

/// An sRGB colour that, laid over a scene by its alpha, does about what `color` does under `blend`.
pub fn as_alpha(blend: Blend, color: Vec4) -> Vec4 {
    let rgb = color.truncate().clamp(Vec3::ZERO, Vec3::ONE);
    let (peak, least) = (rgb.max_element(), rgb.min_element());
    let hue = rgb / peak.max(1e-6);
    // Viewers blend in linear light. A grey filter is then exact; a coloured one keeps a dim cast of its colour.
    let filter = |rgb: Vec3, least: f32| ((rgb - least) / 2.0).extend(1.0 - to_linear(least));
    match blend {
        Blend::Add => light_as_alpha(rgb.extend(1.0)),
        Blend::AddByAlpha => light_as_alpha(color),
        Blend::Subtract => ((1.0 - hue) / 2.0).extend(peak * color.w),
        Blend::Multiply => filter(rgb, least),
        Blend::MultiplyTwice if peak <= 0.5 => filter(rgb * 2.0, least * 2.0),
        Blend::MultiplyTwice => light_as_alpha((hue * (2.0 * peak - 1.0)).extend(0.5)),
        _ => color,
    }
}

pub fn shares(pixel: [u8; 4]) -> Vec4 {
    Vec4::from(pixel.map(f32::from)) / 255.0
}

pub fn bytes(color: Vec4) -> [u8; 4] {
    (color * 255.0 + 0.5).to_array().map(|channel| channel as u8)
}
