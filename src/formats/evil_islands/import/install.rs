//! Where an install keeps a file's companions.

use std::collections::HashSet;
use std::sync::Arc;

use super::entries::{is_inside, parse};
use crate::binary::text;
use crate::formats::evil_islands::files::reg::Reg;
use crate::toolkit::Job;
use crate::vfs::{Entry, Overlay, hash};

/// The folders and archives to look in, the overriding one first.
pub struct Install {
    pub places: Arc<Overlay>,
    /// Equal for files that have the same places.
    pub id: u64,
    /// The folder or archive that the file lies in.
    pub home: Entry,
}

impl Install {
    pub fn around(job: &Job, file: &Entry) -> Self {
        // A part, a clip or a sector has the companions of its archive.
        let nested = |entry: &&Entry| ["mod", "anm", "mpr"].iter().any(|extension| is_inside(entry, extension));
        let file = file.lineage().find(|entry| !nested(entry)).unwrap_or(file);
        let home = file.parent().unwrap_or(file).clone();
        let id = hash((&home, &job.options.roots));
        let places = file.tree().assets.keep(("Evil Islands places", id), || {
            let places = places(file, &job.options.roots);
            let bytes = places.len() * 256;
            (Overlay(places), bytes)
        });
        Self { places, id, home }
    }

    pub fn find(&self, name: &str) -> Option<Entry> {
        self.places.find_file(name)
    }

    pub fn find_figure(&self, name: &str) -> Option<Entry> {
        ["mod", "lnk", "fig"].iter().find_map(|extension| self.find(&format!("{name}.{extension}")))
    }

    /// A file that becomes part of the model that asks for it.
    pub fn companion(&self, job: &Job, kind: &'static str, name: &str) -> Option<Entry> {
        job.expect(kind, name, self.find(name)).inspect(|file| job.absorb(file))
    }

    /// The first file whose name starts with `prefix` and has the extension.
    pub fn find_from(&self, prefix: &str, extension: &str) -> Option<Entry> {
        self.places
            .0
            .iter()
            .find_map(|place| place.children_from(prefix).into_iter().find(|file| file.has_extension(&[extension])))
    }
}

fn places(file: &Entry, roots: &[Entry]) -> Vec<Entry> {
    let own = file.ancestors().take_while(|place| !(place.is_dir() && place.disk_path().is_some())).cloned();
    let folders: Vec<&Entry> = file.ancestors().filter(|place| place.is_dir() && place.disk_path().is_some()).collect();
    // A mod in `Mods/<name>/` falls back on the game around it.
    let game = folders.windows(2).find(|pair| pair[0].name().eq_ignore_ascii_case("mods")).map(|pair| pair[1]);
    let near = folders.iter().copied().take(2).chain(game).flat_map(places_in);
    let mut seen = HashSet::new();
    roots.iter().flat_map(places_in).chain(own).chain(near).filter(|place| seen.insert(place.id())).collect()
}

/// A folder with its archives, and the same for the `Res` and `Maps` folders in it.
fn places_in(folder: &Entry) -> Vec<Entry> {
    let inner = ["res", "maps"].into_iter().filter_map(|name| folder.find(name)).filter(Entry::is_dir);
    [folder.clone()]
        .into_iter()
        .chain(inner)
        .flat_map(|folder| [folder.clone()].into_iter().chain(archives(&folder)))
        .collect()
}

/// RES archives and their unpacked `*_res` folders. Those that a mod's `config.reg` lists go first, later over earlier.
fn archives(folder: &Entry) -> Vec<Entry> {
    let is_archive = |child: &Entry| {
        if child.is_dir() { child.name().to_lowercase().ends_with("_res") } else { child.has_extension(&["res"]) }
    };
    let mut archives: Vec<Entry> = folder.children().unwrap_or_default().into_iter().filter(is_archive).collect();
    let config = folder.lineage().take(2).find_map(|folder| parse(&folder.find_file("config.reg")?, Reg::read).ok());
    let listed: Vec<String> =
        config.iter().flat_map(|config| config.strings("RES")).map(|path| text::fold(text::file_name(path))).collect();
    archives.sort_by_cached_key(|archive| {
        std::cmp::Reverse(listed.iter().position(|name| *name == text::fold(archive.name())))
    });
    archives
}
