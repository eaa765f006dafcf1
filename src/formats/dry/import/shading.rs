//! A material file and its technique as a surface. Urho3D and rbfx read the same files by different rules.

use glam::{Vec2, Vec3, Vec4};
use image::{RgbaImage, imageops};

use super::inherit;
use super::resources::Resources;
use super::technique::Technique;
use crate::binary::pixels::normal_from_xy;
use crate::formats::dry::files::material::MaterialFile;
use crate::formats::dry::files::sampler::Sampler;
use crate::formats::dry::files::technique::TechniqueFile;
use crate::scene::{
    Blend, Channel, Color, Finish, Hidden, Map, Occlusion, Scalar, Space, Surface, Tinted, Transparency, UvTransform,
};
use crate::toolkit::Job;
use crate::vfs::Entry;

/// The names of the first four texture units.
const DIFFUSE: &[&str] = &["diffuse", "diff", "albedo", "0", ""];
const NORMAL: &[&str] = &["normal", "norm", "1"];
const SPECULAR: &[&str] = &["specular", "spec", "properties", "2"];
const EMISSIVE: &[&str] = &["emissive", "emission", "3"];

/// The side of a terrain's mixed texture is no longer than this.
const LARGEST_MIX: f32 = 2048.0;

pub struct Shading {
    pub surface: Surface,
    /// The space of the vertex colours, if they show.
    pub vertex_colors: Option<Space>,
    /// The backs of faces are drawn, and not their fronts.
    pub inside_out: bool,
}

struct Shader<'a> {
    job: &'a Job<'a>,
    name: &'a str,
    stored: &'a MaterialFile,
    technique: Technique<'a>,
    is_rbfx: bool,
    find: &'a dyn Fn(&str) -> Option<Entry>,
}

pub fn describe(job: &Job, resources: &Resources, file: &Entry, stored: &MaterialFile, is_rbfx: bool) -> Shading {
    // A path is looked for around the material first, which may lie in another root than the model.
    let own = Resources::around(job, file);
    let find = |path: &str| own.all.find_file(path).or_else(|| resources.all.find_file(path));
    let passes = find(&stored.technique).and_then(|file| job.tolerate(inherit::read(job, &file, TechniqueFile::read)));
    let technique = Technique::new(stored, passes.as_deref());
    let shader = Shader { job, name: file.stem(), stored, technique, is_rbfx, find: &find };
    if matches!(stored.fill.as_str(), "wireframe" | "point") {
        shader.lacks(&format!("the fill mode {}; its faces are solid", stored.fill));
    }
    if stored.is_animated {
        shader.lacks("animated parameters; they keep their stored values");
    }
    Shading { surface: shader.surface(), vertex_colors: shader.vertex_colors(), inside_out: stored.cull == "cw" }
}

