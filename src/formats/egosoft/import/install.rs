//! An X install as one tree: the game's catalogues, and its extensions over them.

use std::collections::HashSet;
use std::sync::Arc;

use super::extensions::{game_around, in_load_order, is_extension};
use crate::binary::text;
use crate::formats::egosoft::files::cat;
use crate::toolkit::Job;
use crate::vfs::{Entry, Overlay};

/// A `.pck` is XML in gzip.
const XML: [&str; 2] = ["xml", "pck"];

#[derive(Default)]
pub struct Install {
    /// What a path from the game's root leads to, the overriding layer first.
    game: Overlay,
    /// By folded folder name, in the order of loading.
    extensions: Vec<(String, Overlay)>,
    /// The file's own extension or game, and mods among the roots, for paths that give their folders another name.
    own: Overlay,
}

/// The catalogues of a folder, the overriding one first: substitutes, those for a game version, then by number.
pub fn catalogues(folder: &Entry) -> Vec<Entry> {
    let sorted = folder.tree().assets.keep(("catalogues", folder), || {
        let mut files = folder.crawl(0, cat::EXTENSIONS);
        files.retain(|file| !text::fold(file.stem()).ends_with("_sig"));
        files.sort_by_cached_key(rank);
        files.reverse();
        (Overlay(files), 4096)
    });
    sorted.0.clone()
}

fn rank(catalogue: &Entry) -> (bool, bool, usize, String) {
    let stem = text::fold(catalogue.stem());
    (stem.starts_with("subst_"), stem.starts_with("ext_v"), stem.len(), stem)
}

fn is_substitute(catalogue: &Entry) -> bool {
    catalogue.has_extension(cat::EXTENSIONS) && rank(catalogue).0
}

impl Install {
    pub fn around(job: &Job, file: &Entry) -> Arc<Self> {
        file.tree().assets.keep((file.parent(), &job.options.roots), || {
            // The game prefers catalogues to loose files; whoever converts a loose file means the loose ones.
            let is_packed = file.lineage().any(|outer| outer.has_extension(cat::EXTENSIONS));
            let layers = |folder: &Entry| {
                let mut layers = if folder.acts_as_folder() { catalogues(folder) } else { Vec::new() };
                layers.insert(if is_packed { layers.len() } else { 0 }, folder.clone());
                Overlay(layers)
            };
            let own = own_root(file);
            let (mods, given): (Vec<&Entry>, Vec<&Entry>) =
                job.options.roots.iter().partition(|root| is_extension(root));
            let own_mod = own.filter(|own| is_extension(own));
            let own_game = own_mod.map_or(own, game_around);
            let games: Vec<&Entry> = given.iter().copied().chain(own_game).collect();
            let folders = in_load_order(&games, &own_mod.into_iter().chain(mods.iter().copied()).collect::<Vec<_>>());
            let substitutes = folders.iter().rev().flat_map(catalogues).filter(is_substitute);
            let all = |folders: &[&Entry]| folders.iter().flat_map(|folder| layers(folder).0).collect::<Vec<_>>();
            // Substitutes override the game that they are installed in, but not what the user lays over it.
            let (early, late) = games.split_at(if own_game.is_some() { given.len() } else { 0 });
            let install = Self {
                game: Overlay(all(early).into_iter().chain(substitutes).chain(all(late)).collect()),
                extensions: folders.iter().map(|folder| (text::fold(folder.name()), layers(folder))).collect(),
                own: Overlay([all(own.as_slice()), all(&mods)].concat()),
            };
            (install, (folders.len() + 16) * 1024)
        })
    }

    /// A file by its path from the game's root.
    pub fn find(&self, path: &str) -> Option<Entry> {
        let path = text::fold(path).replace('\\', "/");
        let in_extension =
            path.trim_start_matches('/').strip_prefix("extensions/").and_then(|rest| rest.split_once('/'));
        let named = || {
            in_extension.and_then(|(name, rest)| {
                self.extensions.iter().filter(|own| own.0 == name).find_map(|own| own.1.find_file(rest))
            })
        };
        named()
            .or_else(|| self.game.find_file(&path))
            .or_else(|| self.own.find_file(in_extension.map_or(&path, |(_, rest)| rest)))
    }

