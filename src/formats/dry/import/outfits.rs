//! What scenes and prefabs say of models: which materials each one wears.

use std::collections::HashMap;
use std::sync::Arc;

use anyhow::Result;
use serde_json::Value;

use super::json;
use crate::binary::text;
use crate::formats::common::xml::{self, attribute};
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

/// A component's `Model` and `Material` attributes.
struct Use {
    model: String,
    materials: String,
    is_sky: bool,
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

fn uses(bytes: &[u8]) -> Result<Vec<Use>> {
    let (text, mut found) = (text::plain(bytes), Vec::new());
    if !text.to_ascii_lowercase().contains("model") {
        return Ok(found);
    }
    if let Some(root) = json::read(&text)? {
        json_uses(&root, &mut found);
        return Ok(found);
    }
    xml::read(&text, |root| {
        for holder in root.descendants() {
            let pairs =
                xml::children(holder, "attribute").map(|node| (attribute(node, "name"), attribute(node, "value")));
            let kinds =
                holder.ancestors().take(2).flat_map(|node| [attribute(node, "type"), attribute(node, "_typeName")]);
            found.extend(component(pairs, kinds));
        }
        Ok(found)
    })
}

/// serde_json has refused any nesting deep enough to exhaust the stack.
fn json_uses(value: &Value, found: &mut Vec<Use>) {
    let pairs = value["attributes"]
        .as_array()
        .into_iter()
        .flatten()
        .filter_map(|pair| pair["name"].as_str().zip(pair["value"].as_str()));
    found.extend(component(pairs, [&value["type"], &value["_typeName"]].into_iter().filter_map(Value::as_str)));
    let inner =
        value.as_array().into_iter().flatten().chain(value.as_object().into_iter().flat_map(|fields| fields.values()));
    inner.for_each(|value| json_uses(value, found));
}

fn component<'a>(
    pairs: impl Iterator<Item = (&'a str, &'a str)>,
    mut kinds: impl Iterator<Item = &'a str>,
) -> Option<Use> {
    let pairs: Vec<(&str, &str)> = pairs.collect();
    let value =
        |name: &str| pairs.iter().find(|pair| pair.0.trim().eq_ignore_ascii_case(name)).map(|pair| pair.1.to_owned());
    Some(Use {
        model: value("Model")?,
        materials: value("Material")?,
        is_sky: kinds.any(|kind| kind.eq_ignore_ascii_case("Skybox")),
    })
}
