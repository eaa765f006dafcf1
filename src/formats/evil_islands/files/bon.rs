//! BON: a part's offset from its parent in each variant, alone or as a RES of one for each part.

use std::collections::BTreeMap;

use anyhow::{Result, ensure};
use glam::Vec3;
use serde::Serialize;

use super::fig::{Variants, spread};
use super::{is_inside, res};
use crate::binary::Reader;
use crate::formats::{Format, Probe, Role, document};
use crate::vfs::Entry;

pub static FORMAT: Format = Format {
    name: "ei-bon",
    title: "Evil Islands part offsets",
    extensions: &["bon"],
    signature: "3C E2 9C 01, or 96 or 72 bytes",
    probe: |probe| probe.named(&["bon"]) && probe.starts(res::MAGIC) || is_single(probe),
    fields: Some(|_, entry| document(Bon::of(entry))),
    role: Role::Attachment,
    ..Format::BASE
};

fn is_single(probe: &Probe) -> bool {
    (probe.named(&["bon"]) || is_inside(&probe.entry, "bon")) && matches!(probe.head.len(), 0 | 72 | 96)
}

#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
enum Bon {
    Offsets(Variants<Vec3>),
    Parts(BTreeMap<String, Variants<Vec3>>),
}

impl Bon {
    fn of(entry: &Entry) -> Result<Self> {
        if entry.archive()?.is_none() {
            return entry.parse(read).map(Self::Offsets);
        }
        entry
            .children()?
            .iter()
            .map(|part| Ok((part.name().to_owned(), part.parse(read)?)))
            .collect::<Result<_>>()
            .map(Self::Parts)
    }
}

pub fn read(bytes: &[u8]) -> Result<Variants<Vec3>> {
    ensure!(matches!(bytes.len(), 0 | 12 | 72 | 96), "BON has {} bytes, where 96 or 72 are expected", bytes.len());
    let stored = Reader::new("BON", bytes).until_end(Reader::vec3)?;
    if stored.is_empty() { Ok(Variants::default()) } else { spread(&stored) }
}
