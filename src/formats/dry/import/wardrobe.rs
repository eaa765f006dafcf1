//! The materials of one scene, each added once, and what they do to the faces that wear them.

use std::collections::HashMap;

use anyhow::Result;

use super::resources::Resources;
use super::{inherit, shading};
use crate::binary::text;
use crate::formats::dry::files::material::MaterialFile;
use crate::formats::dry::options::Options;
use crate::scene::{Primitive, Scene, Space};
use crate::toolkit::Job;
use crate::vfs::Entry;

pub struct Wardrobe<'a> {
    job: &'a Job<'a>,
    resources: &'a Resources,
    /// By the file, and whether it is read by rbfx's rules.
    added: HashMap<(u64, bool), Look>,
}

#[derive(Clone, Copy, Hash)]
pub struct Look {
    material: Option<usize>,
    vertex_colors: Option<Space>,
    inside_out: bool,
}

impl<'a> Wardrobe<'a> {
    pub fn new(job: &'a Job<'a>, resources: &'a Resources) -> Self {
        Self { job, resources, added: HashMap::new() }
    }

    /// The material at a path from a resource root. One that is missing or damaged is a warning.
    pub fn named(&mut self, scene: &mut Scene, path: &str, is_rbfx: bool) -> Option<Look> {
        let path = Some(path).filter(|path| !path.is_empty())?;
        let file = self.job.expect("material", path, self.resources.all.find_file(path))?;
        self.job.tolerate(self.of_file(scene, &file, is_rbfx))
    }

    /// What `--material` gives each geometry; empty without that option.
    pub fn given(&mut self, scene: &mut Scene, geometries: usize, is_rbfx: bool) -> Result<Vec<Option<Look>>> {
        let files = &self.job.options.game::<Options>().materials;
        if files.len() > geometries {
            let geometries = text::counted(geometries, "geometry");
            self.job.warn(format!("{} materials are given for a model with {geometries}", files.len()));
        }
        let file_of = |slot: usize| files.get(slot).or(files.last()).inspect(|file| self.job.found(file));
        let files: Vec<&Entry> = (0..geometries).map_while(file_of).collect();
        files.into_iter().map(|file| self.of_file(scene, file, is_rbfx).map(Some)).collect()
    }

    fn of_file(&mut self, scene: &mut Scene, file: &Entry, is_rbfx: bool) -> Result<Look> {
        let stored = inherit::read(self.job, file, MaterialFile::read)?;
        let is_rbfx = is_rbfx || stored.is_rbfx();
        Ok(*self.added.entry((file.id(), is_rbfx)).or_insert_with(|| {
            let shading = shading::describe(self.job, self.resources, file, &stored, is_rbfx);
            let material = Some(self.job.add_surface(scene, shading.surface));
            Look { material, vertex_colors: shading.vertex_colors, inside_out: shading.inside_out }
        }))
    }
}

impl Look {
    /// Where the material is not known, vertex colours are all there is to go by.
    pub fn unknown(is_rbfx: bool) -> Self {
        Self {
            material: None,
            vertex_colors: Some(if is_rbfx { Space::Linear } else { Space::Srgb }),
            inside_out: false,
        }
    }

    /// That of the engine's default material.
    pub fn stock(is_rbfx: bool) -> Self {
        Self { material: None, vertex_colors: is_rbfx.then_some(Space::Linear), inside_out: false }
    }

    pub fn put_on(self, primitive: &mut Primitive) {
        primitive.material = self.material;
        if let Some(space) = self.vertex_colors {
            primitive.vertices.colors = primitive.vertices.shader_colors.remove(&0).unwrap_or_default();
            primitive.vertices.color_space = space;
        }
        if self.inside_out {
            primitive.reverse_winding();
            primitive.extras["inside_out"] = true.into();
        }
    }
}
