//! A model's materials for the engine's stock techniques, with their textures and their list.

use std::collections::HashMap;
use std::sync::Arc;

use glam::Vec3;

use super::slots::Slot;
use crate::binary::names::{Distinct, safe};
use crate::binary::{text, xml};
use crate::formats::dry::import::ROOT_NAMES;
use crate::scene::{Blend, Encoding, Finish, Map, Scene, Space, Surface, Texture};
use crate::toolkit::textures::without_image_extension;
use crate::toolkit::{Edits, SideFile, SideKind};

struct Files {
    /// The model's folder from its resource root: empty, or ending in `/`.
    folder: String,
    files: Vec<SideFile>,
    names: Distinct,
    textures: HashMap<(u64, [bool; 2]), String>,
}

pub fn files(edits: &Edits, scene: &Scene, slots: &[Slot], stem: &str) -> Vec<SideFile> {
    let mut files = Files {
        folder: folder(&edits.folders),
        files: Vec::new(),
        names: Distinct::default(),
        textures: HashMap::new(),
    };
    let (mut list, mut paths) = (String::new(), HashMap::new());
    for slot in slots {
        if let Some(number) = slot.parts.first().and_then(|part| part.material) {
            list += paths.entry((number, slot.shows_colors, slot.inside_out)).or_insert_with(|| {
                let (surface, mut lost) = scene.surface(number);
                lost.extend(
                    matches!(surface.blend, Blend::CutOut(below) if below != 0.5)
                        .then_some("its alpha cutoff, for 0.5"),
                );
                if !lost.is_empty() {
                    edits.warn(format!("material {}: left out {}", surface.name, lost.join(" and ")));
                }
                files.material(&surface, slot)
            });
        }
        list.push('\n');
    }
    if !paths.is_empty() {
        files.add(format!("{stem}.txt"), list.into());
    }
    files.files
}

/// The engine takes every path from a resource root. Where none is in sight, the model's own folder is taken for one.
fn folder(folders: &[String]) -> String {
    const MOST_STEPS: usize = 6;
    let near = &folders[folders.len().saturating_sub(MOST_STEPS)..];
    let last = |names: &[&str]| near.iter().rposition(|folder| names.contains(&text::fold(folder).as_str()));
    // Far from the model, `data` may be the user's and not the game's.
    let models = last(&["models"]);
    let root = last(&ROOT_NAMES).filter(|&root| root + 2 >= models.unwrap_or(near.len()));
    near[root.map(|root| root + 1).or(models).unwrap_or(near.len())..].iter().map(|name| format!("{name}/")).collect()
}

fn words(numbers: &[f32]) -> String {
    numbers.iter().map(|number| ((number * 1e5).round() / 1e5 + 0.0).to_string()).collect::<Vec<_>>().join(" ")
}

impl Files {
    /// Gives its path from the resource root.
    fn add(&mut self, path: String, bytes: Vec<u8>) -> String {
        let reference = format!("{}{path}", self.folder);
        self.files.push(SideFile { path, bytes, kind: SideKind::Look });
        reference
    }

    /// A semicolon separates the paths in a scene's list.
    fn stem(&mut self, folder: &str, name: &str) -> String {
        self.names.claim(&format!("{folder}/{}", safe(name.replace(';', "_").trim())))
    }

    fn texture(&mut self, texture: &Texture, clamp: [bool; 2]) -> String {
        if let Some(known) = self.textures.get(&(texture.id, clamp)) {
            return known.clone();
        }
        let stem = self.stem("Textures", without_image_extension(&texture.name));
        if clamp != [false; 2] {
            let axes = ["u", "v"].into_iter().zip(clamp).filter(|axis| axis.1);
            let lines: String =
                axes.map(|(axis, _)| format!("\t<address coord=\"{axis}\" mode=\"clamp\" />\n")).collect();
            self.add(format!("{stem}.xml"), format!("<texture>\n{lines}</texture>\n").into());
        }
        let extension = if texture.encoding == Encoding::Png { "png" } else { "jpg" };
        let path = self.add(format!("{stem}.{extension}"), texture.bytes.clone());
        self.textures.insert((texture.id, clamp), path.clone());
        path
    }

