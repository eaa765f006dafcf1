//! Technique files: the shader, defines and blend mode of each pass that a material is drawn in.

use anyhow::Result;
use roxmltree::Node;

use crate::binary::xml::attribute;
use crate::binary::{text, xml};

pub struct TechniqueFile {
    pub passes: Vec<Pass>,
}

/// All in lower case, and with what it takes over from its technique.
pub struct Pass {
    pub name: String,
    /// The pixel shader.
    pub shader: String,
    /// For both shaders, with spaces between them.
    pub defines: String,
    /// Empty means `replace`.
    pub blend: String,
}

impl TechniqueFile {
    pub fn read(bytes: &[u8]) -> Result<Self> {
        // The engine's own have eight at most, and each gets a copy of the technique's defines.
        const MOST_PASSES: usize = 64;
        xml::read(&text::plain(bytes), |root| {
            let passes = xml::children(root, "pass").take(MOST_PASSES);
            Ok(Self { passes: passes.map(|pass| Pass::read(root, pass)).collect() })
        })
    }
}

impl Pass {
    fn read(technique: Node, pass: Node) -> Self {
        let defines = [technique, pass].map(|node| ["vsdefines", "psdefines"].map(|name| attribute(node, name)));
        let shader = Some(attribute(pass, "ps")).filter(|own| !own.is_empty()).unwrap_or(attribute(technique, "ps"));
        Self {
            name: attribute(pass, "name").to_lowercase(),
            shader: text::file_name(shader).to_lowercase(),
            defines: defines.as_flattened().join(" ").to_lowercase(),
            blend: attribute(pass, "blend").to_lowercase(),
        }
    }
}
