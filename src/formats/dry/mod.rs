//! Dry and its relatives Urho3D, U3D, Atomic and rbfx. Everything is little-endian; strings are UTF-8 and end in NUL.

mod build;
mod files;
mod import;
mod options;

use anyhow::Result;
use glam::Vec3;
use serde::Serialize;

use self::files::ani::Ani;
use self::files::mdl::Mdl;
use self::files::prefab::Prefab;
use self::files::{ani, mdl, pak, prefab};
use crate::binary::script;
use crate::error::Fault;
use crate::scene::Axes;
use crate::toolkit::{Builder, Family, Format, OptionSet, Packer, Probe, Product, Role, document};

pub static FAMILY: Family = Family {
    name: "Dry and Urho3D",
    formats: &[&MDL, &ANI, &PACKED_SCENE, &SCENE, &BINARY_SCENE, &SCRIPT, &PAK],
    options: OptionSet::of::<options::Options>(),
    ..Family::BASE
};

/// Left-handed, Y up, front faces clockwise.
const AXES: Axes = Axes { map: [Vec3::NEG_X, Vec3::Y, Vec3::Z], reverse_winding: true, unit: Some(1.0) };

static MDL: Format = Format {
    name: "dry-mdl",
    title: "Dry or Urho3D model",
    extensions: mdl::EXTENSIONS,
    signature: "\"UMDL\", \"UMD2\", \"UMD3\", \"AMDL\" or \"AMD2\"",
    probe: |probe| [b"UMDL", b"UMD2", b"UMD3", b"AMDL", b"AMD2"].iter().any(|magic| probe.starts(*magic)),
    version: Probe::tag,
    fields: Some(|_, entry| document(entry.parse(Mdl::read))),
    scene: Some(import::model::scene),
    builder: Builder::of(&[Product::Model], |edits| build::model(edits, AXES)),
    axes: Some(AXES),
    batch: &[Product::Model],
    ..Format::BASE
};

static ANI: Format = Format {
    name: ani::NAME,
    title: "Dry or Urho3D clip",
    extensions: ani::EXTENSIONS,
    signature: "\"UANI\" or \"UAN2\"",
    probe: |probe| probe.starts(b"UANI") || probe.starts(b"UAN2"),
    version: |probe| {
        if probe.starts(b"UAN2") { probe.u32_at(4).map(|version| format!("UAN2 {version}")) } else { probe.tag() }
    },
    fields: Some(|_, entry| document(entry.parse(Ani::read))),
    scene: Some(import::lone_clip::scene),
    builder: Builder::of(&[Product::Model], |edits| build::lone_clip(edits, AXES)),
    axes: Some(AXES),
    batch: &[Product::Model],
    role: Role::Attachment,
    ..Format::BASE
};

const ANY_SCENE: Format = Format {
    name: "dry-scene",
    title: "Dry, Urho3D or rbfx scene or prefab",
    extensions: prefab::EXTENSIONS,
    signature: "nodes and components in XML or JSON",
    probe: is_scene,
    fields: Some(|_, entry| document(entry.parse(Prefab::read))),
    scene: Some(import::world::scene),
    is_level: true,
    axes: Some(AXES),
    batch: &[Product::Model],
    yielding: &[Product::Model],
    ..Format::BASE
};

static SCENE: Format = ANY_SCENE;

/// XML and JSON inside an archive are also copied out, and have their text among their fields.
static PACKED_SCENE: Format = Format {
    name: "dry-packed-scene",
    title: "Dry, Urho3D or rbfx scene in an archive",
    extensions: &["xml", "json"],
    probe: |probe| probe.entry.container().is_some() && probe.named(&["xml", "json"]) && is_scene(probe),
    fields: Some(|_, entry| {
        #[derive(Serialize)]
        struct Fields {
            #[serde(flatten)]
            prefab: Prefab,
            text: String,
        }
        document(Ok(Fields { prefab: entry.parse(Prefab::read)?, text: entry.text()? }))
    }),
    text: Some(|_, entry| entry.parse(|bytes| Ok(script::as_utf8(bytes)))),
    batch: &[Product::Copy, Product::Model],
    ..ANY_SCENE
};

fn is_scene(probe: &Probe) -> bool {
    probe.named(prefab::EXTENSIONS) && probe.entry.head(prefab::HEAD_BYTES).is_ok_and(|head| Prefab::starts(&head))
}

static BINARY_SCENE: Format = Format {
    name: "dry-binary-scene",
    title: "binary Dry, Urho3D or rbfx scene",
    signature: "\"USCN\"",
    probe: |probe| probe.starts(b"USCN") || probe.starts(b"\0BIN") && probe.named(&["scene", "prefab"]),
    fields: Some(|_, _| refuse_binary()),
    scene: Some(|_, _| refuse_binary()),
    batch: &[Product::Model],
    yielding: &[Product::Model],
    ..Format::BASE
};

fn refuse_binary<T>() -> Result<T> {
    let cause = "it is a binary scene, whose attributes only the engine version that saved it can tell apart";
    Err(Fault::unsupported(cause).hint("save it as XML or JSON in the game's editor").into())
}

/// Bytecode that only the engine build it was made for can load.
static SCRIPT: Format = Format {
    name: "dry-asc",
    title: "compiled AngelScript",
    extensions: &["asc"],
    signature: "\"ASBC\"",
    probe: |probe| probe.starts(b"ASBC"),
    batch: &[Product::Copy],
    ..Format::BASE
};

static PAK: Format = Format {
    name: pak::NAME,
    title: "Dry or Urho3D package",
    extensions: pak::EXTENSIONS,
    signature: "\"UPAK\", \"ULZ4\", \"RPAK\" or \"RLZ4\"",
    probe: |probe| pak::is_magic(&probe.head) || is_appended(probe),
    version: |probe| if pak::is_magic(&probe.head) { probe.tag() } else { Some("appended".into()) },
    open: Some(|entry| pak::list(entry.blob()?, entry.tree().settings.verify)),
    rewrite: Some(files::pak_rewrite::rewrite),
    pack: Some(Packer { write: pak::write, data_extension: None, compresses: true }),
    batch: &[Product::Contents],
    ..Format::BASE
};

fn is_appended(probe: &Probe) -> bool {
    // The end of a file in a zip is dear to reach, so there only what may be a program is tried.
    let is_likely = || {
        probe.entry.is_loose() && [&b"MZ"[..], b"\x7fELF", b"\xcf\xfa\xed\xfe"].iter().any(|magic| probe.starts(magic))
    };
    (probe.entry.disk_path().is_some() || is_likely()) && probe.entry.blob().is_ok_and(|data| pak::ends(&data))
}
