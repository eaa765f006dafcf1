//! Evil Islands (Nival, 2000). Everything is little-endian, and text is in the system's code page.

#[path = "files/adb.rs"]
mod adb;
#[path = "files/anm.rs"]
mod anm;
#[path = "files/bon.rs"]
mod bon;
#[path = "files/cam.rs"]
mod cam;
#[path = "files/database.rs"]
mod database;
#[path = "files/fig.rs"]
mod fig;
#[path = "import/figure.rs"]
mod figure;
#[path = "import/install.rs"]
mod install;
#[path = "files/lnk.rs"]
mod lnk;
#[path = "import/map.rs"]
mod map;
#[path = "files/mmp.rs"]
mod mmp;
#[path = "files/mob.rs"]
mod mob;
#[path = "files/mob_fields.rs"]
mod mob_fields;
#[path = "files/mob_stats.rs"]
mod mob_stats;
#[path = "import/part_tree.rs"]
mod model;
#[path = "import/motion.rs"]
mod motion;
#[path = "files/mp.rs"]
mod mp;
#[path = "import/outfit.rs"]
mod parts;
#[path = "files/reg.rs"]
mod reg;
#[path = "files/res.rs"]
mod res;
#[path = "files/schema.rs"]
mod schema;
#[path = "files/sec.rs"]
mod sec;
#[path = "import/skins.rs"]
mod skins;
#[path = "import/terrain.rs"]
mod terrain;
#[path = "import/texts.rs"]
mod texts;
#[path = "import/units.rs"]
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
