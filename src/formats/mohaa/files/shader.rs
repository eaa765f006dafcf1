//! Shader scripts, in Quake III's syntax.

use super::lines;
use super::lines::Line;
use crate::binary::text;

#[derive(Default)]
pub struct Shader {
    pub two_sided: bool,
    pub stages: Vec<Stage>,
}

#[derive(Default)]
pub struct Stage {
    pub image: Option<String>,
    pub clamp: bool,
    /// The image is a reflection, not the surface's own colour.
    pub reflects: bool,
    /// The arguments of `blendFunc` and `alphaFunc`, in lower case.
    pub blend: String,
    pub alpha_test: String,
    /// What follows `nextBundle` is about a second texture.
    past_first_bundle: bool,
}

pub fn key(name: &str) -> String {
    text::fold(text::split_extension(name).0).replace('\\', "/")
}

pub fn definitions(bytes: &[u8]) -> Vec<(String, Shader)> {
    let (mut shaders, mut depth, mut skipping) = (Vec::<(String, Shader)>::new(), 0usize, false);
    for line in lines::split(bytes, &[]) {
        let keyword = line[0].to_ascii_lowercase();
        match (keyword.as_str(), depth, shaders.last_mut()) {
            // Conditions ask about the player's hardware; the first branch is the better picture.
            ("#else" | "#endif", ..) => skipping = keyword == "#else",
            _ if skipping || keyword.starts_with('#') => {}
            ("{", 1, Some((_, shader))) => {
                shader.stages.push(Stage::default());
                depth += 1;
            }
            ("{", ..) => depth += 1,
            ("}", ..) => depth = depth.saturating_sub(1),
            (_, 0, _) => shaders.push((key(&line[0]), Shader::default())),
            ("cull", 1, Some((_, shader))) => {
                shader.two_sided = line.get(1).is_some_and(|side| !side.eq_ignore_ascii_case("front"))
            }
            (_, 2, Some((_, shader))) => {
                if let Some(stage) = shader.stages.last_mut() {
                    stage.apply(&keyword, &line);
                }
            }
            _ => {}
        }
    }
    shaders
}

impl Stage {
    fn apply(&mut self, keyword: &str, line: &Line) {
        let arguments = || line[1..].join(" ").to_ascii_lowercase();
        match keyword {
            "map" | "clampmap" | "clampmapx" | "clampmapy" | "animmap" | "animmaponce" | "animmapphase"
                if self.image.is_none() =>
            {
                // An animated map starts with its rate; `$` and `*` mark the engine's own images.
                self.image = line[1..]
                    .iter()
                    .find(|word| word.parse::<f32>().is_err())
                    .filter(|word| !word.starts_with(['$', '*']))
                    .cloned();
                self.clamp = keyword == "clampmap";
            }
            "nextbundle" => self.past_first_bundle = self.image.is_some(),
            "tcgen" | "texgen" if !self.past_first_bundle => self.reflects = arguments().starts_with("environment"),
            "blendfunc" => self.blend = arguments(),
            "alphafunc" => self.alpha_test = arguments(),
            _ => {}
        }
    }

    pub fn is_additive(&self) -> bool {
        matches!(self.blend.as_str(), "add" | "alphaadd" | "gl_one gl_one" | "gl_src_alpha gl_one")
    }
}
