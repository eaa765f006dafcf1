//! A TIK with its includes, for the map that the user chose.

use anyhow::Result;

use super::install::Install;
use super::preprocessor::Preprocessor;
use crate::error::InFile;
use crate::formats::mohaa::files::tik::{Parser, Script, Tik};
use crate::formats::mohaa::options::Options;
use crate::toolkit::{Job, Probe};
use crate::vfs::Entry;

/// The map name under which the game's own tools load models.
const TOOL_MAP: &str = "utils";

pub fn starts_with_tiki(probe: &Probe) -> bool {
    let says_tiki = |bytes: &[u8]| {
        Script::read(bytes)
            .is_ok_and(|script| script.0.first().is_some_and(|line| line[0].eq_ignore_ascii_case("tiki")))
    };
    // Comments may fill the whole head.
    probe.starts(b"TIKI") && says_tiki(&probe.head)
        || probe.named(&["tik", "tiki"]) && probe.entry.bytes().is_ok_and(|bytes| says_tiki(&bytes))
}

pub fn load(job: &Job, install: &Install, file: &Entry) -> Result<Tik> {
    let mut source = Preprocessor::new(install, file)?;
    let options = job.options.game::<Options>();
    let map = options.cases.iter().rfind(|(key, _)| key.eq_ignore_ascii_case("map")).map_or(TOOL_MAP, |(_, map)| map);
    let tik = Parser { source: &mut source, map: Some(map), tik: Tik::default() }.run().in_file(file)?;
    source.included.iter().for_each(|file| job.found(file));
    source.missing.iter().for_each(|path| job.missing("include", path));
    Ok(tik)
}
