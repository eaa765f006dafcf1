//! What `units.udb` says of how people and creatures look.

use std::collections::HashMap;
use std::sync::Arc;

use anyhow::Result;
use glam::Vec3;
use serde_json::Value;

use super::documents;
use super::install::Install;
use crate::binary::text;
use crate::formats::evil_islands::files::database::{Database, key, texts};
use crate::toolkit::Job;
use crate::vfs::Entry;

pub const FILE: &str = "units.udb";
/// As a race's or an object's type: a human or an orc.
pub const PERSON: u32 = 50;

#[derive(Default)]
pub struct Units {
    races: Vec<Arc<Race>>,
    /// By name in lower case.
    prototypes: HashMap<String, Prototype>,
}

#[derive(Default)]
pub struct Race {
    /// In lower case.
    pub figure: String,
    pub is_person: bool,
    /// For the first and for the second texture. They are only hints: the game never reads them.
    pub textures: [Vec<String>; 2],
    /// How far in front of its place a figure of middle height has its hips.
    pub shift: f32,
}

pub struct Prototype {
    pub name: String,
    pub race: Arc<Race>,
    pub skin: usize,
    /// None for a bald head.
    pub hair: Option<u64>,
    pub complexion: Vec3,
    /// A creature's own weapon is of the bow's kind.
    pub shoots: bool,
    /// A person's items.
    pub wears: Vec<String>,
    pub weapon: String,
}

impl Units {
    fn of(database: &Database) -> Self {
        let (mut units, mut races) = (Self::default(), HashMap::new());
        for row in database.rows("races") {
            let race = Arc::new(Race {
                figure: key(row, "model"),
                is_person: row["type_id"] == PERSON,
                textures: ["textures", "textures2"].map(|field| texts(row, field)),
                shift: row["model_shift"].as_f64().unwrap_or(0.0) as f32,
            });
            races.entry(key(row, "name")).or_insert_with(|| race.clone());
            units.races.push(race);
        }
        for row in database.rows("monsters") {
            let race = races.get(&key(row, "race")).cloned().unwrap_or_default();
            units.prototypes.entry(key(row, "name")).or_insert_with(|| Prototype::of(row, race));
        }
        units
    }

    fn read(file: &Entry) -> Result<Arc<Self>> {
        file.tree().assets.get(file, || Ok((Self::of(&documents::database(file)?), file.size() as usize)))
    }

    pub fn prototype(&self, name: &str) -> Option<&Prototype> {
        self.prototypes.get(&text::fold(name.trim()))
    }

    /// The names of a figure's prototypes, those first that have most of these words.
    pub fn names_like(&self, figure: &str, words: &str) -> Vec<&str> {
        let words = text::fold(words);
        let lacking = |name: &str| words.split_whitespace().filter(|word| !name.contains(word)).count();
        let own = self.prototypes.iter().filter(|(_, prototype)| prototype.race.figure == figure);
        let mut names: Vec<_> = own.map(|(key, prototype)| (lacking(key), prototype.name.as_str())).collect();
        names.sort_unstable();
        names.into_iter().map(|(_, name)| name).collect()
    }

    /// What the races of a figure list for its first or its second texture.
    pub fn textures(&self, figure: &str, number: usize) -> impl Iterator<Item = &String> {
        self.races.iter().filter(move |race| race.figure == figure).flat_map(move |race| &race.textures[number])
    }
}

impl Prototype {
    fn of(row: &Value, race: Arc<Race>) -> Self {
        const BOW: u64 = 5;
        let complexion = ["complexion_x", "complexion_y", "complexion_z"];
        Self {
            name: row["name"].as_str().unwrap_or_default().to_owned(),
            race,
            skin: row["skin"].as_u64().unwrap_or(0) as usize,
            hair: row["hair"].as_u64(),
            complexion: complexion.map(|field| row[field].as_f64().unwrap_or(0.5) as f32).into(),
            shoots: row["weapon_type"] == BOW,
            wears: texts(row, "wears"),
            weapon: key(row, "weapon"),
        }
    }
}

impl Install {
    pub fn units(&self, job: &Job) -> Arc<Units> {
        let file = self.find(FILE).inspect(|file| job.found(file));
        file.and_then(|file| job.tolerate(Units::read(&file))).unwrap_or_default()
    }

    /// The install as the other kind of game sees it, if that one's database has more of these prototypes.
    pub fn knowing(self, prototypes: &[&str]) -> Self {
        let known = |install: &Self| {
            let units = install.find(FILE).and_then(|file| Units::read(&file).ok()).unwrap_or_default();
            prototypes.iter().filter(|name| units.prototype(name).is_some()).count()
        };
        let other = self.for_network(!self.is_network);
        if !prototypes.is_empty() && known(&other) > known(&self) { other } else { self }
    }
}
