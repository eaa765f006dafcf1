//! Material and technique files, in XML or JSON.

use anyhow::{Result, ensure};
use roxmltree::Node;
use serde_json::Value;

use super::json;
use crate::binary::xml::attribute;
use crate::binary::{text, xml};

#[derive(Default)]
pub struct MaterialFile {
    /// The path of the best technique for close range.
    pub technique: String,
    /// Units in lower case, and paths.
    textures: Vec<(String, String)>,
    parameters: Vec<(String, Vec<f32>)>,
    pub defines: String,
    /// In lower case.
    pub cull: String,
    /// The material that this file is a patch on.
    pub inherits: String,
}

struct TechniqueChoice<'a> {
    name: &'a str,
    quality: f32,
    distance: f32,
}

fn best<'a>(choices: impl Iterator<Item = TechniqueChoice<'a>>) -> String {
    let best = choices.min_by(|a, b| a.distance.total_cmp(&b.distance).then(b.quality.total_cmp(&a.quality)));
    best.map_or("", |choice| choice.name).to_owned()
}

impl MaterialFile {
    pub fn read(bytes: &[u8]) -> Result<Self> {
        let text = text::plain(bytes);
        match json::read(&text)? {
            Some(root) => Ok(Self::of_json(&root)),
            None => xml::read(&text, Self::of_xml),
        }
    }

    fn of_xml(root: Node) -> Result<Self> {
        let inherits = attribute(root, "inherit").to_owned();
        ensure!(
            xml::is(root, "material") || !inherits.is_empty(),
            "it is no material, but <{}>",
            root.tag_name().name()
        );
        let number = |node: Node, name: &str| attribute(node, name).parse().unwrap_or(0.0);
        let choice = |node| TechniqueChoice {
            name: attribute(node, "name"),
            quality: number(node, "quality"),
            distance: number(node, "loddistance"),
        };
        let unit = |node: Node| format!("{}{}", attribute(node, "unit"), attribute(node, "slot")).to_lowercase();
        let of_child =
            |child: &'static str, name: &str| xml::descend(root, &[child]).map_or("", |node| attribute(node, name));
        Ok(Self {
            technique: best(xml::children(root, "technique").map(choice)),
            textures: xml::children(root, "texture")
                .map(|node| (unit(node), attribute(node, "name").to_owned()))
                .collect(),
            parameters: xml::children(root, "parameter")
                .map(|node| (attribute(node, "name").to_owned(), text::numbers(attribute(node, "value"))))
                .collect(),
            defines: format!("{} {}", of_child("shader", "vsdefines"), of_child("shader", "psdefines")),
            cull: of_child("cull", "value").to_lowercase(),
            inherits,
        })
    }

    fn of_json(root: &Value) -> Self {
        fn string(value: &Value) -> &str {
            value.as_str().unwrap_or_default().trim()
        }
        let number = |value: &Value| value.as_f64().unwrap_or(0.0) as f32;
        let techniques = root["techniques"].as_array().into_iter().flatten();
        let pairs = |name: &str| root[name].as_object().into_iter().flatten();
        // A parameter is its numbers as text, or an object with those and their type.
        let numbers = |value: &Value| {
            value
                .as_f64()
                .map_or_else(|| text::numbers(string(value.get("value").unwrap_or(value))), |one| vec![one as f32])
        };
        Self {
            technique: best(techniques.map(|one| TechniqueChoice {
                name: string(&one["name"]),
                quality: number(&one["quality"]),
                distance: number(&one["loddistance"]),
            })),
            textures: pairs("textures")
                .map(|(unit, path)| (unit.trim().to_lowercase(), string(path).to_owned()))
                .collect(),
            parameters: pairs("shaderParameters")
                .map(|(name, value)| (name.trim().to_owned(), numbers(value)))
                .collect(),
            defines: format!("{} {}", string(&root["shader"]["vsdefines"]), string(&root["shader"]["psdefines"])),
            cull: string(&root["cull"]).to_lowercase(),
            inherits: String::new(),
        }
    }

    /// The path of a flat image in one of these units. An XML file describes a cube map or an array.
    pub fn texture(&self, units: &[&str]) -> Option<&str> {
        let path =
            self.textures.iter().rev().find(|(unit, _)| units.contains(&unit.as_str())).map(|(_, path)| path.as_str());
        path.filter(|path| !path.is_empty() && !path.to_lowercase().ends_with(".xml"))
    }

    /// A parameter's components, with `default` for those that are absent.
    pub fn parameter<const N: usize>(&self, name: &str, default: [f32; N]) -> [f32; N] {
        let stored = self
            .parameters
            .iter()
            .rev()
            .find(|(own, _)| own.eq_ignore_ascii_case(name))
            .map_or(&[][..], |(_, numbers)| numbers);
        std::array::from_fn(|index| stored.get(index).copied().unwrap_or(default[index]))
    }
}

pub struct TechniqueFile {
    pub shader: String,
    pub defines: String,
    /// The blend mode of the pass named `alpha`, in lower case. Opaque techniques blend too, but in other passes.
    pub alpha_pass: Option<String>,
}

impl TechniqueFile {
    pub fn read(bytes: &[u8]) -> Result<Self> {
        xml::read(&text::plain(bytes), |root| {
            let alpha_pass =
                xml::children(root, "pass").find(|pass| attribute(*pass, "name").eq_ignore_ascii_case("alpha"));
            let holders = [root].into_iter().chain(alpha_pass).chain(xml::children(root, "pass").next());
            let defines: Vec<&str> =
                holders.flat_map(|node| ["vsdefines", "psdefines"].map(|name| attribute(node, name))).collect();
            Ok(Self {
                shader: attribute(root, "ps").to_owned(),
                defines: defines.join(" "),
                alpha_pass: alpha_pass.map(|pass| attribute(pass, "blend").to_lowercase()),
            })
        })
    }
}
