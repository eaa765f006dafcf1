//! A figure's parts, gathered from a MOD, from a LNK and the files it implies, or from a lone FIG.

use std::collections::HashSet;

use anyhow::{Context, Result};
use glam::Vec3;

use super::entries::{is_inside, parse};
use super::install::Install;
use crate::binary::text;
use crate::error::InFile;
use crate::formats::evil_islands::files::fig::Variants;
use crate::formats::evil_islands::files::lnk::Lnk;
use crate::formats::evil_islands::files::{bon, lnk};
use crate::scene::parents_first;
use crate::toolkit::Job;
use crate::toolkit::clips::Names;
use crate::vfs::Entry;

/// A MOD's LNK has the MOD's own stem, unless the MOD has been renamed.
pub fn read_links(archive: &Entry) -> Result<Lnk> {
    const LARGEST_LNK: u64 = 64 << 10;
    let members = archive.children()?;
    if let Some(own) = archive.find_file(archive.stem()) {
        return parse(&own, Lnk::read);
    }
    let lists =
        members.iter().filter(|member| member.size() < LARGEST_LNK).filter_map(|member| parse(member, Lnk::read).ok());
    let present = |lnk: &Lnk| lnk.parts.iter().filter(|part| archive.find_file(&part.name).is_some()).count();
    lists
        .filter(|lnk| present(lnk) > 0)
        .max_by_key(present)
        .with_context(|| format!("the MOD lacks its list of parts, the entry {}", archive.stem()))
}

pub struct Model {
    /// In lower case. The names of textures, offsets and clips derive from it.
    pub name: String,
    /// Parents come first.
    pub parts: Vec<Part>,
    keys: HashSet<String>,
}

pub struct Part {
    pub name: String,
    /// The name in lower case.
    pub key: String,
    pub parent: Option<usize>,
    pub offsets: Variants<Vec3>,
    pub mesh: Option<Entry>,
}

impl Model {
    pub fn load(job: &Job, install: &Install, entry: &Entry) -> Result<Self> {
        if entry.archive()?.is_some() {
            Self::of_archive(job, install, entry)
        } else if job.lookup.require(entry)?.format != lnk::NAME {
            Ok(Self::of_mesh(job, install, entry))
        } else if let Some(archive) = entry.container_file().filter(|_| is_inside(entry, "mod")) {
            Self::of_archive(job, install, archive)
        } else {
            Self::of_links(job, install, entry)
        }
    }

    fn of_archive(job: &Job, install: &Install, archive: &Entry) -> Result<Self> {
        let links = read_links(archive).in_file(archive)?;
        // Mods replace a MOD and rely on the base game's BON.
        let offsets = install.companion(job, "part offsets", &format!("{}.bon", archive.stem()));
        let offsets = offsets.filter(|file| job.tolerate(file.archive()).is_some());
        Ok(Self::linked(archive.stem(), &links, |part| {
            (archive.find_file(part), read_offsets(job, offsets.as_ref().and_then(|file| file.find_file(part))))
        }))
    }

    fn of_links(job: &Job, install: &Install, file: &Entry) -> Result<Self> {
        let companion = |kind, part: &str, extension: &str| {
            install.companion(job, kind, &format!("{}{part}.{extension}", file.stem()))
        };
        let links = parse(file, Lnk::read)?;
        Ok(Self::linked(file.stem(), &links, |part| {
            (companion("mesh", part, "fig"), read_offsets(job, companion("part offsets", part, "bon")))
        }))
    }

    fn of_mesh(job: &Job, install: &Install, file: &Entry) -> Self {
        let archive = file.container_file().filter(|_| is_inside(file, "mod"));
        let (name, offsets) = match archive {
            Some(_) => (file.name(), None),
            None => (file.stem(), install.companion(job, "part offsets", &format!("{}.bon", file.stem()))),
        };
        let (offsets, mesh) = (read_offsets(job, offsets), Some(file.clone()));
        let part = Part { name: name.to_owned(), key: text::fold(name), parent: None, offsets, mesh };
        Self::new(archive.unwrap_or(file).stem(), vec![part])
    }

    fn linked(name: &str, links: &Lnk, pieces: impl Fn(&str) -> (Option<Entry>, Variants<Vec3>)) -> Self {
        let names = Names::new(links.parts.iter().map(|link| link.name.as_str()));
        let parents: Vec<Option<usize>> =
            links.parts.iter().map(|link| names.find(&link.parent).filter(|_| !link.parent.is_empty())).collect();
        let (mut parts, mut numbers) = (Vec::new(), vec![0; parents.len()]);
        for (index, parent) in parents_first(&parents) {
            let name = links.parts[index].name.clone();
            let (mesh, offsets) = pieces(&name);
            numbers[index] = parts.len();
            // The game never uses the root's.
            let offsets = if links.parts[index].parent.is_empty() { Variants::default() } else { offsets };
            parts.push(Part {
                key: text::fold(&name),
                name,
                parent: parent.map(|parent| numbers[parent]),
                offsets,
                mesh,
            });
        }
        Self::new(name, parts)
    }

    fn new(name: &str, parts: Vec<Part>) -> Self {
        Self { name: text::fold(name), keys: parts.iter().map(|part| part.key.clone()).collect(), parts }
    }

    pub fn has(&self, key: &str) -> bool {
        self.keys.contains(key)
    }

    /// Creatures and people, whose MOD also holds everything they can wear.
    pub fn is_unit(&self) -> bool {
        self.name.starts_with("un")
    }

    /// Humans and orcs.
    pub fn is_person(&self) -> bool {
        ["unhu", "unor"].iter().any(|prefix| self.name.starts_with(prefix))
    }

    /// Whether a part only marks where a unit's blows land.
    pub fn is_marker(&self, key: &str) -> bool {
        self.is_unit() && key.starts_with("base")
    }
}

fn read_offsets(job: &Job, file: Option<Entry>) -> Variants<Vec3> {
    file.and_then(|file| job.tolerate(file.parse(bon::read))).unwrap_or_default()
}
