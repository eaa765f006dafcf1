//! The classes that are lights, and the light that the editor baked into a level's `.ldu`.

use anyhow::Result;
use glam::Vec3;

use super::class::Template;
use crate::binary::Reader;
use crate::formats::riot::files::records::Settings;

const POINT: u32 = 0x7dff_d694;
const AMBIENT: u32 = 0x7578_f3f7;
const DIRECTIONAL: u32 = 0x6b11_0672;
const SPOT: u32 = 0x54e0_1f83;

/// A level of 1 shows a texture as it is. Lights shine along their object's -Z.
pub struct Lamp {
    pub shape: Shape,
    /// In sRGB.
    pub color: Vec3,
    /// It takes light away.
    pub negative: bool,
    /// When the level starts.
    pub on: bool,
}

pub enum Shape {
    Ambient,
    Directional,
    /// The level at a distance of one unit.
    Point(f32),
    /// The cone widens by `radius` between the distances `start` and `end`.
    Spot {
        start: f32,
        end: f32,
        radius: f32,
    },
}

impl Lamp {
    pub fn of(class: &Template, object: &Settings) -> Option<Self> {
        if ![POINT, AMBIENT, DIRECTIONAL, SPOT].contains(&class.code) {
            return None;
        }
        let own = class.first_fields::<12>(object);
        let shape = match class.code {
            POINT => Shape::Point(own.float(9)),
            SPOT => Shape::Spot { start: own.float(9), end: own.float(10), radius: own.float(11) },
            DIRECTIONAL => Shape::Directional,
            _ => Shape::Ambient,
        };
        Some(Self { shape, color: own.color(0), negative: own.word(1) != 0, on: own.word(7) != 0 })
    }
}

/// The light at each vertex of one object, in sRGB. It is stored halved, so that it can be brighter than white.
pub fn baked(r: &mut Reader) -> Result<Vec<Vec3>> {
    let [_model, _] = r.array(Reader::u32)?;
    r.counted("colours", 4, |r| {
        r.array(Reader::u8).map(|[blue, green, red, _]| Vec3::from([red, green, blue].map(f32::from)) * 2.0 / 255.0)
    })
}