impl Shader<'_> {
    fn lacks(&self, what: &str) {
        self.job.warn(format!("material {}: glTF cannot hold {what}", self.name));
    }

    /// Urho3D multiplies display values, except in its PBR techniques. rbfx takes all factors as sRGB.
    fn space(&self) -> Space {
        if self.technique.is_physical() && !self.is_rbfx { Space::Linear } else { Space::Srgb }
    }

    fn vertex_colors(&self) -> Option<Space> {
        if self.is_rbfx {
            (!self.technique.defines("IGNOREVERTEXCOLOR")).then_some(Space::Linear)
        } else {
            (self.technique.defines("VERTEXCOLOR") || self.technique.named(&["VCol"])).then(|| self.space())
        }
    }

    fn color(&self, name: &str, default: f32) -> Color {
        Color::new(Vec3::from(self.stored.parameter(name, [default; 3])).extend(1.0), self.space())
    }

    fn image(&self, unit: &[&str]) -> Option<Entry> {
        self.stored.texture(unit).and_then(|path| self.job.expect("texture", path, (self.find)(path)))
    }

    /// The image in a unit, if the shader reads it. Urho3D's wait for a define, and rbfx's do not.
    fn sampled(&self, unit: &[&str], define: &str) -> Option<Entry> {
        (self.is_rbfx || self.technique.samples(define)).then(|| self.image(unit))?
    }

    fn surface(&self) -> Surface {
        let row = |name: &str, default: [f32; 4]| {
            let [u, v, _, shift] = self.stored.parameter(name, default);
            Vec3::new(u, v, shift)
        };
        let mut surface = Surface {
            tint: Color::new(self.stored.parameter("MatDiffColor", [1.0; 4]).into(), self.space()),
            blend: self.technique.blend(),
            uv_transform: UvTransform::from_rows(
                row("UOffset", [1.0, 0.0, 0.0, 0.0]),
                row("VOffset", [0.0, 1.0, 0.0, 0.0]),
            ),
            two_sided: self.stored.cull == "none",
            unlit: self.technique.is_unlit(),
            hidden: self.technique.is_unseen().then_some(Hidden::Helper),
            ..Surface::named(self.name)
        };
        // Lit shaders test the texture's alpha alone.
        if matches!(surface.blend, Blend::CutOut(_)) && (self.is_rbfx || !surface.unlit) {
            surface.tint = surface.tint.with_alpha(1.0);
        }
        if self.technique.mixes_terrain() {
            surface.base = self.mixed_ground();
            self.finish(&mut surface, None);
        } else if self.technique.refracts() {
            // The colour unit holds the reflection, which the game draws anew for every frame.
            let tint = if self.is_rbfx { "MatDiffColor" } else { "WaterTint" };
            (surface.tint, surface.finish) = (self.color(tint, 1.0), Finish::Gloss(Scalar::constant(1.0)));
        } else {
            self.paint(&mut surface);
            if !surface.unlit {
                self.light(&mut surface);
            }
        }
        surface
    }

    fn paint(&self, surface: &mut Surface) {
        let is_plain = self.technique.named(&["NoTexture"]) && !self.is_rbfx;
        let Some(image) = (!is_plain).then(|| self.sampled(DIFFUSE, "DIFFMAP")).flatten() else { return };
        // A material may be its texture's namesake too; it has no address modes.
        let sampler = image.namesake("xml").and_then(|file| inherit::read(self.job, &file, Sampler::read).ok());
        if let Some(Sampler { address }) = sampler.as_deref() {
            surface.clamp = address.each_ref().map(|mode| mode == "clamp" || mode == "border");
            if address.iter().any(|mode| mode == "mirror") {
                self.job.warn(format!("{} is mirrored at its edges in the game, and repeats here", image.name()));
            }
        }
        surface.base = Some(Map::File(image));
    }

    /// All that an unlit shader ignores.
    fn light(&self, surface: &mut Surface) {
        let technique = &self.technique;
        let bumps = technique.samples("NORMALMAP").then(|| self.image(NORMAL)).flatten();
        surface.normal =
            bumps.and_then(|file| match technique.defines("PACKEDNORMAL") || technique.named(&["Packed"]) {
                true => self.job.recolored(&Map::File(file), "unpacked", |[_, y, _, x]| normal_from_xy(x, y)),
                false => self.job.texture(&file),
            });
        surface.normal_strength = self.stored.parameter("NormalScale", [1.0])[0];
        self.finish(surface, self.sampled(SPECULAR, if technique.is_physical() { "METALLIC" } else { "SPECMAP" }));

        let mut glow = Some(Tinted { color: self.color("MatEmissiveColor", 0.0), map: None });
        if technique.has_occlusion() {
            // Only Urho3D's plain shader has it on the second UV set.
            let uv_set = u32::from(!self.is_rbfx && !technique.is_physical());
            let occlusion = |file| Occlusion { amount: Scalar::of(Map::File(file), Channel::Red), uv_set };
            surface.occlusion = self.image(EMISSIVE).map(occlusion).or(surface.occlusion.take());
        } else if technique.has_light_map() {
            self.stored.texture(EMISSIVE).inspect(|_| self.lacks("its light map"));
        } else if let Some(file) = self.sampled(EMISSIVE, "EMISSIVEMAP") {
            glow = glow.map(|glow| Tinted { map: Some(Map::File(file)), ..glow });
        } else if technique.samples("EMISSIVEMAP") && self.stored.texture(EMISSIVE).is_some()
            || !self.is_rbfx && technique.named(&["Emissive"])
        {
            // Without its map, the colour would cover the whole surface.
            glow = None;
        }
        surface.glow = glow;
    }

    /// The editor saves `Roughness` and `Metallic` in every material, but only PBR shaders read them.
    fn finish(&self, surface: &mut Surface, map: Option<Entry>) {
        let [red, green, blue, exponent] = self.stored.parameter("MatSpecColor", [0.0, 0.0, 0.0, 1.0]);
        let highlight = Vec3::new(red, green, blue);
        let mirrored = Vec3::from(self.stored.parameter("MatEnvMapColor", [1.0; 3])).max_element();
        if self.technique.is_physical() {
            self.physical_finish(surface, highlight, map);
        } else if self.technique.reflects() && mirrored > 0.0 {
            surface.finish = Finish::Gloss(Scalar::constant(mirrored.min(1.0)));
        } else if highlight.max_element() > 0.0 {
            surface.finish = Finish::Shiny(exponent);
            surface.specular = Some(Tinted { color: Color::srgb(highlight), map: map.map(Map::File) });
        }
    }

    fn physical_finish(&self, surface: &mut Surface, highlight: Vec3, file: Option<Entry>) {
        let map = file.clone().map(Map::File);
        let value = |name: &str, default: f32, channel: Channel| {
            let [factor] = self.stored.parameter(name, [default]);
            match map.clone().map(|map| Scalar::of(map, channel)) {
                Some(map) if self.is_rbfx => map.then(factor, 0.0),
                Some(map) => map.then(1.0, factor),
                None => Scalar::constant(factor),
            }
        };
        surface.finish = Finish::Physical {
            roughness: value("Roughness", 0.5, Channel::Red),
            metalness: value("Metallic", 0.0, Channel::Green),
        };
        // What a non-metal reflects head on. glTF's factor is a share of 0.04.
        let [reflectance] = self.stored.parameter("DielectricReflectance", [0.5]);
        let head_on = if self.is_rbfx { Vec3::splat(0.16 * reflectance * reflectance) } else { 0.08 * highlight };
        surface.specular = Some(Tinted { color: Color::linear(head_on / 0.04), map: None });
        let has_alpha = |file: &Entry| self.job.texture(file).is_some_and(|map| map.transparency != Transparency::None);
        surface.occlusion = file
            .filter(|file| self.is_rbfx && has_alpha(file))
            .map(|file| Occlusion { amount: Scalar::of(Map::File(file), Channel::Alpha), uv_set: 0 });
    }

    /// The first unit holds the weights of the next three, which are tiled. glTF has one layer, so they are mixed here.
    fn mixed_ground(&self) -> Option<Map> {
        let maps = [DIFFUSE, NORMAL, SPECULAR, EMISSIVE].map(|unit| self.image(unit).map(Map::File));
        let maps: Vec<Map> = maps.into_iter().collect::<Option<_>>()?;
        let tiling = Vec2::from(self.stored.parameter("DetailTiling", [1.0; 2]));
        let recipe = format!("mixed_{}x{}", tiling.x, tiling.y);
        self.job.derived(&maps, &recipe, |images| mix(&images, tiling)).map(Map::Made)
    }
}

