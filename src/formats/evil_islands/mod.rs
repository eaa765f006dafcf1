//! Evil Islands (Nival, 2000). Everything is little-endian, and text is in the system's code page.

mod adb;
mod anm;
mod bon;
mod cam;
mod database;
mod fig;
mod figure;
mod install;
mod lnk;
mod map;
mod mmp;
mod mob;
mod mob_fields;
mod mob_stats;
mod model;
mod motion;
mod mp;
mod parts;
mod reg;
mod res;
mod schema;
mod sec;
mod skins;
mod terrain;
mod texts;
mod units;

use glam::Vec3;

use super::Format;
use crate::binary::text::CodePage;
use crate::scene::Axes;
use crate::vfs::Entry;

pub static FORMATS: &[&Format] = &[
    &model::FORMAT,
    &anm::FORMAT,
    &anm::CLIP,
    &terrain::FORMAT,
    &bon::FORMAT,
    &res::FORMAT,
    &mmp::FORMAT,
    &fig::FORMAT,
    &lnk::FORMAT,
    &anm::TRACK,
    &mp::FORMAT,
    &sec::FORMAT,
    &mob::FORMAT,
    &adb::FORMAT,
    &reg::FORMAT,
    &cam::FORMAT,
    &database::FORMAT,
    &texts::FORMAT,
];

/// Right-handed, Z up, characters facing -Y.
const AXES: Axes = Axes { map: [Vec3::X, Vec3::NEG_Z, Vec3::Y], reverse_winding: false };

/// Seconds in a game tick, which is also the time between animation keys.
const TICK: f32 = 0.055;

fn code_page(entry: &Entry) -> CodePage {
    entry.tree().settings.code_page
}

/// Whether an entry is a member of an archive with this extension.
fn is_inside(entry: &Entry, extension: &str) -> bool {
    entry.container_file().is_some_and(|archive| archive.has_extension(&[extension]))
}

/// A parser that needs the code page, run on a file.
fn parse<T>(entry: &Entry, read: fn(&[u8], CodePage) -> anyhow::Result<T>) -> anyhow::Result<T> {
    entry.parse(|bytes| read(bytes, code_page(entry)))
}
