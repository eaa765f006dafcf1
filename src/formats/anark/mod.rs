//! Anark Gameface, the interface format of X Rebirth. Its geometry lives in Collada files, which are not read.

mod files;
mod import;

use self::files::bgf::Bgf;
use self::files::bgp::Bgp;
use self::files::bsg::Bsg;
use crate::toolkit::{Family, Format, Probe, Product, document};

pub static FAMILY: Family = Family { name: "Anark", formats: &[&BGF, &BSG, &BGP], ..Family::BASE };

static BGF: Format = Format {
    name: "anark-bgf",
    title: "Anark interface",
    extensions: &["bgf"],
    signature: "\"AnarkBGF\" at byte 6",
    probe: |probe| probe.head.get(6..14) == Some(b"AnarkBGF"),
    version: byte_order,
    fields: Some(|_, entry| document(entry.parse(Bgf::read))),
    ..Format::BASE
};

static BSG: Format = Format {
    name: "anark-bsg",
    title: "Anark scene graph",
    extensions: &["bsg"],
    signature: "\"AnarkBGF\" at byte 8",
    probe: |probe| matches!(probe.head.get(8..16), Some(b"AnarkBGF" | b"FGBkranA")),
    version: byte_order,
    fields: Some(|_, entry| document(entry.parse(Bsg::read))),
    scene: Some(import::presentation::scene),
    batch: &[Product::Model, Product::Json],
    ..Format::BASE
};

static BGP: Format = Format {
    name: "anark-bgp",
    title: "Anark game plan",
    extensions: &["bgp"],
    signature: "a byte order flag and a count of assets",
    // There is no signature, but a small count after the flag tells a damaged plan from a foreign file.
    probe: |probe| probe.named(&["bgp"]) && matches!(probe.head.as_slice(), [0, _, _, 0, 0, ..] | [1, 0, 0, _, _, ..]),
    version: byte_order,
    fields: Some(|_, entry| document(entry.parse(Bgp::read))),
    ..Format::BASE
};

fn byte_order(probe: &Probe) -> Option<String> {
    Some(if probe.starts(&[1]) { "big-endian" } else { "little-endian" }.into())
}
