//! The records that are assets, as formats of their own. An asset is known by its first record.

use anyhow::Result;
use serde_json::json;

use super::records::latin1;
use super::srsc::{Container, address};
use super::{kind, model};
use crate::formats::{Format, Job, Probe, Product, Role, document};
use crate::scene::{Document, Sound};
use crate::vfs::Entry;

fn is(probe: &Probe, kind: u16) -> bool {
    address(&probe.entry).is_some_and(|(own, _)| own == kind)
}

/// Reads a record with its game's layout.
macro_rules! read {
    ($record:expr, $asset:ident) => {
        Container::around($record).and_then(|(file, id)| file.generation.$asset(&file, id))
    };
}

pub static TEXTURE: Format = Format {
    name: "riot-texture",
    title: "Riot Engine texture",
    probe: |probe| is(probe, kind::TEXTURE),
    fields: Some(|_, record| document(read!(record, texture))),
    image: Some(|record| read!(record, texture)?.decode()),
    batch: &[Product::Image],
    ..Format::BASE
};

pub static SOUND: Format = Format {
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
    batch: &[Product::Sound],
    ..Format::BASE
};

pub static MODEL: Format = Format {
    name: "riot-model",
    title: "Riot Engine model",
    probe: |probe| is(probe, kind::MODEL),
    fields: Some(|_, record| document(read!(record, model))),
    scene: Some(model::scene),
    batch: &[Product::Model],
    ..Format::BASE
};

pub static CLIP: Format = Format {
    name: "riot-clip",
    title: "Riot Engine clip",
    probe: |probe| is(probe, kind::CLIP),
    fields: Some(|_, record| document(read!(record, clip))),
    role: Role::Attachment,
    ..Format::BASE
};

pub static CLASS: Format = Format {
    name: "riot-class",
    title: "Riot Engine class",
    probe: |probe| is(probe, kind::CLASS),
    fields: Some(|_, record| document(read!(record, class))),
    ..Format::BASE
};

pub static SEQUENCE: Format = Format {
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

pub fn is_music(head: &[u8], form: &[u8]) -> bool {
    head.starts_with(b"RIFF") && head.get(8..).is_some_and(|rest| rest.starts_with(form))
}

pub static SEGMENT: Format = Format {
    name: "riot-segment",
    title: "DirectMusic segment in a Riot Engine database",
    extensions: &["sgt"],
    signature: "\"RIFF\", then \"DMSG\"",
    probe: |probe| is(probe, kind::PLAIN) && is_music(&probe.head, b"DMSG"),
    batch: &[Product::Copy],
    ..Format::BASE
};

pub static INSTRUMENTS: Format = Format {
    name: "riot-instruments",
    title: "DLS bank in a Riot Engine database",
    extensions: &["dls"],
    signature: "\"RIFF\", then \"DLS \"",
    probe: |probe| is(probe, kind::PLAIN) && is_music(&probe.head, b"DLS "),
    ..SEGMENT
};

pub static STRING: Format = Format {
    name: "riot-string",
    title: "Riot Engine string",
    probe: |probe| is(probe, kind::STRING) || is(probe, kind::PLAIN),
    fields: Some(|_, record| document(Ok(json!({ "text": string(record)? })))),
    text: Some(|_, record| string(record)),
    ..Format::BASE
};

pub fn string(record: &Entry) -> Result<String> {
    match address(record) {
        Some((kind::PLAIN, _)) => Ok(latin1(&record.bytes()?)),
        _ => read!(record, string),
    }
}

pub static LEVEL_HEADER: Format = Format {
    name: "riot-level-header",
    title: "Riot Engine level header",
    probe: |probe| is(probe, kind::LEVEL_HEADER),
    fields: Some(|_, record| {
        document(Container::around(record).and_then(|(file, _)| file.generation.level_header(&file)))
    }),
    ..Format::BASE
};
