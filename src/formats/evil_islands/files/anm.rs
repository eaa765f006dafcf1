//! ANM: a RES of clips, each a RES of tracks named by part.

use std::collections::BTreeMap;

use anyhow::{Context, Result};
use glam::{Quat, Vec3};
use serde::Serialize;

use super::{figure, is_inside, res};
use crate::binary::{Bulk, Reader};
use crate::error::InFile;
use crate::formats::{Format, Product, Role, document};
use crate::vfs::Entry;

pub static FORMAT: Format = Format {
    name: "ei-anm",
    title: "Evil Islands animation set",
    extensions: &["anm"],
    signature: "3C E2 9C 01",
    probe: |probe| probe.starts(res::MAGIC) && probe.named(&["anm"]),
    fields: Some(|_, entry| document(Anm::of(entry))),
    scene: Some(figure::animated_by),
    batch: &[Product::Model],
    role: Role::Attachment,
    ..Format::BASE
};

pub static CLIP: Format = Format {
    name: "ei-anm-clip",
    title: "Evil Islands clip",
    extensions: &[],
    probe: |probe| probe.starts(res::MAGIC) && is_inside(&probe.entry, "anm"),
    fields: Some(|_, entry| document(Tracks::of(entry))),
    ..FORMAT
};

pub static TRACK: Format = Format {
    name: "ei-anm-track",
    title: "Evil Islands track of one part",
    probe: |probe| probe.entry.container_file().is_some_and(|clip| is_inside(clip, "anm")),
    fields: Some(|_, entry| document(entry.parse(Track::read))),
    ..Format::BASE
};

#[derive(Serialize)]
struct Anm {
    clips: BTreeMap<String, Tracks>,
}

#[derive(Serialize)]
struct Tracks {
    tracks: BTreeMap<String, Track>,
}

/// One key a tick.
#[derive(Serialize)]
pub struct Track {
    /// Applied on the left of the parent's rotation, so in the model's axes.
    pub rotations: Vec<Quat>,
    pub translations: Vec<Vec3>,
    /// For each frame, a shift for each of the part's positions.
    pub morph_frames: Bulk<Vec<Vec3>>,
}

fn by_name<T>(archive: &Entry, read: impl Fn(&Entry) -> Result<T>) -> Result<BTreeMap<String, T>> {
    members(archive)?.iter().map(|member| Ok((member.name().to_owned(), read(member)?))).collect()
}

/// The clips of an ANM, or the tracks of a clip.
pub fn members(archive: &Entry) -> Result<Vec<Entry>> {
    archive.archive()?.context("a clip must be a RES archive").in_file(archive)?;
    archive.children()
}

impl Anm {
    fn of(entry: &Entry) -> Result<Self> {
        Ok(Self { clips: by_name(entry, Tracks::of)? })
    }
}

impl Tracks {
    fn of(entry: &Entry) -> Result<Self> {
        Ok(Self { tracks: by_name(entry, |track| track.parse(Track::read))? })
    }
}

impl Track {
    pub fn read(bytes: &[u8]) -> Result<Self> {
        let r = &mut Reader::new("ANM track", bytes);
        let rotations = r.counted("rotations", 16, Reader::quat_wxyz)?;
        let translations = r.counted("translations", 12, Reader::vec3)?;
        let [frames, vertices] = r.when(!r.is_empty(), |r| r.array(Reader::size))?.unwrap_or_default();
        let frames = if vertices == 0 { 0 } else { frames };
        let morph_frames = r.list("morph frames", frames, vertices.saturating_mul(12), |r| {
            r.list("shifts", vertices, 12, Reader::vec3)
        })?;
        Ok(Self { rotations, translations, morph_frames: morph_frames.into() })
    }
}
