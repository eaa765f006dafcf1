//! Telling what a file is.

use anyhow::Result;

use super::families::HOSTS;
use super::foreign::{Foreign, is_pointer};
use super::{all, named};
use crate::binary::Listing;
use crate::error::{Fault, InFile};
use crate::formats::standard::{GLTF, TEXT, is_script};
use crate::toolkit::{Companion, Format, Job, Lookup, Options, Probe};
use crate::vfs::Entry;

/// A file of a known format. A gzip wrapper is already taken off.
#[derive(Clone)]
pub struct Known {
    pub entry: Entry,
    pub format: &'static Format,
    pub version: Option<String>,
}

pub fn identify(entry: &Entry) -> Result<Option<Known>> {
    if entry.is_dir() {
        return Ok(None);
    }
    let _held = entry.hold();
    let probe = Probe::of(entry)?;
    match all().find(|format| !is_pointer(&probe.head) && (format.probe)(&probe)) {
        Some(format) if format.wraps => identify(&entry.unwrapped()?),
        format => Ok(format.map(|format| Known { entry: entry.clone(), format, version: (format.version)(&probe) })),
    }
}

/// Identifies a file that the user named. An unknown one is an error that says what was expected.
pub fn require(entry: &Entry) -> Result<Known> {
    let unknown = || match entry.is_dir() {
        true => Fault::failed("it is a folder").hint("name a file in it, or convert it to a folder"),
        false => Foreign::fault(entry),
    };
    identify(entry)?.ok_or_else(unknown).in_file(entry)
}

/// As [`require`], where glTF is welcome too.
pub fn require_or_gltf(entry: &Entry) -> Result<Known> {
    gltf(entry).map_or_else(|| require(entry), Ok)
}

pub fn gltf(entry: &Entry) -> Option<Known> {
    let probe = Probe::of(entry).ok().filter(|probe| !is_pointer(&probe.head) && (GLTF.probe)(probe))?;
    Some(Known { entry: probe.entry, format: &GLTF, version: None })
}

/// A script on disk. It needs no conversion, so [`identify`] does not know it.
pub fn loose_script(entry: &Entry) -> Option<Known> {
    Probe::of(entry).ok().filter(is_script).map(|probe| Known { entry: probe.entry, format: &TEXT, version: None })
}

/// Lists a file if it is an archive. This is how the tree learns of formats.
pub fn open(entry: &Entry) -> Result<Option<Listing>> {
    let _held = entry.hold();
    let probe = Probe::of(entry)?;
    all().find_map(|format| format.open.filter(|_| (format.probe)(&probe))).map(|open| open(entry)).transpose()
}

impl Known {
    pub(super) fn companion(&self) -> Companion {
        Companion {
            entry: self.entry.clone(),
            format: self.format.name,
            title: self.format.title,
            picture: self.format.image,
        }
    }
}

struct Registry;

impl Lookup for Registry {
    fn identify(&self, entry: &Entry) -> Result<Option<Companion>> {
        Ok(identify(entry)?.as_ref().map(Known::companion))
    }

    fn require(&self, entry: &Entry) -> Result<Companion> {
        Ok(require(entry)?.companion())
    }

    fn title(&self, name: &str) -> &'static str {
        named(name).map_or("", |format| format.title)
    }
}

/// A job that can identify the files of every family.
pub fn job(options: &Options) -> Job<'_> {
    Job::new(options, &Registry, &HOSTS)
}
