//! Folders and paths on disk.

use std::ffi::OsString;
use std::io;
use std::path::{Path, PathBuf};

use crate::binary::text;

pub(super) struct DiskChild {
    pub name: String,
    pub os_name: OsString,
    pub is_dir: bool,
    pub is_link: bool,
}

/// A folder's files and folders in name order, less the folder `hidden`, and the bytes that the list takes.
pub(super) fn list(folder: &Path, hidden: Option<&Path>) -> io::Result<(Vec<DiskChild>, usize)> {
    let mut children = Vec::new();
    for child in folder.read_dir()? {
        let child = child?;
        let is_link = child.file_type()?.is_symlink();
        let kind = if is_link { child.path().metadata().map(|target| target.file_type()) } else { child.file_type() };
        // Pipes, devices and dangling links are no game files, and reading one could block.
        let Some(kind) = kind.ok().filter(|kind| kind.is_dir() || kind.is_file()) else { continue };
        if !(kind.is_dir() && hidden == Some(&child.path())) {
            let os_name = child.file_name();
            children.push(DiskChild {
                name: os_name.to_string_lossy().into_owned(),
                os_name,
                is_dir: kind.is_dir(),
                is_link,
            });
        }
    }
    children.sort_unstable_by(|a, b| text::compare_folded(&a.name, &b.name).then_with(|| a.os_name.cmp(&b.os_name)));
    let bytes = children.iter().map(|child| size_of::<DiskChild>() + 32 + 2 * child.name.len()).sum();
    Ok((children, bytes))
}

/// The absolute form of a path that need not exist, with the links among its folders followed.
/// A link to a file keeps its own place, since that is where its companions are.
pub fn real_path(path: &Path) -> io::Result<PathBuf> {
    match (path.parent(), path.file_name()) {
        _ if path.as_os_str().is_empty() => Path::new(".").canonicalize(),
        (Some(parent), Some(name)) if path.is_symlink() && !path.is_dir() || !path.exists() => {
            Ok(real_path(parent)?.join(name))
        }
        _ => path.canonicalize(),
    }
}
