//! Paths as the user types them.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::Result;

use super::{Entry, Overlay, Tree, real_path};
use crate::error::{Fault, InFile};

impl Tree {
    /// Finds a path that the user typed. Below the part that exists on disk it may run through archives.
    pub fn resolve(self: &Arc<Self>, typed: &Path) -> Result<Entry> {
        let shown = typed.to_string_lossy();
        let forward = PathBuf::from(shown.replace('\\', "/"));
        let path = if typed.exists() || !shown.contains('\\') { typed } else { &forward };
        let on_disk = path.ancestors().find(|part| part.exists()).unwrap_or(Path::new(""));
        let mut entry = Entry::on_disk(self, &real_path(on_disk).in_file(&shown)?).in_file(&shown)?;
        let inside = path.strip_prefix(on_disk)?.to_string_lossy();
        let parts = parts(&inside);
        for (index, part) in parts.iter().enumerate() {
            if let Some(child) = entry.try_child(part)? {
                entry = child;
            } else if let Some(layered) = Overlay((self.settings.layers)(&entry)).find(&parts[index..].join("/")) {
                return Ok(layered);
            } else {
                return Err(not_found(&entry, part)).in_file(&shown);
            }
        }
        Ok(entry.shown_as(match shown.trim_end_matches(['/', '\\']) {
            "" => &shown,
            trimmed => trimmed,
        }))
    }
}

fn not_found(parent: &Entry, name: &str) -> Fault {
    if parent.disk_path().is_some() && parent.is_dir() {
        Fault::failed("no such file or folder")
    } else if parent.is_dir() || parent.is_archive() {
        Fault::failed(format!("{} has no entry {name}", parent.name()))
            .hint("`riptool list` shows what an archive holds")
    } else {
        Fault::failed(format!("{} is not an archive", parent.name()))
    }
}

impl Entry {
    /// The entry at a path below this one, or an error that says where the path ends.
    pub fn descend(&self, path: &str) -> Result<Self> {
        let step = |entry: Self, part: &str| {
            entry.try_child(part)?.ok_or_else(|| anyhow::Error::from(not_found(&entry, part)))
        };
        parts(path).into_iter().try_fold(self.clone(), step).in_file(format_args!("{self}/{path}"))
    }
}

fn parts(path: &str) -> Vec<&str> {
    path.split(['/', '\\']).filter(|part| !matches!(*part, "" | ".")).collect()
}
