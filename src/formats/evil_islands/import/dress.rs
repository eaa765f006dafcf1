//! A person's armour and weapon, as parts of the figure and as layers of its two textures.

use super::install::Install;
use super::items::Item;
use super::outfit::{Outfit, belongs_to};
use super::part_tree::Model;
use super::units::Prototype;
use crate::formats::evil_islands::files::mob::{self, Value};
use crate::toolkit::Job;

/// The codes of the kinds of armour: helmet, plate, leggings, shirt, trousers, boots, gloves.
const ARMOURS: [&str; 7] = ["hl", "pl", "lg", "sh", "pt", "bt", "gl"];
const HELMET: usize = 0;
const PLATE: usize = 1;
const LEGGINGS: usize = 2;
const UNDER_PLATE: [&str; 7] = ["bd", "lh1", "lh2", "lh3", "rh1", "rh2", "rh3"];
const UNDER_LEGGINGS: [&str; 7] = ["hp", "ll1", "ll2", "ll3", "rl1", "rl2", "rl3"];

/// The code of each kind of weapon, and the name of its main part before and after its number.
const WEAPONS: [(&str, &str, &str); 7] = [
    ("sw", "rh3.sword", ""),
    ("ax", "rh3.axe", ""),
    ("dg", "rh3.dagger", ""),
    ("sp", "rh3.pike", ""),
    ("hm", "rh3.club", ""),
    ("bw", "lh3.bwpartb", ""),
    ("cb", "rh3.crbow", "main"),
];

/// The names of the items that a person wears and holds.
#[derive(Default)]
pub struct Equipment<'a> {
    armours: &'a [String],
    weapon: Option<&'a String>,
}

impl<'a> Equipment<'a> {
    pub fn of_prototype(prototype: &'a Prototype) -> Self {
        Self { armours: &prototype.wears, weapon: Some(&prototype.weapon) }
    }

    /// A unit's own lists replace its prototype's equipment, if it asks for that and has stats of its own.
    pub fn of_unit(unit: &'a mob::Node, prototype: Option<&'a Prototype>) -> Self {
        let is_blank = matches!(unit.get("UNIT_STATS"), Value::UnitStats(stats) if stats.is_blank());
        if unit.integer("UNIT_NEED_IMPORT").is_some_and(|flag| flag != 0) && !is_blank {
            Self { armours: unit.texts("UNIT_ARMORS"), weapon: unit.texts("UNIT_WEAPONS").first() }
        } else {
            prototype.map(Self::of_prototype).unwrap_or_default()
        }
    }

    pub fn put_on(
        &self,
        job: &Job,
        install: &Install,
        model: &Model,
        outfit: &mut Outfit,
        textures: &mut [Vec<String>; 2],
    ) {
        let (items, mut worn) = (install.items(job), [None::<Item>; ARMOURS.len()]);
        for item in self.armours.iter().filter_map(|name| items.armour(job, name)) {
            if let Some(place) = worn.get_mut(item.design.kind) {
                *place = Some(item);
            }
        }
        for (kind, parts) in [(PLATE, UNDER_PLATE), (LEGGINGS, UNDER_LEGGINGS)] {
            let Some(armour) = worn[kind] else { continue };
            for part in parts {
                if outfit.add_armour(model, part, armour) {
                    outfit.0.remove(part);
                }
            }
        }
        if let Some(helmet) = worn[HELMET] {
            outfit.add_helmet(model, helmet);
        }

        let layer = |kind: usize| Some(worn[kind]?.layer(&model.name, ARMOURS[kind]));
        let mut outer = [PLATE, LEGGINGS];
        outer.sort_by_key(|&kind| worn[kind].map(|armour| armour.design.order as u32));
        textures[0].extend((LEGGINGS + 1..ARMOURS.len()).chain(outer).filter_map(layer));
        textures[1].extend(layer(HELMET));

        let weapon = self.weapon.and_then(|name| items.weapon(job, name));
        if let Some((weapon, (code, before, after))) = weapon.and_then(|one| Some((one, WEAPONS.get(one.design.kind)?)))
        {
            let main = format!("{before}{:02}{after}", weapon.design.number);
            let shoots = matches!(*code, "bw" | "cb");
            let goes_with =
                |name: &&String| belongs_to(name, &main) || shoots && ["quiver", "arrows"].contains(&&***name);
            outfit.0.extend(model.parts.iter().map(|part| &part.key).filter(goes_with).cloned());
            outfit.0.insert(main);
            textures[1].push(weapon.layer(&model.name, code));
        }
    }
}

impl Outfit {
    /// False if the figure has no such shape for the part: much armour is only painted on.
    fn add_armour(&mut self, model: &Model, part: &str, armour: Item) -> bool {
        let name = format!("{part}.armor{:02}", armour.design.number);
        let has_shape = model.has(&name);
        self.0.extend(has_shape.then_some(name));
        has_shape
    }

    /// The head stays. The hair goes, unless it has a shape for this helmet.
    fn add_helmet(&mut self, model: &Model, helmet: Item) {
        self.add_armour(model, "hd", helmet);
        let hair: Vec<String> = self.0.extract_if(.., |name| name.starts_with("hr.")).collect();
        for hair in hair {
            self.add_armour(model, &hair, helmet);
        }
    }
}
