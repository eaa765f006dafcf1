//! One stage of a shader: a pass that draws one or two images over what is there.

use glam::{Affine2, Mat2, Vec2, Vec3, Vec4};

use super::words::Words;

pub struct Stage {
    /// The first, and the one after `nextBundle`.
    pub layers: Vec<Layer>,
    /// The second layer is added to the first, instead of multiplying it.
    pub adds_layers: bool,
    /// The weights of the stage's colour, and of what is there.
    pub blend: (Factor, Factor),
    pub test: Option<AlphaTest>,
    /// It draws only where an earlier stage has.
    pub follows: bool,
    /// Multiplies the layers; in display values.
    pub color: Vec4,
    /// The level's light multiplies its colour, by way of the vertices.
    pub is_lit: bool,
    pub alpha: Alpha,
}

#[derive(Default)]
pub struct Layer {
    pub image: Image,
    /// Along U and along V.
    pub clamp: [bool; 2],
    pub coordinates: Coordinates,
    /// Applied to the coordinates.
    pub transform: Affine2,
}

#[derive(Default, PartialEq)]
pub enum Image {
    #[default]
    White,
    Lightmap,
    /// Of an animation, the first.
    File(String),
}

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Coordinates {
    #[default]
    Stored,
    Reflection,
    /// The position's products with these.
    Vectors([Vec3; 2]),
    /// Projected along the world's nearest axis, at so many units a texel.
    Projected(Vec2),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Factor {
    Zero,
    One,
    OwnColor,
    OwnAlpha,
    ColorBehind,
    OneMinusOwnColor,
    OneMinusOwnAlpha,
    OneMinusColorBehind,
}

/// The alphas that are drawn.
#[derive(Clone, Copy, Debug)]
pub enum AlphaTest {
    AtLeast(f32),
    Below(f32),
}

/// What the alpha depends on, besides the layers and the colour.
#[derive(Clone, Copy, PartialEq)]
pub enum Alpha {
    Constant,
    Vertex,
    OneMinusVertex,
    /// The angle of view.
    View,
    /// It is clear from close by.
    Distance,
}

pub const REPLACE: (Factor, Factor) = (Factor::One, Factor::Zero);
/// Half a step above an alpha of 0.
pub const LEAST_ALPHA: f32 = 0.002;

impl Stage {
    /// An image under the level's light, which is what a shader without a definition is.
    pub fn plain(image: Image) -> Self {
        Self {
            layers: vec![Layer { image, ..Layer::default() }],
            adds_layers: false,
            blend: REPLACE,
            test: None,
            follows: false,
            color: Vec4::ONE,
            is_lit: true,
            alpha: Alpha::Constant,
        }
    }

    /// Reads up to the closing brace. None if the stage is off, or draws no colour.
    pub fn read(words: &mut Words) -> Option<Self> {
        let (mut stage, mut is_on) = (Self { is_lit: false, ..Self::plain(Image::White) }, true);
        while let Some(keyword) = words.keyword().filter(|keyword| keyword != "}") {
            match keyword.as_str() {
                "nextbundle" if stage.layers.len() == 1 => {
                    stage.adds_layers = words.choice() == "add";
                    stage.layers.push(Layer::default());
                }
                "blendfunc" => stage.blend = blend(words),
                "alphafunc" => stage.test = AlphaTest::named(&words.choice()),
                "depthfunc" => stage.follows = words.choice() == "equal",
                "rgbgen" => stage.read_color(words),
                "alphagen" => stage.read_alpha(words),
                // A variable that the player has not set is 0.
                "ifcvar" | "ifcvarnot" => is_on &= (words.numbers::<2>()[1] == 0.0) == (keyword == "ifcvar"),
                "nocolorwrite" | "nocolormask" => is_on = false,
                _ => stage.layers.last_mut()?.apply(&keyword, words),
            }
        }
        is_on.then_some(stage)
    }

    fn read_color(&mut self, words: &mut Words) {
        let kind = words.choice();
        let color = match kind.as_str() {
            "const" | "constant" | "colorwave" => words.vector(),
            "wave" => Vec3::splat(words.wave()),
            "oneminusentity" => Vec3::ZERO,
            _ => Vec3::ONE,
        };
        self.color = color.clamp(Vec3::ZERO, Vec3::ONE).extend(self.color.w);
        self.is_lit =
            kind.starts_with("lighting") || matches!(&*kind, "static" | "vertex" | "exactvertex" | "fromclient");
        if kind == "vertex" && self.alpha == Alpha::Constant && self.color.w == 1.0 {
            self.alpha = Alpha::Vertex;
        }
    }

    fn read_alpha(&mut self, words: &mut Words) {
        let (alpha, value) = match words.choice().as_str() {
            "const" | "constant" => (Alpha::Constant, words.number_or(0.0)),
            "wave" => (Alpha::Constant, words.wave()),
            "oneminusentity" => (Alpha::Constant, 0.0),
            "vertex" | "fromclient" => (Alpha::Vertex, 1.0),
            "oneminusvertex" | "oneminusfromclient" => (Alpha::OneMinusVertex, 1.0),
            "dot" | "oneminusdot" | "dotview" | "oneminusdotview" => {
                (Alpha::View, words.number_or(0.0).midpoint(words.number_or(1.0)))
            }
            "lightingspecular" => (Alpha::View, 0.0),
            "oneminusdistfade" | "oneminustikidistfade" | "portal" => (Alpha::Distance, 1.0),
            _ => (Alpha::Constant, 1.0),
        };
        (self.alpha, self.color.w) = (alpha, value.clamp(0.0, 1.0));
    }
}

impl Layer {
    fn apply(&mut self, keyword: &str, words: &mut Words) {
        match keyword {
            "map" | "clampmap" | "clampmapx" | "clampmapy" => {
                self.clamp = ["clampmapx", "clampmapy"].map(|one| keyword == one || keyword == "clampmap");
                self.image = Image::named(words.argument());
            }
            "animmap" | "animmaponce" | "animmapphase" => {
                self.image =
                    Image::named(std::iter::from_fn(|| words.argument()).find(|word| word.parse::<f32>().is_err()));
                words.skip_line();
            }
            "tcgen" | "texgen" => {
                self.coordinates = match words.choice().as_str() {
                    "environment" | "environmentmodel" | "sunreflection" => Coordinates::Reflection,
                    "vector" => Coordinates::Vectors([words.vector(), words.vector()]),
                    _ => Coordinates::Stored,
                }
            }
            "tcmod" => {
                self.modify(words);
                words.skip_line();
            }
            _ => {}
        }
    }

    fn modify(&mut self, words: &mut Words) {
        let step = match words.choice().as_str() {
            "scale" => Affine2::from_scale(words.numbers().into()),
            "offset" => Affine2::from_translation(words.numbers().into()),
            "transform" => Affine2::from_cols_array(&words.numbers()),
            "rotate" => {
                let ([_speed, start], middle) = (words.numbers(), Vec2::splat(0.5));
                let turn = Mat2::from_angle(-start.to_radians());
                Affine2::from_mat2_translation(turn, middle - turn * middle)
            }
            "macro" => {
                (self.coordinates, self.transform) =
                    (Coordinates::Projected(words.numbers().into()), Affine2::IDENTITY);
                return;
            }
            _ => return,
        };
        self.transform = step * self.transform;
    }
}

impl Image {
    /// `$` and `*` mark the engine's own images.
    fn named(name: Option<&str>) -> Self {
        match name {
            Some(name) if name.eq_ignore_ascii_case("$lightmap") => Self::Lightmap,
            Some(name) if !name.starts_with(['$', '*']) => Self::File(name.to_owned()),
            _ => Self::White,
        }
    }
}

impl AlphaTest {
    fn named(name: &str) -> Option<Self> {
        Some(match name {
            "gt0" => Self::AtLeast(LEAST_ALPHA),
            "ge128" => Self::AtLeast(0.5),
            "lt128" => Self::Below(0.5),
            "ge_foliage1" | "ge_foliage2" => Self::AtLeast(0.75),
            "lt_foliage1" | "lt_foliage2" => Self::Below(0.75),
            _ => return None,
        })
    }
}

fn blend(words: &mut Words) -> (Factor, Factor) {
    // The screen has no alpha of its own, which then counts as 1. So does an unknown name.
    let factor = |name: &str| match name {
        "gl_zero" | "gl_one_minus_dst_alpha" => Factor::Zero,
        "gl_src_color" => Factor::OwnColor,
        "gl_src_alpha" => Factor::OwnAlpha,
        "gl_dst_color" => Factor::ColorBehind,
        "gl_one_minus_src_color" => Factor::OneMinusOwnColor,
        "gl_one_minus_src_alpha" => Factor::OneMinusOwnAlpha,
        "gl_one_minus_dst_color" => Factor::OneMinusColorBehind,
        _ => Factor::One,
    };
    match words.choice().as_str() {
        "" => REPLACE,
        "add" => (Factor::One, Factor::One),
        "alphaadd" => (Factor::OwnAlpha, Factor::One),
        "filter" => (Factor::ColorBehind, Factor::Zero),
        "blend" => (Factor::OwnAlpha, Factor::OneMinusOwnAlpha),
        first => (factor(first), factor(&words.choice())),
    }
}
