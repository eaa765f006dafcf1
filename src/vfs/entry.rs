//! The tree and its entries. They stand together, since an entry knows its tree and the tree opens entries.

use std::collections::HashSet;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError, Weak};

use anyhow::{Result, ensure};

use super::archive::Slot;
use super::{Archive, Cache, Trail, hash};
use crate::binary::pages::NamePage;
use crate::binary::text::CodePage;
use crate::binary::{Listing, Member, text};
use crate::error::plain_paths;

/// A cheap handle. Two entries are equal when they are the same place in the tree.
#[derive(Clone)]
pub struct Entry(pub(super) Arc<Node>);

pub(super) struct Node {
    pub(super) tree: Arc<Tree>,
    parent: Option<Entry>,
    id: u64,
    /// The path as the user typed it.
    shown: Option<Box<str>>,
    pub(super) place: Place,
    /// Keeps an archive that is in use from being parsed again when the cache drops it.
    pub(super) opened: Mutex<Weak<Archive>>,
}

#[derive(Clone)]
pub(super) enum Place {
    Disk { path: PathBuf, name: Box<str>, is_dir: bool, is_link: bool },
    Inside { archive: Arc<Archive>, slot: Slot },
}

impl Entry {
    pub(super) fn new(tree: &Arc<Tree>, parent: Option<&Self>, place: Place) -> Self {
        let id = match &place {
            Place::Disk { path, .. } => hash(path.as_os_str()),
            Place::Inside { slot, .. } => hash((parent, slot)),
        };
        Self(Arc::new(Node {
            tree: tree.clone(),
            parent: parent.cloned(),
            id,
            shown: None,
            place,
            opened: Mutex::default(),
        }))
    }

    pub(super) fn on_disk(tree: &Arc<Tree>, path: &Path) -> Result<Self> {
        let metadata = path.metadata()?;
        ensure!(metadata.is_dir() || metadata.is_file(), "it is neither a file nor a folder");
        let parent = path.parent().map(|parent| Self::on_disk(tree, parent)).transpose()?;
        let name = path.file_name().unwrap_or_default().to_string_lossy().into();
        let place = Place::Disk { path: path.to_owned(), name, is_dir: metadata.is_dir(), is_link: path.is_symlink() };
        Ok(Self::new(tree, parent.as_ref(), place))
    }

    pub(super) fn shown_as(&self, shown: &str) -> Self {
        let Node { tree, parent, id, place, .. } = &*self.0;
        tree.named.lock().unwrap_or_else(PoisonError::into_inner).insert(*id);
        Self(Arc::new(Node {
            tree: tree.clone(),
            parent: parent.clone(),
            id: *id,
            shown: Some(shown.into()),
            place: place.clone(),
            opened: Mutex::default(),
        }))
    }

    pub fn tree(&self) -> &Tree {
        &self.0.tree
    }

    pub fn id(&self) -> u64 {
        self.0.id
    }

    pub fn name(&self) -> &str {
        match &self.0.place {
            Place::Disk { name, .. } => name,
            Place::Inside { archive, slot } => archive.name(*slot),
        }
    }

    pub fn stem(&self) -> &str {
        text::split_extension(self.name()).0
    }

    /// In lower case.
    pub fn extension(&self) -> String {
        text::split_extension(self.name()).1.to_ascii_lowercase()
    }

    pub fn has_extension(&self, extensions: &[&str]) -> bool {
        let own = text::split_extension(self.name()).1;
        !self.is_dir() && extensions.iter().any(|extension| extension.eq_ignore_ascii_case(own))
    }

    /// The folder or archive that holds this entry.
    pub fn parent(&self) -> Option<&Self> {
        self.0.parent.as_ref()
    }

    /// This entry and everything that encloses it.
    pub fn lineage(&self) -> impl Iterator<Item = &Self> {
        std::iter::successors(Some(self), |entry| entry.parent())
    }

    /// The user named it, or a folder around it.
    pub(super) fn is_typed(&self) -> bool {
        self.lineage().any(|entry| entry.0.shown.is_some())
    }

    pub fn is_dir(&self) -> bool {
        matches!(self.0.place, Place::Disk { is_dir: true, .. } | Place::Inside { slot: Slot::Folder(_), .. })
    }

    pub fn is_link(&self) -> bool {
        matches!(self.0.place, Place::Disk { is_link: true, .. })
    }

    pub fn disk_path(&self) -> Option<&Path> {
        match &self.0.place {
            Place::Disk { path, .. } => Some(path),
            Place::Inside { .. } => None,
        }
    }

