//! `index/components.xml`: where the game keeps each component.

use std::collections::HashMap;

use anyhow::Result;

use crate::binary::xml::attribute;
use crate::binary::{text, xml};

/// Paths without extension, by folded name.
pub struct Index(pub HashMap<String, String>);

impl Index {
    pub fn read(bytes: &[u8]) -> Result<Self> {
        let entry = |node: roxmltree::Node| {
            xml::is(node, "entry").then(|| (text::fold(attribute(node, "name")), attribute(node, "value").to_owned()))
        };
        xml::read(&text::plain(bytes), |root| Ok(Self(root.descendants().filter_map(entry).collect())))
    }
}
