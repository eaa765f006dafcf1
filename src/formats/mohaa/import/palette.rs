//! The shaders that a scene uses: each one's material, made once, and what it does to the faces that wear it.

use std::collections::HashMap;
use std::sync::Arc;

use glam::{Vec2, Vec3};

use super::install::Install;
use super::shading;
use crate::binary::text;
use crate::formats::mohaa::files::shader::{Shader, Side, definitions, key};
use crate::formats::mohaa::files::stage::{Alpha, Coordinates, Image, Stage};
use crate::scene::{Hidden, Map, Primitive, Scene, Surface};
use crate::toolkit::Job;
use crate::vfs::Entry;

/// By folded name without extension.
#[derive(Default)]
struct Shaders(HashMap<String, Shader>);

/// Among files the first listed wins, and within a file the last definition.
fn shaders(job: &Job, install: &Install) -> Arc<Shaders> {
    job.options.tree.assets.keep(install.id, || {
        let scripts = install.scripts().into_iter().rev().filter_map(|script| script.bytes().ok());
        let shaders: HashMap<String, Shader> = scripts.flat_map(|bytes| definitions(&bytes)).collect();
        let bytes = shaders.len() * 512;
        (Shaders(shaders), bytes)
    })
}

pub struct Palette<'a> {
    job: &'a Job<'a>,
    install: &'a Install,
    shaders: Arc<Shaders>,
    looks: HashMap<(String, Use), Look>,
    /// The names of the shaders that glTF cannot follow, for each of two reasons.
    sprites: Vec<String>,
    detailed: Vec<String>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Use {
    /// Only as a name: nothing is looked up.
    Bare,
    Lit,
    /// On vertices whose colours hold the level's light.
    Baked,
}

#[derive(Clone, Copy)]
pub struct Look {
    pub material: usize,
    /// The game darkens it by the level's light.
    pub takes_light: bool,
    pub is_decal: bool,
    pub alpha: Alpha,
    side: Side,
    shift: Vec3,
    /// A projection is in units for the whole image here.
    coordinates: Coordinates,
}

impl<'a> Palette<'a> {
    pub fn new(job: &'a Job<'a>, install: &'a Install) -> Self {
        let (looks, sprites, detailed) = Default::default();
        Self { job, install, shaders: shaders(job, install), looks, sprites, detailed }
    }

    pub fn why_hidden(&self, name: &str) -> Option<Hidden> {
        let shader = self.shaders.0.get(&key(name))?;
        shader.is_sky.then_some(Hidden::SkyBox).or(shader.no_draw.then_some(Hidden::Helper))
    }

    /// `user` is the file that names the shader.
    pub fn look(&mut self, scene: &mut Scene, name: &str, usage: Use, user: &Entry) -> Look {
        let id = (text::fold(name), usage);
        if let Some(look) = self.looks.get(&id) {
            return *look;
        }
        let (job, shaders) = (self.job, self.shaders.clone());
        let defined = shaders.0.get(&key(name)).filter(|_| usage != Use::Bare);
        // Without a definition, a shader's name is the path of its image.
        let image = if usage == Use::Bare { Image::White } else { Image::File(name.to_owned()) };
        let plain = Shader { stages: vec![Stage::plain(image)], ..Shader::default() };
        let (shader, kind) = defined.map_or((&plain, "shader"), |shader| (shader, "texture"));
        let find = |path: &str| upright(job, job.expect(kind, path, self.install.find_image(path, user))?);
        let shading::Shaded { surface, base, alpha, lost_detail } = shading::shade(job, name, &shader.stages, find);
        let coordinates = match base.map_or(Coordinates::Stored, |layer| layer.coordinates) {
            Coordinates::Projected(texel) => {
                let size = job.map(surface.base.as_ref()).map(|map| Vec2::new(map.width as f32, map.height as f32));
                Coordinates::Projected(texel * size.unwrap_or(Vec2::splat(256.0)))
            }
            other => other,
        };
        let hidden = surface.hidden.or(defined.and_then(|_| self.why_hidden(name)));
        if hidden.is_none() {
            self.sprites.extend(shader.faces_viewer.then(|| name.to_owned()));
            self.detailed.extend(lost_detail.then(|| name.to_owned()));
        }
        // An unlit material can have no glow.
        let (takes_light, unlit) = (!surface.unlit, surface.unlit || usage == Use::Baked && surface.glow.is_none());
        let Shader { side, shift, is_decal, .. } = *shader;
        let material = job.add_surface(scene, Surface { two_sided: side == Side::Both, hidden, unlit, ..surface });
        *self.looks.entry(id).or_insert(Look { material, takes_light, is_decal, alpha, side, shift, coordinates })
    }

    /// Warns of what was lost.
    pub fn finish(self) {
        for (mut names, loss) in [
            (self.sprites, "sprites stand still, where the game turns them to the viewer"),
            (self.detailed, "layers that repeat otherwise than the first give only their mean colour"),
        ] {
            names.sort();
            names.dedup();
            if !names.is_empty() {
                self.job.warn(format!("{loss}: {}", text::some_of(&names)));
            }
        }
    }
}

/// The game reads every TGA from the bottom up, whatever its header says.
fn upright(job: &Job, file: Entry) -> Option<Map> {
    const TOP_DOWN: u8 = 0x20;
    let is_top_down = file.has_extension(&["tga"])
        && file.head(18).is_ok_and(|head| matches!(head[..], [_, _, 1..=11, .., flags] if flags & TOP_DOWN != 0));
    if !is_top_down {
        return Some(Map::File(file));
    }
    job.derived(&[Map::File(file)], "flipped", |images| images.first().map(image::imageops::flip_vertical))
        .map(Map::Made)
}

impl Look {
    /// Gives faces the material, and moves, turns and maps them as the shader does. `scale` leads to world units.
    pub fn dress(&self, primitive: &mut Primitive, scale: f32) {
        primitive.material = Some(self.material);
        if self.side == Side::Back {
            primitive.reverse_winding();
        }
        let vertices = &mut primitive.vertices;
        if self.shift != Vec3::ZERO {
            vertices.positions.iter_mut().for_each(|position| *position += self.shift / scale);
        }
        let project = |(position, normal): (&Vec3, &Vec3)| {
            let (at, lean) = (*position * scale, normal.abs());
            match self.coordinates {
                Coordinates::Stored | Coordinates::Reflection => None,
                Coordinates::Vectors([u, v]) => Some(Vec2::new(u.dot(at), v.dot(at))),
                Coordinates::Projected(size) if lean.z >= lean.x.max(lean.y) => Some(Vec2::new(at.x, -at.y) / size),
                Coordinates::Projected(size) => {
                    Some(Vec2::new(if lean.x >= lean.y { at.y } else { at.x }, -at.z) / size)
                }
            }
        };
        if let Some(uvs) = vertices.positions.iter().zip(&vertices.normals).map(project).collect() {
            vertices.uvs.insert(0, uvs);
        }
    }
}
