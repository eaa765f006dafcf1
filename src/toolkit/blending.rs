//! Ways of blending that glTF lacks, approximated by plain alpha.

use super::Job;
use crate::scene::{AlphaMode, Material};
use crate::vfs::Entry;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Blending {
    Additive,
    Subtractive,
    /// Twice the product with what lies behind, so that middle grey changes nothing.
    Modulating,
}

impl Blending {
    fn name(self) -> &'static str {
        match self {
            Self::Additive => "additive",
            Self::Subtractive => "subtractive",
            Self::Modulating => "modulating",
        }
    }

    /// What changes nothing becomes clear.
    fn as_alpha(self, [red, green, blue, alpha]: [u8; 4]) -> [u8; 4] {
        let peak = u32::from(red.max(green).max(blue));
        let hue = [red, green, blue].map(|channel| (u32::from(channel) * 255 / peak.max(1)) as u8);
        let ([red, green, blue], strength) = match self {
            Self::Additive => (hue, peak),
            Self::Subtractive => (hue.map(|channel| (255 - channel) / 2), peak),
            Self::Modulating => (if peak < 128 { [0; 3] } else { hue }, (2 * peak).abs_diff(255)),
        };
        [red, green, blue, (strength * u32::from(alpha) / 255) as u8]
    }
}

impl Job<'_> {
    /// Gives a material its base texture redrawn for alpha blending.
    pub fn blend_as(&self, blending: Blending, material: &mut Material, file: Option<&Entry>) {
        material.base_map =
            file.and_then(|file| self.recolored_texture(file, blending.name(), |pixel| blending.as_alpha(pixel)));
        if material.base_map.is_none() {
            material.color.w *= 0.5;
        }
        (material.alpha, material.unlit) = (AlphaMode::Blend, true);
        material.extras["blend"] = blending.name().into();
    }
}
