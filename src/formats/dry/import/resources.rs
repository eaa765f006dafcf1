//! Where a game keeps a file's companions. References are paths from a resource root.

use std::collections::HashSet;
use std::sync::Arc;

use crate::formats::dry::files::pak;
use crate::toolkit::Job;
use crate::vfs::{Entry, Overlay};

pub const ROOT_NAMES: [&str; 4] = ["data", "coredata", "cache", "resources"];
/// Folders that games keep at the top of a root, and people seldom anywhere else.
const TOP_FOLDERS: [&str; 5] = ["materials", "techniques", "scenes", "objects", "prefabs"];
const HOLDER_NAMES: [&str; 3] = ["models", "animations", "anim"];
/// How deep to look under a folder that nothing marks as a root.
const UNMARKED_DEPTH: usize = 3;

#[derive(Default)]
pub struct Resources {
    /// Every folder and package that a path may start from, nearest first.
    pub all: Overlay,
    /// The file's own resource root and those that the game loads with it.
    pub near: Vec<Entry>,
    /// The file's own root, where it is a package or has a root's name.
    pub certain: Option<Entry>,
    /// Otherwise, the other folders around the file that may be its root, with how deep each is worth a search.
    pub possible: Vec<(Entry, usize)>,
    /// The game runs on rbfx, by its project file or its stock techniques.
    pub is_rbfx: bool,
}

impl Resources {
    /// How deep a root is searched.
    pub const ROOT_DEPTH: usize = 10;

    pub fn around(job: &Job, file: &Entry) -> Arc<Self> {
        let given = &job.options.roots;
        file.tree().assets.keep((file.parent(), given), || {
            let resources = Self::find(file, given);
            let bytes = (resources.all.0.len() + resources.near.len() + resources.possible.len()) * 256;
            (resources, bytes)
        })
    }

    fn find(file: &Entry, given: &[Entry]) -> Self {
        let inner_and_outer = file.ancestors().zip(file.ancestors().skip(1));
        let holder = inner_and_outer.into_iter().find(|(inner, _)| is_named(inner, &HOLDER_NAMES)).map(|pair| pair.1);
        let certain = file.game_archive().or_else(|| named_root(file, holder));
        let own = certain.or(holder).or(file.parent());
        // A folder of the game's own name is no guide to what lies beside it.
        let game = certain.and_then(|root| root.ancestors().find(|folder| !is_named(folder, &["autoload"])));
        let with_roots = |folder: &Entry| [folder.clone()].into_iter().chain(roots_in(folder));
        let near = distinct(given.iter().chain(own).cloned().chain(given.iter().chain(game).flat_map(roots_in)));

        let depth = |folder: &Entry| match has_top_folder(folder) {
            true => Some(Self::ROOT_DEPTH),
            false => holder.is_none().then_some(UNMARKED_DEPTH),
        };
        let possible = file.ancestors().filter(|folder| certain.is_none() && !near.contains(folder));
        Self {
            all: Overlay(distinct(given.iter().chain(file.ancestors()).flat_map(with_roots))),
            certain: certain.cloned(),
            possible: possible.filter_map(|folder| Some((folder.clone(), depth(folder)?))).collect(),
            is_rbfx: game.is_some_and(is_rbfx_project)
                || near.iter().any(|root| root.find_file("Techniques/LitOpaque.xml").is_some()),
            near,
        }
    }
}

/// A zip stands for the folder of its stem.
fn is_named(entry: &Entry, names: &[&str]) -> bool {
    let name = if entry.is_dir() { entry.name() } else { entry.stem() };
    names.iter().any(|known| name.eq_ignore_ascii_case(known))
}

fn has_top_folder(folder: &Entry) -> bool {
    TOP_FOLDERS.iter().any(|name| folder.find(name).is_some())
}

/// Letter case counts: `project.json` is .NET's.
fn is_rbfx_project(folder: &Entry) -> bool {
    folder.find_file("Project.json").is_some_and(|file| file.name() == "Project.json")
}

/// The folder with a root's name around a file. `holder` is the one that holds the file's `Models`.
fn named_root<'a>(file: &'a Entry, holder: Option<&Entry>) -> Option<&'a Entry> {
    const MOST_STEPS: usize = 6;
    let reach = file.ancestors().position(|folder| Some(folder) == holder).map_or(2, |steps| steps + 3).min(MOST_STEPS);
    let is_root = |(steps, folder): &(usize, &Entry)| {
        let game = folder.ancestors().next();
        // Far from the file, `data` may be the user's and not the game's.
        let is_games = || {
            has_top_folder(folder) || game.is_some_and(|game| is_rbfx_project(game) || game.find("CoreData").is_some())
        };
        game.is_some_and(|outer| is_named(outer, &["autoload"]))
            || is_named(folder, &ROOT_NAMES) && (*steps < reach || is_games())
    };
    file.ancestors().enumerate().find(is_root).map(|(_, folder)| folder)
}

/// The resource folders and packages in a game's folder.
fn roots_in(folder: &Entry) -> Vec<Entry> {
    let roots = folder.tree().assets.keep(("Dry roots", folder), || {
        let shipped = folder.crawl(0, &["zip", "7z"]).into_iter().filter(|zip| is_named(zip, &ROOT_NAMES));
        // Such a zip holds the folder, or what is in it.
        let unpacked = shipped.map(|zip| zip.find(zip.stem()).unwrap_or(zip));
        let autoloaded = folder.find("autoload").and_then(|autoload| autoload.children().ok()).unwrap_or_default();
        let named = ROOT_NAMES.iter().filter_map(|name| folder.find(name));
        let roots: Vec<Entry> =
            named.chain(unpacked).chain(autoloaded).chain(folder.crawl(0, pak::EXTENSIONS)).collect();
        let bytes = roots.len() * 256;
        (Overlay(roots), bytes)
    });
    roots.0.clone()
}

fn distinct(entries: impl Iterator<Item = Entry>) -> Vec<Entry> {
    let mut seen = HashSet::new();
    entries.filter(|entry| seen.insert(entry.id())).collect()
}
