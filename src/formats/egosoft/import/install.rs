//! An X install as one tree: the game's catalogues, and its extensions over them.

use std::sync::Arc;

use crate::binary::text;
use crate::formats::egosoft::files::cat;
use crate::toolkit::Job;
use crate::vfs::{Entry, Overlay};

#[derive(Default)]
pub struct Install {
    /// What a path from the game's root leads to, the overriding layer first.
    game: Overlay,
    /// By folded folder name, in the order of loading. The extension that the file belongs to is last.
    extensions: Vec<(String, Overlay)>,
    /// The file's own extension or game, for paths that give its folder another name.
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
    rank(catalogue).0
}

impl Install {
    pub fn around(job: &Job, file: &Entry) -> Arc<Self> {
        file.tree().assets.keep((file.parent(), &job.options.roots), || {
            // The game prefers catalogues to loose files; whoever converts a loose file means the loose ones.
            let is_packed = file.lineage().any(|outer| outer.has_extension(cat::EXTENSIONS));
            let layers = |folder: &Entry| {
                let mut layers = if folder.is_dir() { catalogues(folder) } else { Vec::new() };
                layers.insert(if is_packed { layers.len() } else { 0 }, folder.clone());
                Overlay(layers)
            };
            let own = own_root(file);
            let outer =
                own.and_then(|own| own.ancestors().next().filter(|folder| is_extensions(folder))?.ancestors().next());
            let games: Vec<&Entry> = job.options.roots.iter().chain(outer.or(own)).collect();
            let mut folders: Vec<Entry> = games
                .iter()
                .filter_map(|game| game.find("extensions")?.children().ok())
                .flatten()
                .filter(Entry::is_dir)
                .collect();
            folders.sort_by_key(|folder| Some(folder) == own);
            let substitutes = folders.iter().rev().flat_map(catalogues).filter(is_substitute);
            let given = job.options.roots.iter().flat_map(|root| layers(root).0);
            let install = Self {
                game: Overlay(
                    given.chain(substitutes).chain(outer.or(own).into_iter().flat_map(|game| layers(game).0)).collect(),
                ),
                extensions: folders.iter().map(|folder| (text::fold(folder.name()), layers(folder))).collect(),
                own: own.map(layers).unwrap_or_default(),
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

    /// The game's version of an XML file and every extension's patch on it, in the order they apply.
    pub fn versions(&self, stem: &str) -> Vec<Entry> {
        let find = |layers: &Overlay| {
            layers.0.iter().find_map(|layer| {
                ["xml", "pck"].iter().find_map(|extension| layer.find_file(&format!("{stem}.{extension}")))
            })
        };
        let all =
            [&self.game].into_iter().chain(self.extensions.iter().map(|extension| &extension.1)).chain([&self.own]);
        let mut files: Vec<Entry> = Vec::new();
        all.filter_map(find).for_each(|file| files.extend((!files.contains(&file)).then_some(file)));
        files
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

fn is_extensions(folder: &Entry) -> bool {
    folder.name().eq_ignore_ascii_case("extensions")
}

/// The folder of the extension or game that a file belongs to.
fn own_root(file: &Entry) -> Option<&Entry> {
    let outside = file.lineage().find(|outer| outer.has_extension(cat::EXTENSIONS)).unwrap_or(file);
    let is_root = |folder: &&Entry| {
        folder.parent().is_some_and(is_extensions)
            || folder.find("libraries").is_some()
            || !catalogues(folder).is_empty()
    };
    let holds_assets =
        || outside.ancestors().find(|folder| folder.name().eq_ignore_ascii_case("assets"))?.ancestors().next();
    outside.ancestors().find(is_root).or_else(holds_assets)
}
