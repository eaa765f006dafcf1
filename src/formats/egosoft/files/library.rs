//! `libraries/material_library.xml`, with the `<diff>` patches of extensions applied.

use std::collections::HashMap;

use anyhow::Result;
use roxmltree::Node;

use crate::binary::xml::attribute;
use crate::binary::{text, xml};

/// By folded `collection.material`.
#[derive(Default)]
pub struct Library {
    pub materials: HashMap<String, Definition>,
    /// Files that could not be read.
    pub faults: Vec<String>,
}

/// Keys are folded.
#[derive(Default)]
pub struct Definition {
    attributes: HashMap<String, String>,
    pub properties: HashMap<String, String>,
}

impl Definition {
    pub fn attribute(&self, name: &str) -> &str {
        self.attributes.get(name).map_or("", String::as_str)
    }

    pub fn property(&self, name: &str) -> Option<&str> {
        self.properties.get(name).map(String::as_str).filter(|value| !value.is_empty())
    }

    pub fn number(&self, name: &str) -> Option<f32> {
        self.property(name)?.parse().ok()
    }

    fn add_properties(&mut self, holder: Node) {
        for property in holder.descendants().filter(|node| xml::is(*node, "property")) {
            self.properties.insert(text::fold(attribute(property, "name")), attribute(property, "value").to_owned());
        }
    }
}

/// What a patch's XPath picks out. Patches go by names, so nothing more of XPath is needed.
#[derive(Default)]
struct Selection {
    collection: Option<String>,
    material: Option<String>,
    property: Option<String>,
    attribute: Option<String>,
}

impl Selection {
    fn parse(path: &str) -> Self {
        let mut selection = Self::default();
        for step in text::fold(path).split('/').map(str::trim) {
            let name = step
                .split_once("@name")
                .and_then(|(_, rest)| rest.split(['\'', '"']).nth(1))
                .map(|name| name.trim().to_owned());
            match step.split('[').next().unwrap_or_default().trim() {
                "collection" => selection.collection = name,
                "material" => selection.material = name,
                "property" => selection.property = name,
                other => selection.attribute = other.strip_prefix('@').map(str::to_owned),
            }
        }
        selection
    }
}

impl Library {
    pub fn add_file(&mut self, root: Node) -> Result<()> {
        if xml::is(root, "diff") {
            root.children().filter(Node::is_element).for_each(|patch| self.patch(patch));
        } else {
            self.add_materials(root, "");
        }
        Ok(())
    }

    /// Every material under a node. One that stands in no collection belongs to `collection`.
    fn add_materials(&mut self, holder: Node, collection: &str) {
        for material in holder.descendants().filter(|node| xml::is(*node, "material")) {
            let collection = material
                .parent()
                .filter(|parent| xml::is(*parent, "collection"))
                .map_or(collection, |parent| attribute(parent, "name"));
            let attributes =
                material.attributes().map(|one| (text::fold(one.name()), one.value().trim().to_owned())).collect();
            let mut definition = Definition { attributes, ..Definition::default() };
            definition.add_properties(material);
            self.materials.insert(text::fold(&format!("{collection}.{}", attribute(material, "name"))), definition);
        }
    }

    fn patch(&mut self, patch: Node) {
        let Selection { collection, material, property, attribute: named } = Selection::parse(attribute(patch, "sel"));
        let removes = xml::is(patch, "remove");
        // A path such as `//material[@name='x']` leaves the collection open.
        let key = material.as_ref().and_then(|material| match &collection {
            Some(collection) => Some(format!("{collection}.{material}")),
            None => self
                .materials
                .keys()
                .filter(|key| key.split_once('.').is_some_and(|(_, own)| own == material))
                .min()
                .cloned(),
        });
        let named = named.or(attribute(patch, "type").strip_prefix('@').map(text::fold));
        let value = if removes { "" } else { patch.text().unwrap_or_default().trim() }.to_owned();
        let brings_materials = patch.descendants().any(|node| xml::is(node, "material"));
        match (key.as_ref().and_then(|key| self.materials.get_mut(key)), property, named) {
            _ if brings_materials => self.add_materials(
                patch,
                collection.as_deref().or(key.as_ref().and_then(|key| key.split('.').next())).unwrap_or_default(),
            ),
            (Some(definition), Some(property), Some(named)) if named == "value" => {
                definition.properties.insert(property, value);
            }
            (Some(definition), Some(property), None) => {
                definition.properties.retain(|name, _| *name != property || xml::is(patch, "add"));
                definition.add_properties(patch);
            }
            (Some(definition), None, Some(named)) => {
                definition.attributes.insert(named, value);
            }
            (Some(definition), None, None) if !removes => definition.add_properties(patch),
            (Some(_), None, None) => {
                self.materials.remove(&key.unwrap_or_default());
            }
            _ => {}
        }
    }
}
