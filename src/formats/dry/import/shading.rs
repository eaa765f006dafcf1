//! A material file and its technique as a glTF material.

use std::sync::Arc;

use glam::Vec3;

use super::resources::Resources;
use crate::binary::pixels::normal_from_xy;
use crate::binary::text;
use crate::formats::dry::files::material::{MaterialFile, TechniqueFile};
use crate::scene::{Blend, Channel, Color, Finish, Map, Scalar, Space, Surface, Tinted, UvTransform};
use crate::toolkit::Job;
use crate::vfs::Entry;

pub struct Shading {
    pub material: Surface,
    /// The engine shows vertex colours only on request, where glTF always does.
    pub vertex_colors: bool,
}

/// What a technique does, by its file, or by its name where the file is absent.
struct Technique {
    /// In lower case.
    name: String,
    file: Option<Arc<TechniqueFile>>,
    defines: String,
}

impl Technique {
    fn named(&self, words: &[&str]) -> bool {
        words.iter().any(|word| self.name.contains(word))
    }

    fn defines(&self, define: &str) -> bool {
        self.defines.split_whitespace().any(|own| own.eq_ignore_ascii_case(define))
    }

    fn alpha(&self) -> Blend {
        let blends = self
            .file
            .as_ref()
            .map_or(self.named(&["alpha", "transparent", "add", "multiply"]), |file| file.alpha_pass.is_some());
        match blends {
            _ if self.defines("ALPHAMASK") || self.named(&["alphamask"]) => Blend::CutOut(0.5),
            true => Blend::Alpha,
            false => Blend::Opaque,
        }
    }

    fn is_additive(&self) -> bool {
        self.alpha() == Blend::Alpha
            && self.file.as_ref().map_or(self.named(&["add"]), |file| {
                file.alpha_pass.as_ref().is_some_and(|blend| blend.starts_with("add"))
            })
    }
}

pub fn load(job: &Job, resources: &Resources, path: &str) -> Option<Shading> {
    let read = |path: &str| {
        let file = job.expect("material", path, resources.all.find_file(path))?;
        Some((job.tolerate(file.shared(MaterialFile::read))?, file))
    };
    let (mut stored, file) = read(path)?;
    if !stored.inherits.is_empty() {
        job.warn(format!("{} patches another material; only that one is used", file.name()));
        stored = read(&stored.inherits)?.0;
    }
    // A path is looked for around the material first, which may lie in another root than the model.
    let own = Resources::around(job, &file);
    let find = |path: &str| own.all.find_file(path).or_else(|| resources.all.find_file(path));
    let technique_file = find(&stored.technique).and_then(|file| job.tolerate(file.shared(TechniqueFile::read)));
    let technique = Technique {
        name: text::file_name(&stored.technique).to_lowercase(),
        defines: format!("{} {}", stored.defines, technique_file.as_ref().map_or("", |file| &file.defines)),
        file: technique_file,
    };
    let mut material = factors(file.stem(), &stored, &technique);
    add_maps(job, &mut material, &technique, |units| {
        stored.texture(units).and_then(|path| job.expect("texture", path, find(path)))
    });
    Some(Shading { material, vertex_colors: technique.named(&["vcol"]) || technique.defines("VERTEXCOLOR") })
}

fn factors(name: &str, stored: &MaterialFile, technique: &Technique) -> Surface {
    let row = |name: &str, default: [f32; 4]| {
        let [u, v, _, shift] = stored.parameter(name, default);
        Vec3::new(u, v, shift)
    };
    Surface {
        tint: Color::new(stored.parameter("MatDiffColor", [1.0; 4]).into(), Space::Srgb),
        glow: Some(Tinted { color: Color::srgb(stored.parameter("MatEmissiveColor", [0.0; 3])), map: None }),
        finish: Finish::Physical {
            roughness: Scalar::constant(stored.parameter("Roughness", [0.5])[0]),
            metalness: Scalar::constant(stored.parameter("Metallic", [0.0])[0]),
        },
        uv_transform: UvTransform::from_rows(
            row("UOffset", [1.0, 0.0, 0.0, 0.0]),
            row("VOffset", [0.0, 1.0, 0.0, 0.0]),
        ),
        blend: if technique.is_additive() { Blend::AddByAlpha } else { technique.alpha() },
        // `cw` culls the front faces, which glTF cannot; showing both sides keeps the surface visible.
        two_sided: matches!(stored.cull.as_str(), "none" | "cw"),
        unlit: technique.named(&["unlit"])
            || technique.file.as_ref().is_some_and(|file| file.shader.eq_ignore_ascii_case("unlit")),
        ..Surface::named(name)
    }
}

fn add_maps(job: &Job, material: &mut Surface, technique: &Technique, in_unit: impl Fn(&[&str]) -> Option<Entry>) {
    let base = if technique.named(&["notexture"]) { None } else { in_unit(&["diffuse", "diff", "albedo", "0", ""]) };
    material.base = base.map(Map::File);
    material.normal = in_unit(&["normal", "norm", "1"]).and_then(|file| {
        match technique.defines("PACKEDNORMAL") || technique.named(&["packed"]) {
            true => job.recolored(&Map::File(file), "unpacked", |[_, y, _, x]| normal_from_xy(x, y)),
            false => job.texture(&file),
        }
    });
    // These techniques keep an occlusion or light map in the emissive unit.
    if !(technique.named(&["ao.", "aoalpha", "lightmap"]) || technique.defines("AO") || technique.defines("LIGHTMAP")) {
        let map = in_unit(&["emissive", "emission", "3"]).map(Map::File);
        material.glow = material
            .glow
            .take()
            .filter(|_| map.is_some() || !technique.named(&["emissive"]))
            .map(|glow| Tinted { map, ..glow });
    }
    if let Some(file) = (technique.named(&["pbr"]) || technique.defines("PBR"))
        .then(|| in_unit(&["specular", "spec", "properties", "2"]))
        .flatten()
    {
        // Red is roughness and green metalness. Urho3D's own PBR techniques add the factors;
        // rbfx multiplies, as glTF does.
        if let Finish::Physical { roughness, metalness } = &mut material.finish {
            for (value, channel) in [(roughness, Channel::Red), (metalness, Channel::Green)] {
                let map = Scalar::of(Map::File(file.clone()), channel);
                *value =
                    if technique.named(&["pbr"]) { map.then(1.0, value.offset) } else { map.then(value.offset, 0.0) };
            }
        }
    }
}