    /// The first of a path's possible extensions that exists.
    pub fn find_as(&self, stem: &str, extensions: &[&str]) -> Option<Entry> {
        extensions.iter().find_map(|extension| self.find(&format!("{stem}.{extension}")))
    }

    /// An XML file and every extension's patch on it, in the order they apply.
    pub fn versions(&self, stem: &str) -> Vec<Entry> {
        let in_extension = text::fold(stem).trim_start_matches(['/', '\\']).starts_with("extensions");
        let base = if in_extension { self.find_as(stem, &XML) } else { find_xml(&self.game, stem) };
        distinct(base.into_iter().chain(self.patches(stem)).chain(find_xml(&self.own, stem)))
    }

    /// As [`Self::versions`], for a file that is at hand.
    pub fn versions_of(&self, file: &Entry) -> Vec<Entry> {
        let stored = file.parent().filter(|outer| outer.has_extension(&["pck", "gz"])).unwrap_or(file);
        let in_game = |holder: &Entry| self.game.0.contains(holder).then(String::new);
        let in_extension = |holder: &Entry| {
            self.extensions.iter().find(|own| own.1.0.contains(holder)).map(|own| format!("extensions/{}/", own.0))
        };
        let path = stored
            .lineage()
            .find_map(|holder| Some(in_game(holder).or_else(|| in_extension(holder))? + &stored.path_from(holder)?));
        let patches = path.iter().flat_map(|path| self.patches(text::split_extension(path).0));
        distinct([file.clone()].into_iter().chain(patches.filter(|patch| patch != stored)))
    }

    fn patches(&self, stem: &str) -> impl Iterator<Item = Entry> {
        self.extensions.iter().filter_map(move |(_, layers)| {
            find_xml(&Overlay(layers.0.iter().filter(|layer| !is_substitute(layer)).cloned().collect()), stem)
        })
    }

    /// The same folder in the other layers of the tree.
    pub fn twins(&self, folder: &Entry) -> Vec<Entry> {
        let layers = || self.own.0.iter().chain(&self.game.0);
        let path =
            folder.lineage().find(|root| layers().any(|layer| layer == *root)).and_then(|root| folder.path_from(root));
        path.iter()
            .flat_map(|path| layers().filter_map(move |layer| layer.find(path)))
            .filter(|twin| twin != folder)
            .collect()
    }
}

fn find_xml(layers: &Overlay, stem: &str) -> Option<Entry> {
    layers.0.iter().find_map(|layer| XML.iter().find_map(|extension| layer.find_file(&format!("{stem}.{extension}"))))
}

fn distinct(files: impl Iterator<Item = Entry>) -> Vec<Entry> {
    let mut seen = HashSet::new();
    files.filter(|file| seen.insert(file.id())).collect()
}

/// The folder of the extension or game that a file belongs to.
fn own_root(file: &Entry) -> Option<&Entry> {
    let outside = file.lineage().find(|outer| outer.has_extension(cat::EXTENSIONS)).unwrap_or(file);
    let is_root = |folder: &&Entry| {
        is_extension(folder)
            || ["libraries", "index/macros.xml", "index/components.xml"].iter().any(|path| folder.find(path).is_some())
            || !catalogues(folder).is_empty()
    };
    let holds_assets =
        || outside.ancestors().find(|folder| folder.name().eq_ignore_ascii_case("assets"))?.ancestors().next();
    let root = outside.ancestors().find(is_root).or_else(holds_assets)?;
    // An extension has an `extensions` folder of its own, for its patches on others.
    Some(game_around(root).filter(|outer| is_extension(outer)).unwrap_or(root))
}
