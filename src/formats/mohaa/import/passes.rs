//! Several stages of a shader as one image, by drawing them over black and over white.

use glam::{Affine2, Vec2, Vec3, Vec4};
use image::RgbaImage;

use crate::formats::mohaa::files::stage::{AlphaTest, Coordinates, Factor, Layer, Stage};
use crate::scene::{Blend, Map};
use crate::toolkit::Job;
use crate::toolkit::textures::same_size;
use crate::vfs::hash;

/// A stage with the images that were found for it.
pub struct Pass<'a> {
    pub stage: &'a Stage,
    /// The stage's own, unless what it blends with has been left out.
    pub blend: (Factor, Factor),
    pub maps: Vec<(&'a Layer, Map)>,
}

impl Pass<'_> {
    /// `texel` gives the colour of each of its maps in turn.
    fn color(&self, texel: &mut impl FnMut() -> Vec4) -> Vec4 {
        let join = |first: Vec4, second: Vec4| match self.stage.adds_layers {
            true => (first + second).truncate().min(Vec3::ONE).extend(first.w * second.w),
            false => first * second,
        };
        self.maps.iter().map(|_| texel()).reduce(join).unwrap_or(Vec4::ONE) * self.stage.color
    }

    fn draw(&self, own: Vec4, behind: Vec3) -> Vec3 {
        let weight = |factor: Factor| match factor {
            Factor::Zero => Vec3::ZERO,
            Factor::One => Vec3::ONE,
            Factor::OwnColor => own.truncate(),
            Factor::OwnAlpha => Vec3::splat(own.w),
            Factor::ColorBehind => behind,
            Factor::OneMinusOwnColor => 1.0 - own.truncate(),
            Factor::OneMinusOwnAlpha => Vec3::splat(1.0 - own.w),
            Factor::OneMinusColorBehind => 1.0 - behind,
        };
        match self.stage.test {
            Some(AlphaTest::AtLeast(least)) if own.w < least => behind,
            Some(AlphaTest::Below(most)) if own.w >= most => behind,
            _ => (own.truncate() * weight(self.blend.0) + behind * weight(self.blend.1)).min(Vec3::ONE),
        }
    }
}

/// The colour that does under `blend` what the passes do together. `texel` gives that of each map in turn.
pub fn flat_color(passes: &[Pass], blend: Blend, mut texel: impl FnMut() -> Vec4) -> Vec4 {
    let (mut on_black, mut on_white, mut unseen) = (Vec3::ZERO, Vec3::ONE, Vec3::ZERO);
    for pass in passes {
        let own = pass.color(&mut texel);
        let is_covered = on_white != Vec3::ONE || on_black != Vec3::ZERO;
        if is_covered || !pass.stage.follows || passes[0].stage.test.is_none() {
            (on_black, on_white) = (pass.draw(own, on_black), pass.draw(own, on_white));
        }
        unseen = own.truncate();
    }
    let alpha = (1.0 - (on_white - on_black).element_sum() / 3.0).clamp(0.0, 1.0);
    match blend {
        Blend::Opaque | Blend::Add | Blend::AddByAlpha => on_black.extend(1.0),
        Blend::Multiply => on_white.extend(1.0),
        // A clear texel keeps a colour, which filtering spreads to its neighbours.
        _ if alpha < 1e-3 => unseen.extend(0.0),
        _ => (on_black / alpha).extend(alpha),
    }
}

/// From the coordinates of `base` to those of `layer`, if the two repeat together.
pub fn relation(layer: &Layer, base: &Layer) -> Option<Affine2> {
    let relative = layer.transform * base.transform.inverse();
    let is_whole = relative.matrix2.to_cols_array().iter().all(|part| (part - part.round()).abs() < 1e-3);
    let fits = is_whole && relative.matrix2.determinant().abs() < 4.5 || layer.clamp == [true; 2];
    (fits
        && relative.is_finite()
        && layer.coordinates == base.coordinates
        && base.coordinates != Coordinates::Reflection)
        .then_some(relative)
}

/// The passes as one image that lies as `base` does. A map that lies otherwise gives only its mean colour.
pub fn flat_map(job: &Job, passes: &[Pass], blend: Blend, base: &Layer) -> Option<Map> {
    let (layers, maps): (Vec<_>, Vec<Map>) = passes
        .iter()
        .flat_map(|pass| &pass.maps)
        .map(|(layer, map)| ((relation(layer, base), layer.clamp), map.clone()))
        .unzip();
    let steps: Vec<_> = passes
        .iter()
        .map(|Pass { stage, blend, maps }| {
            (blend, maps.len(), stage.test, stage.color, stage.adds_layers, stage.follows)
        })
        .collect();
    let recipe =
        format!("stages_{:08x}", hash((format!("{steps:?}{layers:?}"), std::mem::discriminant(&blend))) as u32);
    let shares = |pixel: &image::Rgba<u8>| Vec4::from(pixel.0.map(f32::from)) / 255.0;
    let draw = |mut images: Vec<RgbaImage>| {
        for (image, _) in images.iter_mut().zip(&layers).filter(|(_, (relation, _))| relation.is_none()) {
            *image = image::imageops::thumbnail(image, 1, 1);
        }
        let images = same_size(images);
        let (width, height) = images.first()?.dimensions();
        let size = Vec2::new(width as f32, height as f32);
        Some(RgbaImage::from_fn(width, height, |x, y| {
            let at = (Vec2::new(x as f32, y as f32) + 0.5) / size;
            let mut texels = images.iter().zip(&layers).map(|(image, (relation, clamp))| {
                let at = relation.map_or(at, |relation| relation.transform_point2(at));
                let at = (Vec2::select((*clamp).into(), at, at.fract_gl()) * size).as_uvec2();
                shares(image.get_pixel(at.x.min(width - 1), at.y.min(height - 1)))
            });
            let color = flat_color(passes, blend, || texels.next().unwrap_or(Vec4::ONE));
            (color * 255.0 + 0.5).to_array().map(|part| part as u8).into()
        }))
    };
    job.derived(&maps, &recipe, draw).map(Map::Made)
}
