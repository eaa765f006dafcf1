//! Looking for companions: near the input, and never outside the folder searched.

use std::collections::{HashSet, VecDeque};
use std::path::Path;

use super::Entry;
use crate::binary::text;

/// How many folders up from an input a search may start.
const MOST_ANCESTORS: usize = 12;
/// How many files and folders one crawl may find.
const MOST_CRAWLED: usize = 100_000;

impl Entry {
    /// A disk's root, a home folder or the temporary folder, unless the user named it: then it is a game's.
    pub fn is_broad(&self) -> bool {
        let is_wide = |path: &Path| path.parent().is_none() || self.tree().broad.iter().any(|broad| broad == path);
        self.disk_path().is_some_and(is_wide) && !self.tree().was_named(self)
    }

    /// A folder, or a zip or 7z, which stands for one.
    pub fn acts_as_folder(&self) -> bool {
        self.is_dir() || self.archive().ok().flatten().is_some_and(|archive| archive.listing.ships_folder)
    }

    /// The innermost archive around this entry that a game itself reads. A zip that a mod was shipped in is none.
    pub fn game_archive(&self) -> Option<&Self> {
        self.container_file().filter(|archive| !archive.acts_as_folder())
    }

    /// The game would find it as a plain file or folder, once any zip around it was unpacked.
    pub fn is_loose(&self) -> bool {
        self.game_archive().is_none()
    }

    /// The folders and archives around this entry, nearest first, short of any broad one but its own folder.
    pub fn ancestors(&self) -> impl Iterator<Item = &Self> {
        let mut ended = false;
        self.lineage().skip(1).take(MOST_ANCESTORS).take_while(move |ancestor| {
            let broad = ancestor.is_broad();
            let own = self.lineage().find(|entry| entry.disk_path().is_some()).and_then(Self::parent) == Some(ancestor);
            let near = !ended && (own || !broad);
            ended |= broad;
            near
        })
    }

    /// Follows a path named in a game file. Neither `..` nor a link can lead it out of this folder.
    pub fn find(&self, path: &str) -> Option<Self> {
        let mut parts = Vec::new();
        for part in path.split(['/', '\\']) {
            match part {
                "" | "." => {}
                ".." => parts.truncate(parts.len().checked_sub(1)?),
                _ => parts.push(part),
            }
        }
        let step = |entry: Self, part: &&str| {
            entry.try_child(part).ok()?.or_else(|| entry.misread_child(part)).filter(|child| self.encloses_link(child))
        };
        parts.iter().try_fold(self.clone(), step).filter(|_| !parts.is_empty())
    }

    pub fn find_file(&self, path: &str) -> Option<Self> {
        self.find(path).filter(|entry| !entry.is_dir())
    }

    fn encloses_link(&self, entry: &Self) -> bool {
        let real = |entry: &Self| entry.disk_path()?.canonicalize().ok();
        !entry.is_link() || real(self).zip(real(entry)).is_some_and(|(root, target)| target.starts_with(root))
    }

    /// The file beside this one that has its stem and the given extension.
    pub fn namesake(&self, extension: &str) -> Option<Self> {
        let name = format!("{}.{extension}", self.stem());
        self.parent()?.try_child(&name).ok()?.filter(|entry| !entry.is_dir())
    }

    /// Files with one of `extensions`, at most `depth` folders down, shallow ones first.
    /// It enters neither archives nor linked folders, and nothing below a broad folder.
    pub fn crawl(&self, depth: usize, extensions: &[&str]) -> Vec<Self> {
        let (mut files, mut seen) = (Vec::new(), 0);
        let mut queue = VecDeque::from([(self.clone(), depth)]);
        while let Some((folder, depth)) = queue.pop_front().filter(|_| seen < MOST_CRAWLED) {
            let descends = depth > 0 && !folder.is_broad();
            for child in folder.children_of_kinds(extensions, descends) {
                seen += 1;
                if child.has_extension(extensions) {
                    files.push(child);
                } else if child.is_dir() && descends && !child.is_link() {
                    queue.push_back((child, depth - 1));
                }
            }
        }
        files
    }

    /// The path from `folder` down to this entry.
    pub fn path_from(&self, folder: &Self) -> Option<String> {
        let steps = self.lineage().position(|entry| entry == folder)?;
        let mut names: Vec<&str> = self.lineage().take(steps).map(Self::name).collect();
        names.reverse();
        Some(names.join("/"))
    }
}

/// Folders and archives read as one tree. The first that has a path gives it.
#[derive(Clone, Default, Hash)]
pub struct Overlay(pub Vec<Entry>);

impl Overlay {
    pub fn find(&self, path: &str) -> Option<Entry> {
        self.0.iter().find_map(|layer| layer.find(path))
    }

    pub fn find_file(&self, path: &str) -> Option<Entry> {
        self.0.iter().find_map(|layer| layer.find_file(path))
    }

    /// Crawls one folder of the merged tree, leaving out overridden files. Each comes with its folded path.
    pub fn crawl(&self, folder: &str, depth: usize, extensions: &[&str]) -> Vec<(String, Entry)> {
        let mut seen = HashSet::new();
        let files = self.0.iter().flat_map(|layer| {
            let files = layer.find(folder).map(|folder| folder.crawl(depth, extensions)).unwrap_or_default();
            files.into_iter().filter_map(|file| Some((text::fold(&file.path_from(layer)?), file)))
        });
        files.filter(|(path, _)| seen.insert(path.clone())).collect()
    }
}
