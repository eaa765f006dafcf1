//! Telling what a file is.

use anyhow::Result;

use super::common::gzip;
use super::{Format, Probe, all};
use crate::error::{Fault, InFile};
use crate::vfs::{Entry, Listing};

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
    let probe = Probe::of(entry)?;
    match all().find(|format| (format.probe)(&probe)) {
        Some(format) if format.is(&gzip::FORMAT) => identify(&entry.unwrapped()?),
        format => Ok(format.map(|format| Known { entry: entry.clone(), format, version: (format.version)(&probe) })),
    }
}

/// Identifies a file that the user named. An unknown one is an error that says what was expected.
pub fn require(entry: &Entry) -> Result<Known> {
    identify(entry)?.ok_or_else(|| unknown(entry)).in_file(entry)
}

pub fn unknown(entry: &Entry) -> Fault {
    if entry.is_dir() {
        return Fault::failed("it is a folder").hint("name a file in it, or convert it to a folder");
    }
    let claimants = all().filter(|format| entry.has_extension(format.extensions));
    let expected: Vec<String> = claimants.map(|format| format!("{} ({})", format.title, format.signature)).collect();
    let found = match entry.head(8).unwrap_or_default().as_slice() {
        [] => "the file is empty".to_owned(),
        head => format!("it starts with \"{}\"", head.escape_ascii()),
    };
    match expected.as_slice() {
        [] => Fault::unsupported(format!("unknown format: {found}")).hint("`riptool formats` lists what riptool reads"),
        _ => Fault::unsupported(format!("damaged, or another program's .{} file: {found}", entry.extension()))
            .hint(format!("expected {}", expected.join(" or "))),
    }
}

/// Lists a file if it is an archive. This is how the tree learns of formats.
pub fn open(entry: &Entry) -> Result<Option<Listing>> {
    let probe = Probe::of(entry)?;
    all().find_map(|format| format.open.filter(|_| (format.probe)(&probe))).map(|open| open(entry)).transpose()
}
