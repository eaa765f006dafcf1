//! `content.xml`, in which an extension says what it is and what must load before it.

use anyhow::Result;

use crate::binary::xml::attribute;
use crate::binary::{text, xml};

/// Ids are folded.
#[derive(Default)]
pub struct Content {
    pub id: String,
    pub disabled: bool,
    pub dependencies: Vec<String>,
}

impl Content {
    pub fn read(bytes: &[u8]) -> Result<Self> {
        let id = |node: roxmltree::Node| text::fold(attribute(node, "id"));
        xml::read(&text::plain(bytes), |root| {
            Ok(Self {
                id: id(root),
                disabled: ["0", "false"].contains(&text::fold(attribute(root, "enabled")).as_str()),
                // One without an id is on a version of the game.
                dependencies: xml::children(root, "dependency").map(id).filter(|id| !id.is_empty()).collect(),
            })
        })
    }
}
