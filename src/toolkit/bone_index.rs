//! Pairing models and clips by their bone names, without trying every pair.

use std::cmp::Reverse;
use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use anyhow::Result;

use super::clips::Fit;
use crate::binary::text;
use crate::vfs::Entry;

/// The bone names of many files.
#[derive(Default)]
pub struct BoneIndex {
    /// Files that have the same names, with those names.
    groups: Vec<(Vec<String>, Vec<Entry>)>,
    /// The groups that have each name.
    holders: HashMap<String, Vec<usize>>,
    /// Each group under its rarest names: so many that a skeleton which it fits must have one of them.
    telling: HashMap<String, Vec<usize>>,
}

impl BoneIndex {
    /// The index of the files with `extensions` under a folder, made once while the cache holds it.
    /// Files that `names` cannot read are left out.
    pub fn under(
        folder: &Entry,
        depth: usize,
        extensions: &[&str],
        names: fn(&Entry) -> Result<Vec<String>>,
    ) -> Arc<Self> {
        folder.tree().assets.keep((folder, depth, extensions), || {
            let files = folder.crawl(depth, extensions).into_iter();
            let index = Self::new(files.filter_map(|file| Some((names(&file).ok()?, file))));
            let bytes = index.groups.iter().map(|(names, files)| names.len() * 128 + files.len() * 384).sum();
            (index, bytes)
        })
    }

    fn new(files: impl Iterator<Item = (Vec<String>, Entry)>) -> Self {
        let mut index = Self::default();
        let mut numbers: HashMap<Vec<String>, usize> = HashMap::new();
        for (names, file) in files {
            let number = *numbers.entry(distinct(&names)).or_insert_with_key(|names| {
                names.iter().for_each(|name| index.holders.entry(name.clone()).or_default().push(index.groups.len()));
                index.groups.push((names.clone(), Vec::new()));
                index.groups.len() - 1
            });
            index.groups[number].1.push(file);
        }
        for (number, (names, _)) in index.groups.iter().enumerate() {
            for name in index.rarest(names) {
                index.telling.entry(name.clone()).or_default().push(number);
            }
        }
        index
    }

    /// So many of a clip's names that it cannot fit a model which has none of them.
    fn rarest<'a>(&self, names: &'a [String]) -> Vec<&'a String> {
        let mut rarest: Vec<&String> = names.iter().collect();
        rarest.sort_by_key(|name| self.holders.get(*name).map_or(0, Vec::len));
        rarest.truncate(names.len() + 1 - Fit::needed(names.len()));
        rarest
    }

    /// In an index of clips, those that fit a model with these bones, in name order.
    pub fn clips_for(&self, bones: &[String]) -> Vec<Entry> {
        let bones = distinct(bones);
        let likely: BTreeSet<usize> =
            bones.iter().filter_map(|bone| self.telling.get(bone)).flatten().copied().collect();
        let fitting =
            likely.into_iter().map(|group| &self.groups[group]).filter(|(tracks, _)| fit(tracks, &bones).is_good());
        let mut clips: Vec<Entry> = fitting.flat_map(|(_, files)| files.iter().cloned()).collect();
        clips.sort_by(|a, b| text::compare_folded(a.name(), b.name()));
        clips
    }

    /// In an index of models, the one that fits a clip best. Among equals, the one whose name is most like the clip's.
    pub fn model_for(&self, clip: &Entry, tracks: &[String]) -> Option<Entry> {
        let tracks = distinct(tracks);
        let likely: BTreeSet<usize> =
            self.rarest(&tracks).into_iter().filter_map(|track| self.holders.get(track)).flatten().copied().collect();
        let fits = likely
            .into_iter()
            .map(|group| (fit(&tracks, &self.groups[group].0), &self.groups[group].1))
            .filter(|(fit, _)| fit.is_good());

        let models = fits.flat_map(|(fit, files)| files.iter().map(move |file| (fit.bound, file)));
        models.min_by_key(|(bound, model)| Reverse((*bound, likeness(model, clip)))).map(|(_, model)| model.clone())
    }
}

/// How many letters two files' names start alike with.
pub fn likeness(model: &Entry, clip: &Entry) -> usize {
    model.stem().bytes().zip(clip.stem().bytes()).take_while(|(a, b)| a.eq_ignore_ascii_case(b)).count()
}

fn distinct(names: &[String]) -> Vec<String> {
    names.iter().map(|name| text::fold(name)).collect::<BTreeSet<_>>().into_iter().collect()
}

fn fit(tracks: &[String], sorted_bones: &[String]) -> Fit {
    Fit {
        bound: tracks.iter().filter(|track| sorted_bones.binary_search(track).is_ok()).count(),
        tracks: tracks.len(),
        bones: sorted_bones.len(),
    }
}
