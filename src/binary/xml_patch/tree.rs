//! An XML document that can be changed. It keeps elements, attributes and text, under their local names.

use anyhow::Result;

use crate::binary::limits::{self, Tally};

/// The node above the root element.
pub const TOP: usize = 0;

pub struct Tree(pub Vec<Node>);

#[derive(Default)]
pub struct Node {
    /// Empty for text, and for the top.
    pub name: String,
    pub text: String,
    pub attributes: Vec<(String, String)>,
    pub parent: usize,
    pub children: Vec<usize>,
    depth: u64,
}

/// What looking at a text or copying it counts as, in nodes.
pub fn cost(text: &str) -> usize {
    1 + text.len() / 16
}

impl Node {
    pub fn is_element(&self) -> bool {
        !self.name.is_empty()
    }

    pub fn set(&mut self, name: &str, value: &str) {
        match self.attributes.iter_mut().find(|own| own.0 == name) {
            Some(own) => own.1 = value.to_owned(),
            None => self.attributes.push((name.to_owned(), value.to_owned())),
        }
    }
}

impl Tree {
    pub fn of(root: roxmltree::Node, work: &mut Tally) -> Result<Self> {
        let mut tree = Self(vec![Node::default()]);
        tree.insert(TOP, 0, std::iter::once(root), work)?;
        Ok(tree)
    }

    /// Copies nodes in among the children of `parent`.
    pub fn insert<'a, 'i: 'a>(
        &mut self,
        parent: usize,
        at: usize,
        nodes: impl Iterator<Item = roxmltree::Node<'a, 'i>>,
        work: &mut Tally,
    ) -> Result<()> {
        let (depth, mut copies) = (self.0[parent].depth + 1, Vec::new());
        for node in nodes.filter(|node| node.is_element() || node.is_text()) {
            let text = node.text().filter(|_| node.is_text()).unwrap_or_default();
            if node.is_text() && text.trim().is_empty() {
                continue;
            }
            limits::XML_DEPTH.check(depth - u64::from(node.is_text()))?;
            let name = node.tag_name().name().to_owned();
            let mut copy = Node { name, text: text.to_owned(), parent, depth, ..Node::default() };
            work.add(1 + node.attributes().len().pow(2) / 16)?;
            node.attributes().for_each(|attribute| copy.set(attribute.name(), attribute.value()));
            let id = self.0.len();
            self.0.push(copy);
            self.insert(id, 0, node.children(), work)?;
            copies.push(id);
        }
        let children = &mut self.0[parent].children;
        work.add(children.len() - at)?;
        children.splice(at..at, copies);
        Ok(())
    }

    /// A node's parent, and its place among that one's children.
    pub fn place(&self, id: usize, work: &mut Tally) -> Result<(usize, usize)> {
        let parent = self.0[id].parent;
        let siblings = &self.0[parent].children;
        work.add(siblings.len())?;
        Ok((parent, siblings.iter().position(|&sibling| sibling == id).unwrap_or_default()))
    }

    /// Appends everything under a node, in the order of the document.
    pub fn descendants(&self, id: usize, each: &mut impl FnMut(usize)) {
        for &child in &self.0[id].children {
            each(child);
            self.descendants(child, each);
        }
    }

    pub fn write(&self, id: usize, out: &mut String) {
        let node = &self.0[id];
        escape(&node.text, out);
        if node.is_element() {
            out.extend(["<", &node.name]);
            for (name, value) in &node.attributes {
                out.extend([" ", name, "=\""]);
                escape(value, out);
                out.push('"');
            }
            out.push('>');
        }
        node.children.iter().for_each(|&child| self.write(child, out));
        if node.is_element() {
            out.extend(["</", &node.name, ">"]);
        }
    }
}

fn escape(text: &str, out: &mut String) {
    for c in text.chars() {
        match c {
            '&' | '<' | '>' | '"' | '\n' | '\t' => out.push_str(&format!("&#{};", u32::from(c))),
            c => out.push(c),
        }
    }
}
