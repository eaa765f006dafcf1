//! The classes that are materials.

use glam::{Vec2, Vec3};

use super::class::Template;
use crate::formats::riot::files::records::Ref;

const SIMPLE: u32 = 0xad99_e79b;
const ADVANCED: u32 = 0x7e3a_d512;
const VIEWPORT: u32 = 0x3f49_9d5b;
const ANIMATED: u32 = 0xd58d_8e2c;
const LAYERED: u32 = 0x0365_6e9f;
const LANDSCAPE: u32 = 0xb135_56e7;
const WATER: u32 = 0x8c84_cce7;

pub enum Material {
    Single(Pass),
    /// Other materials: the layers, lowest first, and one that stands in for them all.
    Layered {
        layers: Vec<Ref>,
        fallback: Ref,
    },
}

/// One drawing of a surface.
#[derive(Clone, Copy)]
pub struct Pass {
    /// Of an animation, the first frame.
    pub texture: Ref,
    pub mode: Mode,
    /// In sRGB. It takes the place of the light.
    pub tint: Option<Vec3>,
    pub uv_scale: f32,
    pub uv_offset: Vec2,
    /// Its coordinates come from the view, not from the mesh.
    pub reflects: bool,
    /// It has more frames, or curves move its coordinates.
    pub moves: bool,
}

/// How a pass meets what is drawn already.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    Opaque,
    Blended,
    CutOut,
    AddByAlpha,
    Add,
    Subtract,
    /// What lies under it, times its alpha.
    Shade,
    MultiplyTwice,
    /// Its own colour, plus what lies under it times its alpha.
    OverGloss,
    Multiply,
}

impl Mode {
    /// The first Suffering numbers them otherwise.
    fn of(number: u32) -> Self {
        match number {
            1 => Self::Blended,
            2 => Self::CutOut,
            3 | 4 => Self::AddByAlpha,
            5 => Self::Subtract,
            6 => Self::Shade,
            7 | 10 => Self::MultiplyTwice,
            8 => Self::OverGloss,
            9 => Self::Multiply,
            11 => Self::Add,
            _ => Self::Opaque,
        }
    }
}

impl Pass {
    pub fn plain(texture: u32, mode: u32) -> Self {
        Self {
            texture: Ref::of_word(texture),
            mode: Mode::of(mode),
            tint: None,
            uv_scale: 1.0,
            uv_offset: Vec2::ZERO,
            reflects: false,
            moves: false,
        }
    }
}

impl Material {
    pub fn of(class: &Template) -> Self {
        let tint = |switch: usize| (class.word(switch) != 0).then(|| class.color(switch + 1));
        Self::Single(match class.code {
            LAYERED => {
                let layers = class.list(2).iter().copied().map(Ref::of_word).collect();
                return Self::Layered { layers, fallback: Ref::of_word(class.word(1)) };
            }
            SIMPLE => Pass::plain(class.word(1), class.word(2)),
            ADVANCED | VIEWPORT => Pass {
                tint: tint(3),
                uv_scale: Some(class.float(6)).filter(|scale| scale.is_normal()).unwrap_or(1.0),
                uv_offset: Vec2::new(class.float(7), class.float(8)),
                reflects: class.word(12) != 0,
                moves: class.word(9) != 0 || class.word(10) != 0,
                ..Pass::plain(class.word(1), class.word(2))
            },
            ANIMATED => Pass {
                tint: tint(5),
                moves: class.list(1).len() > 1,
                ..Pass::plain(class.list(1).first().copied().unwrap_or(0), class.word(4))
            },
            LANDSCAPE | WATER => Pass::plain(class.word(3), 0),
            _ => Pass::plain(class.word(1), 0),
        })
    }
}
