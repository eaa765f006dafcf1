//! Shader scripts, `scripts/*.shader`: a dialect of Quake III's. What moves is read as it stands at rest.

use glam::Vec3;

use super::lines;
use super::lines::Line;
use super::stage::Stage;
use super::words::Words;
use crate::binary::text;

/// The game's own limit.
const MOST_STAGES: usize = 8;

#[derive(Default)]
pub struct Shader {
    pub side: Side,
    pub is_sky: bool,
    pub no_draw: bool,
    /// It is drawn over faces in the same plane.
    pub is_decal: bool,
    pub faces_viewer: bool,
    /// Added to every vertex, in world units.
    pub shift: Vec3,
    /// In the order of drawing, without those that a condition turns off.
    pub stages: Vec<Stage>,
}

/// The side of a face that is drawn.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Side {
    #[default]
    Front,
    Back,
    Both,
}

pub fn key(name: &str) -> String {
    text::fold(text::split_extension(name).0).replace('\\', "/")
}

/// Each shader of a script, by [`key`].
pub fn definitions(bytes: &[u8]) -> Vec<(String, Shader)> {
    let (mut shaders, mut name) = (Vec::new(), String::new());
    let mut lines = lines::split(bytes, &[]).into_iter();
    while let Some(line) = lines.next() {
        if lines::nesting(&line) > 0 {
            let mut depth = 1;
            let body = lines.by_ref().take_while(|line| {
                depth += lines::nesting(line);
                depth > 0
            });
            shaders.push((std::mem::take(&mut name), Shader::read(&mut Words::new(&decided(body)))));
        } else {
            name = key(&line[0]);
        }
    }
    shaders
}

/// What `#if`, `#if_not`, `#else` and `#endif` leave of a shader, at the game's default settings.
fn decided(body: impl Iterator<Item = Line>) -> Vec<Line> {
    // For each open condition: whether what is around it is kept, and whether it holds.
    let (mut kept, mut open) = (Vec::new(), Vec::<(bool, bool)>::new());
    for line in body {
        let (mut words, mut rest) = (line.into_iter(), Line::new());
        while let Some(word) = words.next() {
            let is_kept = open.last().is_none_or(|&(outer, holds)| outer && holds);
            match word.to_ascii_lowercase().as_str() {
                test @ ("#if" | "#if_not") => {
                    let subject = words.next().unwrap_or_default().to_ascii_lowercase();
                    open.push((is_kept, matches!(subject.as_str(), "1" | "true" | "separate_env") == (test == "#if")));
                }
                "#else" => open.last_mut().into_iter().for_each(|(_, holds)| *holds = !*holds),
                "#endif" => drop(open.pop()),
                _ => rest.extend(is_kept.then_some(word)),
            }
        }
        kept.push(rest);
    }
    kept
}

impl Shader {
    fn read(words: &mut Words) -> Self {
        let (mut shader, mut is_fence) = (Self::default(), false);
        while let Some(keyword) = words.keyword() {
            match keyword.as_str() {
                "{" => shader.stages.extend(Stage::read(words).filter(|_| shader.stages.len() < MOST_STAGES)),
                "cull" => match words.choice().as_str() {
                    "none" | "twosided" | "disable" => shader.side = Side::Both,
                    "back" | "backside" | "backsided" => shader.side = Side::Back,
                    _ => {}
                },
                "surfaceparm" => match words.choice().as_str() {
                    "sky" => shader.is_sky = true,
                    "nodraw" => shader.no_draw = true,
                    "fence" => is_fence = true,
                    _ => {}
                },
                "deformvertexes" => match words.choice().as_str() {
                    "move" => shader.shift += words.vector() * words.wave(),
                    "autosprite" | "autosprite2" | "lightglow" => shader.faces_viewer = true,
                    _ => {}
                },
                "skyparms" | "portalsky" => shader.is_sky = true,
                "polygonoffset" => shader.is_decal = true,
                "sort" => drop(words.argument()),
                for_tools if for_tools.starts_with("qer") || for_tools.starts_with("q3map") => words.skip_line(),
                _ => {}
            }
        }
        // The level's compiler gives a fence a face for each side.
        if is_fence && shader.side == Side::Both {
            shader.side = Side::Front;
        }
        shader
    }
}
