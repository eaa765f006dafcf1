//! Medal of Honor: Allied Assault. Everything is little-endian, and names compare without case but are never trimmed.

mod files;
mod import;
mod options;

use glam::Vec3;

use self::files::bsp::Bsp;
use self::files::skc::Skc;
use self::files::skd::Skd;
use self::files::tik::METRES;
use self::files::{bsp, skc, skd, tik};
use self::import::install::Install;
use self::import::tiki;
use crate::scene::Axes;
use crate::toolkit::{Family, Format, OptionSet, Probe, Product, Role, document};

pub static FAMILY: Family = Family {
    name: "Medal of Honor",
    formats: &[&SKD, &SKB, &SKC, &TIK, &BSP],
    layers: Some(import::install::paks),
    options: OptionSet::of::<options::Options>(),
    ..Family::BASE
};

/// That of most retail TIKs, which serves for a mesh that none names.
const USUAL_SCALE: f32 = 0.52;

/// Right-handed, +X forward, +Y left, +Z up, front faces clockwise.
const AXES: Axes = Axes { map: [Vec3::Z, Vec3::X, Vec3::Y], reverse_winding: true, unit: Some(USUAL_SCALE * METRES) };

static SKD: Format = Format {
    name: "mohaa-skd",
    title: "Medal of Honor mesh",
    extensions: skd::EXTENSIONS,
    signature: "\"SKMD\"",
    probe: |probe| probe.starts(b"SKMD"),
    version: |probe| probe.u32_at(4).map(|version| version.to_string()),
    fields: Some(|_, entry| document(entry.parse(Skd::read))),
    scene: Some(import::model::of_mesh),
    axes: Some(AXES),
    batch: &[Product::Model],
    role: Role::Part,
    ..Format::BASE
};

static SKB: Format = Format {
    name: "mohaa-skb",
    title: "Medal of Honor mesh of the older kind",
    extensions: &["skb"],
    signature: "\"SKL \"",
    probe: |probe| probe.starts(b"SKL ") && probe.u32_at(4).is_some_and(|version| version < 256),
    ..SKD
};

static SKC: Format = Format {
    name: skc::NAME,
    title: "Medal of Honor clip",
    extensions: skc::EXTENSIONS,
    signature: "\"SKAN\"",
    probe: |probe| probe.starts(b"SKAN") || is_new_kind(probe),
    version: |probe| {
        if probe.starts(b"SKAN") { probe.u32_at(4).map(|version| version.to_string()) } else { Some("newanim".into()) }
    },
    fields: Some(|_, entry| document(entry.parse(Skc::read))),
    scene: Some(import::lone_clip::scene),
    axes: Some(AXES),
    batch: &[Product::Model],
    role: Role::Attachment,
    ..Format::BASE
};

fn is_new_kind(probe: &Probe) -> bool {
    probe.named(&["skc"])
        && (probe.entry.ancestors().any(|folder| folder.name().eq_ignore_ascii_case("newanim"))
            || probe.parses(Skc::read))
}

static TIK: Format = Format {
    name: "mohaa-tik",
    title: "Medal of Honor model",
    extensions: tik::EXTENSIONS,
    signature: "the first word TIKI; a file without it is only for including",
    probe: tiki::starts_with_tiki,
    fields: Some(|job, entry| document(tiki::load(job, &Install::around(job, entry), entry))),
    scene: Some(import::model::of_tik),
    axes: Some(AXES),
    batch: &[Product::Model],
    ..Format::BASE
};

static BSP: Format = Format {
    name: "mohaa-bsp",
    title: "Medal of Honor level",
    extensions: &["bsp"],
    signature: "\"2015\" or \"EALA\"",
    probe: is_level,
    version: |probe| probe.u32_at(4).map(|version| version.to_string()),
    fields: Some(|_, entry| document(entry.parse(Bsp::read))),
    scene: Some(import::level::scene),
    is_level: true,
    axes: Some(AXES),
    batch: &[Product::Model],
    yielding: &[Product::Model],
    ..Format::BASE
};

/// Other games' levels are taken too, so that they are refused as such and not called damaged.
fn is_level(probe: &Probe) -> bool {
    let is_foreign = [b"IBSP", b"RBSP", b"VBSP", b"FAKK", b"EF2!", b"\x1d\0\0\0", b"\x1e\0\0\0"]
        .iter()
        .any(|magic| probe.starts(*magic));
    let is_own = bsp::MAGICS.iter().any(|magic| probe.starts(magic));
    // A text may start with the year.
    is_own && probe.u32_at(4).is_some_and(|version| version < 256) || probe.named(&["bsp"]) && (is_own || is_foreign)
}
