//! What the place of a file says of it.

use crate::binary::text::CodePage;
use crate::vfs::Entry;

pub fn code_page(entry: &Entry) -> CodePage {
    entry.tree().settings.code_page.unwrap_or(encoding_rs::WINDOWS_1251)
}

/// Whether an entry is a member of an archive with this extension.
pub fn is_inside(entry: &Entry, extension: &str) -> bool {
    entry.container_file().is_some_and(|archive| archive.has_extension(&[extension]))
}

/// A parser that needs the code page, run on a file.
pub fn parse<T>(entry: &Entry, read: fn(&[u8], CodePage) -> anyhow::Result<T>) -> anyhow::Result<T> {
    entry.parse(|bytes| read(bytes, code_page(entry)))
}
