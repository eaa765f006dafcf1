//! The install around a file, for what no reference leads to: clips that fit a model, and names.

use std::any::Any;
use std::collections::HashSet;
use std::sync::Arc;

use super::container::Container;
use crate::binary::text;
use crate::vfs::Entry;

/// How far below an install's folder a database may lie.
const DEPTH: usize = 4;

#[derive(Hash)]
pub struct Install<'a> {
    /// No path in a file leads above this folder.
    pub top: Entry,
    /// What is searched, and how deep: `top`, or only the file's folder where nothing shows that `top` is an install.
    searched: (Entry, usize),
    pub roots: &'a [Entry],
}

impl<'a> Install<'a> {
    /// Its folder is a given root around the file, else the nearest that looks like one, else two folders up.
    pub fn around(file: &Entry, roots: &'a [Entry]) -> Self {
        const MARKS: [&str; 4] = ["Common", "Levels", "Dragon.rfl", "Dragon.rrc"];
        let is_marked = |folder: &&Entry| MARKS.iter().any(|name| folder.find(name).is_some());
        let near = || file.ancestors().take(DEPTH + 1);
        let given = roots.iter().find(|root| file.path_from(root).is_some());
        let known = given.or_else(|| near().skip(2).find(is_marked));
        let top = known.or_else(|| near().take(3).last()).unwrap_or(file).clone();
        let searched = known.or_else(|| near().find(is_marked)).map(|folder| (folder.clone(), DEPTH));
        Self { top, searched: searched.unwrap_or_else(|| (file.parent().unwrap_or(file).clone(), 0)), roots }
    }

    /// The containers with an extension whose game has game-wide ids, in the order of their paths.
    pub fn containers(&self, extension: &str) -> Vec<Container> {
        let under = |(folder, depth): (&Entry, usize)| {
            let mut files = folder.crawl(depth, &[extension]);
            files.sort_by_cached_key(|file| file.path_from(folder).map(|path| text::fold(&path)));
            files
        };
        let folders =
            [(&self.searched.0, self.searched.1)].into_iter().chain(self.roots.iter().map(|root| (root, DEPTH)));
        let mut seen = HashSet::new();
        let files = folders.flat_map(under).filter(|file| seen.insert(file.id()));
        files.filter_map(|file| Container::of(&file).ok()).filter(|file| file.generation.has_global_ids()).collect()
    }

    /// An index of the install, made once while the cache holds it.
    pub fn index<T: Any + Send + Sync + Default>(&self, make: impl FnOnce(&Self) -> T) -> Arc<T> {
        self.top.tree().assets.keep((&self.searched, self.roots), || (make(self), 256 << 10))
    }
}
