//! Egosoft's X Rebirth and X4: meshes, the components and macros that they make up, their clips, and catalogues.

mod build;
mod files;
mod import;
mod options;

use anyhow::Result;
use glam::Vec3;

use self::files::ani::{self, Ani};
use self::files::cat;
use self::files::component::Components;
use self::files::macros::Macros;
use self::files::xmf::Xmf;
use crate::binary::{Listing, script, text, xml};
use crate::error::Fault;
use crate::scene::Axes;
use crate::toolkit::{Builder, Family, Format, OptionSet, Packer, Probe, Product, Role, document};
use crate::vfs::Entry;

pub static FAMILY: Family = Family {
    name: "Egosoft and EMotion FX",
    formats: &[&XMF, &CAT, &COMPONENT, &MACRO, &PLAIN_MACRO, &ANI],
    layers: Some(import::install::catalogues),
    options: OptionSet::of::<options::Options>(),
    host: Some(&import::host::XGame),
};

/// Left-handed, Y up, the bow at +Z. The mirror alone makes the stored order counter-clockwise.
const AXES: Axes = Axes { map: [Vec3::NEG_X, Vec3::Y, Vec3::Z], reverse_winding: false, unit: Some(1.0) };

static XMF: Format = Format {
    name: "egosoft-xmf",
    title: "X Rebirth or X4 mesh",
    extensions: &["xmf"],
    signature: "\"XUMF\"",
    probe: |probe| probe.starts(b"XUMF"),
    version: |probe| probe.head.get(4).map(u8::to_string),
    fields: Some(|_, entry| document(entry.parse(Xmf::read))),
    scene: Some(import::ship::of_mesh),
    builder: Builder::of(&[Product::Model], |edits| build::mesh(edits, AXES)),
    axes: Some(AXES),
    batch: &[Product::Model],
    role: Role::Part,
    is_spare: import::meshes::is_spare,
    ..Format::BASE
};

static CAT: Format = Format {
    name: cat::NAME,
    title: "X Rebirth or X4 catalogue",
    extensions: cat::EXTENSIONS,
    signature: "lines that end in two numbers and 32 hex digits",
    probe: is_catalogue,
    open: Some(open_catalogue),
    rewrite: Some(cat::rewrite),
    pack: Some(Packer { write: cat::write, data_extension: Some("dat"), compresses: false }),
    batch: &[Product::Contents],
    ..Format::BASE
};

fn is_catalogue(probe: &Probe) -> bool {
    const FIRST_LINE_BYTES: usize = 4096;
    let starts_right = |head: Vec<u8>| match text::plain(&head).lines().find(|line| !line.trim().is_empty()) {
        Some(line) => cat::row(line).is_some(),
        None => probe.entry.namesake("dat").is_some(),
    };
    probe.named(&["cat"]) && probe.entry.head(FIRST_LINE_BYTES).is_ok_and(starts_right)
}

fn open_catalogue(entry: &Entry) -> Result<Listing> {
    let members = cat::members(&entry.text()?)?;
    let missing = || {
        Fault::failed(format!("its data file {}.dat is missing", entry.stem()))
            .hint("a catalogue needs the .dat of the same name beside it")
    };
    let file = entry.namesake("dat").ok_or_else(missing)?;
    cat::list(members, file.blob()?, file.name())
}

static COMPONENT: Format = Format {
    name: "egosoft-component",
    title: "X Rebirth or X4 component",
    extensions: &["xml"],
    signature: "<components> with geometry and parts",
    probe: has_parts,
    fields: Some(|_, entry| document(entry.parse(Components::read))),
    scene: Some(import::ship::of_components),
    axes: Some(AXES),
    batch: &[Product::Model],
    ..Format::BASE
};

const PROLOGUE_BYTES: usize = 4096;

fn has_parts(probe: &Probe) -> bool {
    let is_components = |head: Vec<u8>| {
        let head = text::plain(&head).to_ascii_lowercase();
        head.contains("<components") && !head.contains("<diff") && !head.contains("<scene")
    };
    let names_parts =
        |whole: String| ["geometry", "<parts"].iter().all(|word| whole.to_ascii_lowercase().contains(word));
    probe.named(&["xml"])
        && probe.entry.head(PROLOGUE_BYTES).is_ok_and(is_components)
        && probe.entry.text().is_ok_and(names_parts)
}

static MACRO: Format = Format {
    name: "egosoft-macro",
    title: "X Rebirth or X4 macro with connected parts",
    signature: "<macros> with connections",
    probe: |probe| is_macros(probe) && probe.entry.text().is_ok_and(|text| is_assembly(&text.to_ascii_lowercase())),
    batch: &[Product::Model, Product::Copy],
    yielding: &[Product::Model],
    ..PLAIN_MACRO
};

/// A batch makes no model of it: that would be its component once more, or a whole galaxy.
static PLAIN_MACRO: Format = Format {
    name: "egosoft-plain-macro",
    title: "X Rebirth or X4 macro of one component, or of a map",
    extensions: &["xml"],
    signature: "<macros>",
    probe: is_macros,
    fields: Some(|_, entry| document(entry.parse(Macros::read))),
    scene: Some(import::ship::of_macros),
    text: Some(|_, entry| entry.parse(|bytes| Ok(script::as_utf8(bytes)))),
    axes: Some(AXES),
    batch: &[Product::Copy],
    ..Format::BASE
};

fn is_macros(probe: &Probe) -> bool {
    probe.named(&["xml"])
        && probe.entry.head(PROLOGUE_BYTES).is_ok_and(|head| xml::root_name(&text::plain(&head)) == "macros")
}

fn is_assembly(text: &str) -> bool {
    let is_map = ["galaxy", "cluster", "sector", "zone", "highway"]
        .iter()
        .any(|class| text.contains(&format!("class=\"{class}\"")));
    text.contains("</connection>") && !is_map
}

static ANI: Format = Format {
    name: ani::NAME,
    title: "X Rebirth or X4 part animation",
    extensions: &["ani"],
    signature: "a count, the offset of the keys, and version 1",
    probe: |probe| match [0, 4, 8].map(|offset| probe.u32_at(offset)) {
        [Some(records), Some(keys_at), Some(version)] => {
            probe.named(&["ani"]) && ani::is_header(records, keys_at, version)
        }
        _ => false,
    },
    fields: Some(|_, entry| document(entry.parse(Ani::read))),
    scene: Some(import::ship::of_clips),
    axes: Some(AXES),
    yielding: &[Product::Json],
    role: Role::Attachment,
    ..Format::BASE
};
