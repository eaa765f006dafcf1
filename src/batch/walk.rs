//! The step from a folder or archive to what it holds, with filters, merged layers and links seen to.

use std::collections::HashMap;

use anyhow::Result;
use globset::GlobSet;

use super::{Log, Record, Status};
use crate::binary::text;
use crate::registry::Known;
use crate::vfs::Entry;

/// Globs over the path from the input, or over the name alone.
#[derive(Clone, Default)]
pub struct Filter {
    pub include: Option<GlobSet>,
    pub exclude: Option<GlobSet>,
}

#[derive(Clone)]
pub struct Item {
    pub entry: Entry,
    /// From the input; empty for the input itself.
    pub path: Box<str>,
    /// The output stem that its archive's format gives it.
    pub stem: Option<Box<str>>,
    /// It, or something around it, passes `--include`. A folder that does not may still hold what does.
    pub included: bool,
    /// The user named it.
    pub named: bool,
    /// Folders of the same path in overridden layers.
    below: Vec<Entry>,
}

impl Item {
    pub fn record(&self, status: Status) -> Record {
        Record { named: self.named, ..Record::new(&self.path, &self.entry, status) }
    }
}

pub struct Walk<'a> {
    pub inputs: Vec<Entry>,
    /// The inputs are taken as the entries of one folder. Else there is one, and it stands for the output itself.
    pub several: bool,
    pub filter: Filter,
    /// Read the PK3s or catalogues of a folder as the one tree that the game sees.
    pub merge: bool,
    pub log: Log<'a>,
}

impl Walk<'_> {
    pub fn roots(&self) -> Vec<Item> {
        let root = |input: &Entry| {
            let included = self
                .filter
                .include
                .as_ref()
                .is_none_or(|globs| (self.several || !input.is_dir()) && globs.is_match(text::fold(input.name())));
            let path = if self.several { input.name().into() } else { Box::default() };
            Item { entry: input.clone(), path, stem: None, included, named: true, below: Vec::new() }
        };
        let roots = self.inputs.iter().map(root).collect();
        if self.several {
            self.admitted(roots)
        } else {
            self.log.found(1);
            roots
        }
    }

    /// Records an item that `--include` leaves out.
    pub fn pass_over(&self, item: &Item) {
        self.log.add(item.record(Status::Skipped).because("not matched by --include"));
    }

    /// The children of a folder or archive. `record` is the item's own, and is logged here.
    pub fn children(&self, item: &Item, record: Record) -> Vec<Item> {
        self.enter(item, record, || self.layered_children(item))
    }

    /// As [`Self::children`], for an archive whose format may say what its assets are.
    pub fn assets(&self, item: &Item, known: &Known, record: Record) -> Vec<Item> {
        self.enter(item, record.of_format(known), || match known.contents() {
            Some(assets) => Ok(assets?
                .into_iter()
                .map(|(stem, entry)| Item { stem: Some(stem.into()), ..self.child(item, &known.entry, entry) })
                .collect()),
            None if self.merge && known.entry == item.entry && item.entry.acts_as_folder() => {
                self.layered_children(item)
            }
            None => {
                Ok(known.entry.children()?.into_iter().map(|entry| self.child(item, &known.entry, entry)).collect())
            }
        })
    }

    fn enter(&self, item: &Item, record: Record, list: impl FnOnce() -> Result<Vec<Item>>) -> Vec<Item> {
        let mut children = Vec::new();
        self.log.add(record.attempt(|record| {
            children = list()?;
            record.warnings.extend(item.entry.archive()?.iter().flat_map(|archive| archive.listing.faults.clone()));
            Ok(())
        }));
        self.admitted(children)
    }

    fn admitted(&self, mut children: Vec<Item>) -> Vec<Item> {
        self.log.found(children.len());
        children.retain_mut(|child| {
            let names = [Some(&*child.path), Some(child.entry.name()), child.stem.as_deref()];
            let matches = |globs: &Option<GlobSet>| {
                globs.as_ref().is_some_and(|globs| names.iter().flatten().any(|name| globs.is_match(text::fold(name))))
            };
            child.included |= matches(&self.filter.include);
            let obstacle = if matches(&self.filter.exclude) {
                Some("matched by --exclude")
            } else if child.named {
                None
            } else if is_system_folder(&child.entry) {
                Some("a folder of the system")
            } else {
                self.link_obstacle(&child.entry)
            };
            obstacle.inspect(|reason| self.log.add(child.record(Status::Skipped).because(*reason))).is_none()
        });
        children
    }

    pub fn child(&self, parent: &Item, holder: &Entry, entry: Entry) -> Item {
        let name = entry.path_from(holder).unwrap_or_else(|| entry.name().to_owned());
        let path = if parent.path.is_empty() { name } else { [&parent.path, "/", &name].concat() };
        Item { entry, path: path.into(), stem: None, included: parent.included, named: false, below: Vec::new() }
    }

    fn layered_children(&self, item: &Item) -> Result<Vec<Item>> {
        let folder = &item.entry;
        let packs = if self.merge && folder.is_loose() && folder.acts_as_folder() {
            (folder.tree().settings.layers)(folder)
        } else {
            Vec::new()
        };
        // Sifted first, so that a list of 100,000 items is made at its size.
        let mut own = folder.children()?;
        own.retain(|child| !packs.contains(child));
        let mut children: Vec<Item> = own.into_iter().map(|child| self.child(item, folder, child)).collect();
        if packs.is_empty() && item.below.is_empty() {
            return Ok(children);
        }
        let key = |entry: &Entry| (text::fold(entry.name()), entry.is_dir());
        let mut numbers: HashMap<(String, bool), usize> =
            children.iter().enumerate().map(|(number, child)| (key(&child.entry), number)).collect();
        for (layer, is_pack) in
            packs.iter().map(|pack| (pack, true)).chain(item.below.iter().map(|below| (below, false)))
        {
            let mut entries = Vec::new();
            let own = self.child(item, folder, layer.clone());
            let record = own.record(Status::Opened).attempt(|_| layer.children().map(|found| entries = found));
            if is_pack {
                self.log.found(1);
                self.log.add(record);
            }
            for entry in entries {
                match numbers.get(&key(&entry)) {
                    Some(&number) => children[number].below.extend(entry.is_dir().then_some(entry)),
                    None => {
                        numbers.insert(key(&entry), children.len());
                        children.push(self.child(item, layer, entry));
                    }
                }
            }
        }
        Ok(children)
    }

    /// Why a folder that a link leads to is not entered.
    fn link_obstacle(&self, folder: &Entry) -> Option<&'static str> {
        if !folder.is_dir() || !folder.lineage().any(Entry::is_link) {
            return None;
        }
        let real = |entry: &Entry| entry.disk_path()?.canonicalize().ok();
        let target = real(folder)?;
        if folder.tree().settings.hidden.as_ref().is_some_and(|output| target.starts_with(output)) {
            Some("it leads into the output folder")
        } else if self.inputs.iter().filter_map(real).any(|input| target.starts_with(input)) {
            Some("it is a link to another folder of the input")
        } else {
            let loops = folder.lineage().skip(1).filter_map(real).any(|outer| outer.starts_with(&target));
            loops.then_some("it is a link to a folder around it")
        }
    }
}

/// What Windows keeps at the root of a drive, and lets nobody read.
fn is_system_folder(entry: &Entry) -> bool {
    entry.is_dir()
        && ["System Volume Information", "$RECYCLE.BIN"].iter().any(|name| entry.name().eq_ignore_ascii_case(name))
}
