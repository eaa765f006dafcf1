//! One of the many looks of a figure: its complexion, its parts and its two textures.

use std::hash::{Hash, Hasher};

use glam::Vec3;

use super::dress::Equipment;
use super::install::Install;
use super::outfit::Outfit;
use super::part_tree::Model;
use super::skins;
use super::units::{PERSON, Prototype};
use crate::formats::evil_islands::files::fig::Variants;
use crate::formats::evil_islands::files::mob;
use crate::toolkit::Job;

#[derive(Hash)]
pub struct Guise {
    pub complexion: Complexion,
    pub outfit: Outfit,
    /// The first and the second texture, each as layers from the bottom up. Empty where nothing names it.
    pub textures: [Vec<String>; 2],
}

/// Fat, muscle and height. Maps go beyond 0 to 1, which extrapolates.
#[derive(Clone, Copy)]
pub struct Complexion(pub Vec3);

impl Guise {
    /// A figure that nothing is known of.
    pub fn plain(model: &Model) -> Self {
        Self { complexion: Complexion::USUAL, outfit: Outfit::bare(model), textures: Default::default() }
    }

    pub fn of_prototype(job: &Job, install: &Install, model: &Model, prototype: &Prototype) -> Self {
        let complexion = Complexion(prototype.complexion);
        if !prototype.race.is_person {
            let textures = [0, 1].map(|number| hint(prototype, number).into_iter().collect());
            return Self { complexion, outfit: Outfit::listed(model, &[], Some(prototype)), textures };
        }
        let mut guise = Self { complexion, outfit: Outfit::bare(model), textures: undressed(model, Some(prototype)) };
        guise.outfit.grow_hair(model, Some(prototype));
        Equipment::of_prototype(prototype).put_on(job, install, model, &mut guise.outfit, &mut guise.textures);
        guise
    }

    /// An object on a map. Its own complexion wins over its prototype's, even when it is all zeros.
    pub fn of_object(
        job: &Job,
        install: &Install,
        model: &Model,
        object: &mob::Node,
        prototype: Option<&Prototype>,
    ) -> Self {
        let complexion = object.point("OBJCOMPLECTION").or(prototype.map(|prototype| prototype.complexion));
        let complexion = complexion.map_or(Complexion::USUAL, Complexion);
        let outfit = Outfit::listed(model, object.texts("OBJBODYPARTS"), prototype);
        if object.integer("OBJTYPE") == Some(PERSON) {
            let mut guise = Self { complexion, outfit, textures: undressed(model, prototype) };
            Equipment::of_unit(object, prototype).put_on(job, install, model, &mut guise.outfit, &mut guise.textures);
            return guise;
        }
        let textures = [0, 1].map(|number| match object.text(["OBJPRIMTXTR", "OBJSECTXTR"][number]) {
            own if skins::is_texture(own) => vec![own.to_owned()],
            _ => prototype.and_then(|prototype| hint(prototype, number)).into_iter().collect(),
        });
        Self { complexion, outfit, textures }
    }
}

/// A person's skin goes by its number: the race's list is too short for some.
fn undressed(model: &Model, prototype: Option<&Prototype>) -> [Vec<String>; 2] {
    [vec![format!("{}skin_{:02}", model.name, prototype.map_or(0, |prototype| prototype.skin))], Vec::new()]
}

/// The first or the second texture that a creature's race lists for it.
fn hint(prototype: &Prototype, number: usize) -> Option<String> {
    let listed = &prototype.race.textures[number];
    listed.get(prototype.skin).or(listed.first()).cloned()
}

impl Complexion {
    /// The mean of the eight variants, and the commonest value in maps.
    const USUAL: Self = Self(Vec3::splat(0.5));

    pub fn blend(self, variants: &Variants<Vec3>) -> Vec3 {
        let Vec3 { x, y, z } = self.0;
        let [a, b, c, d] = [0, 2, 4, 6].map(|pair| variants[pair] + (variants[pair + 1] - variants[pair]) * y);
        let (short, tall) = (a + (b - a) * x, c + (d - c) * x);
        short + (tall - short) * z
    }
}

impl Hash for Complexion {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.to_array().map(f32::to_bits).hash(state);
    }
}