fn mix(images: &[RgbaImage], tiling: Vec2) -> Option<RgbaImage> {
    let (weights, layers) = images.split_first()?;
    let size_of = |image: &RgbaImage| Vec2::new(image.width() as f32, image.height() as f32);
    let finest = layers.iter().map(|layer| size_of(layer) * tiling.abs()).fold(size_of(weights), Vec2::max);
    let size = finest.min(Vec2::splat(LARGEST_MIX)).as_uvec2();
    let tile = (size.as_vec2() / tiling.abs().max(Vec2::ONE)).as_uvec2().max(glam::UVec2::ONE);
    let tiles: Vec<_> =
        layers.iter().map(|layer| imageops::resize(layer, tile.x, tile.y, imageops::Triangle)).collect();
    let mut mixed = imageops::resize(weights, size.x, size.y, imageops::Triangle);
    for (x, y, pixel) in mixed.enumerate_pixels_mut() {
        let uv = (Vec2::new(x as f32, y as f32) + 0.5) / size.as_vec2() * tiling;
        let at = (uv.fract_gl() * tile.as_vec2()).as_uvec2().min(tile - 1);
        let part = |(tile, weight): (&RgbaImage, u8)| {
            Vec4::from(tile[(at.x, at.y)].0.map(f32::from)).with_w(1.0) * f32::from(weight)
        };
        let sum: Vec4 = tiles.iter().zip(pixel.0).map(part).sum();
        pixel.0 = (sum / sum.w.max(1.0) + 0.5).with_w(255.0).to_array().map(|channel| channel as u8);
    }
    Some(mixed)
}
