//! The way from a folder or archive to what it holds.

use std::cmp::Ordering;
use std::sync::{Arc, PoisonError};

use anyhow::Result;

use super::archive::Slot;
use super::disk::DiskChild;
use super::entry::Place;
use super::trail::Question;
use super::{Archive, Entry, disk};
use crate::binary::{limits, text};
use crate::error::InFile;

impl Entry {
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
        self.select(|_| Ordering::Equal, || Question::All)
    }

    /// The children that have one of these extensions and, if asked for, all folders.
    pub fn children_of_kinds(&self, extensions: &[&str], folders: bool) -> Vec<Self> {
        let question = Question::Kinds(extensions.iter().map(|&extension| extension.to_owned()).collect(), folders);
        let mut children = self.select(|_| Ordering::Equal, || question.clone()).unwrap_or_default();
        children.retain(|child| question.admits(child.name(), child.is_dir()));
        children
    }

    /// The children whose names start with `prefix`, whatever their case.
    pub fn children_from(&self, prefix: &str) -> Vec<Self> {
        let prefix = text::fold(prefix);
        let order = |name: &str| match text::fold(name) {
            name if name.starts_with(&prefix) => Ordering::Equal,
            name => name.cmp(&prefix),
        };
        self.select(order, || Question::All).unwrap_or_default()
    }

    /// The child of this name; one in the same letter case goes first.
    pub(super) fn try_child(&self, name: &str) -> Result<Option<Self>> {
        let found = self.select(|child| text::compare_folded(child, name), || Question::Named(name.to_owned()))?;
        Ok(found.iter().find(|child| child.name() == name).or(found.first()).cloned())
    }

    /// The run of children that `order` calls equal.
    fn select(&self, order: impl Fn(&str) -> Ordering, question: impl FnOnce() -> Question) -> Result<Vec<Self>> {
        let (archive, folder) = match &self.0.place {
            Place::Disk { path, is_dir: true, .. } => {
                let hidden = self.tree().settings.hidden.as_deref();
                let listing = self.tree().listings.get(self, || disk::list(path, hidden).in_file(self))?;
                if let Some(trail) = &self.tree().trail {
                    trail.note_question(
                        self.id(),
                        path,
                        if self.is_typed() { Question::All } else { question() },
                        &listing,
                    );
                }
                let child = |DiskChild { name, os_name, is_dir, is_link }: &DiskChild| {
                    let place = Place::Disk {
                        path: path.join(os_name),
                        name: name.as_str().into(),
                        is_dir: *is_dir,
                        is_link: *is_link,
                    };
                    Self::new(&self.0.tree, Some(self), place)
                };
                return Ok(equal_run(&listing, |child| order(&child.name)).iter().map(child).collect());
            }
            Place::Inside { archive, slot: Slot::Folder(folder) } => (archive.clone(), *folder as usize),
            _ => match self.archive()? {
                Some(archive) => (archive, 0),
                None => return Ok(Vec::new()),
            },
        };
        let child =
            |&slot: &Slot| Self::new(&self.0.tree, Some(self), Place::Inside { archive: archive.clone(), slot });
        Ok(equal_run(&archive.folders[folder], |&slot| order(archive.name(slot))).iter().map(child).collect())
    }
}

fn equal_run<T>(sorted: &[T], order: impl Fn(&T) -> Ordering) -> &[T] {
    let rest = &sorted[sorted.partition_point(|item| order(item).is_lt())..];
    &rest[..rest.iter().take_while(|item| order(item).is_eq()).count()]
}
