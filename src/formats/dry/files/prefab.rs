//! Scenes and prefabs: one tree of nodes and components, which Urho3D and rbfx each spell in XML and in JSON.

use std::sync::Arc;

use anyhow::{Result, ensure};
use serde::Serialize;
use serde_json::{Map, Value};

use super::json;
use crate::binary::xml::attribute;
use crate::binary::{text, xml};

pub const EXTENSIONS: &[&str] = &["xml", "json", "prefab", "scene"];

/// So many stored bytes count as one item against a limit.
pub const WEIGHT_BYTES: usize = 16;
/// How much of a file [`Prefab::starts`] needs.
pub const HEAD_BYTES: usize = 8 << 10;

const XML_ROOTS: [&str; 3] = ["scene", "node", "resource"];

#[derive(Serialize)]
pub struct Prefab {
    /// It is in one of rbfx's own two spellings. rbfx reads the other two as well.
    pub spelled_by_rbfx: bool,
    /// The root is a scene, and not a node that was saved from one.
    pub is_scene: bool,
    pub root: Arc<Node>,
}

#[derive(Serialize)]
pub struct Node {
    /// What components call it by, within the file.
    pub id: Option<u64>,
    pub attributes: Attributes,
    pub components: Vec<Component>,
    pub children: Vec<Arc<Node>>,
}

#[derive(Serialize)]
pub struct Component {
    #[serde(rename = "type")]
    pub kind: String,
    pub attributes: Attributes,
}

/// Values by name, without their types. One that has its default is often absent.
#[derive(Serialize)]
pub struct Attributes(Map<String, Value>);

impl Prefab {
    pub fn read(bytes: &[u8]) -> Result<Self> {
        let text = text::plain(bytes);
        if let Some(stored) = json::read(&text)? {
            let root = Arc::new(Node::of_json(&stored));
            let spelled_by_rbfx = stored.get("nodes").is_some() || text.contains("\"_typeName\"");
            let is_scene = stored.get("nodes").is_some() || root.components.iter().any(|one| one.is("Octree"));
            return Ok(Self { spelled_by_rbfx, is_scene, root });
        }
        xml::read(&text, |root| {
            let name = root.tag_name().name();
            ensure!(XML_ROOTS.iter().any(|known| xml::is(root, known)), "it is no scene or prefab, but <{name}>");
            Ok(Self {
                spelled_by_rbfx: xml::is(root, "resource"),
                is_scene: !xml::is(root, "node"),
                root: Arc::new(Node::of_xml(root)),
            })
        })
    }

    /// Whether a text starts as a scene or prefab does. Other programs have a `<scene>` too, but not these contents.
    pub fn starts(head: &[u8]) -> bool {
        let head = text::plain(head).to_ascii_lowercase();
        let has = |words: &[&str]| words.iter().any(|word| head.contains(word));
        if head.trim_start().starts_with(['{', '/']) {
            let first_key = head.split_once('{').and_then(|(_, inside)| inside.split('"').nth(1));
            return first_key
                .is_some_and(|key| ["id", "_id", "attributes", "components", "children", "nodes"].contains(&key))
                && (has(&["\"_typename\"", "\"is enabled\"", " node id\""])
                    || has(&["\"attributes\""]) && has(&["\"components\"", "\"model;"]) && has(&["\"type\""]));
        }
        let tags = head.split("<!--").enumerate().flat_map(|(number, piece)| {
            let outside = if number == 0 { piece } else { piece.split_once("-->").unwrap_or_default().1 };
            outside.split('<').skip(1)
        });
        let mut names =
            tags.filter(|tag| !tag.starts_with(['?', '!'])).flat_map(|tag| tag.split([' ', '\t', '\n', '>']).next());
        names.next().is_some_and(|root| XML_ROOTS.contains(&root))
            && names
                .next()
                .is_some_and(|first| ["attribute", "component", "node"].contains(&first.trim_end_matches('s')))
            && (has(&["_typename", "\"is enabled\"", " node id\""])
                || has(&["<attribute"]) && has(&["<component", "\"position\""]))
    }
}

impl Node {
    /// The readers of XML and JSON have refused any nesting deep enough to exhaust the stack.
    fn of_xml(node: roxmltree::Node) -> Self {
        let either = |node, urho: &str, rbfx: &str| format!("{}{}", attribute(node, urho), attribute(node, rbfx));
        let component =
            |node| Component { kind: either(node, "type", "_typeName"), attributes: Attributes::of_xml(node) };
        Self {
            id: either(node, "id", "_id").parse().ok(),
            attributes: Attributes::of_xml(node),
            components: listed(node, "components", "component").map(component).collect(),
            children: listed(node, "nodes", "node").map(|child| Arc::new(Self::of_xml(child))).collect(),
        }
    }

    fn of_json(node: &Value) -> Self {
        let component = |stored: &Value| Component {
            kind: json::string(stored.get("_typeName").unwrap_or(&stored["type"])).to_owned(),
            attributes: Attributes::of_json(&stored["attributes"]),
        };
        let children = json::items(&node["children"]).chain(json::items(&node["nodes"]));
        Self {
            id: node["id"].as_u64().or(node["_id"].as_u64()),
            attributes: Attributes::of_json(&node["attributes"]),
            components: json::items(&node["components"]).map(component).collect(),
            children: children.map(|child| Arc::new(Self::of_json(child))).collect(),
        }
    }

