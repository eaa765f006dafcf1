//! The textures that an install's maps give its figures.

use std::collections::HashMap;
use std::sync::Arc;

use super::entries::parse;
use super::install::Install;
use super::skins::is_texture;
use crate::binary::text;
use crate::formats::evil_islands::files::mob::Mob;
use crate::vfs::{Entry, hash};

/// A figure, one of its parts or none, and 0 for its first texture or 1 for its second.
type Key = (String, String, usize);

/// The commonest texture comes first.
#[derive(Default)]
pub struct MapTextures(HashMap<Key, Vec<String>>);

impl Install {
    pub fn map_textures(&self) -> Arc<MapTextures> {
        let maps = || self.places().0.iter().flat_map(|place| place.crawl(0, &["mob"]));
        let cache = &self.home.tree().assets;
        // Many archives see the same maps, so the table is kept under the maps and not under the install.
        let key = cache.keep(("Evil Islands maps", self.id), || (hash(maps().collect::<Vec<_>>()), 8));
        cache.keep(*key, || {
            let table = MapTextures::gather(maps());
            let bytes = table.0.len() * 256;
            (table, bytes)
        })
    }
}

impl MapTextures {
    /// Those of the objects that list the part, and then those of all.
    pub fn of(&self, figure: &str, part: &str, number: usize) -> impl Iterator<Item = &String> {
        [part, ""].into_iter().filter_map(move |part| self.0.get(&(figure.into(), part.into(), number))).flatten()
    }

    fn gather(maps: impl Iterator<Item = Entry>) -> Self {
        let mut uses: HashMap<Key, HashMap<String, usize>> = HashMap::new();
        for mob in maps.filter_map(|file| parse(&file, Mob::read).ok()) {
            for object in mob.objects() {
                let figure = text::fold(object.text("OBJTEMPLATE"));
                let textures = ["OBJPRIMTXTR", "OBJSECTXTR"].map(|field| text::fold(object.text(field)));
                for (number, texture) in textures.iter().enumerate().filter(|(_, name)| is_texture(name)) {
                    for part in object.texts("OBJBODYPARTS").iter().map(|part| text::fold(part)).chain([String::new()])
                    {
                        let counts = uses.entry((figure.clone(), part, number)).or_default();
                        *counts.entry(texture.clone()).or_default() += 1;
                    }
                }
            }
        }
        let ranked = |counts: HashMap<String, usize>| {
            let mut counts: Vec<(String, usize)> = counts.into_iter().collect();
            counts.sort_by(|a, b| b.1.cmp(&a.1).then_with(|| a.0.cmp(&b.0)));
            counts.into_iter().map(|(texture, _)| texture).collect()
        };
        Self(uses.into_iter().map(|(key, counts)| (key, ranked(counts))).collect())
    }
}
