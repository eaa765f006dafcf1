//! EMotion FX actors and motions, as Paradox's games, Tree of Savior and the X games use them.

mod files;
mod import;

use glam::Vec3;

use self::files::xac::Xac;
use self::files::xpm::Xpm;
use self::files::xsm::Xsm;
use self::files::{xac, xpm, xsm};
use crate::scene::Axes;
use crate::toolkit::{Family, Format, Probe, Product, Role, document};

pub static FAMILY: Family = Family {
    // Scripts know the two families by one name.
    name: "Egosoft and EMotion FX",
    formats: &[&XAC, &XSM, &XPM],
    ..Family::BASE
};

/// Left-handed, Y up, characters facing -Z.
const AXES: Axes = Axes { map: [Vec3::X, Vec3::Y, Vec3::NEG_Z], reverse_winding: true, unit: None };

static XAC: Format = Format {
    name: "emotion-xac",
    title: "EMotion FX actor",
    extensions: xac::EXTENSIONS,
    signature: "\"XAC \"",
    probe: |probe| has_signature(probe, b"XAC "),
    version,
    fields: Some(|_, entry| document(entry.parse(Xac::read))),
    scene: Some(import::actor::scene),
    axes: Some(AXES),
    batch: &[Product::Model],
    ..Format::BASE
};

static XSM: Format = Format {
    name: xsm::NAME,
    title: "EMotion FX skeletal motion",
    extensions: xsm::EXTENSIONS,
    signature: "\"XSM \"",
    probe: |probe| has_signature(probe, b"XSM "),
    version,
    fields: Some(|_, entry| document(entry.parse(Xsm::read))),
    scene: Some(import::lone_motion::scene),
    axes: Some(AXES),
    batch: &[Product::Model],
    role: Role::Attachment,
    ..Format::BASE
};

static XPM: Format = Format {
    name: xpm::NAME,
    title: "EMotion FX morph motion",
    extensions: xpm::EXTENSIONS,
    signature: "\"XPM \"",
    probe: |probe| has_signature(probe, b"XPM "),
    version,
    fields: Some(|_, entry| document(entry.parse(Xpm::read))),
    role: Role::Attachment,
    ..Format::BASE
};

/// The version follows the signature; an X11 pixmap or a ledger that starts alike has text there.
fn has_signature(probe: &Probe, magic: &[u8]) -> bool {
    probe.starts(magic) && probe.head.get(4).is_some_and(|major| *major < 9)
}

fn version(probe: &Probe) -> Option<String> {
    let &[major, minor, big_endian] = probe.head.get(4..)?.first_chunk()?;
    Some(format!("{major}.{minor}{}", if big_endian == 1 { " big-endian" } else { "" }))
}
