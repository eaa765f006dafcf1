//! Where a game keeps a file's companions. References are paths from a resource root.

use std::collections::HashSet;
use std::sync::Arc;

use super::outfits::Outfits;
use crate::binary::text;
use crate::formats::dry::files::material::MaterialFile;
use crate::formats::dry::files::pak;
use crate::toolkit::Job;
use crate::vfs::{Entry, Overlay};

const ROOT_NAMES: [&str; 4] = ["data", "coredata", "cache", "resources"];

#[derive(Default)]
pub struct Resources {
    /// Every folder and package that a path may start from, nearest first.
    pub all: Overlay,
    /// The file's own resource root and those that the game loads with it. Only these are ever crawled.
    pub near: Vec<Entry>,
}

impl Resources {
    pub fn around(job: &Job, file: &Entry) -> Arc<Self> {
        let given = &job.options.roots;
        file.tree().assets.keep((file.parent(), given), || {
            let own = own_root(file);
            // A folder of the game's own name is no guide to what lies beside it.
            let is_loaded_with_others = |root: &&Entry| {
                !root.is_dir()
                    || is_named(root, &ROOT_NAMES)
                    || root.parent().is_some_and(|parent| is_named(parent, &["autoload"]))
            };
            let game = own
                .filter(is_loaded_with_others)
                .and_then(|root| root.ancestors().find(|folder| !is_named(folder, &["autoload"])));
            let resources = Self {
                all: Overlay(distinct(
                    given
                        .iter()
                        .chain(file.ancestors())
                        .flat_map(|folder| [folder.clone()].into_iter().chain(roots_in(folder))),
                )),
                near: distinct(given.iter().chain(own).cloned().chain(given.iter().chain(game).flat_map(roots_in))),
            };
            let bytes = (resources.all.0.len() + resources.near.len()) * 256;
            (resources, bytes)
        })
    }

    /// The path of a material for each geometry; empty where there is none. A model names no material itself.
    pub fn materials_of(&self, job: &Job, model: &Entry, geometries: usize) -> Vec<String> {
        let guess = || self.guess(model).map(|path| vec![path; geometries]);
        in_list(job, model, geometries).or_else(|| self.in_prefabs(job, model)).or_else(guess).unwrap_or_default()
    }

    fn in_prefabs(&self, job: &Job, model: &Entry) -> Option<Vec<String>> {
        let paths: Vec<String> =
            model.ancestors().filter_map(|root| model.path_from(root)).map(|path| text::fold(&path)).collect();
        self.near.iter().map(Outfits::under).find_map(|outfits| {
            let outfit = paths.iter().rev().find_map(|path| outfits.0.get(path))?;
            job.found(&outfit.source);
            Some(outfit.materials.clone())
        })
    }

    fn guess(&self, model: &Entry) -> Option<String> {
        let namesakes = ["xml", "json", "material"].map(|extension| format!("Materials/{}.{extension}", model.stem()));
        let only_one = || {
            let folder = model.parent()?.find("Materials")?;
            let names = folder.tree().assets.keep(("only material", &folder), || {
                let files = folder.crawl(0, &["xml", "json", "material"]);
                (files.first().filter(|_| files.len() == 1).map(|file| format!("Materials/{}", file.name())), 64)
            });
            Option::clone(&names)
        };
        // A damaged namesake is still taken, so that the damage is reported.
        let namesake = namesakes.into_iter().find(|path| self.all.find_file(path).is_some());
        namesake.or_else(|| {
            only_one()
                .filter(|path| self.all.find_file(path).is_some_and(|file| file.shared(MaterialFile::read).is_ok()))
        })
    }
}

/// `<model>.txt`, in which line n is the material of geometry n.
fn in_list(job: &Job, model: &Entry, geometries: usize) -> Option<Vec<String>> {
    let file = model.namesake("txt")?;
    let mut lines: Vec<String> =
        job.tolerate(file.text())?.trim_end().lines().map(|line| line.trim().trim_matches('"').to_owned()).collect();
    // A blank line is a geometry without a material, unless there are more lines than geometries.
    if lines.len() > geometries {
        lines.retain(|line| !line.is_empty());
    }
    let is_material =
        |line: &String| ["xml", "json", "material"].contains(&text::split_extension(line).1.to_lowercase().as_str());
    lines.iter().any(is_material).then_some(lines).inspect(|_| job.found(&file))
}

fn is_named(entry: &Entry, names: &[&str]) -> bool {
    names.iter().any(|name| entry.name().eq_ignore_ascii_case(name))
}

/// The package or the folder with a root's name around a file; else the folder that holds its `Models`; else its own.
fn own_root(file: &Entry) -> Option<&Entry> {
    const MOST_STEPS: usize = 6;
    let holder_of = |names: &[&str]| {
        file.ancestors().zip(file.ancestors().skip(1)).find(|(inner, _)| is_named(inner, names)).map(|(_, outer)| outer)
    };
    let in_autoload = |folder: &Entry| folder.parent().is_some_and(|parent| is_named(parent, &["autoload"]));
    let holder = holder_of(&["models", "animations", "anim"]);
    // Far above a `Models` folder, `data` is more likely the user's than the game's.
    let reach = holder
        .and_then(|holder| file.ancestors().position(|folder| folder == holder))
        .map_or(2, |steps| steps + 3)
        .min(MOST_STEPS);
    let named = file.ancestors().take(reach).find(|folder| is_named(folder, &ROOT_NAMES) || in_autoload(folder));
    file.container_file().or(named).or(holder).or(file.parent())
}

/// The resource folders and packages in a game's folder.
fn roots_in(folder: &Entry) -> Vec<Entry> {
    let roots = folder.tree().assets.keep(("Dry roots", folder), || {
        let autoloaded = folder.find("autoload").and_then(|autoload| autoload.children().ok()).unwrap_or_default();
        let packages = folder.crawl(0, pak::EXTENSIONS);
        let roots: Vec<Entry> =
            ROOT_NAMES.iter().filter_map(|name| folder.find(name)).chain(autoloaded).chain(packages).collect();
        let bytes = roots.len() * 256;
        (Overlay(roots), bytes)
    });
    roots.0.clone()
}

fn distinct(entries: impl Iterator<Item = Entry>) -> Vec<Entry> {
    let mut seen = HashSet::new();
    entries.filter(|entry| seen.insert(entry.id())).collect()
}
