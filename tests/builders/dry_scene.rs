//! Scenes and prefabs of Urho3D and rbfx, in each of their spellings.

use serde_json::{Value, json};

use super::dry::{self, MATERIAL, Mdl};
use super::{Files, files, images};

#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Spelling {
    UrhoXml,
    UrhoJson,
    RbfxXml,
    RbfxJson,
}

pub const SPELLINGS: [Spelling; 4] = [Spelling::UrhoXml, Spelling::UrhoJson, Spelling::RbfxXml, Spelling::RbfxJson];

/// Attributes are a JSON object, with vectors and references as strings, and variant lists as arrays.
#[derive(Clone)]
pub struct Node {
    pub id: u32,
    attributes: Value,
    components: Vec<(&'static str, Value)>,
    children: Vec<Node>,
}

pub fn node(name: &str) -> Node {
    Node { id: 1, attributes: json!({ "Is Enabled": true, "Name": name }), components: vec![], children: vec![] }
}

pub fn scene(children: impl IntoIterator<Item = Node>) -> Node {
    Node { attributes: json!({ "Next Node ID": 99 }), ..node("") }.with("Octree", json!({})).holding(children)
}

/// The attributes of a component that draws `Models/<name>.mdl` in the banner's material.
pub fn model(name: &str) -> Value {
    json!({ "Model": format!("Model;Models/{name}.mdl"), "Material": "Material;Materials/Banner.xml" })
}

pub fn reference(path: &str) -> Value {
    json!({ "Prefab": format!("PrefabResource;{path}") })
}

impl Node {
    pub fn set(mut self, name: &str, value: impl Into<Value>) -> Self {
        self.attributes[name] = value.into();
        self
    }

    pub fn at(self, position: &str) -> Self {
        self.set("Position", position)
    }

    pub fn numbered(self, id: u32) -> Self {
        Self { id, ..self }
    }

    pub fn with(mut self, kind: &'static str, attributes: Value) -> Self {
        self.components.push((kind, attributes));
        self
    }

    pub fn holding(mut self, children: impl IntoIterator<Item = Self>) -> Self {
        self.children.extend(children);
        self
    }

    pub fn spelled(&self, spelling: Spelling) -> Vec<u8> {
        let is_scene = self.components.iter().any(|component| component.0 == "Octree");
        let declared = |xml: String| format!("<?xml version=\"1.0\"?>\n{xml}");
        match spelling {
            Spelling::UrhoXml => declared(self.xml(if is_scene { "scene" } else { "node" }, false)),
            Spelling::RbfxXml => declared(self.xml("resource", true)),
            Spelling::UrhoJson => self.json(false).to_string(),
            Spelling::RbfxJson => self.json(true).to_string(),
        }
        .into()
    }

    fn xml(&self, tag: &str, rbfx: bool) -> String {
        let wrapped = |list: &str, items: String| match rbfx && !items.is_empty() {
            true => format!("<{list}>\n{items}</{list}>\n"),
            false => items,
        };
        let plain = |value: &Value| value.as_str().map_or(value.to_string(), str::to_owned);
        let item = |value: &Value| {
            let tag = if rbfx { "element" } else { "variant" };
            format!("<{tag} type=\"{}\" value=\"{}\" />\n", type_of(value), plain(value))
        };
        let attribute = |(name, value): (&String, &Value)| {
            let kind = if rbfx { format!(" type=\"{}\"", type_of(value)) } else { String::new() };
            match value.as_array().map(|items| wrapped("value", items.iter().map(item).collect())) {
                Some(items) => format!("<attribute name=\"{name}\"{kind}>\n{items}</attribute>\n"),
                None => format!("<attribute name=\"{name}\"{kind} value=\"{}\" />\n", plain(value)),
            }
        };
        let attributes = |all: &Value| wrapped("attributes", all.as_object().unwrap().iter().map(attribute).collect());
        let (id, kind) = if rbfx { ("_id", "_typeName") } else { ("id", "type") };
        let component = |(name, all): &(&str, Value)| {
            format!("<component {kind}=\"{name}\" {id}=\"7\">\n{}</component>\n", attributes(all))
        };
        format!(
            "<{tag} {id}=\"{}\">\n{}{}{}</{tag}>\n",
            self.id,
            attributes(&self.attributes),
            wrapped("components", self.components.iter().map(component).collect()),
            wrapped("nodes", self.children.iter().map(|child| child.xml("node", rbfx)).collect())
        )
    }

