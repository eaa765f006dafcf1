//! Material files, in XML or JSON.

use anyhow::{Result, ensure};
use roxmltree::Node;
use serde_json::Value;

use super::json::{self, string};
use crate::binary::xml::attribute;
use crate::binary::{text, xml};

pub const EXTENSIONS: &[&str] = &["xml", "json", "material"];

const RBFX_PARAMETERS: [&str; 3] = ["NormalScale", "DielectricReflectance", "AlphaCutoff"];

pub struct MaterialFile {
    /// The path of the best technique for close range.
    pub technique: String,
    /// Units in lower case, and paths.
    textures: Vec<(String, String)>,
    parameters: Vec<(String, Vec<f32>)>,
    /// For both shaders, with spaces between them.
    pub defines: String,
    /// `ccw`, `cw` or `none`: the faces that are not drawn. Empty means `ccw`.
    pub cull: String,
    /// `solid`, `wireframe` or `point`. Empty means `solid`.
    pub fill: String,
    /// Parameters change with time.
    pub is_animated: bool,
    /// It has a `slot` or a `normaloffset`.
    spelled_by_rbfx: bool,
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
            Some(root) => Self::of_json(&root),
            None => xml::read(&text, Self::of_xml),
        }
    }

    fn of_xml(root: Node) -> Result<Self> {
        ensure!(xml::is(root, "material"), "it is no material, but <{}>", root.tag_name().name());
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
            fill: of_child("fill", "value").to_lowercase(),
            is_animated: xml::descend(root, &["parameteranimation"]).is_some(),
            spelled_by_rbfx: [of_child("texture", "slot"), of_child("depthbias", "normaloffset")] != ["", ""],
        })
    }

    fn of_json(root: &Value) -> Result<Self> {
        ensure!(
            ["techniques", "textures", "shaderParameters"].iter().any(|key| root.get(key).is_some()),
            "it is no material: it has no techniques, textures or shaderParameters"
        );
        let number = |value: &Value| value.as_f64().unwrap_or(0.0) as f32;
        let pairs = |name: &str| root[name].as_object().into_iter().flatten();
        Ok(Self {
            technique: best(json::items(&root["techniques"]).map(|one| TechniqueChoice {
                name: string(&one["name"]),
                quality: number(&one["quality"]),
                distance: number(&one["loddistance"]),
            })),
            textures: pairs("textures")
                .map(|(unit, path)| (unit.trim().to_lowercase(), string(path).to_owned()))
                .collect(),
            // A parameter is its numbers, or an object with those and their type.
            parameters: pairs("shaderParameters")
                .map(|(name, value)| (name.trim().to_owned(), json::numbers(value.get("value").unwrap_or(value))))
                .collect(),
            defines: format!("{} {}", string(&root["shader"]["vsdefines"]), string(&root["shader"]["psdefines"])),
            cull: string(&root["cull"]).to_lowercase(),
            fill: string(&root["fill"]).to_lowercase(),
            is_animated: pairs("shaderParameterAnimations").next().is_some(),
            spelled_by_rbfx: root["depthbias"].get("normaloffset").is_some(),
        })
    }

    /// The path of a flat image in one of these units. An XML file describes a cube map or an array.
    pub fn texture(&self, units: &[&str]) -> Option<&str> {
        let path =
            self.textures.iter().rev().find(|(unit, _)| units.contains(&unit.as_str())).map(|(_, path)| path.as_str());
        path.filter(|path| !path.is_empty() && !path.to_lowercase().ends_with(".xml"))
    }

    /// A parameter's components, with `default` for those that are absent.
    pub fn parameter<const N: usize>(&self, name: &str, default: [f32; N]) -> [f32; N] {
        let stored = self.stored(name).unwrap_or_default();
        std::array::from_fn(|index| stored.get(index).copied().unwrap_or(default[index]))
    }

    fn stored(&self, name: &str) -> Option<&[f32]> {
        self.parameters.iter().rev().find(|(own, _)| own.eq_ignore_ascii_case(name)).map(|(_, numbers)| &numbers[..])
    }

    /// It has something that only rbfx writes.
    pub fn is_rbfx(&self) -> bool {
        let technique = text::file_name(&self.technique).to_ascii_lowercase();
        let is_own = |start: &&str| technique.starts_with(start);
        self.spelled_by_rbfx
            || RBFX_PARAMETERS.iter().any(|name| self.stored(name).is_some())
            || ["litopaque", "littransparent", "unlitopaque", "unlittransparent"].iter().any(is_own)
    }
}
