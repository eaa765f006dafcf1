//! Where an install keeps a file's companions.

use std::cmp::Reverse;
use std::collections::HashSet;
use std::sync::Arc;

use super::entries::{is_inside, parse};
use crate::binary::text;
use crate::formats::evil_islands::files::reg::Reg;
use crate::toolkit::Job;
use crate::vfs::{Archive, Entry, Overlay, hash};

#[derive(Clone)]
pub struct Install {
    places: Arc<Places>,
    /// A network game has databases and texts of its own, which are never mixed with the campaign's.
    pub is_network: bool,
    /// Equal for files that have the same places.
    pub id: u64,
    /// The folder or archive that the file lies in.
    pub home: Entry,
}

/// The folders and archives to look in, the overriding one first.
#[derive(Default)]
struct Places {
    campaign: Overlay,
    network: Overlay,
    /// Archives inside a zip. Were they dropped, every search would unpack them again.
    _unpacked: Vec<Arc<Archive>>,
}

struct Place {
    entry: Entry,
    /// For an archive, the one of the game's that it stands for, in lower case.
    role: String,
}

impl Install {
    pub fn around(job: &Job, file: &Entry) -> Self {
        // A part, a clip or a sector has the companions of its archive.
        let nested = |entry: &&Entry| ["mod", "anm", "mpr"].iter().any(|extension| is_inside(entry, extension));
        let file = file.lineage().find(|entry| !nested(entry)).unwrap_or(file);
        let home = file.parent().unwrap_or(file).clone();
        let id = hash((&home, &job.options.roots));
        let places = file.tree().assets.keep(id, || Places::of(&places(file, &job.options.roots)));
        Self { places, is_network: false, id, home }
    }

    pub fn for_network(&self, is_network: bool) -> Self {
        Self { is_network, ..self.clone() }
    }

    pub fn places(&self) -> &Overlay {
        if self.is_network { &self.places.network } else { &self.places.campaign }
    }

    pub fn find(&self, name: &str) -> Option<Entry> {
        self.places().find_file(name)
    }

    pub fn find_figure(&self, name: &str) -> Option<Entry> {
        ["mod", "lnk", "fig"].iter().find_map(|extension| self.find(&format!("{name}.{extension}")))
    }

    /// A file that becomes part of the model that asks for it.
    pub fn companion(&self, job: &Job, kind: &'static str, name: &str) -> Option<Entry> {
        job.expect(kind, name, self.find(name)).inspect(|file| job.absorb(file))
    }

    /// The files whose names start with `prefix` and have the extension.
    pub fn files_from(&self, prefix: &str, extension: &str) -> impl Iterator<Item = Entry> {
        let files = self.places().0.iter().flat_map(move |place| place.children_from(prefix));
        files.filter(move |file| file.has_extension(&[extension]))
    }
}

impl Places {
    /// With the size to charge the cache, which lets it keep a few zipped installs.
    fn of(places: &[Place]) -> (Self, usize) {
        const MOST_CHARGED: u64 = 16 << 20;
        let is_last = |place: &Place, is_network: bool| {
            ["database", "texts"].iter().any(|kind| place.role.starts_with(kind))
                && place.role.contains("lmp") != is_network
        };
        let [campaign, network] = [false, true].map(|is_network| {
            let mut places: Vec<&Place> = places.iter().collect();
            places.sort_by_key(|place| is_last(place, is_network));
            Overlay(places.into_iter().map(|place| place.entry.clone()).collect())
        });
        let zipped = || campaign.0.iter().filter(|entry| entry.member().is_some_and(|member| member.packed.is_some()));
        let bytes = zipped().map(|entry| entry.size().min(MOST_CHARGED)).sum::<u64>().min(MOST_CHARGED) as usize;
        let _unpacked = zipped().filter_map(|entry| entry.archive().ok()?).collect();
        (Self { campaign, network, _unpacked }, bytes + places.len() * 512)
    }
}

impl Place {
    fn plain(entry: &Entry) -> Self {
        Self { entry: entry.clone(), role: String::new() }
    }
}

/// The community's tools unpack `x.res` to `x_res`.
pub fn is_unpacked_archive(folder: &Entry) -> bool {
    folder.is_dir() && text::fold(folder.name()).ends_with("_res")
}

fn places(file: &Entry, roots: &[Entry]) -> Vec<Place> {
    let is_folder = |place: &&Entry| place.acts_as_folder() && place.is_loose();
    let own = file.ancestors().take_while(|place| !is_folder(place)).map(Place::plain);
    let folders: Vec<&Entry> = file.ancestors().filter(is_folder).collect();
    // A mod in `Mods/<name>/` falls back on the game around it.
    let game = folders.windows(2).find(|pair| pair[0].name().eq_ignore_ascii_case("mods")).map(|pair| pair[1]);
    let reach = 2 + usize::from(folders.first().is_some_and(|folder| is_unpacked_archive(folder)));
    let near = folders.iter().copied().take(reach).chain(game).flat_map(places_in);
    let mut seen = HashSet::new();
    roots.iter().flat_map(places_in).chain(own).chain(near).filter(|place| seen.insert(place.entry.id())).collect()
}

/// A folder with its archives, and the same for the `Res` and `Maps` folders in it.
fn places_in(folder: &Entry) -> Vec<Place> {
    let inner = ["res", "maps"].into_iter().filter_map(|name| folder.find(name)).filter(Entry::is_dir);
    let folders = [folder.clone()].into_iter().chain(inner);
    folders.flat_map(|folder| [Place::plain(&folder)].into_iter().chain(archives(&folder))).collect()
}

/// RES archives, packed or not, less the large ones of sounds.
/// Those that a mod's `config.reg` lists go first, later over earlier, each for the archive that its key names.
fn archives(folder: &Entry) -> Vec<Place> {
    let config = folder.lineage().take(2).find_map(|folder| parse(&folder.find_file("config.reg")?, Reg::read).ok());
    let listed: Vec<(&str, String)> = (config.iter().flat_map(|config| config.strings("RES")))
        .map(|(key, path)| (key, text::fold(text::split_extension(text::file_name(path)).0)))
        .collect();
    let rank = |entry: Entry| {
        let name = text::fold(entry.name());
        let stem = name.strip_suffix(if entry.is_dir() { "_res" } else { ".res" })?;
        let rank = listed.iter().position(|(_, listed)| listed == stem);
        let role = rank.map_or(stem.to_owned(), |rank| text::fold(text::split_extension(listed[rank].0).0));
        (!matches!(role.as_str(), "sfx" | "speech")).then_some((rank, Place { entry, role }))
    };
    let mut archives: Vec<_> = folder.children().unwrap_or_default().into_iter().filter_map(rank).collect();
    archives.sort_by_key(|(rank, _)| Reverse(*rank));
    archives.into_iter().map(|(_, place)| place).collect()
}
