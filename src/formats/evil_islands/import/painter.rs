//! The materials of figures' parts.

use std::collections::HashMap;
use std::sync::Arc;

use anyhow::Result;

use super::figure::Figure;
use super::install::Install;
use super::part_tree::Part;
use super::skins;
use crate::formats::evil_islands::files::fig::{Alpha, Fig};
use crate::scene::{Blend, Map, Scene, Surface, Texture, Transparency};
use crate::toolkit::Job;

pub const STILL_TEXTURES: &str = "its animated textures show only their first frame";

pub struct Painter<'a> {
    job: &'a Job<'a>,
    install: &'a Install,
    /// The user's texture.
    chosen: Option<Arc<Texture>>,
    /// By texture, and the way of treating its alpha.
    materials: HashMap<(Option<u64>, Alpha), usize>,
}

impl<'a> Painter<'a> {
    pub fn new(job: &'a Job<'a>, install: &'a Install, chosen: Option<Arc<Texture>>) -> Self {
        Self { job, install, chosen, materials: HashMap::new() }
    }

    pub fn material(&mut self, scene: &mut Scene, figure: &Figure, part: &Part, fig: &Fig) -> Result<usize> {
        let texture = self.texture(figure, part, fig.texture_number())?;
        if fig.plays_frames() {
            self.job.warn(STILL_TEXTURES);
        }
        // Community exporters write any group on solid scenery, so the texture has the last word.
        let is_solid = texture.as_ref().is_none_or(|texture| texture.transparency == Transparency::None);
        let alpha = if is_solid { Alpha::Ignored } else { fig.alpha() };
        let blend = match alpha {
            Alpha::Ignored => Blend::Opaque,
            Alpha::Tested => Blend::CutOut(0.5),
            Alpha::Blended => Blend::AlphaIfAny,
        };
        Ok(*self.materials.entry((texture.as_ref().map(|map| map.id), alpha)).or_insert_with(|| {
            let plain = Surface::named(texture.as_ref().map_or("untextured", |texture| &texture.name));
            // Leaves, hair and blades are single sheets.
            let two_sided = alpha != Alpha::Ignored;
            self.job.add_surface(scene, Surface { base: texture.map(Map::Made), blend, two_sided, ..plain })
        }))
    }

    /// `number` is 0 for the figure's first texture and 1 for its second.
    fn texture(&mut self, figure: &Figure, part: &Part, number: usize) -> Result<Option<Arc<Texture>>> {
        let Self { job, install, .. } = *self;
        let (model, named) = (figure.model, &figure.guise.textures);
        let file = match number {
            // People carry equipment that has pictures of its own.
            1 if model.is_person() => match skins::item_of(&part.key, &figure.guise.outfit) {
                Some(item) if !named[1].iter().any(|layer| layer.contains(&item)) => {
                    install.item_texture(job, model, &item)
                }
                _ => return Ok(self.layered(&named[1])?.or(self.chosen.clone())),
            },
            _ if self.chosen.is_some() => None,
            _ if !named[number].is_empty() => return self.layered(&named[number]),
            // Where a figure has no second texture, the first serves.
            1 => match install.second_texture(job, model, part).filter(|_| named[0].is_empty()) {
                None => return self.texture(figure, part, 0),
                file => file,
            },
            _ => install.first_texture(job, model, part),
        };
        Ok(file.and_then(|file| job.texture(&file)).or(self.chosen.clone()))
    }

    fn layered(&mut self, layers: &[String]) -> Result<Option<Arc<Texture>>> {
        Ok(layers.first().and_then(|name| self.install.named_texture(self.job, name)))
    }
}
