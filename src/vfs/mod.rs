//! Folders and archives as one case-blind, lazily read tree.

mod archive;
#[path = "../binary/blob.rs"]
mod blob;
mod cache;
#[path = "../binary/checksum.rs"]
mod checksum;
mod content;
mod disk;
mod entry;
mod search;

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use anyhow::Result;

pub use archive::{Archive, Listing, Member, Unpack};
pub use blob::{Blob, BlobReader};
pub use cache::{Cache, hash};
pub use checksum::Checksum;
pub use disk::real_path;
pub use entry::Entry;
pub use search::Overlay;

use crate::binary::text::CodePage;
use crate::error::{Fault, InFile};

const LISTING_CACHE_BYTES: u64 = 128 << 20;
const ASSET_CACHE_BYTES: u64 = 96 << 20;

/// What the tree needs to know from the formats and from the user.
pub struct Settings {
    /// Lists a file if it is an archive.
    pub open: fn(&Entry) -> Result<Option<Listing>>,
    /// The archives of a folder that a game reads as one tree, the overriding one first.
    pub layers: fn(&Entry) -> Vec<Entry>,
    /// The code page of games that use the system's.
    pub code_page: CodePage,
    pub verify: bool,
    /// The output folder, which no listing shows.
    pub hidden: Option<PathBuf>,
}

pub struct Tree {
    pub settings: Settings,
    /// Parsed files, encoded textures and search indexes.
    pub assets: Cache,
    listings: Cache,
    /// Folders that hold far more than a game.
    broad: Vec<PathBuf>,
    working_folder: Option<PathBuf>,
    /// Hashes of the paths of all files read, so that none is overwritten.
    read: Mutex<HashSet<u64>>,
}

impl Tree {
    pub fn new(settings: Settings) -> Arc<Self> {
        let home = std::env::home_dir();
        let broad = [home.as_deref().and_then(Path::parent).map(Path::to_owned), home, Some(std::env::temp_dir())];
        Arc::new(Self {
            settings,
            assets: Cache::new(ASSET_CACHE_BYTES),
            listings: Cache::new(LISTING_CACHE_BYTES),
            broad: broad.into_iter().flatten().filter_map(|path| path.canonicalize().ok()).collect(),
            working_folder: Path::new(".").canonicalize().ok(),
            read: Mutex::default(),
        })
    }

    /// Finds a path that the user typed. Below the part that exists on disk it may run through archives.
    pub fn resolve(self: &Arc<Self>, typed: &Path) -> Result<Entry> {
        let shown = typed.to_string_lossy();
        let forward = PathBuf::from(shown.replace('\\', "/"));
        let path = if typed.exists() || !shown.contains('\\') { typed } else { &forward };
        let on_disk = path.ancestors().find(|part| part.exists()).unwrap_or(Path::new(""));
        let mut entry = Entry::on_disk(self, &real_path(on_disk).in_file(&shown)?).in_file(&shown)?;
        let inside = path.strip_prefix(on_disk)?.to_string_lossy();
        let parts: Vec<&str> = inside.split(['/', '\\']).filter(|part| !matches!(*part, "" | ".")).collect();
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

    /// Whether this run has read the file at a canonical path.
    pub fn has_read(&self, path: &Path) -> bool {
        self.read.lock().unwrap_or_else(PoisonError::into_inner).contains(&hash(path))
    }

    fn note_read(&self, path: &Path) {
        self.read.lock().unwrap_or_else(PoisonError::into_inner).insert(hash(path));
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
