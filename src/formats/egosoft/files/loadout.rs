//! Loadouts, in `libraries/loadouts.xml` or in a ship's macro: which equipment goes into which slot.

use roxmltree::Node;
use serde::Serialize;

use crate::binary::xml::attribute;
use crate::binary::{text, xml};

#[derive(Clone, Serialize)]
pub struct Loadout {
    pub id: String,
    /// The macro of the ship that it is for; empty inside that macro.
    pub ship: String,
    pub equipment: Vec<Equipment>,
}

#[derive(Clone, Serialize)]
pub struct Equipment {
    /// `engine`, `shield`, `turret` or `weapon`, as its slots are tagged.
    pub kind: String,
    /// Of its macro.
    pub name: String,
    pub slots: Slots,
}

#[derive(Clone, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Slots {
    Connection(String),
    /// Without a count, all the slots of the group that it fits.
    Group {
        name: String,
        count: Option<usize>,
    },
}

impl Loadout {
    pub fn all(list: Node) -> Vec<Self> {
        xml::children(list, "loadout").map(Self::read).collect()
    }

    fn read(node: Node) -> Self {
        let lists = xml::children(node, "macros").chain(xml::children(node, "groups"));
        let filled = lists.flat_map(|list| list.children()).filter(|one| !attribute(*one, "macro").is_empty());
        Self {
            id: attribute(node, "id").to_owned(),
            ship: attribute(node, "macro").to_owned(),
            equipment: filled.map(Equipment::read).collect(),
        }
    }
}

impl Equipment {
    fn read(node: Node) -> Self {
        let slots = match attribute(node, "group") {
            "" => Slots::Connection(text::file_name(attribute(node, "path")).to_owned()),
            name => Slots::Group {
                name: name.to_owned(),
                count: ["exact", "max"].iter().find_map(|count| attribute(node, count).parse().ok()),
            },
        };
        let kind = text::fold(node.tag_name().name().trim_end_matches('s'));
        Self { kind, name: attribute(node, "macro").to_owned(), slots }
    }
}
