//! The texts in RES archives. They have no extension and no marker of their code page.

use anyhow::Result;

use super::entries::code_page;
use crate::binary::text;
use crate::toolkit::Probe;
use crate::vfs::Entry;

/// The community's tools unpack `texts.res` to `texts_res`.
pub fn is_unpacked(probe: &Probe) -> bool {
    probe.entry.parent().is_some_and(|folder| folder.name().to_lowercase().ends_with("_res"))
}

pub fn read(entry: &Entry) -> Result<String> {
    Ok(text::document(&entry.bytes()?, code_page(entry)))
}
