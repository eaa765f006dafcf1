//! The extensions of an install, in the order in which the game loads them.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use crate::binary::text;
use crate::formats::egosoft::files::content::Content;
use crate::vfs::Entry;

pub fn is_extension(folder: &Entry) -> bool {
    game_around(folder).is_some() || folder.find_file("content.xml").is_some()
}

/// The folder whose `extensions` holds this one.
pub fn game_around(folder: &Entry) -> Option<&Entry> {
    folder.ancestors().next().filter(|outer| outer.name().eq_ignore_ascii_case("extensions"))?.ancestors().next()
}

/// Those of the games that are switched on, and the `wanted` ones, which take the place of their installed copies.
/// Each comes after its dependencies, and otherwise by name.
pub fn in_load_order(games: &[&Entry], wanted: &[&Entry]) -> Vec<Entry> {
    let described = |folder: Entry| {
        let content = folder.find_file("content.xml").and_then(|file| file.shared(Content::read).ok());
        (folder, content.unwrap_or_default())
    };
    let installed = games.iter().filter_map(|game| game.find("extensions")?.children().ok()).flatten();
    let installed = installed.filter(Entry::is_dir).map(described).filter(|(_, content)| !content.disabled);
    let mut all: Vec<(Entry, Arc<Content>)> = wanted.iter().copied().cloned().map(described).chain(installed).collect();
    let (mut folders, mut ids) = (HashSet::new(), HashSet::new());
    all.retain(|(folder, content)| {
        folders.insert(folder.id()) && (content.id.is_empty() || ids.insert(content.id.clone()))
    });
    all.sort_by_cached_key(|(folder, _)| text::fold(folder.name()));

    let numbers: HashMap<&str, usize> = all.iter().map(|(_, content)| content.id.as_str()).zip(0..).collect();
    let (mut order, mut loaded) = (Vec::new(), vec![false; all.len()]);
    loop {
        let awaited = |number: usize| {
            all[number]
                .1
                .dependencies
                .iter()
                .filter_map(|id| numbers.get(id.as_str()).copied())
                .find(|&other| !loaded[other])
        };
        let mut left = (0..all.len()).filter(|&number| !loaded[number]);
        // Of extensions that wait for each other in a circle, one must go first.
        let Some(next) = left.clone().find(|&number| awaited(number).is_none()).or(left.next()) else { return order };
        loaded[next] = true;
        order.push(all[next].0.clone());
    }
}
