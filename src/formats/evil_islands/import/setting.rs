//! What a MOB does not say of itself: its terrain, and whether it is played over a network.

use std::sync::Arc;

use anyhow::Result;

use super::entries::code_page;
use super::install::Install;
use super::terrain::Terrain;
use crate::binary::text;
use crate::error::{Fault, InFile};
use crate::formats::evil_islands::files::mp;
use crate::formats::evil_islands::files::zones::{self, Zone};
use crate::formats::evil_islands::options::Options;
use crate::scene::Scene;
use crate::toolkit::Job;
use crate::vfs::Entry;

/// Far more letters than a terrain's name has.
const LONGEST_NAME: usize = 64;

pub struct Setting {
    /// As the map's kind of game sees it.
    pub install: Install,
    /// With its own install, which is another where the user chose it.
    pub terrain: Option<(Terrain, Install)>,
}

impl Setting {
    /// `prototypes` are those of the map's units.
    pub fn of(job: &Job, map: &Entry, prototypes: &[&str]) -> Result<Self> {
        let (install, stem) = (Install::around(job, map), map.stem());
        let quest = quest_zone(job, &install, stem);
        let is_network = quest.is_some() || text::fold(stem).ends_with("lmp");
        let terrain = match &job.options.game::<Options>().chosen_terrain {
            Some(file) => Some((chosen(job, file)?, Install::around(job, file))),
            None => {
                let named = quest.or_else(|| listed_zone(job, &install, stem));
                let file = find_terrain(job, &install, stem, named);
                file.and_then(|file| job.tolerate(Terrain::of_archive(&file))).zip(Some(install.clone()))
            }
        };
        Ok(Self { install: install.for_network(is_network).knowing(prototypes), terrain })
    }

    /// The terrain alone. A mod's pages go before those around it.
    pub fn scene(&self, job: &Job) -> Scene {
        self.terrain.as_ref().map(|(terrain, own)| terrain.scene(job, &[&self.install, own])).unwrap_or_default()
    }
}

fn chosen(job: &Job, file: &Entry) -> Result<Terrain> {
    let known = job.lookup.require(file)?;
    if known.format != mp::ARCHIVE_NAME {
        let fault = Fault::failed(format!("this {} is no terrain", known.title));
        return Err(fault.hint("--terrain takes an .mpr file")).in_file(file);
    }
    job.found(file);
    Terrain::of_archive(&known.entry)
}

fn read_zones(job: &Job, file: &Entry) -> Arc<Vec<Zone>> {
    job.tolerate(file.shared(|bytes| Ok(zones::read(bytes, code_page(file))))).unwrap_or_default()
}

/// The terrain of the quest that has the map's name. Its archive holds `<name>/map.txt`.
fn quest_zone(job: &Job, install: &Install, stem: &str) -> Option<String> {
    let quest = install.find(&format!("{stem}.mq")).inspect(|file| job.found(file))?;
    let file = job.tolerate(quest.children())?.iter().find_map(|folder| folder.find_file("map.txt"))?;
    read_zones(job, &file).first().map(|zone| zone.terrain.clone())
}

/// The terrain that the world's list of zones loads with the map.
fn listed_zone(job: &Job, install: &Install, stem: &str) -> Option<String> {
    install.files_from("map", "txt").find_map(|file| {
        let terrain =
            read_zones(job, &file).iter().find(|zone| text::fold(&zone.map) == text::fold(stem))?.terrain.clone();
        job.found(&file);
        Some(terrain)
    })
}

/// The one that is named, or else the one with the longest name that the map's starts with.
fn find_terrain(job: &Job, install: &Install, stem: &str, named: Option<String>) -> Option<Entry> {
    let find = |name: &str| install.find(&format!("{name}.mpr"));
    let is_digit = |index: usize| stem.as_bytes().get(index).is_some_and(u8::is_ascii_digit);
    // `zone7altar` lies on `zone7`, but `zone12` does not lie on `zone1`.
    let ends = (1..=stem.len().min(LONGEST_NAME)).rev().filter(|&end| !(is_digit(end - 1) && is_digit(end)));
    let found = match &named {
        Some(name) => find(name),
        None => ends.filter_map(|end| stem.get(..end)).find_map(find),
    };
    job.expect("terrain", &format!("{}.mpr", named.as_deref().unwrap_or(stem)), found)
}
