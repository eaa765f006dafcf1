//! Textures for figures. No figure file names one, so they come from the install's tables and from naming habits.

use std::collections::HashMap;
use std::sync::Arc;

use super::entries::parse;
use super::install::Install;
use super::part_tree::Model;
use crate::binary::text;
use crate::formats::evil_islands::files::mob::Mob;
use crate::toolkit::Job;
use crate::vfs::{Entry, hash};

/// A part's word for a weapon or helmet, and a texture's.
const EQUIPMENT: [(&str, &str); 10] = [
    ("sword", "sw"),
    ("axe", "ax"),
    ("dagger", "dg"),
    ("pike", "sp"),
    ("club", "hm"),
    ("crbow", "cb"),
    ("bwpart", "bw"),
    ("bwtetiva", "bw"),
    ("hd.armor", "hl"),
    ("arrow", "bw"),
];

/// How much of the game's 256-pixel atlas an inventory item's UVs address.
pub fn uv_scale(model: &str) -> f32 {
    match model.get(..6) {
        Some("initwe" | "initar") => 2.0,
        Some("initqi" | "initqu" | "initli") => 4.0,
        _ => 1.0,
    }
}

/// A map says `default0` where an object has no texture of its own.
pub fn is_texture(name: &str) -> bool {
    !name.is_empty() && !name.eq_ignore_ascii_case("default0")
}

/// The first number in a name.
fn number(name: &str) -> Option<u32> {
    name.split(|c: char| !c.is_ascii_digit()).find(|digits| !digits.is_empty())?.parse().ok()
}

impl Install {
    fn texture(&self, name: &str) -> Option<Entry> {
        self.find(&format!("{name}.mmp"))
    }

    /// The texture of a helmet or weapon that a person holds.
    pub fn equipment_texture(&self, job: &Job, model: &Model, part: &str) -> Option<Entry> {
        let part = part.to_lowercase();
        let (word, code) = EQUIPMENT.iter().find(|(word, _)| part.contains(word))?;
        let item = format!("{code}_{:02}.", number(part.split_once(word)?.1).unwrap_or(0));
        let own = format!("{}{item}", model.name);
        let found =
            [&own, &format!("unhuma{item}"), &item].into_iter().find_map(|prefix| self.find_from(prefix, "mmp"));
        job.expect("texture", &format!("{own}*.mmp"), found)
    }

    /// The texture of a part. `named` is the one that a map gives the object.
    pub fn part_texture(&self, job: &Job, model: &Model, part: &str, named: Option<&str>) -> Option<Entry> {
        let name = model.name.as_str();
        if let Some(named) = named {
            return job.expect("texture", &format!("{named}.mmp"), self.skin(name, named));
        }
        let units = if model.is_unit() { self.units(job) } else { Arc::default() };
        let skins = units.skins.get(name).map_or(&[][..], Vec::as_slice);
        let mut wanted = skins.first().cloned();
        let from_maps = || {
            let pairs = self.map_textures();
            let names = [text::fold(part), String::new()]
                .into_iter()
                .filter_map(|part| pairs.0.get(&(name.to_owned(), part)))
                .flatten();
            wanted = wanted.take().or(names.clone().next().cloned());
            names.into_iter().find_map(|texture| self.texture(texture))
        };
        let found = skins
            .iter()
            .find_map(|skin| self.skin(name, skin))
            .or_else(|| self.by_name(name))
            .or_else(from_maps)
            .or_else(|| self.texture(name));
        job.expect("texture", &wanted.map_or(format!("for {name}"), |wanted| format!("{wanted}.mmp")), found)
    }

    /// The skins of people have the model's name in front.
    fn skin(&self, model: &str, skin: &str) -> Option<Entry> {
        self.texture(&format!("{model}{skin}")).or_else(|| self.texture(skin))
    }

    fn by_name(&self, model: &str) -> Option<Entry> {
        let first = |prefixes: &[String]| prefixes.iter().find_map(|prefix| self.find_from(prefix, "mmp"));

        match model.get(..6)? {
            "initwe" | "initar" => {
                // The coloured picture that people wear, or else the grey blueprint.
                let item = format!("{}_{:02}.", model.get(6..8)?, number(model)?);
                first(&[format!("unhuma{item}"), format!("unhufe{item}"), item])
            }
            "initqi" => {
                // `qitem0040.cd.mmp` is coloured for a material, and `qitem0040.mmp` is the blueprint.
                let stem = format!("qitem{:04}", number(model)?);
                let coloured = |file: &Entry| file.has_extension(&["mmp"]) && file.stem().len() > stem.len();
                self.places
                    .0
                    .iter()
                    .flat_map(|place| place.children_from(&format!("{stem}.")))
                    .find(coloured)
                    .or_else(|| self.texture(&stem))
            }
            _ => first(&[format!("{model}skin_")]),
        }
    }

    fn map_textures(&self) -> Arc<MapTextures> {
        let maps = || self.places.0.iter().flat_map(|place| place.crawl(0, &["mob"]));
        let cache = &self.home.tree().assets;
        // Many archives see the same maps, so the table is kept under the maps and not under the install.
        let key = cache.keep(("Evil Islands maps", self.id), || (hash(maps().collect::<Vec<_>>()), 8));
        cache.keep(*key, || {
            let pairs = MapTextures::of(maps());
            let bytes = pairs.0.len() * 256;
            (pairs, bytes)
        })
    }
}

/// The textures that an install's maps give a figure, or one of its parts, the commonest first.
#[derive(Default)]
struct MapTextures(HashMap<(String, String), Vec<String>>);

impl MapTextures {
    fn of(maps: impl Iterator<Item = Entry>) -> Self {
        let mut uses: HashMap<(String, String), HashMap<String, usize>> = HashMap::new();
        for mob in maps.filter_map(|file| parse(&file, Mob::read).ok()) {
            for object in mob.objects() {
                let (figure, texture) =
                    (text::fold(object.text("OBJTEMPLATE")), text::fold(object.text("OBJPRIMTXTR")));
                let parts = object.texts("OBJBODYPARTS").iter().map(|part| text::fold(part)).chain([String::new()]);
                for part in parts.filter(|_| is_texture(&texture)) {
                    *uses.entry((figure.clone(), part)).or_default().entry(texture.clone()).or_default() += 1;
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
