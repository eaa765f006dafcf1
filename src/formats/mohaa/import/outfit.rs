//! A TIK with its `case` blocks decided: which meshes it has, and which shader each surface wears.

use std::collections::{HashMap, HashSet};

use super::palette::Use;
use crate::binary::text;
use crate::formats::mohaa::files::tik::{Cased, Tik};
use crate::formats::mohaa::options::Options;
use crate::scene::Hidden;
use crate::toolkit::Job;

pub struct Outfit<'a> {
    pub tik: &'a Tik,
    /// Folded keys and values.
    choices: HashMap<String, String>,
}

impl<'a> Outfit<'a> {
    /// The game picks a head and its skin at random, and reads the weapon from `init`. Here the first listed are taken.
    pub fn choose(job: &Job, tik: &'a Tik, needed: &[(String, String)]) -> Self {
        let options = job.options.game::<Options>();
        let values_of = |key: &'a str| {
            tik.cases.iter().filter(move |case| case.key.eq_ignore_ascii_case(key)).flat_map(|case| &case.values)
        };
        let heads = ["headmodel", "headskin"].into_iter().filter_map(|key| Some((key, values_of(key).next()?)));
        let weapons = tik.commands("weapon").filter_map(|arguments| Some(("weapon", arguments.first()?)));
        let asked = needed.iter().chain(&options.cases).map(|(key, value)| (key.as_str(), value));
        let choices =
            heads.chain(weapons).chain(asked).map(|(key, value)| (text::fold(key), text::fold(value))).collect();
        for (key, value) in options.cases.iter().filter(|(key, _)| !key.eq_ignore_ascii_case("map")) {
            let mut seen = HashSet::new();
            let cases = tik.cases.iter().filter(|case| case.key.eq_ignore_ascii_case(key));
            let known: Vec<&String> =
                cases.flat_map(|case| &case.values).filter(|value| seen.insert(text::fold(value))).collect();
            if known.is_empty() && job.options.batch.is_none() {
                job.warn(format!("it has no case {key}"));
            } else if !known.is_empty() && !seen.contains(&text::fold(value)) {
                job.warn(format!("it has no case {key}={value}, only {}", text::some_of(&known)));
            }
        }
        Self { tik, choices }
    }

    fn applying<T>(&self, statements: &'a [Cased<T>]) -> impl Iterator<Item = &'a T> {
        let holds = |&case: &usize| {
            let case = &self.tik.cases[case];
            self.choices
                .get(&text::fold(&case.key))
                .is_some_and(|choice| case.values.iter().any(|value| text::fold(value) == *choice))
        };
        statements.iter().filter(move |statement| statement.cases.iter().all(holds)).map(|statement| &statement.value)
    }

    pub fn meshes(&self) -> impl Iterator<Item = &'a String> {
        self.applying(&self.tik.meshes)
    }

    /// A rule that repeats a name only adds a further skin. Of different rules that match, the last wins.
    fn shader(&self, surface: &str) -> Option<&'a str> {
        let rules = || {
            self.applying(&self.tik.surfaces).filter(|rule| matches(&rule.name, surface) && !rule.shaders.is_empty())
        };
        let mut seen = HashSet::new();
        let winner = rules().filter(|rule| seen.insert(text::fold(&rule.name))).last()?;
        let mut skins =
            rules().filter(|rule| rule.name.eq_ignore_ascii_case(&winner.name)).flat_map(|rule| &rule.shaders);
        let skin = usize::from(self.has_flag(surface, "skin1")) + 2 * usize::from(self.has_flag(surface, "skin2"));
        Some(skins.nth(skin).unwrap_or(&winner.shaders[0]))
    }

    /// Whether the last word of `init` on a surface's flag turns it on.
    fn has_flag(&self, surface: &str, flag: &str) -> bool {
        let commands = self.tik.commands("surface").filter_map(<[_]>::split_first);
        let words = commands.filter(|(rule, _)| matches(rule, surface)).flat_map(|(_, words)| words);
        let last = words.filter(|word| word.trim_start_matches(['+', '-']).eq_ignore_ascii_case(flag)).last();
        last.is_some_and(|word| !word.starts_with('-'))
    }

    pub fn why_hidden(&self, surface: &str) -> Option<Hidden> {
        let is_off = self.tik.commands("hide").next().is_some()
            || self.tik.commands("rendereffects").flatten().any(|effect| effect.eq_ignore_ascii_case("+dontdraw"));
        (is_off || self.has_flag(surface, "nodraw")).then_some(Hidden::AtSpawn)
    }

    /// The surfaces that `init` hides when the model spawns.
    pub fn hidden_surfaces(&self) -> Vec<&'a String> {
        let hides = |arguments: &&[String]| arguments.iter().any(|word| word.eq_ignore_ascii_case("+nodraw"));
        self.tik.commands("surface").filter(hides).map(|arguments| &arguments[0]).collect()
    }
}

/// The shader that a surface wears. Without a rule that is its own name, unless that is the exporter's `materialN`.
pub fn shader_of<'a>(outfit: Option<&Outfit<'a>>, surface: &'a str, usage: Use) -> (&'a str, Use) {
    let is_unassigned = surface.len() == 9 && text::fold(surface).starts_with("material");
    match outfit.and_then(|outfit| outfit.shader(surface)) {
        Some(shader) => (shader, usage),
        None => (surface, if is_unassigned { Use::Bare } else { usage }),
    }
}

fn matches(rule: &str, surface: &str) -> bool {
    let (rule, surface) = (text::fold(rule), text::fold(surface));
    rule == "all" || rule.strip_suffix('*').map_or(rule == surface, |prefix| surface.starts_with(prefix))
}
