//! The records that are text or music.

use anyhow::Result;

use super::container::{Container, address};
use crate::formats::riot::files::kind;
use crate::formats::riot::files::records::latin1;
use crate::vfs::Entry;

pub fn is_music(head: &[u8], form: &[u8]) -> bool {
    head.starts_with(b"RIFF") && head.get(8..).is_some_and(|rest| rest.starts_with(form))
}

pub fn string(record: &Entry) -> Result<String> {
    match address(record) {
        Some((kind::PLAIN, _)) => Ok(latin1(&record.bytes()?)),
        _ => Container::around(record).and_then(|(file, id)| file.generation.string(&file, id)),
    }
}
