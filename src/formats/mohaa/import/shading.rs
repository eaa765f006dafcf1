//! A shader as a material.

use std::collections::HashMap;
use std::sync::Arc;

use super::install::Install;
use crate::formats::mohaa::files::shader::{Shader, Stage, definitions, key};
use crate::scene::{Blend, Map, Surface};
use crate::toolkit::Job;
use crate::vfs::Entry;

/// By folded name without extension.
#[derive(Default)]
struct Shaders(HashMap<String, Shader>);

/// Among files the first wins, and within a file the last definition.
fn shaders(install: &Install, file: &Entry) -> Arc<Shaders> {
    file.tree().assets.keep(install.id, || {
        let scripts = install
            .tree
            .crawl("scripts", 0, &["shader"])
            .into_iter()
            .rev()
            .filter_map(|(_, script)| script.bytes().ok());
        let shaders: HashMap<String, Shader> = scripts.flat_map(|bytes| definitions(&bytes)).collect();
        let bytes = shaders.len() * 512;
        (Shaders(shaders), bytes)
    })
}

fn alpha(stage: &Stage) -> Blend {
    let blends = matches!(stage.blend.as_str(), "blend" | "gl_src_alpha gl_one_minus_src_alpha");
    match stage.alpha_test.as_str() {
        "gt0" | "" if blends => Blend::Alpha,
        "" | "lt128" => Blend::Opaque,
        _ => Blend::CutOut(0.5),
    }
}

/// Without a definition, a shader's name is the path of its image.
pub fn material(job: &Job, install: &Install, name: &str, model: &Entry) -> Surface {
    let shaders = shaders(install, model);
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
    let blend = match (first.is_additive(), base.is_additive()) {
        (true, true) => Blend::AddByAlpha,
        (true, false) => alpha(base),
        _ => alpha(first),
    };
    Surface {
        base: file.map(Map::File),
        clamp: [base.clamp; 2],
        blend,
        two_sided: shader.is_some_and(|shader| shader.two_sided),
        ..Surface::named(name)
    }
}
