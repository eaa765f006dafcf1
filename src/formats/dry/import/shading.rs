//! A material file and its technique as a glTF material.

use std::sync::Arc;

use glam::Vec3;

use super::resources::Resources;
use crate::binary::pixels::normal_from_xy;
use crate::binary::text;
use crate::formats::dry::files::material::{MaterialFile, TechniqueFile};
use crate::scene::{AlphaMode, Material, UvTransform};
use crate::toolkit::Job;
use crate::toolkit::blending::Blending;
use crate::vfs::Entry;

pub struct Shading {
    pub material: Material,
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

    fn alpha(&self) -> AlphaMode {
        let blends = self
            .file
            .as_ref()
            .map_or(self.named(&["alpha", "transparent", "add", "multiply"]), |file| file.alpha_pass.is_some());
        match blends {
            _ if self.defines("ALPHAMASK") || self.named(&["alphamask"]) => AlphaMode::Mask,
            true => AlphaMode::Blend,
            false => AlphaMode::Opaque,
        }
    }

    fn is_additive(&self) -> bool {
        self.alpha() == AlphaMode::Blend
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

fn factors(name: &str, stored: &MaterialFile, technique: &Technique) -> Material {
    let row = |name: &str, default: [f32; 4]| {
        let [u, v, _, shift] = stored.parameter(name, default);
        Vec3::new(u, v, shift)
    };
    Material {
        color: stored.parameter("MatDiffColor", [1.0; 4]).into(),
        emissive: stored.parameter("MatEmissiveColor", [0.0; 3]).into(),
        roughness: stored.parameter("Roughness", [0.5])[0],
        metallic: stored.parameter("Metallic", [0.0])[0],
        uv_transform: UvTransform::from_rows(
            row("UOffset", [1.0, 0.0, 0.0, 0.0]),
            row("VOffset", [0.0, 1.0, 0.0, 0.0]),
        ),
        alpha: technique.alpha(),
        // `cw` culls the front faces, which glTF cannot; showing both sides keeps the surface visible.
        double_sided: matches!(stored.cull.as_str(), "none" | "cw"),
        unlit: technique.named(&["unlit"])
            || technique.file.as_ref().is_some_and(|file| file.shader.eq_ignore_ascii_case("unlit")),
        ..Material::named(name)
    }
}

fn add_maps(job: &Job, material: &mut Material, technique: &Technique, in_unit: impl Fn(&[&str]) -> Option<Entry>) {
    let base = if technique.named(&["notexture"]) { None } else { in_unit(&["diffuse", "diff", "albedo", "0", ""]) };
    if technique.is_additive() {
        job.blend_as(Blending::Additive, material, base.as_ref());
    } else {
        material.base_map = base.and_then(|file| job.texture(&file));
    }
    material.normal_map = in_unit(&["normal", "norm", "1"]).and_then(|file| {
        match technique.defines("PACKEDNORMAL") || technique.named(&["packed"]) {
            true => job.recolored_texture(&file, "unpacked", |[_, y, _, x]| normal_from_xy(x, y)),
            false => job.texture(&file),
        }
    });
    // These techniques keep an occlusion or light map in the emissive unit.
    if !(technique.named(&["ao.", "aoalpha", "lightmap"]) || technique.defines("AO") || technique.defines("LIGHTMAP")) {
        material.emissive_map = in_unit(&["emissive", "emission", "3"]).and_then(|file| job.texture(&file));
        if material.emissive_map.is_none() && technique.named(&["emissive"]) {
            material.emissive = Vec3::ZERO;
        }
    }
    if let Some(file) = (technique.named(&["pbr"]) || technique.defines("PBR"))
        .then(|| in_unit(&["specular", "spec", "properties", "2"]))
        .flatten()
    {
        // Red is roughness and green metalness. Urho3D's own PBR techniques add the factors;
        // rbfx multiplies, as glTF does.
        let added = if technique.named(&["pbr"]) {
            [material.roughness, material.metallic].map(|factor| (factor * 255.0) as u8)
        } else {
            [0, 0]
        };
        let repack =
            |[rough, metal, _, _]: [u8; 4]| [255, rough.saturating_add(added[0]), metal.saturating_add(added[1]), 255];
        material.metal_rough_map =
            job.recolored_texture(&file, &format!("metal_rough_{}_{}", added[0], added[1]), repack);
        if technique.named(&["pbr"]) && material.metal_rough_map.is_some() {
            (material.roughness, material.metallic) = (1.0, 1.0);
        }
    }
}
