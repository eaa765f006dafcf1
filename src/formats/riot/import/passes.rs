//! The passes of The Suffering's materials, and painting them into one texture.

use std::sync::Arc;

use glam::{Vec2, Vec3, Vec4};
use image::{RgbaImage, imageops};

use super::database::{Database, Databases};
use crate::formats::riot::files::kind;
use crate::formats::riot::files::records::Ref;
use crate::formats::riot::files::suffering::class::Template;
use crate::formats::riot::files::suffering::material::{Material, Mode, Pass};
use crate::scene::{Map, Texture};
use crate::toolkit::Job;
use crate::vfs::Entry;

/// Layered materials name other materials, and may do so in a circle.
const MOST_CLASSES: usize = 24;
const MOST_REPEATS: f32 = 64.0;
/// A small layer that repeats does not make a painted texture larger than this.
const LARGEST_TILING: u32 = 1024;

pub struct Drawn {
    pub pass: Pass,
    pub texture: Option<Entry>,
}

impl Drawn {
    /// How many times it fits across the texture of a pass under it, if a whole number of times.
    pub fn repeats_on(&self, base: &Self) -> Option<u32> {
        let repeats = self.pass.uv_scale / base.pass.uv_scale;
        let is_aligned =
            self.pass.uv_offset == base.pass.uv_offset && (repeats == 1.0 || base.pass.uv_offset == Vec2::ZERO);
        (is_aligned && repeats.fract() == 0.0 && (1.0..=MOST_REPEATS).contains(&repeats)).then_some(repeats as u32)
    }
}

/// Lowest first.
pub fn of(databases: &Databases, owner: &Database, material: Ref) -> Vec<Drawn> {
    let with_texture = |pass: Pass| Drawn {
        pass,
        texture: databases.resolve(owner, kind::TEXTURE, pass.texture).map(|target| target.record),
    };
    flattened(databases, owner, material, &mut (0..MOST_CLASSES))
        .unwrap_or_default()
        .into_iter()
        .map(with_texture)
        .collect()
}

/// None if a layer cannot be had and nothing stands in: the rest might be a mere reflection.
fn flattened(
    databases: &Databases,
    owner: &Database,
    material: Ref,
    turns: &mut std::ops::Range<usize>,
) -> Option<Vec<Pass>> {
    turns.next()?;
    let target = databases.resolve(owner, kind::CLASS, material)?;
    match Material::of(&databases.job.tolerate(target.container.records().read(
        kind::CLASS,
        target.id,
        Template::read,
    ))?) {
        Material::Single(pass) => Some(vec![pass]),
        Material::Layered { layers, fallback } => {
            let layers = layers.into_iter().filter_map(Ref::non_null);
            let layers: Option<Vec<Vec<Pass>>> =
                layers.map(|layer| flattened(databases, owner, layer, turns)).collect();
            let passes = layers.map(|layers| layers.concat()).filter(|passes| !passes.is_empty());
            passes.or_else(|| flattened(databases, owner, fallback, turns))
        }
    }
}

/// The passes, each repeated so many times, as the game draws one over the other. Alpha stays the first's.
pub fn painted(job: &Job, passes: &[(&Drawn, u32)]) -> Option<Arc<Texture>> {
    let maps: Vec<Map> = passes.iter().map(|(drawn, _)| drawn.texture.clone().map(Map::File)).collect::<Option<_>>()?;
    let tint = |drawn: &Drawn| drawn.pass.tint.unwrap_or(Vec3::ONE);
    let step = |(drawn, repeats): &(&Drawn, u32)| {
        let [red, green, blue] = (tint(drawn) * 255.0).round().to_array().map(|part| part as u8);
        format!("_{:?}{repeats}x{red:02x}{green:02x}{blue:02x}", drawn.pass.mode)
    };
    job.derived(&maps, &format!("layered{}", passes.iter().map(step).collect::<String>()), |images| {
        let side = |of: fn(&RgbaImage) -> u32| {
            let sides = images.iter().zip(passes);
            sides.map(|(image, (_, repeats))| (of(image) * repeats).min(LARGEST_TILING.max(of(image)))).max()
        };
        let (width, height) = (side(RgbaImage::width)?, side(RgbaImage::height)?);
        let mut result = RgbaImage::new(width, height);
        for (number, (image, (drawn, repeats))) in images.iter().zip(passes).enumerate() {
            let tile = imageops::resize(image, width.div_ceil(*repeats), height.div_ceil(*repeats), imageops::Triangle);
            for (x, y, pixel) in result.enumerate_pixels_mut() {
                let at = (x * repeats % width / repeats, y * repeats % height / repeats);
                let [own, under] = [tile[at].0, pixel.0].map(|color| Vec4::from(color.map(f32::from)) / 255.0);
                let own = own * tint(drawn).extend(1.0);
                let color =
                    if number == 0 { own } else { over(drawn.pass.mode, own, under.truncate()).extend(under.w) };
                pixel.0 = (color * 255.0 + 0.5).to_array().map(|part| part as u8);
            }
        }
        Some(result)
    })
}

fn over(mode: Mode, own: Vec4, under: Vec3) -> Vec3 {
    let (color, alpha) = (own.truncate(), own.w);
    match mode {
        Mode::Opaque => color,
        Mode::Blended => under.lerp(color, alpha),
        Mode::CutOut => under.lerp(color, alpha.round()),
        Mode::AddByAlpha => under + color * alpha,
        Mode::Add => under + color,
        Mode::Subtract => under - color * alpha,
        Mode::Shade => under * alpha,
        Mode::MultiplyTwice => under * color * 2.0,
        Mode::OverGloss => color + under * alpha,
        Mode::Multiply => under * color,
    }
}
