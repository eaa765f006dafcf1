//! XML patches after RFC 5261: lists of `add`, `replace` and `remove`, each aimed by the XPath in its `sel`.

mod select;
mod tree;
mod xpath;

use std::fmt;

use anyhow::{Context, Result, bail, ensure};
use roxmltree::Node;

use self::select::{Item, Selector};
use self::tree::{TOP, Tree};
use super::limits::{self, Tally};
use super::xml::{self, attribute};

#[derive(Clone, Copy, PartialEq)]
pub enum Dialect {
    /// The X games': a step must match just one node, and a root other than `<diff>` has its children appended.
    Diff,
    /// Urho3D's: a step takes its first match.
    Inherit,
}

/// A step that changed nothing.
pub struct Skipped {
    /// The step's element, as the patch has it.
    pub xml: String,
    /// The patch expects that it may not apply.
    pub silent: bool,
    message: String,
}

impl fmt::Display for Skipped {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.message)
    }
}

/// A document under its patches, which share one allowance of work.
pub struct Patched {
    tree: Tree,
    dialect: Dialect,
    work: Tally,
}

impl Patched {
    pub fn new(base: &str, dialect: Dialect) -> Result<Self> {
        let mut work = limits::PATCH_WORK.tally();
        Ok(Self { tree: xml::read(base, |root| Tree::of(root, &mut work))?, dialect, work })
    }

    /// Fails on malformed XML, which changes nothing, and over the limit of work.
    pub fn apply(&mut self, patch: &str) -> Result<Vec<Skipped>> {
        xml::read(patch, |root| {
            let mut skipped = Vec::new();
            if self.dialect == Dialect::Diff && !xml::is(root, "diff") {
                let own = self.tree.0[TOP].children[0];
                self.tree.insert(own, self.tree.0[own].children.len(), root.children(), &mut self.work)?;
                return Ok(skipped);
            }
            for node in root.children().filter(Node::is_element) {
                let outcome = self.step(node);
                // Running out of work ends the patch; any other fault, only its step.
                self.work.add(1)?;
                skipped.extend(outcome.err().map(|cause| Skipped {
                    xml: node.document().input_text()[node.range()].to_owned(),
                    silent: matches!(attribute(node, "silent"), "true" | "1"),
                    message: format!("<{} sel=\"{}\">: {cause}", node.tag_name().name(), attribute(node, "sel")),
                }));
            }
            Ok(skipped)
        })
    }

    pub fn text(&self) -> String {
        let mut text = String::new();
        self.tree.write(TOP, &mut text);
        text
    }

    /// `None` where the step's condition is false.
    fn target(&mut self, step: Node) -> Result<Option<Item>> {
        let mut selector = Selector { tree: &self.tree, work: &mut self.work };
        let condition = attribute(step, "if");
        if !condition.is_empty() && !selector.select(&xpath::parse(condition)?)?.is_true() {
            return Ok(None);
        }
        let found = selector.select(&xpath::parse(attribute(step, "sel"))?)?.items()?;
        ensure!(found.len() < 2 || self.dialect == Dialect::Inherit, "{} nodes match", found.len());
        Ok(Some(*selector.in_order(found)?.first().filter(|item| item.node != TOP).context("nothing matches")?))
    }

    fn step(&mut self, step: Node) -> Result<()> {
        let Some(Item { node: id, attribute: slot }) = self.target(step)? else { return Ok(()) };
        let (operation, value) = (step.tag_name().name(), step.text().unwrap_or_default());
        let (Self { tree, work, .. }, new_attribute) = (self, attribute(step, "type").strip_prefix('@'));
        let node = &mut tree.0[id];
        work.add(node.attributes.len())?;
        match (operation, slot, new_attribute, attribute(step, "pos")) {
            ("replace", Some(slot), ..) => node.attributes[slot].1 = value.to_owned(),
            ("remove", Some(slot), ..) => drop(node.attributes.remove(slot)),
            ("add", None, Some(name), _) => {
                ensure!(node.is_element() && xpath::is_name(name), "it cannot have the attribute `{name}`");
                node.set(name, value);
            }
            ("add", None, None, position @ ("before" | "after")) => {
                let (parent, at) = tree.place(id, work)?;
                ensure!(parent != TOP, "nothing can stand beside the root");
                tree.insert(parent, at + usize::from(position == "after"), step.children(), work)?;
            }
            ("add", None, None, position) if node.is_element() => {
                let at = if position == "prepend" { 0 } else { node.children.len() };
                tree.insert(id, at, step.children(), work)?;
            }
            ("replace" | "remove", None, ..) => {
                let (parent, at) = tree.place(id, work)?;
                let new = step.children().filter(|new| operation == "replace" && (parent != TOP || new.is_element()));
                ensure!(parent != TOP || new.clone().count() == 1, "a document needs one root");
                tree.insert(parent, at + 1, new, work)?;
                tree.0[parent].children.remove(at);
            }
            ("add", ..) => bail!("only an element can be added to"),
            _ => bail!("there is no such operation"),
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests;
