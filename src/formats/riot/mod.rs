//! Surreal's Riot Engine. Its games share one container and its type numbers, but nearly every record differs.
//!
//! A `Generation` reads one game's records into the types of `files/records/`. All else serves every game.

mod build;
mod files;
mod import;

use anyhow::Result;
use glam::Vec3;
use serde_json::json;

use self::files::definition::Definition;
use self::files::{kind, srsc};
use self::import::assets::{is_music, string};
use self::import::container::{Container, address, has_records, stamp};
use self::import::{clips, contents, level, lone_clip, model};
use crate::binary::text;
use crate::scene::{Axes, Document, Sound};
use crate::toolkit::{Builder, Family, Format, Job, Picture, Probe, Product, Role, document};
use crate::vfs::Entry;

pub static FAMILY: Family = Family {
    name: "Riot Engine",
    formats: &[
        &LEVEL,
        &TABLES,
        &SRSC,
        &TEXTURE,
        &SOUND,
        &MODEL,
        &CLIP,
        &CLASS,
        &SEQUENCE,
        &SEGMENT,
        &INSTRUMENTS,
        &STRING,
        &LEVEL_HEADER,
        &DEFINITION,
    ],
    ..Family::BASE
};

/// Right-handed, Y up, characters facing -Z, front faces clockwise.
const AXES: Axes = Axes { map: [Vec3::NEG_X, Vec3::Y, Vec3::NEG_Z], reverse_winding: true, unit: Some(1.0) };

static SRSC: Format = Format {
    name: srsc::NAME,
    title: "Riot Engine database",
    extensions: &[
        "txd", "mod", "adb", "odb", "sdb", "ssd", "rrc", "tdu", "mdu", "adu", "odu", "sdu", "qdu", "xdu", "wdu", "ldu",
        "fdu", "cdu", "vdu",
    ],
    signature: "\"SRSC\"",
    probe: is_container,
    version: |probe| stamp(&probe.entry).ok().map(|stamp| stamp.to_string()),
    open: Some(|entry| srsc::list(entry.blob()?)),
    rewrite: Some(srsc::rewrite),
    label: Some(contents::label),
    contents: Some(contents::assets),
    fields: Some(|_, entry| contents::fields(entry)),
    batch: &[Product::Contents],
    ..Format::BASE
};

fn is_container(probe: &Probe) -> bool {
    probe.starts(b"SRSC") && !text::is_text(&probe.head)
}

static LEVEL: Format = Format {
    name: "riot-level",
    title: "Riot Engine level",
    extensions: &["lvl"],
    probe: |probe| is_container(probe) && has_records(&probe.entry, kind::LEVEL_HEADER),
    open: None,
    contents: None,
    scene: Some(level::scene),
    is_level: true,
    axes: Some(AXES),
    batch: &[Product::Model, Product::Json],
    ..SRSC
};

/// Classes and strings come in thousands, so a batch writes them as one file.
static TABLES: Format = Format {
    name: "riot-tables",
    title: "Riot Engine database of classes or strings",
    extensions: &["odb", "odu", "xdu", "rrc"],
    probe: |probe| {
        is_container(probe)
            && [kind::CLASS, kind::STRING, kind::PLAIN].iter().any(|&kind| has_records(&probe.entry, kind))
    },
    open: None,
    contents: Some(|file| Container::of(file).map(|file| contents::files_of(&file)).or(Ok(Vec::new()))),
    builder: Builder::of(&[Product::Json], build::strings),
    batch: &[Product::Contents, Product::Json],
    ..SRSC
};

fn is(probe: &Probe, kind: u16) -> bool {
    address(&probe.entry).is_some_and(|(own, _)| own == kind)
}

/// Reads a record with its game's layout.
macro_rules! read {
    ($record:expr, $asset:ident) => {
        Container::around($record).and_then(|(file, id)| file.generation.$asset(&file, id))
    };
}

static TEXTURE: Format = Format {
    name: "riot-texture",
    title: "Riot Engine texture",
    probe: |probe| is(probe, kind::TEXTURE),
    fields: Some(|_, record| document(read!(record, texture))),
    image: Picture::of(|record| read!(record, texture)?.decode()),
    builder: Builder::of(&[Product::Image], build::texture),
    batch: &[Product::Image],
    ..Format::BASE
};

