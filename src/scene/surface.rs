//! What a game does to draw a surface, in the game's terms. `toolkit/materials.rs` alone turns it into glTF's.

use std::sync::Arc;

use super::{Color, Extras, Hidden, Texture, UvTransform};
use crate::vfs::Entry;

#[derive(Clone)]
pub struct Surface {
    pub name: String,
    /// The layer with the surface's own colour; never a reflection.
    pub base: Option<Map>,
    /// Multiplies the base. Its alpha is the constant opacity.
    pub tint: Color,
    pub blend: Blend,
    pub finish: Finish,
    /// The colour of highlights, where the game gives one.
    pub specular: Option<Tinted>,
    /// In glTF's layout.
    pub normal: Option<Arc<Texture>>,
    pub normal_strength: f32,
    /// Light of its own. It may be brighter than white.
    pub glow: Option<Tinted>,
    pub occlusion: Option<Occlusion>,
    /// Of every map on the first UV set.
    pub uv_transform: Option<UvTransform>,
    /// Whether textures stop at their edges along U and along V, instead of repeating.
    pub clamp: [bool; 2],
    pub two_sided: bool,
    pub unlit: bool,
    pub hidden: Option<Hidden>,
    pub extras: Extras,
}

/// An image of any format, or one that the family has put together.
#[derive(Clone)]
pub enum Map {
    File(Entry),
    Made(Arc<Texture>),
}

/// A colour, times a map where there is one.
#[derive(Clone)]
pub struct Tinted {
    pub color: Color,
    pub map: Option<Map>,
}

#[derive(Clone)]
pub struct Occlusion {
    /// 1 in the open, 0 where no ambient light comes.
    pub amount: Scalar,
    /// The source's number for the set.
    pub uv_set: u32,
}

/// `offset`, plus `scale` times one channel of a map.
#[derive(Clone)]
pub struct Scalar {
    pub map: Option<(Map, Channel)>,
    pub scale: f32,
    pub offset: f32,
}

/// By its place in a pixel.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Channel {
    Red,
    Green,
    Blue,
    Alpha,
}

/// How the surface's colour meets what lies behind it.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Blend {
    /// Whatever the base's alpha holds.
    #[default]
    Opaque,
    /// Gone where alpha is below this.
    CutOut(f32),
    Alpha,
    /// By alpha, which is a cut-out or nothing at all where the base and the tint have no graded alpha.
    AlphaIfAny,
    Add,
    /// The colour times its alpha is added.
    AddByAlpha,
    Multiply,
    /// Twice the product, so that middle grey changes nothing.
    MultiplyTwice,
    /// The colour times its alpha is taken away.
    Subtract,
    /// It bends or scatters what lies behind, as heat haze does.
    Refract,
}

#[derive(Clone, Default)]
pub enum Finish {
    /// No highlight at all.
    #[default]
    Matt,
    /// A Blinn-Phong highlight with this exponent.
    Shiny(f32),
    /// A reflection layer goes with the base, as strongly as this says, from 0 to 1.
    Gloss(Scalar),
    /// A reflection is all that it shows.
    Mirror(Option<Map>),
    Physical {
        roughness: Scalar,
        metalness: Scalar,
    },
}

impl Surface {
    /// White, matt and opaque.
    pub fn named(name: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            base: None,
            tint: Color::WHITE,
            blend: Blend::Opaque,
            finish: Finish::Matt,
            specular: None,
            normal: None,
            normal_strength: 1.0,
            glow: None,
            occlusion: None,
            uv_transform: None,
            clamp: [false; 2],
            two_sided: false,
            unlit: false,
            hidden: None,
            extras: Extras::Null,
        }
    }
}

impl Map {
    pub fn id(&self) -> u64 {
        match self {
            Self::File(file) => file.id(),
            Self::Made(texture) => texture.id,
        }
    }
}

impl Scalar {
    pub fn constant(value: f32) -> Self {
        Self { map: None, scale: 0.0, offset: value }
    }

    pub fn of(map: Map, channel: Channel) -> Self {
        Self { map: Some((map, channel)), scale: 1.0, offset: 0.0 }
    }

    /// This value times `scale`, plus `offset`.
    pub fn then(self, scale: f32, offset: f32) -> Self {
        Self { scale: self.scale * scale, offset: self.offset * scale + offset, ..self }
    }
}
