//! A TIK with its `case` blocks decided: which meshes it has, and which shader each surface wears.

use std::collections::{HashMap, HashSet};

use crate::binary::text;
use crate::formats::mohaa::files::tik::{Cased, Tik};
use crate::formats::mohaa::options::Options;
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
    pub fn shader(&self, surface: &str) -> Option<&'a str> {
        let mut seen = HashSet::new();
        let rules =
            self.applying(&self.tik.surfaces).filter(|rule| matches(&rule.name, surface) && !rule.shaders.is_empty());
        rules.filter(|rule| seen.insert(text::fold(&rule.name))).last().map(|rule| rule.shaders[0].as_str())
    }

    /// The surfaces that `init` hides when the model spawns.
    pub fn hidden_surfaces(&self) -> Vec<&'a String> {
        let hides = |arguments: &&[String]| arguments.iter().any(|word| word.eq_ignore_ascii_case("+nodraw"));
        self.tik.commands("surface").filter(hides).map(|arguments| &arguments[0]).collect()
    }
}

fn matches(rule: &str, surface: &str) -> bool {
    let (rule, surface) = (text::fold(rule), text::fold(surface));
    rule == "all" || rule.strip_suffix('*').map_or(rule == surface, |prefix| surface.starts_with(prefix))
}
