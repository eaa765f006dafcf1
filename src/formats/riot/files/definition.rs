//! `.db`: the text that gives a database its id and its dependencies.

use anyhow::Result;
use serde::Serialize;

use super::records::Dependency;
use crate::binary::text;

#[derive(Default, Serialize)]
pub struct Definition {
    pub version: String,
    /// Game-wide. Drakan has none.
    pub id: Option<u16>,
    /// The other lines.
    settings: Vec<String>,
    pub dependencies: Vec<Dependency>,
}

impl Definition {
    pub fn read(bytes: &[u8]) -> Result<Self> {
        let (whole, mut definition) = (text::plain(bytes), Self::default());
        let mut lines = whole.lines().map(str::trim).filter(|line| !line.is_empty());
        let mut listed: Vec<&str> = Vec::new();
        while let Some(line) = lines.next() {
            let (key, value) = first_word(line);
            match key.to_ascii_lowercase().as_str() {
                "version" => definition.version = value.to_owned(),
                "id" => definition.id = value.parse().ok(),
                "dependencies" => listed.extend(lines.by_ref().take(value.parse().unwrap_or(0))),
                _ => definition.settings.push(line.to_owned()),
            }
        }
        // A bare path may start with digits too, so the numbering goes by the kind of file.
        let numbered = |line: &str| {
            Some(first_word(line))
                .filter(|_| definition.id.is_none())
                .and_then(|(number, path)| Some((number.parse().ok()?, path.to_owned())))
        };
        let dependency = |line: &str| {
            numbered(line).map_or(Dependency { number: None, path: line.to_owned() }, |(number, path)| Dependency {
                number: Some(number),
                path,
            })
        };
        definition.dependencies = listed.into_iter().map(dependency).collect();
        Ok(definition)
    }
}

fn first_word(line: &str) -> (&str, &str) {
    line.split_once(char::is_whitespace).map_or((line, ""), |(word, rest)| (word, rest.trim_start()))
}
