//! The records that are text or music.

use anyhow::Result;

use super::container::{Container, address};
use crate::binary::text;
use crate::formats::riot::files::kind;
use crate::formats::riot::files::srsc::Records;
use crate::vfs::Entry;

pub fn is_music(head: &[u8], form: &[u8]) -> bool {
    head.starts_with(b"RIFF") && head.get(8..).is_some_and(|rest| rest.starts_with(form))
}

pub fn string(record: &Entry) -> Result<String> {
    let (file, id) = Container::around(record)?;
    match address(record) {
        Some((kind::PLAIN, _)) => Ok(text::in_page(&record.bytes()?, file.code_page())),
        _ => file.generation.string(&file, id),
    }
}
