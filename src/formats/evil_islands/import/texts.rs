//! The texts in RES archives. They have no extension and no marker of their code page.

use anyhow::Result;

use super::entries::code_page;
use super::install::is_unpacked_archive;
use crate::binary::text;
use crate::toolkit::Probe;
use crate::vfs::Entry;

pub fn is_unpacked(probe: &Probe) -> bool {
    probe.entry.parent().is_some_and(is_unpacked_archive)
}

pub fn read(entry: &Entry) -> Result<String> {
    Ok(text::document(&entry.bytes()?, code_page(entry)))
}
