//! `libraries/material_library.xml`: materials by collection and name.

use std::collections::HashMap;
use std::sync::Arc;

use anyhow::Result;
use glam::Vec4;
use roxmltree::Node;

use crate::binary::xml::attribute;
use crate::binary::xml_patch::Skipped;
use crate::binary::{limits, text, xml};

/// By folded `collection.material`. The collection is empty where a patch does not name it.
#[derive(Default)]
pub struct Library(HashMap<String, Arc<Definition>>);

pub struct Definition {
    /// Folded, as the next is.
    pub shader: String,
    pub blend_mode: String,
    /// By folded name. A colour is its numbers, 0 to 255.
    properties: HashMap<String, String>,
    /// The material that its `ref` names.
    base: Option<Arc<Self>>,
}

impl Library {
    /// Without the game's library a patch's steps find no target, yet they hold the mod's own materials.
    pub fn read(root: Node, strays: &[Skipped]) -> Result<Self> {
        let mut library = Self::default();
        library.add(root, "", true)?;
        for stray in strays.iter().rev() {
            xml::read(&stray.xml, |step| library.add(step, collection_in(attribute(step, "sel")), false)).ok();
        }
        Ok(library)
    }

    pub fn get(&self, name: &str) -> Option<&Definition> {
        let name = text::fold(name);
        self.0.get(&name).or_else(|| self.0.get(&name[name.find('.')?..])).map(Arc::as_ref)
    }

    /// Every material under a node. One that stands in no collection belongs to `collection`.
    fn add(&mut self, holder: Node, collection: &str, overrides: bool) -> Result<()> {
        let mut earlier: HashMap<String, Arc<Definition>> = HashMap::new();
        for node in holder.descendants().filter(|node| xml::is(*node, "material")) {
            let parent = node.parent().filter(|parent| xml::is(*parent, "collection"));
            let collection = text::fold(parent.map_or(collection, |parent| attribute(parent, "name")));
            let [name, source] = ["name", "ref"].map(|name| text::fold(attribute(node, name)));
            let base = self.0.get(&format!("{collection}.{source}")).or(self.0.get(&source)).or(earlier.get(&source));
            let definition = Arc::new(Definition::read(node, base.filter(|_| !source.is_empty()).cloned()));
            limits::REFERENCE_DEPTH.check(definition.lineage().count() as u64)?;
            let key = format!("{collection}.{name}");
            if overrides || !self.0.contains_key(&key) {
                self.0.insert(key, definition.clone());
            }
            earlier.insert(name, definition);
        }
        Ok(())
    }
}

/// The `x` of `collection[@name='x']` in a path.
fn collection_in(path: &str) -> &str {
    path.split_once("collection[").and_then(|(_, rest)| rest.split(['\'', '"']).nth(1)).unwrap_or_default()
}

impl Definition {
    fn read(node: Node, base: Option<Arc<Self>>) -> Self {
        let property = |node: Node| {
            let value = match attribute(node, "r") {
                "" => attribute(node, "value").trim_start_matches("(color").to_owned(),
                _ => ["r", "g", "b", "a"].map(|channel| attribute(node, channel)).join(" "),
            };
            (text::fold(attribute(node, "name")), value)
        };
        let inherited = |name: &str, of_base: fn(&Self) -> &String| match (attribute(node, name), &base) {
            ("", Some(base)) => of_base(base).clone(),
            (own, _) => text::fold(own),
        };
        Self {
            shader: inherited("shader", |base| &base.shader),
            blend_mode: inherited("blendmode", |base| &base.blend_mode),
            properties: node.descendants().filter(|node| xml::is(*node, "property")).map(property).collect(),
            base,
        }
    }

    fn lineage(&self) -> impl Iterator<Item = &Self> {
        std::iter::successors(Some(self), |definition| definition.base.as_deref())
    }

    pub fn property(&self, name: &str) -> Option<&str> {
        self.lineage().find_map(|one| one.properties.get(name)).map(String::as_str).filter(|value| !value.is_empty())
    }

    pub fn number(&self, name: &str) -> Option<f32> {
        self.property(name)?.parse().ok()
    }

    /// From 0 to 1.
    pub fn color(&self, name: &str) -> Option<Vec4> {
        match text::numbers(self.property(name)?.trim_end_matches(')'))[..] {
            [red, green, blue] => Some(Vec4::new(red, green, blue, 255.0) / 255.0),
            [red, green, blue, alpha] => Some(Vec4::new(red, green, blue, alpha) / 255.0),
            _ => None,
        }
    }
}
