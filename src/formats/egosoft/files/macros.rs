//! Macro XML: a component, and the further macros that are plugged into its connections.

use std::sync::Arc;

use anyhow::Result;
use roxmltree::Node;
use serde::Serialize;

use super::elements::{items, of_child, offset};
use super::loadout::Loadout;
use crate::binary::xml::attribute;
use crate::binary::{text, xml};
use crate::plain::Transform;

#[derive(Serialize)]
pub struct Macros {
    macros: Vec<Macro>,
}

#[derive(Serialize)]
pub struct Macro {
    /// One that is written inside another may have none.
    pub name: String,
    class: String,
    pub component: String,
    pub connections: Vec<Link>,
    pub loadouts: Vec<Loadout>,
}

#[derive(Serialize)]
pub struct Link {
    /// A connection of the macro's own component.
    pub connection: String,
    /// From that connection to the plug.
    pub offset: Transform,
    pub child: Child,
    /// The connection of the child's component that it is held by.
    pub plug: String,
}

#[derive(Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Child {
    Reference(String),
    Inline(Arc<Macro>),
}

impl Macros {
    pub fn read(bytes: &[u8]) -> Result<Self> {
        xml::read(&text::plain(bytes), |root| {
            Ok(Self { macros: xml::children(root, "macro").map(Macro::read).collect() })
        })
    }
}

impl Macro {
    pub fn read(node: Node) -> Self {
        Self {
            name: attribute(node, "name").to_owned(),
            class: attribute(node, "class").to_owned(),
            component: of_child(node, "component", "ref"),
            connections: items(node, "connections", "connection").filter_map(Link::read).collect(),
            loadouts: items(node, "properties", "loadouts").flat_map(Loadout::all).collect(),
        }
    }
}

impl Link {
    fn read(node: Node) -> Option<Self> {
        let inner = xml::descend(node, &["macro"])?;
        let child = match attribute(inner, "ref") {
            "" => Child::Inline(Macro::read(inner).into()),
            name => Child::Reference(name.to_owned()),
        };
        let plug = match attribute(inner, "connection") {
            "" => of_child(inner, "component", "connection"),
            plug => plug.to_owned(),
        };
        Some(Self { connection: attribute(node, "ref").to_owned(), offset: offset(node), child, plug })
    }
}
