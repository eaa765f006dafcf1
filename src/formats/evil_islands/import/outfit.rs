//! Which of a figure's parts are drawn. Names are in lower case.

use std::collections::BTreeSet;

use super::part_tree::Model;
use super::units::Prototype;
use crate::binary::text;

/// The names of the parts that are shown. A map may name some that the figure lacks.
#[derive(Default, Hash)]
pub struct Outfit(pub BTreeSet<String>);

impl Outfit {
    /// A unit's bare body, or all of anything else.
    pub fn bare(model: &Model) -> Self {
        let mut outfit = Self::default();
        for part in &model.parts {
            let optional = part.key.contains('.')
                || part.key == "quiver"
                || model.is_marker(&part.key)
                || part.parent.is_some_and(|parent| !outfit.0.contains(&model.parts[parent].key));
            if !(model.is_unit() && optional) || model.parts.len() == 1 {
                outfit.0.insert(part.key.clone());
            }
        }
        outfit
    }

    /// The parts that a map lists, of which `hr` stands for the unit's kind of hair. An empty list means every part.
    pub fn listed(model: &Model, listed: &[String], prototype: Option<&Prototype>) -> Self {
        let mut outfit = match listed {
            [] => Self(model.parts.iter().map(|part| part.key.clone()).collect()),
            _ => Self(listed.iter().map(|name| text::fold(name)).collect()),
        };
        outfit.0.retain(|name| !model.is_marker(name));
        if !model.has("hr") && outfit.0.remove("hr") {
            outfit.grow_hair(model, prototype);
        }
        // The game makes this one exception.
        if model.name == "unmogo" {
            let spare = if prototype.is_some_and(|prototype| prototype.shoots) { "rh3.pike00" } else { "sling" };
            outfit.0.retain(|name| !["rh3.axeth00", "rh3.sword00", spare].contains(&name.as_str()));
        }
        outfit
    }

    pub fn grow_hair(&mut self, model: &Model, prototype: Option<&Prototype>) {
        let hair = prototype.map_or(Some(0), |prototype| prototype.hair).map(|hair| format!("hr.{hair:02}"));
        self.0.extend(hair.filter(|hair| model.has(hair)));
    }

    /// Puts the parts that `wanted` accepts on a unit. Anything else keeps only those.
    pub fn choose(&mut self, model: &Model, wanted: impl Fn(&str) -> bool) {
        let names = || model.parts.iter().map(|part| &part.key);
        let worn: Vec<&String> = names().filter(|name| wanted(name) && !model.is_marker(name)).collect();
        self.0.retain(|name| model.is_unit() && !worn.iter().any(|worn| is_same_kind(name, worn)));
        let is_worn = |name: &&String| worn.iter().any(|worn| worn == name || belongs_to(name, worn));
        self.0.extend(names().filter(is_worn).cloned());
        // Armour takes the place of its part, except that a helmet takes the hair's.
        for (covered, _) in worn.iter().filter(|_| model.is_unit()).filter_map(|name| name.split_once(".armor")) {
            match covered {
                "hd" => self.0.retain(|name| !name.starts_with("hr.") || name.contains(".armor")),
                _ => self.0.retain(|name| name != covered),
            }
        }
    }
}

/// Two kinds of hair, or two armours for one part.
fn is_same_kind(a: &str, b: &str) -> bool {
    let [a, b] = [a, b].map(|name| name.trim_end_matches(|c: char| c.is_ascii_digit()));
    a == b && (a == "hr." || a.ends_with(".armor"))
}

/// The limbs and strings of bows, and the arrows in a quiver.
pub fn belongs_to(piece: &str, worn: &str) -> bool {
    match worn.split_once('.') {
        Some(("lh3", item)) => item.strip_prefix("bwpartb").is_some_and(|number| {
            ["bwparta", "bwtetivaa", "bwtetivab"].iter().any(|prefix| piece.strip_prefix(prefix) == Some(number))
        }),
        Some(("rh3", item)) => item.strip_suffix("main").is_some_and(|crossbow| piece.starts_with(crossbow)),
        _ => worn == "quiver" && piece == "arrows",
    }
}