    /// What one placing of this node costs, without its children.
    pub fn weight(&self) -> usize {
        let all = self.components.iter().map(|component| &component.attributes).chain([&self.attributes]);
        let value = |value: &Value| value.as_array().map_or(0, Vec::len) + json::string(value).len() / WEIGHT_BYTES;
        all.map(|attributes| 1 + attributes.0.values().map(|one| 1 + value(one)).sum::<usize>()).sum()
    }

    /// Those of this node and all below it, in the file's order.
    pub fn all_components(&self) -> impl Iterator<Item = &Component> {
        let mut waiting = vec![self];
        let nodes = std::iter::from_fn(move || {
            waiting.pop().inspect(|node| waiting.extend(node.children.iter().rev().map(Arc::as_ref)))
        });
        nodes.flat_map(|node| &node.components)
    }
}

/// rbfx wraps each list in an element of its own.
fn listed<'a, 'i>(
    node: roxmltree::Node<'a, 'i>,
    list: &'static str,
    item: &'static str,
) -> impl Iterator<Item = roxmltree::Node<'a, 'i>> {
    xml::children(xml::descend(node, &[list]).unwrap_or(node), item)
}

impl Component {
    pub fn is(&self, kind: &str) -> bool {
        self.kind.eq_ignore_ascii_case(kind)
    }
}

impl Attributes {
    fn of_xml(holder: roxmltree::Node) -> Self {
        fn value(node: roxmltree::Node) -> Value {
            if let Some(text) = node.attribute("value") {
                return text.into();
            }
            let items = xml::descend(node, &["value"]).unwrap_or(node).children().filter(|item| item.is_element());
            let key = |item| ["name", "key", "hash"].map(|name| attribute(item, name)).concat();
            collection(items.map(|item| (key(item), value(item))).collect())
        }
        let pairs =
            listed(holder, "attributes", "attribute").map(|one| (attribute(one, "name").to_owned(), value(one)));
        Self(pairs.collect())
    }

    /// Urho3D has an object, and rbfx a list of names and values.
    fn of_json(stored: &Value) -> Self {
        fn value(stored: &Value) -> Value {
            let pair = |item: &Value| (json::string(&item["key"]).to_owned(), value(item));
            match stored.get("value").unwrap_or(stored) {
                Value::Array(items) => collection(items.iter().map(pair).collect()),
                plain => plain.clone(),
            }
        }
        let named = stored.as_object().into_iter().flatten().map(|(name, stored)| (name.trim(), stored));
        let listed = json::items(stored).map(|stored| (json::string(&stored["name"]), stored));
        Self(named.chain(listed).map(|(name, stored)| (name.to_owned(), value(stored))).collect())
    }

    pub fn get(&self, name: &str) -> &Value {
        self.0.iter().find(|(own, _)| own.eq_ignore_ascii_case(name)).map_or(&Value::Null, |(_, value)| value)
    }

    pub fn text(&self, name: &str) -> &str {
        json::string(self.get(name))
    }

    /// An attribute's numbers, with `default` for those that are absent.
    pub fn numbers<const N: usize>(&self, name: &str, default: [f32; N]) -> [f32; N] {
        let stored = json::numbers(self.get(name));
        std::array::from_fn(|index| stored.get(index).copied().unwrap_or(default[index]))
    }

    /// The engine goes by the first letter.
    pub fn flag(&self, name: &str, default: bool) -> bool {
        match self.get(name) {
            Value::Null => default,
            Value::Bool(flag) => *flag,
            other => json::string(other).starts_with(['t', 'T', 'y', 'Y', '1']) || *other == 1,
        }
    }

    /// A buffer, which Urho3D writes in decimal and rbfx in hexadecimal.
    pub fn bytes(&self, name: &str, spelled_by_rbfx: bool) -> Vec<u8> {
        let text = self.text(name);
        if spelled_by_rbfx && !text.contains(' ') {
            (0..).map_while(|pair| u8::from_str_radix(text.get(2 * pair..2 * pair + 2)?, 16).ok()).collect()
        } else {
            text.split_whitespace().map_while(|word| word.parse::<u8>().ok()).collect()
        }
    }

    /// The paths of a reference, which starts with their type: `Material;first.xml;second.xml`. Some may be empty.
    pub fn paths(&self, name: &str) -> impl Iterator<Item = &str> {
        self.text(name).split(';').skip(1).map(str::trim)
    }

    pub fn path(&self, name: &str) -> Option<&str> {
        self.paths(name).next().filter(|path| !path.is_empty())
    }
}

/// A map where every item has a key, else a list.
fn collection(items: Vec<(String, Value)>) -> Value {
    if items.is_empty() || items.iter().any(|(key, _)| key.is_empty()) {
        items.into_iter().map(|(_, value)| value).collect()
    } else {
        Value::Object(items.into_iter().collect())
    }
}