    /// The innermost archive around this entry.
    pub fn container(&self) -> Option<&Archive> {
        match &self.0.place {
            Place::Disk { .. } => None,
            Place::Inside { archive, .. } => Some(archive),
        }
    }

    /// The file of the innermost archive around this entry.
    pub fn container_file(&self) -> Option<&Self> {
        self.container().and_then(|_| self.lineage().skip(1).find(|entry| !entry.is_dir()))
    }

    pub fn member_number(&self) -> Option<usize> {
        if let Place::Inside { slot: Slot::Member(number), .. } = self.0.place { Some(number as usize) } else { None }
    }

    /// This entry's row in its archive.
    pub fn member(&self) -> Option<&Member> {
        match &self.0.place {
            Place::Inside { archive, slot: Slot::Member(index) } => archive.listing.members.get(*index as usize),
            _ => None,
        }
    }
}

impl PartialEq for Entry {
    fn eq(&self, other: &Self) -> bool {
        self.id() == other.id()
    }
}

impl Eq for Entry {}

impl Hash for Entry {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.id().hash(state);
    }
}

/// The path for messages: as the user typed it, else from the working folder, else whole.
impl fmt::Display for Entry {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let typed = self.is_typed();
        match (&self.0.shown, self.disk_path(), self.parent()) {
            (Some(shown), ..) => f.write_str(shown),
            (_, Some(path), _) if !typed => {
                let near = self.tree().working_folder.as_ref().and_then(|folder| path.strip_prefix(folder).ok());
                f.write_str(&plain_paths(&near.unwrap_or(path).to_string_lossy()))
            }
            (.., Some(parent)) => write!(f, "{parent}/{}", self.name()),
            (.., None) => f.write_str(self.name()),
        }
    }
}

const LISTING_CACHE_BYTES: u64 = 128 << 20;
const ASSET_CACHE_BYTES: u64 = 96 << 20;

/// What the tree needs to know from the formats and from the user.
#[derive(Clone)]
pub struct Settings {
    /// Lists a file if it is an archive.
    pub open: fn(&Entry) -> Result<Option<Listing>>,
    /// The archives of a folder that a game reads as one tree, the overriding one first.
    pub layers: fn(&Entry) -> Vec<Entry>,
    /// The user's code page for names and texts that do not state theirs.
    pub code_page: Option<CodePage>,
    pub name_page: NamePage,
    pub verify: bool,
    /// The output folder, which no listing shows.
    pub hidden: Option<PathBuf>,
    /// Note all that is learnt of the disk, so that a later run can tell whether it still holds.
    pub keeps_trail: bool,
}

pub struct Tree {
    pub settings: Settings,
    /// Parsed files, encoded textures and search indexes.
    pub assets: Cache,
    pub trail: Option<Trail>,
    pub(super) listings: Cache,
    /// Folders that hold far more than a game.
    pub(super) broad: Vec<PathBuf>,
    working_folder: Option<PathBuf>,
    /// The ids of the entries that the user named.
    named: Mutex<HashSet<u64>>,
    /// Hashes of the paths of all files read, so that none is overwritten.
    read: Mutex<HashSet<u64>>,
}

impl Tree {
    pub fn new(settings: Settings) -> Arc<Self> {
        let home = std::env::home_dir();
        let broad = [home.as_deref().and_then(Path::parent).map(Path::to_owned), home, Some(std::env::temp_dir())];
        Arc::new(Self {
            trail: settings.keeps_trail.then(Trail::default),
            settings,
            assets: Cache::new(ASSET_CACHE_BYTES),
            listings: Cache::new(LISTING_CACHE_BYTES),
            broad: broad.into_iter().flatten().filter_map(|path| path.canonicalize().ok()).collect(),
            working_folder: Path::new(".").canonicalize().ok(),
            read: Mutex::default(),
            named: Mutex::default(),
        })
    }

    /// Empties the caches.
    pub fn forget(&self) {
        self.assets.clear();
        self.listings.clear();
    }

    /// Another tree of the same settings, which sees the disk as it is now.
    pub fn fresh(&self) -> Arc<Self> {
        Self::new(self.settings.clone())
    }

    pub(super) fn was_named(&self, entry: &Entry) -> bool {
        self.named.lock().unwrap_or_else(PoisonError::into_inner).contains(&entry.id())
    }

    /// Whether this run has read the file at a canonical path.
    pub fn has_read(&self, path: &Path) -> bool {
        self.read.lock().unwrap_or_else(PoisonError::into_inner).contains(&hash(path))
    }

    pub(super) fn note_read(&self, path: &Path) {
        self.read.lock().unwrap_or_else(PoisonError::into_inner).insert(hash(path));
    }
}
