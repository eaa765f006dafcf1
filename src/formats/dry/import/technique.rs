//! What a material's technique does: by its file, or by its name where the file is absent.

use crate::binary::text;
use crate::formats::dry::files::material::MaterialFile;
use crate::formats::dry::files::technique::{Pass, TechniqueFile};
use crate::scene::Blend;

/// The passes that give a surface its colour, the most telling first. Those that add a light blend in any technique.
const COLOR_PASSES: [&str; 8] =
    ["alpha", "base", "litbase", "refract", "postopaque", "postalpha", "litalpha", "deferred"];
const LIGHT_PASSES: [&str; 3] = ["litbase", "light", "litalpha"];
/// The engine's own shaders, which sample a map only when a define asks for it.
const STOCK_SHADERS: [&str; 7] =
    ["litsolid", "pbrlitsolid", "litparticle", "unlit", "unlitparticle", "basic", "m_default"];
const UNLIT_SHADERS: [&str; 5] = ["unlit", "unlitparticle", "basic", "skybox", "skydome"];

pub struct Technique<'a> {
    material: &'a MaterialFile,
    /// Without its folder and extension.
    name: &'a str,
    file: Option<&'a TechniqueFile>,
    pass: Option<&'a Pass>,
}

impl<'a> Technique<'a> {
    pub fn new(material: &'a MaterialFile, file: Option<&'a TechniqueFile>) -> Self {
        let pass = COLOR_PASSES.iter().find_map(|name| file?.passes.iter().find(|pass| pass.name == *name));
        Self { material, name: text::split_extension(text::file_name(&material.technique)).0, file, pass }
    }

    pub fn defines(&self, define: &str) -> bool {
        // The stock techniques turn on normal and specular maps only in the passes that add a light.
        let passes = self.file.iter().flat_map(|file| &file.passes);
        let lit = passes.filter(|pass| LIGHT_PASSES.contains(&pass.name.as_str()));
        let all = self.pass.into_iter().chain(lit).map(|pass| &pass.defines).chain([&self.material.defines]);
        all.flat_map(|defines| defines.split_whitespace()).any(|own| own.eq_ignore_ascii_case(define))
    }

    /// Whether its name has one of these words. A short one must stand apart: `Ladder` adds nothing.
    pub fn named(&self, words: &[&str]) -> bool {
        let name = self.name.to_ascii_lowercase();
        words.iter().any(|word| match word.to_ascii_lowercase() {
            long if long.len() > 3 => name.contains(&long),
            short => self.name.contains(word) || name.trim_end_matches("alpha").ends_with(&short),
        })
    }

    /// As [`Self::named`], where there is no file to say better.
    fn seems(&self, words: &[&str]) -> bool {
        self.file.is_none() && self.named(words)
    }

    fn shader(&self) -> &str {
        self.pass.map_or("", |pass| &pass.shader)
    }

    /// Whether the map that this define turns on is drawn. A game's own shader is taken to use what it is given.
    pub fn samples(&self, define: &str) -> bool {
        self.defines(define) || !STOCK_SHADERS.contains(&self.shader())
    }

    pub fn is_unlit(&self) -> bool {
        self.defines("UNLIT")
            || UNLIT_SHADERS.contains(&self.shader())
            || self.named(&["Unlit"])
            || self.seems(&["Sky", "Overlay"])
    }

    pub fn is_physical(&self) -> bool {
        self.defines("PBR")
            || self.shader().starts_with("pbr")
            || self.file.is_none() && self.material.technique.to_ascii_lowercase().contains("pbr")
    }

    pub fn has_occlusion(&self) -> bool {
        self.defines("AO") || self.seems(&["AO"])
    }

    pub fn has_light_map(&self) -> bool {
        self.defines("LIGHTMAP") || self.seems(&["LightMap"])
    }

    pub fn reflects(&self) -> bool {
        self.defines("ENVCUBEMAP") || self.seems(&["EnvCube"])
    }

    pub fn mixes_terrain(&self) -> bool {
        self.shader().contains("terrainblend") || self.named(&["TerrainBlend", "LegacyTerrain"])
    }

    /// The engine's water, which shows a bent picture of what lies behind it.
    pub fn refracts(&self) -> bool {
        ["water", "m_water", "m_refraction"].contains(&self.shader())
            || self.file.is_none() && ["water", "litwater", "refraction"].contains(&&*self.name.to_ascii_lowercase())
    }

    /// It is drawn into shadow maps and depth buffers alone.
    pub fn is_unseen(&self) -> bool {
        let is_unseen = |pass: &Pass| matches!(pass.name.as_str(), "shadow" | "depth");
        self.file.is_some_and(|file| !file.passes.is_empty() && file.passes.iter().all(is_unseen))
    }

    pub fn blend(&self) -> Blend {
        let (pass, mode) = self.pass.map_or(("", ""), |pass| (&pass.name, &pass.blend));
        match (pass, mode) {
            _ if self.defines("ALPHAMASK") || self.named(&["AlphaMask"]) => {
                Blend::CutOut(self.material.parameter("AlphaCutoff", [0.5])[0])
            }
            ("litalpha", _) | (_, "alpha" | "premulalpha" | "invdestalpha") => Blend::Alpha,
            _ if self.refracts() => Blend::Refract,
            ("deferred", _) => Blend::Opaque,
            (_, "add") => Blend::Add,
            (_, "addalpha") => Blend::AddByAlpha,
            (_, "multiply") => Blend::Multiply,
            (_, "subtract" | "subtractalpha") => Blend::Subtract,
            ("alpha", _) => Blend::Alpha,
            _ if self.seems(&["AddAlpha"]) => Blend::AddByAlpha,
            _ if self.seems(&["Add"]) => Blend::Add,
            _ if self.seems(&["Multiply"]) => Blend::Multiply,
            _ if self.seems(&["Alpha", "Transparent"]) => Blend::Alpha,
            _ => Blend::Opaque,
        }
    }
}
