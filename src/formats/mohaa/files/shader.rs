//! Shader scripts, in Quake III's syntax, and the materials made of them.

use std::collections::HashMap;
use std::sync::Arc;

use super::install::Install;
use super::lines::{self, Line};
use crate::binary::text;
use crate::formats::Job;
use crate::formats::blending::Blending;
use crate::scene::{AlphaMode, Material};
use crate::vfs::Entry;

/// By folded name without extension.
#[derive(Default)]
struct Shaders(HashMap<String, Shader>);

#[derive(Default)]
struct Shader {
    two_sided: bool,
    stages: Vec<Stage>,
}

#[derive(Default)]
struct Stage {
    image: Option<String>,
    clamp: bool,
    /// The image is a reflection, not the surface's own colour.
    reflects: bool,
    /// The arguments of `blendFunc` and `alphaFunc`, in lower case.
    blend: String,
    alpha_test: String,
    /// What follows `nextBundle` is about a second texture.
    past_first_bundle: bool,
}

fn key(name: &str) -> String {
    text::fold(text::split_extension(name).0).replace('\\', "/")
}

impl Shaders {
    /// Among files the first wins, and within a file the last definition.
    fn of(install: &Install, file: &Entry) -> Arc<Self> {
        file.tree().assets.keep(install.id, || {
            let scripts = install
                .tree
                .crawl("scripts", 0, &["shader"])
                .into_iter()
                .rev()
                .filter_map(|(_, script)| script.bytes().ok());
            let shaders: HashMap<String, Shader> = scripts.flat_map(|bytes| definitions(&bytes)).collect();
            let bytes = shaders.len() * 512;
            (Self(shaders), bytes)
        })
    }
}

fn definitions(bytes: &[u8]) -> Vec<(String, Shader)> {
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

    fn is_additive(&self) -> bool {
        matches!(self.blend.as_str(), "add" | "alphaadd" | "gl_one gl_one" | "gl_src_alpha gl_one")
    }

    fn alpha(&self) -> AlphaMode {
        let blends = matches!(self.blend.as_str(), "blend" | "gl_src_alpha gl_one_minus_src_alpha");
        match self.alpha_test.as_str() {
            "gt0" | "" if blends => AlphaMode::Blend,
            "" | "lt128" => AlphaMode::Opaque,
            _ => AlphaMode::Mask,
        }
    }
}

/// Without a definition, a shader's name is the path of its image.
pub fn material(job: &Job, install: &Install, name: &str, model: &Entry) -> Material {
    let shaders = Shaders::of(install, model);
    let (shader, plain) = (shaders.0.get(&key(name)), Stage::default());
    let stages = shader.map_or(&[][..], |shader| &shader.stages);
    let pictured = || stages.iter().filter(|stage| stage.image.is_some());
    let base = pictured().find(|stage| !stage.reflects).or(pictured().next()).unwrap_or(&plain);
    let file = match (&base.image, shader) {
        (Some(image), _) => job.expect("texture", image, install.find_image(image, model)),
        (None, None) => job.expect("shader", name, install.find_image(name, model)),
        (None, Some(_)) => None,
    };
    // Later stages are drawn over the first, so that one decides whether the surface lets anything through.
    let first = stages.first().unwrap_or(&plain);
    let mut material = Material {
        clamp: base.clamp,
        alpha: first.alpha(),
        double_sided: shader.is_some_and(|shader| shader.two_sided),
        ..Material::named(name)
    };
    if first.is_additive() && base.is_additive() {
        job.blend_as(Blending::Additive, &mut material, file.as_ref());
    } else {
        material.base_map = file.and_then(|file| job.texture(&file));
        material.alpha = if first.is_additive() { base.alpha() } else { material.alpha };
    }
    material
}
