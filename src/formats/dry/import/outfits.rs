//! What scenes and prefabs say of models: which materials each one wears.

use std::collections::HashMap;
use std::sync::Arc;

use crate::binary::text;
use crate::formats::dry::files::prefab::{Use, uses};
use crate::vfs::Entry;

const SEARCH_DEPTH: usize = 6;
const LARGEST_FILE: u64 = 64 << 20;

/// By the folded path of the model.
#[derive(Default)]
pub struct Outfits(pub HashMap<String, Outfit>);

pub struct Outfit {
    pub source: Entry,
    /// One path for each geometry; some may be empty.
    pub materials: Vec<String>,
    /// Of several uses of a model, that in a prefab of its own name counts most, and that as a sky least.
    rank: u8,
}

impl Outfits {
    pub fn under(root: &Entry) -> Arc<Self> {
        root.tree().assets.keep(root, || {
            let mut outfits = Self::default();
            for file in root
                .crawl(SEARCH_DEPTH, &["xml", "json", "prefab", "scene"])
                .into_iter()
                .filter(|file| file.size() <= LARGEST_FILE)
            {
                file.parse(uses).unwrap_or_default().iter().for_each(|found| outfits.add(&file, found));
            }
            let bytes = outfits.0.len() * 768;
            (outfits, bytes)
        })
    }

    fn add(&mut self, source: &Entry, found: &Use) {
        // Each value starts with its type: `Material;first.xml;second.xml`.
        let paths = |value: &str| -> Vec<String> {
            value.split(';').skip(1).map(|path| path.trim().replace('\\', "/")).collect()
        };
        let (model, materials) = (text::fold(&paths(&found.model).concat()), paths(&found.materials));
        let is_own = text::split_extension(text::file_name(&model)).0 == text::fold(source.stem());
        let rank = if is_own { 2 } else { u8::from(!found.is_sky) };
        if materials.iter().any(|path| !path.is_empty()) && self.0.get(&model).is_none_or(|known| known.rank < rank) {
            self.0.insert(model, Outfit { source: source.clone(), materials, rank });
        }
    }
}
