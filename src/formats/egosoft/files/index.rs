//! `index/components.xml` and `index/macros.xml`: where the game keeps each definition.

use std::collections::HashMap;

use roxmltree::Node;

use crate::binary::xml::attribute;
use crate::binary::{text, xml};

/// Paths from the game's root without extension, by folded name. A name may end in `*`.
pub struct Index(HashMap<String, String>);

impl Index {
    /// A later entry wins.
    pub fn read(root: Node) -> Self {
        let entry = |node: Node| (text::fold(attribute(node, "name")), attribute(node, "value").to_owned());
        Self(root.descendants().filter(|node| xml::is(*node, "entry")).map(entry).collect())
    }

    /// By the name itself, or else by its longest start.
    pub fn path(&self, name: &str) -> Option<&str> {
        const LONGEST_START: usize = 128;
        let name = text::fold(name);
        let by_start = |end: usize| self.0.get(&format!("{}*", name.get(..end)?));
        self.0.get(&name).or_else(|| (0..=name.len().min(LONGEST_START)).rev().find_map(by_start)).map(String::as_str)
    }
}
