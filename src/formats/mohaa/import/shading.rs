//! A shader's stages as one surface: which is its colour, which a reflection or a glow, and how it blends.

use glam::{Vec3, Vec4};

use super::passes;
use super::passes::Pass;
use crate::formats::mohaa::files::stage::Factor::{ColorBehind, One, OneMinusOwnAlpha, OwnAlpha, OwnColor, Zero};
use crate::formats::mohaa::files::stage::{Alpha, AlphaTest, Coordinates, Image, LEAST_ALPHA, Layer, REPLACE, Stage};
use crate::scene::{Blend, Channel, Color, Finish, Hidden, Map, Scalar, Space, Surface, Tinted, UvTransform};
use crate::toolkit::Job;

/// The exponent of a highlight that a stage fakes.
const HIGHLIGHT: f32 = 16.0;

pub struct Shaded<'a> {
    pub surface: Surface,
    /// The layer whose coordinates the surface's maps lie on.
    pub base: Option<&'a Layer>,
    pub alpha: Alpha,
    /// Some layer lies otherwise than the base, and gave only its mean colour.
    pub lost_detail: bool,
}

fn is_own(layer: &Layer) -> bool {
    matches!(layer.image, Image::File(_)) && layer.coordinates != Coordinates::Reflection
}

fn has_own(stage: &Stage) -> bool {
    stage.layers.iter().any(is_own)
}

fn reflects(stage: &Stage) -> bool {
    stage.layers.iter().any(|layer| layer.coordinates == Coordinates::Reflection)
}

fn has_lightmap(stage: &Stage) -> bool {
    stage.layers.iter().any(|layer| layer.image == Image::Lightmap)
}

fn adds(stage: &Stage) -> bool {
    matches!(stage.blend, (One | OwnAlpha, One))
}

fn covers(stage: &Stage) -> bool {
    stage.blend == REPLACE && stage.test.is_none() && !stage.follows
}

/// None for a way of drawing that takes another image to stand for it.
fn blend_of(stage: &Stage) -> Option<Blend> {
    Some(match (stage.blend, stage.test) {
        (_, Some(AlphaTest::Below(_))) => return None,
        (REPLACE, None) => Blend::Opaque,
        ((OwnAlpha, OneMinusOwnAlpha), None | Some(AlphaTest::AtLeast(LEAST_ALPHA))) => Blend::Alpha,
        (REPLACE | (OwnAlpha, OneMinusOwnAlpha), Some(AlphaTest::AtLeast(least))) => Blend::CutOut(least),
        ((One, One), _) => Blend::Add,
        ((OwnAlpha, One), _) => Blend::AddByAlpha,
        ((ColorBehind, Zero) | (Zero, OwnColor), _) => Blend::Multiply,
        ((ColorBehind, OwnColor), _) => Blend::MultiplyTwice,
        _ => return None,
    })
}

