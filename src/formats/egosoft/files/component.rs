//! Component XML: the parts of a ship or station, and the connections they hang from.

use anyhow::Result;
use glam::{Quat, Vec3};
use roxmltree::Node;
use serde::Serialize;

use crate::binary::xml::attribute;
use crate::binary::{text, xml};
use crate::plain::Transform;

#[derive(Serialize)]
pub struct Components {
    pub components: Vec<Component>,
}

#[derive(Serialize)]
pub struct Component {
    pub name: String,
    class: String,
    /// The folder of the parts' meshes, from the game's root.
    pub geometry: String,
    pub connections: Vec<Connection>,
}

#[derive(Serialize)]
pub struct Connection {
    pub name: String,
    pub tags: Vec<String>,
    /// The part that it hangs from; empty for the component itself.
    pub parent: String,
    pub offset: Transform,
    pub parts: Vec<Part>,
}

#[derive(Serialize)]
pub struct Part {
    pub name: String,
    /// The name of its destroyed variant, if it has one.
    pub wreck: String,
    /// `component.part`, where it borrows another component's mesh.
    pub reference: String,
    /// For each level of detail, a library name for each of the mesh's materials.
    pub materials: Vec<Vec<String>>,
}

/// The elements called `item` in the child called `list`.
fn items<'a, 'i>(node: Node<'a, 'i>, list: &'static str, item: &'static str) -> impl Iterator<Item = Node<'a, 'i>> {
    xml::children(node, list).flat_map(move |list| xml::children(list, item))
}

impl Components {
    pub fn read(bytes: &[u8]) -> Result<Self> {
        xml::read(&text::plain(bytes), |root| {
            Ok(Self { components: xml::children(root, "component").map(Component::read).collect() })
        })
    }
}

impl Component {
    fn read(node: Node) -> Self {
        Self {
            name: attribute(node, "name").to_owned(),
            class: attribute(node, "class").to_owned(),
            geometry: xml::descend(node, &["source"]).map_or("", |source| attribute(source, "geometry")).to_owned(),
            connections: items(node, "connections", "connection").map(Connection::read).collect(),
        }
    }
}

impl Connection {
    fn read(node: Node) -> Self {
        fn numbers<const N: usize>(node: Node, names: [&str; N]) -> [f32; N] {
            names.map(|name| attribute(node, name).parse().unwrap_or(0.0))
        }
        let part = |name: &'static str| xml::descend(node, &["offset", name]);
        let position = part("position").map_or(Vec3::ZERO, |position| numbers(position, ["x", "y", "z"]).into());
        let angles = |rotation: Node| {
            let [yaw, pitch, roll] = numbers(rotation, ["yaw", "pitch", "roll"]).map(f32::to_radians);
            Quat::from_euler(glam::EulerRot::YXZ, yaw, -pitch, -roll)
        };
        let rotation = part("quaternion")
            .map(|quaternion| Quat::from_array(numbers(quaternion, ["qx", "qy", "qz", "qw"])))
            .or(part("rotation").map(angles));
        Self {
            name: attribute(node, "name").to_owned(),
            tags: attribute(node, "tags").split_whitespace().map(text::fold).collect(),
            parent: attribute(node, "parent").to_owned(),
            offset: Transform::rigid(position, rotation.unwrap_or_default()),
            parts: items(node, "parts", "part").map(Part::read).collect(),
        }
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
        Self { name, wreck, reference, materials: items(node, "lods", "lod").map(names).collect() }
    }
}
