//! What an entry of a model's or a layer's list of materials looks like.

use glam::Vec4;

use super::database::{Database, Databases};
use crate::formats::riot::files::kind;
use crate::formats::riot::files::records::Ref;
use crate::formats::riot::files::suffering::class::Stored;
use crate::scene::Blend;
use crate::vfs::Entry;

const SIMPLE: u32 = 0xad99_e79b;
const ADVANCED: u32 = 0x7e3a_d512;
const ANIMATED: u32 = 0xd58d_8e2c;
const LAYERED: u32 = 0x0365_6e9f;
const LANDSCAPE: u32 = 0xb135_56e7;
const WATER: u32 = 0x8c84_cce7;
/// Layered materials name other materials, and may do so in a circle.
const MOST_LAYERINGS: usize = 4;

/// A material, resolved.
#[derive(Default)]
pub struct Surface {
    pub texture: Option<Entry>,
    pub blend: Blend,
    pub tint: Option<Vec4>,
    pub uv_scale: Option<f32>,
}

pub fn of(databases: &Databases, owner: &Database, material: Ref) -> Surface {
    if databases.generation.has_material_classes() {
        return of_class(databases, owner, material, 0).unwrap_or_default();
    }
    Surface {
        texture: databases.resolve(owner, kind::TEXTURE, material).map(|target| target.record),
        blend: Blend::AlphaIfAny,
        ..Surface::default()
    }
}

fn of_class(databases: &Databases, owner: &Database, material: Ref, depth: usize) -> Option<Surface> {
    let target = databases.resolve(owner, kind::CLASS, material).filter(|_| depth < MOST_LAYERINGS)?;
    let class = databases.job.tolerate(target.container.records().read(kind::CLASS, target.id, Stored::read))?;
    let (texture, blend) = match class.code {
        SIMPLE | ADVANCED => (class.word(1), class.word(2)),
        ANIMATED => (class.first_of(1), class.word(4)),
        LANDSCAPE | WATER => (class.word(3), 0),
        LAYERED => {
            let layers = [class.first_of(2), class.word(1)]
                .into_iter()
                .filter_map(|layer| of_class(databases, &target.database, Ref::of_word(layer), depth + 1));
            return layers.into_iter().find(|layer| layer.texture.is_some());
        }
        _ => (class.word(1), 0),
    };
    let blend = match blend {
        1 => Blend::AlphaIfAny,
        2 => Blend::AddByAlpha,
        // Judged by their textures: blood drawn in cyan on black, and patches of light on middle grey.
        5 => Blend::Subtract,
        7 => Blend::MultiplyTwice,
        8 => Blend::CutOut(0.5),
        _ => Blend::Opaque,
    };
    let [blue, green, red, _] = class.word(4).to_le_bytes().map(|channel| f32::from(channel) / 255.0);
    Some(Surface {
        texture: databases
            .resolve(&target.database, kind::TEXTURE, Ref::of_word(texture))
            .map(|texture| texture.record),
        blend,
        tint: (class.code == ADVANCED && class.word(3) != 0).then(|| Vec4::new(red, green, blue, 1.0)),
        uv_scale: Some(f32::from_bits(class.word(6))).filter(|scale| class.code == ADVANCED && scale.is_normal()),
    })
}
