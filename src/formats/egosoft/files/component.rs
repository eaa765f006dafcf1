//! Component XML: the parts of a ship or station, and the connections they hang from.

use std::collections::BTreeSet;

use anyhow::Result;
use glam::Vec3;
use roxmltree::Node;
use serde::Serialize;

use super::elements::{items, of_child, offset};
use crate::binary::xml::attribute;
use crate::binary::{text, xml};
use crate::plain::Transform;

#[derive(Serialize)]
pub struct Components {
    components: Vec<Component>,
}

#[derive(Serialize)]
pub struct Component {
    pub name: String,
    class: String,
    /// The folder of the parts' meshes, from the game's root. With `.ani` it names their clips.
    pub geometry: String,
    pub connections: Vec<Connection>,
    /// The kinds of lights and effects that it has. Nothing more of them is read.
    pub effects: Vec<&'static str>,
}

#[derive(Serialize)]
pub struct Connection {
    pub name: String,
    /// Folded.
    pub tags: Vec<String>,
    /// Slots that a loadout fills together.
    pub group: String,
    /// The part that it hangs from; empty for the component itself.
    pub parent: String,
    pub offset: Transform,
    pub hidden: bool,
    /// The folded names of the clips that its parts have, and those that hang from them.
    pub animations: BTreeSet<String>,
    pub restrictions: Vec<Restriction>,
    pub parts: Vec<Part>,
}

/// A way in which a turret's part turns to aim.
#[derive(Serialize)]
pub struct Restriction {
    /// Such as `rotation_y`.
    kind: String,
    /// Degrees.
    min: Option<f64>,
    max: Option<f64>,
}

#[derive(Serialize)]
pub struct Part {
    pub name: String,
    /// The name of its destroyed variant, if it has one.
    pub wreck: String,
    /// `component.part`, where it borrows another component's mesh.
    pub reference: String,
    pub offset: Transform,
    /// The point in its own space that it turns about.
    pub pivot: Vec3,
    /// Library names for each level of detail. They are often stale or out of order: a mesh has its own.
    materials: Vec<Vec<String>>,
}

/// Elements that hold effects, and what to call them.
const EFFECTS: [(&str, &str); 5] = [
    ("lights", "lights"),
    ("uv_animations", "texture animations"),
    ("particleemitters", "particles"),
    ("effectemitters", "effects"),
    ("trailemitters", "trails"),
];

impl Components {
    pub fn read(bytes: &[u8]) -> Result<Self> {
        xml::read(&text::plain(bytes), |root| {
            Ok(Self { components: xml::children(root, "component").map(Component::read).collect() })
        })
    }
}

impl Component {
    pub fn read(node: Node) -> Self {
        let has = |list: &str| node.descendants().any(|one| xml::is(one, list) && one.first_element_child().is_some());
        Self {
            name: attribute(node, "name").to_owned(),
            class: attribute(node, "class").to_owned(),
            geometry: of_child(node, "source", "geometry"),
            connections: items(node, "connections", "connection").map(Connection::read).collect(),
            effects: EFFECTS.iter().filter(|kind| has(kind.0)).map(|kind| kind.1).collect(),
        }
    }
}

impl Connection {
    fn read(node: Node) -> Self {
        let [name, group, parent] = ["name", "group", "parent"].map(|name| attribute(node, name).to_owned());
        Self {
            name,
            tags: attribute(node, "tags").split_whitespace().map(text::fold).collect(),
            group,
            parent,
            offset: offset(node),
            hidden: matches!(attribute(node, "hidden"), "true" | "1"),
            animations: items(node, "animations", "animation").map(|one| text::fold(attribute(one, "name"))).collect(),
            restrictions: items(node, "restrictions", "restriction").map(Restriction::read).collect(),
            parts: items(node, "parts", "part").map(Part::read).collect(),
        }
    }

    pub fn has_tag(&self, tag: &str) -> bool {
        self.tags.iter().any(|own| own == tag)
    }
}

impl Restriction {
    fn read(node: Node) -> Self {
        let limit = |end| attribute(xml::descend(node, &["limits", end])?, "value").parse().ok();
        Self { kind: attribute(node, "type").to_owned(), min: limit("min"), max: limit("max") }
    }
}

impl Part {
    fn read(node: Node) -> Self {
        let names = |lod: Node| {
            let mut materials: Vec<Node> = items(lod, "materials", "material").collect();
            materials.sort_by_key(|material| attribute(*material, "id").parse::<u32>().ok());
            materials.into_iter().map(|material| attribute(material, "ref").to_owned()).collect()
        };
        let [name, wreck, reference] = ["name", "wreck", "ref"].map(|name| attribute(node, name).to_owned());
        Self {
            name,
            wreck,
            reference,
            offset: offset(node),
            pivot: xml::descend(node, &["pivot"]).map_or(Vec3::ZERO, |pivot| offset(pivot).translation),
            materials: items(node, "lods", "lod").map(names).collect(),
        }
    }
}