    fn material(&mut self, surface: &Surface, slot: &Slot) -> String {
        let made = |map: Option<&Map>| if let Some(Map::Made(texture)) = map { Some(texture.clone()) } else { None };
        let maps: [(&str, Option<Arc<Texture>>); 4] = [
            ("diffuse", made(surface.base.as_ref())),
            ("normal", surface.normal.clone()),
            ("specular", made(surface.specular.as_ref().and_then(|specular| specular.map.as_ref()))),
            ("emissive", made(surface.glow.as_ref().and_then(|glow| glow.map.as_ref()))),
        ];
        let (technique, vertex_defines, pixel_defines) =
            technique(surface, maps.each_ref().map(|map| map.1.is_some()), slot.shows_colors);
        let mut lines = vec![format!(r#"<technique name="Techniques/{technique}.xml" />"#)];
        if !pixel_defines.is_empty() {
            lines.push(format!(r#"<shader vsdefines="{vertex_defines}" psdefines="{pixel_defines}" />"#));
        }
        for (unit, texture) in maps.iter().filter_map(|(unit, texture)| Some((unit, texture.as_ref()?))) {
            lines.push(format!(
                r#"<texture unit="{unit}" name="{}" />"#,
                xml::escaped(&self.texture(texture, surface.clamp))
            ));
        }
        let mut parameter = |name: &str, numbers: &[f32]| {
            lines.push(format!(r#"<parameter name="{name}" value="{}" />"#, words(numbers)))
        };
        parameter("MatDiffColor", &surface.tint.in_space(Space::Srgb).to_array());
        if let (Some(specular), Finish::Shiny(exponent)) = (&surface.specular, &surface.finish) {
            parameter("MatSpecColor", &specular.color.in_space(Space::Srgb).with_w(*exponent).to_array());
        }
        if let Some(glow) = &surface.glow {
            parameter("MatEmissiveColor", &glow.color.in_space(Space::Srgb).truncate().to_array());
        }
        for (name, Vec3 { x, y, z }) in
            ["UOffset", "VOffset"].into_iter().zip(surface.uv_transform.iter().flat_map(|uv| uv.rows()))
        {
            parameter(name, &[x, y, 0.0, z]);
        }
        if surface.two_sided || slot.inside_out {
            let faces = if surface.two_sided { "none" } else { "cw" };
            lines.extend(["cull", "shadowcull"].map(|element| format!(r#"<{element} value="{faces}" />"#)));
        }
        let stem = self.stem("Materials", &surface.name);
        self.add(format!("{stem}.xml"), format!("<material>\n\t{}\n</material>\n", lines.join("\n\t")).into())
    }
}

/// A technique of `CoreData`, and the defines for what it lacks: those of the vertex shader and of the pixel shader.
fn technique(
    surface: &Surface,
    [base, normal, specular, glow]: [bool; 4],
    colors: bool,
) -> (String, &'static str, String) {
    let (middle, end) = match surface.blend {
        Blend::AddByAlpha => ("", "AddAlpha"),
        blend => (
            if surface.unlit {
                "Unlit"
            } else if normal {
                "Normal"
            } else {
                ""
            },
            if blend == Blend::Alpha { "Alpha" } else { "" },
        ),
    };
    let has_own = colors && middle.is_empty() && end != "Alpha";
    let name = format!("{}{}{end}", if base { "Diff" } else { "NoTexture" }, if has_own { "VCol" } else { middle });
    let defines = [
        (colors && !has_own, "VERTEXCOLOR"),
        (matches!(surface.blend, Blend::CutOut(_)), "ALPHAMASK"),
        (specular, "SPECMAP"),
        (glow, "EMISSIVEMAP"),
    ];
    let defines: Vec<&str> = defines.into_iter().filter(|define| define.0).map(|define| define.1).collect();
    (name, if colors && !has_own { "VERTEXCOLOR" } else { "" }, defines.join(" "))
}
