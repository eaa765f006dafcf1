//! What `units.udb` says of how creatures look.

use std::collections::HashMap;
use std::sync::Arc;

use glam::Vec3;
use serde_json::Value;

use super::documents;
use super::install::Install;
use crate::binary::text;
use crate::formats::evil_islands::files::database::Database;
use crate::toolkit::Job;

/// Keys are in lower case.
#[derive(Default)]
pub struct Units {
    /// By model.
    pub skins: HashMap<String, Vec<String>>,
    pub prototypes: HashMap<String, Prototype>,
}

pub struct Prototype {
    pub skin: Option<String>,
    pub hair: Option<u64>,
    pub complexion: Vec3,
}

impl Units {
    fn of(database: &Database) -> Self {
        let key = |row: &Value, field: &str| text::fold(row[field].as_str().unwrap_or_default());
        let textures = |race: &Value| -> Vec<String> {
            race["textures"].as_array().into_iter().flatten().filter_map(Value::as_str).map(str::to_owned).collect()
        };
        let races: HashMap<String, Vec<String>> =
            database.rows("races").map(|race| (key(race, "name"), textures(race))).collect();
        let mut units = Self::default();
        database
            .rows("races")
            .for_each(|race| units.skins.entry(key(race, "model")).or_default().extend(textures(race)));
        for monster in database.rows("monsters") {
            let skin = races
                .get(&key(monster, "race"))
                .and_then(|skins| skins.get(monster["skin"].as_u64()? as usize))
                .cloned();
            let complexion = ["complexion_x", "complexion_y", "complexion_z"]
                .map(|field| monster[field].as_f64().unwrap_or(0.5) as f32);
            units.prototypes.insert(
                key(monster, "name"),
                Prototype { skin, hair: monster["hair"].as_u64(), complexion: complexion.into() },
            );
        }
        units
    }
}

impl Install {
    pub fn units(&self, job: &Job) -> Arc<Units> {
        let Some(file) = self.find("units.udb").inspect(|file| job.found(file)) else { return Arc::default() };
        let units =
            file.tree().assets.get(&file, || Ok((Units::of(&documents::database(&file)?), file.size() as usize)));
        job.tolerate(units).unwrap_or_default()
    }
}
