//! The materials of figures' parts.

use std::collections::HashMap;
use std::sync::Arc;

use anyhow::Result;
use image::RgbaImage;

use super::figure::Figure;
use super::install::Install;
use super::part_tree::Part;
use super::skins;
use crate::binary::limits;
use crate::formats::evil_islands::files::fig::{Alpha, Fig};
use crate::scene::{Blend, Map, Scene, Surface, Texture, Transparency};
use crate::toolkit::Job;
use crate::toolkit::textures::same_size;

pub const STILL_TEXTURES: &str = "its animated textures show only their first frame";

pub struct Painter<'a> {
    job: &'a Job<'a>,
    install: &'a Install,
    /// The user's texture.
    chosen: Option<Arc<Texture>>,
    /// By texture, and the way of treating its alpha.
    materials: HashMap<(Option<u64>, Alpha), usize>,
    /// By their layers.
    textures: HashMap<Vec<String>, Option<Arc<Texture>>>,
    painted_bytes: limits::Tally,
}

impl<'a> Painter<'a> {
    pub fn new(job: &'a Job<'a>, install: &'a Install, chosen: Option<Arc<Texture>>) -> Self {
        Self {
            job,
            install,
            chosen,
            materials: HashMap::new(),
            textures: HashMap::new(),
            painted_bytes: limits::INFLATED_BYTES.tally(),
        }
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
                _ => return Ok(self.layered(&named[1], false)?.or(self.chosen.clone())),
            },
            _ if self.chosen.is_some() => None,
            _ if !named[number].is_empty() => return self.layered(&named[number], true),
            // Where a figure has no second texture, the first serves.
            1 => match install.second_texture(job, model, part).filter(|_| named[0].is_empty()) {
                None => return self.texture(figure, part, 0),
                file => file,
            },
            _ => install.first_texture(job, model, part),
        };
        Ok(file.and_then(|file| job.texture(&file)).or(self.chosen.clone()))
    }

    /// Paints each picture over those before it, and leaves out a missing one.
    /// If the first is a skin, grey stands in for it: clothes alone would leave holes in the body.
    fn layered(&mut self, names: &[String], has_skin: bool) -> Result<Option<Arc<Texture>>> {
        if let Some(known) = self.textures.get(names) {
            return Ok(known.clone());
        }
        let found: Vec<_> = names.iter().map(|name| self.install.named_texture(self.job, name)).collect();
        let lacks_skin = has_skin && found.first().is_some_and(Option::is_none);
        let layers: Vec<Arc<Texture>> = found.into_iter().flatten().collect();
        let texture = if layers.is_empty() || layers.len() == 1 && !lacks_skin {
            layers.first().cloned()
        } else {
            let largest = layers.iter().map(|layer| layer.width as usize * layer.height as usize).max().unwrap_or(0);
            self.painted_bytes.add(largest * 4)?;
            // A layer's name starts with the figure's, and then has the two letters of its kind.
            let short = layers[1..]
                .iter()
                .map(|layer| &layer.name)
                .map(|name| name.rfind('_').and_then(|end| name.get(end.checked_sub(2)?..)).unwrap_or(name));
            let recipe = short.chain(lacks_skin.then_some("on_grey")).collect::<Vec<_>>().join("+");
            let below = if lacks_skin { [160, 160, 160, 255] } else { [0; 4] };
            let maps: Vec<Map> = layers.iter().cloned().map(Map::Made).collect();
            self.job.derived(&maps, &recipe, |images| painted_over(below, images))
        };
        self.textures.insert(names.to_vec(), texture.clone());
        Ok(texture)
    }
}

/// In whole numbers, so that what is solid stays solid.
fn painted_over(color: [u8; 4], images: Vec<RgbaImage>) -> Option<RgbaImage> {
    let images = same_size(images);
    let mut whole = RgbaImage::from_pixel(images.first()?.width(), images[0].height(), color.into());
    for image in &images {
        for (below, above) in whole.pixels_mut().zip(image.pixels()).filter(|(_, above)| above[3] > 0) {
            let (upper, lower) = (u32::from(above[3]) * 255, u32::from(below[3]) * u32::from(255 - above[3]));
            let mix = |part: usize| (u32::from(above[part]) * upper + u32::from(below[part]) * lower) / (upper + lower);
            below.0 = [mix(0), mix(1), mix(2), (upper + lower) / 255].map(|part| part as u8);
        }
    }
    Some(whole)
}
