//! A file or folder in the tree, and the way from it to its children.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError, Weak};

use anyhow::{Result, ensure};

use super::archive::{Child, Slot};
use super::disk::{self, DiskChild};
use super::{Archive, Member, Tree, hash};
use crate::binary::{limits, text};
use crate::error::InFile;

/// A cheap handle. Two entries are equal when they are the same place in the tree.
#[derive(Clone)]
pub struct Entry(Arc<Node>);

struct Node {
    tree: Arc<Tree>,
    parent: Option<Entry>,
    name: String,
    id: u64,
    /// The path as the user typed it.
    shown: Option<String>,
    place: Place,
    /// Keeps an archive that is in use from being parsed again when the cache drops it.
    opened: Mutex<Weak<Archive>>,
}

#[derive(Clone)]
enum Place {
    Disk { path: PathBuf, is_dir: bool, is_link: bool },
    Inside { archive: Arc<Archive>, slot: Slot },
}

impl Entry {
    fn new(tree: &Arc<Tree>, parent: Option<&Self>, name: String, place: Place) -> Self {
        let id = match &place {
            Place::Disk { path, .. } => hash(path),
            Place::Inside { slot, .. } => hash((parent, slot)),
        };
        Self(Arc::new(Node {
            tree: tree.clone(),
            parent: parent.cloned(),
            name,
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
        let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        let place = Place::Disk { path: path.to_owned(), is_dir: metadata.is_dir(), is_link: path.is_symlink() };
        Ok(Self::new(tree, parent.as_ref(), name, place))
    }

    pub(super) fn shown_as(&self, shown: &str) -> Self {
        let Node { tree, parent, name, id, place, .. } = &*self.0;
        Self(Arc::new(Node {
            tree: tree.clone(),
            parent: parent.clone(),
            name: name.clone(),
            id: *id,
            shown: Some(shown.to_owned()),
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
        &self.0.name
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

    /// This entry's row in its archive.
    pub fn member(&self) -> Option<&Member> {
        match &self.0.place {
            Place::Inside { archive, slot: Slot::Member(index) } => archive.listing.members.get(*index as usize),
            _ => None,
        }
    }

    /// This file opened as an archive, if it is one.
    pub fn archive(&self) -> Result<Option<Arc<Archive>>> {
        if self.is_dir() {
            return Ok(None);
        }
        let opened = || self.0.opened.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(archive) = opened().upgrade() {
            return Ok(Some(archive));
        }
        let archive = self.tree().listings.get(self, || {
            let archive = self.open().in_file(self)?;
            let bytes = archive.as_ref().map_or(0, Archive::held_bytes);
            Ok((archive.map(Arc::new), bytes))
        })?;
        Ok(Option::clone(&archive).inspect(|archive| *opened() = Arc::downgrade(archive)))
    }

    fn open(&self) -> Result<Option<Archive>> {
        let Some(listing) = (self.tree().settings.open)(self)? else { return Ok(None) };
        if let Some(outer) = self.container() {
            limits::ARCHIVE_DEPTH.check(outer.depth + 1)?;
            limits::ARCHIVE_EXPANSION.check(outer.expansion as u64)?;
        }
        Ok(Some(Archive::new(listing, self.container())))
    }

    pub fn is_archive(&self) -> bool {
        matches!(self.archive(), Ok(Some(_)))
    }

    /// The children of a folder or archive in name order; a plain file has none.
    pub fn children(&self) -> Result<Vec<Self>> {
        self.select(|_| Ordering::Equal)
    }

    /// The children whose names start with `prefix`, whatever their case.
    pub fn children_from(&self, prefix: &str) -> Vec<Self> {
        let prefix = text::fold(prefix);
        let order = |name: &str| match text::fold(name) {
            name if name.starts_with(&prefix) => Ordering::Equal,
            name => name.cmp(&prefix),
        };
        self.select(order).unwrap_or_default()
    }

    /// The child of this name; one in the same letter case goes first.
    pub(super) fn try_child(&self, name: &str) -> Result<Option<Self>> {
        let found = self.select(|child| text::compare_folded(child, name))?;
        Ok(found.iter().find(|child| child.name() == name).or(found.first()).cloned())
    }

    /// The run of children that `order` calls equal.
    fn select(&self, order: impl Fn(&str) -> Ordering) -> Result<Vec<Self>> {
        let (archive, folder) = match &self.0.place {
            Place::Disk { path, is_dir: true, .. } => {
                let hidden = self.tree().settings.hidden.as_deref();
                let listing = self.tree().listings.get(self, || disk::list(path, hidden).in_file(self))?;
                let child = |DiskChild { name, os_name, is_dir, is_link }: &DiskChild| {
                    let place = Place::Disk { path: path.join(os_name), is_dir: *is_dir, is_link: *is_link };
                    Self::new(&self.0.tree, Some(self), name.clone(), place)
                };
                return Ok(equal_run(&listing, |child| order(&child.name)).iter().map(child).collect());
            }
            Place::Inside { archive, slot: Slot::Folder(folder) } => (archive.clone(), *folder as usize),
            _ => match self.archive()? {
                Some(archive) => (archive, 0),
                None => return Ok(Vec::new()),
            },
        };
        let child = |Child { name, slot }: &Child| {
            Self::new(
                &self.0.tree,
                Some(self),
                name.to_string(),
                Place::Inside { archive: archive.clone(), slot: *slot },
            )
        };
        Ok(equal_run(&archive.folders[folder], |child| order(&child.name)).iter().map(child).collect())
    }
}

fn equal_run<T>(sorted: &[T], order: impl Fn(&T) -> Ordering) -> &[T] {
    let rest = &sorted[sorted.partition_point(|item| order(item).is_lt())..];
    &rest[..rest.iter().take_while(|item| order(item).is_eq()).count()]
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
        let typed = self.lineage().any(|entry| entry.0.shown.is_some());
        match (&self.0.shown, self.disk_path(), self.parent()) {
            (Some(shown), ..) => f.write_str(shown),
            (_, Some(path), _) if !typed => {
                let near = self.tree().working_folder.as_ref().and_then(|folder| path.strip_prefix(folder).ok());
                f.write_str(near.unwrap_or(path).to_string_lossy().trim_start_matches(r"\\?\"))
            }
            (.., Some(parent)) => write!(f, "{parent}/{}", self.name()),
            (.., None) => f.write_str(self.name()),
        }
    }
}