    fn json(&self, rbfx: bool) -> Value {
        let typed = |value: &Value| json!({ "type": type_of(value), "value": value });
        let stored = |value: &Value| value.as_array().map_or(value.clone(), |items| items.iter().map(typed).collect());
        let attributes = |all: &Value| -> Value {
            let pairs = all.as_object().unwrap().iter();
            match rbfx {
                true => pairs
                    .map(|(name, one)| json!({ "name": name, "type": type_of(one), "value": stored(one) }))
                    .collect(),
                false => pairs.map(|(name, one)| (name.clone(), stored(one))).collect(),
            }
        };
        let [id, kind, nodes] = if rbfx { ["_id", "_typeName", "nodes"] } else { ["id", "type", "children"] };
        let component = |(name, all): &(&str, Value)| json!({ kind: name, id: 7, "attributes": attributes(all) });
        json!({
            id: self.id,
            "attributes": attributes(&self.attributes),
            "components": self.components.iter().map(component).collect::<Value>(),
            nodes: self.children.iter().map(|child| child.json(rbfx)).collect::<Value>(),
        })
    }
}

fn type_of(value: &Value) -> &'static str {
    match value {
        Value::Bool(_) => "Bool",
        Value::Number(number) if number.is_f64() => "Float",
        Value::Number(_) => "Int",
        Value::Array(_) => "VariantVector",
        _ => "String",
    }
}

/// A resource root with a yard: two banners from a prefab and a waving one, on a mound, in the sun.
pub fn game() -> Files {
    let mound = (0..25u8).map(|index| [8 - 2 * (index % 5).abs_diff(2) - 2 * (index / 5).abs_diff(2), 0, 0, 255]);
    let terrain = json!({
        "Height Map": "Image;Textures/Mound.dds", "Material": "Material;Materials/Grass.xml",
        "Vertex Spacing": "2 0.1 2", "Patch Size": 4,
    });
    let playing = json!({ "Animations": ["Animation;Models/Banner_Wave.ani", 1.0] });
    let post = |name, position| node(name).at(position).with("PrefabReference", reference("Prefabs/Post.prefab"));
    let yard = scene([
        node("Ground").with("Terrain", terrain),
        post("West", "-2 0.6 0"),
        post("East", "2 0.4 0"),
        node("Middle").at("0 0.7 0").with("AnimatedModel", model("Banner")).with("AnimationController", playing),
        node("Sun").set("Rotation", "50 30 0").with("Light", json!({ "Light Type": "Directional" })),
        node("View").at("0 2 -8").with("Camera", json!({})),
    ]);
    let more = files([
        ("Scenes/Yard.xml", yard.spelled(Spelling::UrhoXml)),
        ("Prefabs/Post.prefab", scene([node("Post").with("StaticModel", model("Banner"))]).spelled(Spelling::RbfxJson)),
        ("Materials/Grass.xml", GRASS.into()),
        ("Textures/Mound.dds", images::dds_pixels(5, &mound.collect::<Vec<_>>())),
        (
            "Models/Banner_Wave.xml",
            r#"<animation><trigger time="0.5" type="String" value="Flap" /></animation>"#.into(),
        ),
    ]);
    [dry::data(), more].concat()
}

const GRASS: &str = r#"<material inherit="Materials/Banner.xml">
    <remove sel="/material/texture" />
    <add sel="/material"><parameter name="MatDiffColor" value="0.3 0.5 0.2 1" /></add>
</material>
"#;

/// A resource root whose `Scenes/Field.xml` places a banner so many times, every second one through a prefab.
pub fn field(objects: usize) -> Files {
    let place = |number: usize| {
        let node = node(&format!("Banner{number}")).at(&format!("{} 0 {}", number % 100 * 2, number / 100 * 2));
        match number % 2 {
            0 => node.with("StaticModel", model("Banner")),
            _ => node.with("PrefabReference", reference("Prefabs/Post.prefab")),
        }
        .numbered(number as u32 + 2)
    };
    files([
        ("Scenes/Field.xml", scene((0..objects).map(place)).spelled(Spelling::UrhoXml)),
        ("Prefabs/Post.prefab", scene([node("Post").with("StaticModel", model("Banner"))]).spelled(Spelling::RbfxXml)),
        ("Models/Banner.mdl", Mdl::banner().bytes()),
        ("Materials/Banner.xml", MATERIAL.into()),
        ("Textures/Banner.dds", images::dds_of([200, 30, 30, 255])),
    ])
}
