//! An install as one tree: loose files over paks, later paks over earlier, an expansion over `main`.

use std::collections::HashSet;
use std::sync::Arc;

use crate::binary::text;
use crate::toolkit::Job;
use crate::vfs::{Entry, Overlay, hash};

/// How many of the folders above a file that look like an install's root are taken as one.
const MOST_ROOTS: usize = 2;
/// How many folders down `models` is searched.
pub const MODELS_DEPTH: usize = 8;

#[derive(Default)]
pub struct Install {
    pub tree: Overlay,
    /// Equal for files of the same install.
    pub id: u64,
}

/// The paks of a folder, the overriding one first.
pub fn paks(folder: &Entry) -> Vec<Entry> {
    let paks = folder
        .tree()
        .assets
        .keep(("paks", folder), || (Overlay(folder.crawl(0, &["pk3"]).into_iter().rev().collect()), 4096));
    paks.0.clone()
}

impl Install {
    pub fn around(job: &Job, file: &Entry) -> Arc<Self> {
        file.tree().assets.keep((file.parent(), &job.options.roots), || {
            let has_paks = |folder: &Entry| folder.disk_path().is_some() && !paks(folder).is_empty();
            // A pak's place is among the others of its folder. `newanim` mirrors a root without being one.
            let is_root = |folder: &&Entry| {
                let has_content = ["models", "scripts", "textures", "newanim"]
                    .iter()
                    .any(|name| folder.find(name).is_some_and(|found| found.is_dir()));
                !folder.has_extension(&["pk3"])
                    && !folder.name().eq_ignore_ascii_case("newanim")
                    && (has_content || folder.is_dir() && has_paks(folder))
            };
            let roots = job.options.roots.iter().chain(file.ancestors().filter(is_root).take(MOST_ROOTS));
            let with_base = roots.flat_map(|root| [Some(root.clone()), base_game(root)]).flatten();
            let layers = with_base.flat_map(|root| {
                [root.clone()].into_iter().chain(if root.is_dir() { paks(&root) } else { Vec::new() })
            });
            let mut seen = HashSet::new();
            let tree =
                Overlay(layers.chain(file.container_file().cloned()).filter(|layer| seen.insert(layer.id())).collect());
            let bytes = tree.0.len() * 256;
            (Self { id: hash(&tree), tree }, bytes)
        })
    }

    /// A path from the install's root.
    /// Files that were copied out of an install are found beside the one that names them.
    pub fn find_near(&self, path: &str, referrer: &Entry) -> Option<Entry> {
        self.tree.find_file(path).or_else(|| {
            referrer.parent()?.find_file(text::file_name(path)).filter(|found| found != referrer || !path.contains('/'))
        })
    }

    pub fn find_clip(&self, path: &str, referrer: &Entry) -> Option<Entry> {
        self.tree.find_file(&format!("newanim/{path}")).or_else(|| self.find_near(path, referrer))
    }

    /// The written extension means little: the game tries these in turn.
    pub fn find_image(&self, path: &str, referrer: &Entry) -> Option<Entry> {
        let names =
            ["dds", "jpg", "tga", "png"].map(|extension| format!("{}.{extension}", text::split_extension(path).0));
        names
            .iter()
            .find_map(|name| self.tree.find_file(name))
            .or_else(|| names.iter().find_map(|name| self.find_near(name, referrer)))
    }

    /// A file's folded path from the install's root.
    pub fn path_of(&self, file: &Entry) -> Option<String> {
        let root = file.lineage().find(|folder| self.tree.0.contains(folder))?;
        file.path_from(root).map(|path| text::fold(&path))
    }
}

/// `main` lies under the expansions `mainta` and `maintt`, and under a game's folder that is given as a root.
fn base_game(root: &Entry) -> Option<Entry> {
    let is_expansion = ["mainta", "maintt"].iter().any(|name| root.name().eq_ignore_ascii_case(name));
    if is_expansion { root.parent()? } else { root }.find("main").filter(Entry::is_dir)
}
