//! An install as one tree: loose files over paks, later paks over earlier, an expansion over `main`.

use std::collections::HashSet;
use std::sync::{Arc, Mutex, PoisonError};

use crate::binary::text;
use crate::toolkit::Job;
use crate::vfs::{Entry, Overlay, hash};

/// How many of the folders above a file that look like an install's root are taken as one.
const MOST_ROOTS: usize = 2;
/// How many folders down `models` is searched.
pub const MODELS_DEPTH: usize = 8;
/// How many paths' files are remembered.
const MOST_FOUND: usize = 16_384;

#[derive(Default)]
pub struct Install {
    pub tree: Overlay,
    /// Equal for files of the same install.
    pub id: u64,
    found: Arc<Found>,
}

/// Files by their paths, since hundreds of soldiers name the same thousands.
#[derive(Default)]
struct Found {
    clips: Paths,
    others: Paths,
}

#[derive(Default)]
struct Paths(Mutex<foldhash::HashMap<String, Option<Entry>>>);

impl Paths {
    fn get(&self, path: &str, find: impl FnOnce() -> Option<Entry>) -> Option<Entry> {
        let known = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let remembered = known().get(path).cloned();
        remembered.unwrap_or_else(|| {
            let (found, mut known) = (find(), known());
            let has_room = known.len() < MOST_FOUND;
            known.extend(has_room.then(|| (path.to_owned(), found.clone())));
            found
        })
    }
}

/// OpenMoHAA also reads a folder named `x.pk3dir` as one.
fn is_pak(entry: &Entry) -> bool {
    entry.extension() == if entry.is_dir() { "pk3dir" } else { "pk3" }
}

/// The paks of a folder, the overriding one first.
pub fn paks(folder: &Entry) -> Vec<Entry> {
    let list = || folder.children_of_kinds(&["pk3", "pk3dir"], false).into_iter().filter(is_pak).rev().collect();
    folder.tree().assets.keep(("paks", folder), || (Overlay(list()), 4096)).0.clone()
}

/// The paks that the game reads along with a folder's loose files.
fn paks_of_root(folder: &Entry) -> Vec<Entry> {
    if folder.is_loose() && folder.acts_as_folder() { paks(folder) } else { Vec::new() }
}

/// A pak's place is among the others of its folder. `newanim` mirrors a root without being one.
fn is_root(folder: &Entry) -> bool {
    let has = |name: &&str| folder.find(name).is_some_and(|found| found.is_dir());
    !is_pak(folder)
        && !folder.name().eq_ignore_ascii_case("newanim")
        && (["models", "scripts", "textures", "newanim"].iter().any(has) || !paks_of_root(folder).is_empty())
}

impl Install {
    pub fn around(job: &Job, file: &Entry) -> Arc<Self> {
        file.tree().assets.keep((file.parent(), &job.options.roots), || {
            let given = job.options.roots.iter().flat_map(|root| [Some(root.clone()), top_folder(root)]).flatten();
            let roots = given.chain(file.ancestors().filter(|folder| is_root(folder)).take(MOST_ROOTS).cloned());
            let with_base = roots.flat_map(|root| [Some(root.clone()), base_game(&root)]).flatten();
            let layers = with_base.flat_map(|root| [vec![root.clone()], paks_of_root(&root)].concat());
            let own = file.lineage().skip(1).find(|outer| is_pak(outer)).or(file.container_file());
            let mut seen = HashSet::new();
            let tree = Overlay(layers.chain(own.cloned()).filter(|layer| seen.insert(layer.id())).collect());
            let bytes = tree.0.len() * 256;
            let found = file.tree().assets.keep(&tree, || (Found::default(), MOST_FOUND * 256));
            (Self { id: hash(&tree), tree, found }, bytes)
        })
    }

    /// The shader scripts as the game lists them: pak by pak from the overriding one, and each in its stored order.
    pub fn scripts(&self) -> Vec<Entry> {
        let place = |file: &Entry| {
            let member = file.member().filter(|_| !file.is_loose())?;
            file.container()?.listing.members.element_offset(member)
        };
        let mut files: Vec<Entry> =
            self.tree.crawl("scripts", 0, &["shader"]).into_iter().map(|(_, file)| file).collect();
        files.chunk_by_mut(|a, b| a.parent() == b.parent()).for_each(|folder| folder.sort_by_key(place));
        files
    }

    /// A path from the install's root.
    /// Files that were copied out of an install are found beside the one that names them.
    pub fn find_near(&self, path: &str, referrer: &Entry) -> Option<Entry> {
        self.found.others.get(path, || self.tree.find_file(path)).or_else(|| beside(path, referrer))
    }

    pub fn find_clip(&self, path: &str, referrer: &Entry) -> Option<Entry> {
        let find = || self.tree.find_file(&format!("newanim/{path}")).or_else(|| self.tree.find_file(path));
        self.found.clips.get(path, find).or_else(|| beside(path, referrer))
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

fn beside(path: &str, referrer: &Entry) -> Option<Entry> {
    referrer.parent()?.find_file(text::file_name(path)).filter(|found| found != referrer || !path.contains('/'))
}

/// The one folder that a zip of the game holds everything in.
fn top_folder(zip: &Entry) -> Option<Entry> {
    let children = Some(zip).filter(|zip| !zip.is_dir() && !is_root(zip))?.children().ok()?;
    let mut folders = children.into_iter().filter(Entry::is_dir);
    folders.next().filter(|_| folders.next().is_none())
}

/// `main` lies under the expansions `mainta` and `maintt`, and under a game's folder that is given as a root.
fn base_game(root: &Entry) -> Option<Entry> {
    let is_expansion = ["mainta", "maintt"].iter().any(|name| root.stem().eq_ignore_ascii_case(name));
    if is_expansion { root.parent()? } else { root }.find("main").filter(Entry::is_dir)
}
