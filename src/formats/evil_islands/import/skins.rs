//! Textures for figures. No figure file names one, so they come from the install's tables and from naming habits.

use std::sync::Arc;

use super::install::Install;
use super::outfit::Outfit;
use super::part_tree::{Model, Part};
use crate::scene::Texture;
use crate::toolkit::Job;
use crate::vfs::Entry;

/// A part's word for a weapon or helmet, and a texture's.
const EQUIPMENT: [(&str, &str); 9] = [
    ("sword", "sw"),
    ("axe", "ax"),
    ("dagger", "dg"),
    ("pike", "sp"),
    ("club", "hm"),
    ("crbow", "cb"),
    ("bwpart", "bw"),
    ("bwtetiva", "bw"),
    ("hd.armor", "hl"),
];

/// How much of the game's 256-pixel atlas an inventory item's UVs address.
pub fn uv_scale(model: &str) -> f32 {
    match model.get(..6) {
        Some("initwe" | "initar") => 2.0,
        Some("initqi" | "initqu" | "initli") => 4.0,
        _ => 1.0,
    }
}

/// A map has two words for no texture.
pub fn is_texture(name: &str) -> bool {
    !["", "default0", "none"].iter().any(|nothing| name.eq_ignore_ascii_case(nothing))
}

/// The first number in a name.
fn number(name: &str) -> Option<u32> {
    name.split(|c: char| !c.is_ascii_digit()).find(|digits| !digits.is_empty())?.parse().ok()
}

/// What the names of the pictures of a person's helmet or weapon have in common, such as `sw_06.`.
pub fn item_of(part: &str, outfit: &Outfit) -> Option<String> {
    let own = |part: &str| {
        let (rest, code) = EQUIPMENT.iter().find_map(|(word, code)| Some((part.split_once(word)?.1, code)))?;
        Some(format!("{code}_{:02}.", number(rest).unwrap_or(0)))
    };
    if part != "quiver" && !part.contains("arrow") {
        return own(part);
    }
    // These are on the picture of the bow that is held, or of any.
    let bow = outfit.0.iter().filter_map(|part| own(part)).find(|item| matches!(&item[..2], "bw" | "cb"));
    Some(bow.unwrap_or("bw_".into()))
}

impl Install {
    fn texture(&self, name: &str) -> Option<Entry> {
        self.find(&format!("{name}.mmp"))
    }

    fn texture_from(&self, prefixes: &[&str]) -> Option<Entry> {
        prefixes.iter().find_map(|prefix| self.files_from(prefix, "mmp").next())
    }

    pub fn named_texture(&self, job: &Job, name: &str) -> Option<Arc<Texture>> {
        job.texture(&job.expect("texture", &format!("{name}.mmp"), self.texture(name))?)
    }

    /// A picture, in any material, of an item that a person holds.
    pub fn item_texture(&self, job: &Job, model: &Model, item: &str) -> Option<Entry> {
        let own = format!("{}{item}", model.name);
        job.expect("texture", &format!("{own}*.mmp"), self.texture_from(&[&own, &format!("unhuma{item}"), item]))
    }

    /// For a figure that no map or prototype gives one.
    pub fn first_texture(&self, job: &Job, model: &Model, part: &Part) -> Option<Entry> {
        let mut wanted = model.is_person().then(|| format!("{}skin_00", model.name));
        let found = (self.by_name(&model.name))
            .or_else(|| self.by_tables(job, model, part, 0, &mut wanted))
            .or_else(|| self.texture(&model.name));
        job.expect("texture", &wanted.map_or(format!("for {}", model.name), |name| format!("{name}.mmp")), found)
    }

    /// Most figures have none, so it is not missed.
    pub fn second_texture(&self, job: &Job, model: &Model, part: &Part) -> Option<Entry> {
        self.by_tables(job, model, part, 1, &mut None)
    }

    /// By the figure's races, and then by the maps that place it. `wanted` is left with the first name tried.
    fn by_tables(
        &self,
        job: &Job,
        model: &Model,
        part: &Part,
        number: usize,
        wanted: &mut Option<String>,
    ) -> Option<Entry> {
        let mut find = |name: &String| {
            wanted.get_or_insert_with(|| name.clone());
            self.texture(name)
        };
        let units = if model.is_unit() { self.units(job) } else { Arc::default() };
        let of_races = units.textures(&model.name, number).find_map(&mut find);
        of_races.or_else(|| self.map_textures().of(&model.name, &part.key, number).find_map(find))
    }

    fn by_name(&self, model: &str) -> Option<Entry> {
        match model.get(..6)? {
            "initwe" | "initar" => {
                // The coloured picture that people wear, or else the grey blueprint.
                let item = format!("{}_{:02}.", model.get(6..8)?, number(model)?);
                self.texture_from(&[&format!("unhuma{item}"), &format!("unhufe{item}"), &item])
            }
            "initqi" => {
                // `qitem0040.cd.mmp` is coloured for a material, and `qitem0040.mmp` is the blueprint.
                let stem = format!("qitem{:04}", number(model)?);
                let coloured = self.files_from(&format!("{stem}."), "mmp").find(|file| file.stem().len() > stem.len());
                coloured.or_else(|| self.texture(&stem))
            }
            _ => self.texture_from(&[&format!("{model}skin_")]),
        }
    }
}
