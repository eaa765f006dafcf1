//! What `items.idb` says of how weapons and armour look.

use std::collections::HashMap;
use std::sync::Arc;

use serde_json::Value;

use super::documents;
use super::install::Install;
use crate::binary::text;
use crate::formats::evil_islands::files::database::{Database, key};
use crate::toolkit::Job;

const FILE: &str = "items.idb";

/// Keys are names in lower case.
#[derive(Default)]
pub struct Items {
    armours: HashMap<String, Design>,
    weapons: HashMap<String, Design>,
    /// The two letters of each in the names of pictures.
    materials: HashMap<String, String>,
}

/// An item in no material yet.
#[derive(Clone, Copy)]
pub struct Design {
    /// Which of the seven kinds of armour, or of weapon, it is.
    pub kind: usize,
    /// Of its parts and of its picture.
    pub number: i64,
    /// Which of that picture's patterns it has.
    pattern: i64,
    /// Of a plate and leggings, the one with the higher lies on top.
    pub order: i64,
}

#[derive(Clone, Copy)]
pub struct Item<'a> {
    pub design: Design,
    material: &'a str,
}

impl Items {
    fn of(database: &Database) -> Self {
        fn by_name<T>(database: &Database, table: &str, read: fn(&Value) -> T) -> HashMap<String, T> {
            let mut rows = HashMap::new();
            for row in database.rows(table) {
                rows.entry(key(row, "name")).or_insert_with(|| read(row));
            }
            rows
        }
        Self {
            armours: by_name(database, "armors", Design::of),
            weapons: by_name(database, "weapons", Design::of),
            materials: by_name(database, "materials", |row| key(row, "code")),
        }
    }

    pub fn armour(&self, job: &Job, name: &str) -> Option<Item<'_>> {
        self.find(job, &self.armours, name)
    }

    pub fn weapon(&self, job: &Job, name: &str) -> Option<Item<'_>> {
        self.find(job, &self.weapons, name)
    }

    /// A name is `design.material`, which a spell in brackets may follow.
    fn find(&self, job: &Job, designs: &HashMap<String, Design>, name: &str) -> Option<Item<'_>> {
        let name = Some(name.split('[').next()?.trim()).filter(|name| !name.is_empty())?;
        let item = text::fold(name).rsplit_once('.').and_then(|(design, material)| {
            Some(Item { design: *designs.get(design.trim())?, material: self.materials.get(material.trim())? })
        });
        match item {
            None if self.materials.is_empty() => job.missing("database", FILE),
            None => job.missing("item", name),
            Some(_) => {}
        }
        item
    }
}

impl Design {
    fn of(row: &Value) -> Self {
        let [kind, number, pattern, order] =
            ["type_id", "texture1", "texture2", "wear_order"].map(|field| row[field].as_i64().unwrap_or(0));
        Self { kind: kind as usize, number, pattern, order }
    }
}

impl Item<'_> {
    /// The name of its picture on a figure. `code` is that of its kind.
    pub fn layer(self, figure: &str, code: &str) -> String {
        format!("{figure}{code}_{:02}.{}.{}", self.design.number, self.material, self.design.pattern)
    }
}

impl Install {
    pub fn items(&self, job: &Job) -> Arc<Items> {
        let Some(file) = self.find(FILE).inspect(|file| job.found(file)) else { return Arc::default() };
        let read = || Ok((Items::of(&documents::database(&file)?), file.size() as usize));
        job.tolerate(file.tree().assets.get(&file, read)).unwrap_or_default()
    }
}