/// `find` gives the image of a path.
pub fn shade<'a>(job: &Job, name: &str, stages: &'a [Stage], find: impl Fn(&str) -> Option<Map>) -> Shaded<'a> {
    let mut shaded = Shaded { surface: Surface::named(name), base: None, alpha: Alpha::Constant, lost_detail: false };
    let surface = &mut shaded.surface;
    let is_light = |stage: &Stage| has_lightmap(stage) && !has_own(stage);
    let is_far = stages.iter().all(|stage| stage.alpha == Alpha::Distance || is_light(stage));
    let stages: Vec<&Stage> = stages.iter().filter(|stage| is_far || stage.alpha != Alpha::Distance).collect();
    let position = |wanted: &dyn Fn(&Stage) -> bool| stages.iter().position(|stage| wanted(stage));
    let Some(number) = position(&has_own).or(position(&reflects)).or(position(&|stage| !is_light(stage))) else {
        return shaded;
    };
    let (base, is_opaque) = (stages[number], stages.iter().any(|stage| covers(stage)));
    let map_of = |layer: &Layer| if let Image::File(path) = &layer.image { find(path) } else { None };
    surface.hidden = is_far.then_some(Hidden::FarStandIn);
    surface.unlit = !stages.iter().any(|stage| stage.is_lit || has_lightmap(stage));
    shaded.base = base.layers.iter().find(|layer| is_own(layer));

    let (mut paints, mut glows): (Vec<Pass>, Vec<Pass>) = Default::default();
    for (index, &stage) in stages.iter().enumerate() {
        let is_highlight = stage.alpha == Alpha::View && (adds(stage) || stage.color.w == 0.0);
        if index != number && (is_highlight || is_light(stage) || reflects(stage) && !has_own(stage)) {
            surface.finish = if is_highlight { Finish::Shiny(HIGHLIGHT) } else { surface.finish.clone() };
            continue;
        }
        let own = || stage.layers.iter().filter(|layer| is_own(layer));
        let maps: Vec<_> = own().filter_map(|layer| Some((layer, map_of(layer)?))).collect();
        if index != number && maps.len() < own().count() {
            continue;
        }
        let is_glow = index > number && adds(stage) && !adds(base) && !stage.is_lit && !surface.unlit;
        let blend = if is_opaque && paints.is_empty() && index > 0 { REPLACE } else { stage.blend };
        if is_glow { &mut glows } else { &mut paints }.push(Pass { stage, blend, maps });
    }
    let base_map = paints.iter().find(|pass| std::ptr::eq(pass.stage, base)).and_then(|pass| pass.maps.first());
    let base_map = base_map.map(|(_, map)| map.clone());
    if has_own(base) && base_map.is_none() {
        paints.retain(|pass| std::ptr::eq(pass.stage, base));
        // With neither image nor light it would be a blank outline.
        surface.unlit = false;
    }

    let first = paints[0].stage;
    let direct = if is_opaque { Some(Blend::Opaque) } else { blend_of(first) };
    let is_plain = matches!(&paints[..], [only] if only.maps.len() <= 1)
        && (direct.is_some() || has_own(base) && base_map.is_none());
    surface.blend = match direct {
        Some(blend) if is_plain => blend,
        Some(blend @ (Blend::Opaque | Blend::Multiply)) => blend,
        Some(Blend::Add | Blend::AddByAlpha) if paints.iter().all(|pass| adds(pass.stage)) => Blend::Add,
        _ => Blend::AlphaIfAny,
    };
    let flatten = |passes: &[Pass], blend: Blend| match shaded.base {
        Some(layer) if passes.iter().any(|pass| !pass.maps.is_empty()) => {
            (passes::flat_map(job, passes, blend, layer), Vec4::ONE)
        }
        _ => (None, passes::flat_color(passes, blend, || Vec4::ONE)),
    };
    let (map, tint) = if is_plain { (base_map.clone(), base.color) } else { flatten(&paints, surface.blend) };
    (surface.base, surface.tint) = (map, Color::new(if is_opaque { tint.with_w(1.0) } else { tint }, Space::Srgb));
    if !glows.is_empty() {
        let (map, color) = flatten(&glows, Blend::Add);
        let is_lost = map.is_none() && glows.iter().any(|pass| !pass.maps.is_empty());
        surface.glow = (!is_lost).then(|| Tinted { color: Color::new(color, Space::Srgb), map });
    }
    if !has_own(base) && reflects(base) {
        surface.finish = Finish::Mirror(base.layers.iter().find_map(map_of));
    } else if let Some(mirror) = position(&reflects) {
        surface.finish = Finish::Gloss(gloss(stages[mirror], base, base_map.filter(|_| mirror < number && is_opaque)));
    }
    if let Some(layer) = shaded.base {
        let [u, v] = [0, 1].map(|row| layer.transform.matrix2.row(row).extend(layer.transform.translation[row]));
        (surface.clamp, surface.uv_transform) = (layer.clamp, UvTransform::from_rows(u, v));
        let mut maps = paints.iter().chain(&glows).flat_map(|pass| &pass.maps);
        shaded.lost_detail = !is_plain && maps.any(|(other, _)| passes::relation(other, layer).is_none());
    }
    shaded.alpha = if is_opaque { Alpha::Constant } else { first.alpha };
    shaded
}

/// How much of a reflection shows. Where it lies under the base, that one's alpha in `mask` lets it through.
fn gloss(mirror: &Stage, base: &Stage, mask: Option<Map>) -> Scalar {
    match (mask, base.blend.1) {
        (Some(map), OwnAlpha) => Scalar::of(map, Channel::Alpha).then(base.color.w, 0.0),
        (Some(map), OneMinusOwnAlpha) => Scalar::of(map, Channel::Alpha).then(-base.color.w, 1.0),
        _ => Scalar::constant(Vec3::max_element(mirror.color.truncate())),
    }
}