static SOUND: Format = Format {
    name: "riot-sound",
    title: "Riot Engine sound",
    probe: |probe| is(probe, kind::SOUND),
    fields: Some(|_, record| document(read!(record, sound))),
    sound: Some(|_, record| {
        read!(record, sound).map(|sound| Sound {
            channels: sound.channels,
            rate: sound.rate,
            bits: sound.bits,
            samples: sound.samples.0,
        })
    }),
    builder: Builder::of(&[Product::Sound], build::sound),
    batch: &[Product::Sound],
    ..Format::BASE
};

static MODEL: Format = Format {
    name: "riot-model",
    title: "Riot Engine model",
    probe: |probe| is(probe, kind::MODEL),
    fields: Some(|_, record| document(read!(record, model))),
    scene: Some(model::scene),
    is_spare: model::is_coarser,
    axes: Some(AXES),
    batch: &[Product::Model],
    ..Format::BASE
};

static CLIP: Format = Format {
    name: clips::FORMAT,
    title: "Riot Engine clip",
    probe: |probe| is(probe, kind::CLIP),
    fields: Some(|_, record| document(read!(record, clip))),
    scene: Some(lone_clip::scene),
    axes: Some(AXES),
    batch: &[Product::Model, Product::Json],
    yielding: &[Product::Model],
    role: Role::Attachment,
    ..Format::BASE
};

static CLASS: Format = Format {
    name: "riot-class",
    title: "Riot Engine class",
    probe: |probe| is(probe, kind::CLASS),
    fields: Some(|job, record| {
        contents::label(record).0.into_iter().for_each(|name| job.label(name));
        document(read!(record, class))
    }),
    ..Format::BASE
};

static SEQUENCE: Format = Format {
    name: "riot-sequence",
    title: "Riot Engine sequence",
    probe: |probe| is(probe, kind::SEQUENCE),
    fields: Some(sequence),
    ..Format::BASE
};

fn sequence(job: &Job, record: &Entry) -> Result<Document> {
    let sequence = read!(record, sequence)?;
    sequence.stopped_at_type.iter().for_each(|number| {
        job.warn(format!("it has an action of the unknown type {number}; what follows that is left out"))
    });
    Ok(Box::new(sequence))
}

static SEGMENT: Format = Format {
    name: "riot-segment",
    title: "DirectMusic segment in a Riot Engine database",
    extensions: &["sgt"],
    signature: "\"RIFF\", then \"DMSG\"",
    probe: |probe| is(probe, kind::PLAIN) && is_music(&probe.head, b"DMSG"),
    batch: &[Product::Copy],
    ..Format::BASE
};

static INSTRUMENTS: Format = Format {
    name: "riot-instruments",
    title: "DLS bank in a Riot Engine database",
    extensions: &["dls"],
    signature: "\"RIFF\", then \"DLS \"",
    probe: |probe| is(probe, kind::PLAIN) && is_music(&probe.head, b"DLS "),
    ..SEGMENT
};

static STRING: Format = Format {
    name: "riot-string",
    title: "Riot Engine string",
    probe: |probe| is(probe, kind::STRING) || is(probe, kind::PLAIN),
    fields: Some(|_, record| document(Ok(json!({ "text": string(record)? })))),
    text: Some(|_, record| string(record)),
    ..Format::BASE
};

static LEVEL_HEADER: Format = Format {
    name: "riot-level-header",
    title: "Riot Engine level header",
    probe: |probe| is(probe, kind::LEVEL_HEADER),
    fields: Some(|_, record| {
        document(Container::around(record).and_then(|(file, _)| file.generation.level_header(&file)))
    }),
    ..Format::BASE
};

static DEFINITION: Format = Format {
    name: "riot-db",
    title: "Riot Engine database definition",
    extensions: &["db"],
    signature: "text that starts with \"version\"",
    probe: is_definition,
    version: |probe| Definition::read(&probe.head).ok().map(|definition| definition.version),
    fields: Some(|_, entry| document(entry.parse(Definition::read))),
    ..Format::BASE
};

fn is_definition(probe: &Probe) -> bool {
    let starts_right = || text::plain(&probe.head).trim_start().to_ascii_lowercase().starts_with("version");
    probe.named(&["db"])
        && starts_right()
        && probe.entry.text().is_ok_and(|whole| whole.to_ascii_lowercase().contains("dependencies"))
}
