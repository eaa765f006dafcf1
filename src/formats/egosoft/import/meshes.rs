//! The meshes and materials of a scene, each stored once, and the search for a part's files.

use std::collections::HashMap;
use std::sync::Arc;

use anyhow::Result;

use super::install::Install;
use super::shading::Shading;
use crate::binary::{limits, pick_range, text};
use crate::error::InFile;
use crate::formats::egosoft::files::xmf::Xmf;
use crate::scene::{Mesh, Primitive, Scene, Space, Surface, Vertices};
use crate::toolkit::Job;
use crate::vfs::Entry;

const MOST_LODS: usize = 8;

pub struct Meshes<'a> {
    pub job: &'a Job<'a>,
    pub install: Arc<Install>,
    pub scene: Scene,
    shading: Option<Shading<'a>>,
    /// With whether the vertices' colours tint it.
    materials: HashMap<String, (usize, bool)>,
    numbers: HashMap<Entry, Option<usize>>,
}

/// Where a component's meshes lie.
#[derive(Clone)]
pub struct Geometry {
    /// From the game's root.
    pub folder: String,
    /// A mod may name another extension's folder, and keep it beside this file.
    pub file: Entry,
}

impl<'a> Meshes<'a> {
    pub fn new(job: &'a Job, input: &Entry) -> Self {
        let (install, scene) = (Install::around(job, input), Scene::named(input.stem()));
        Self { job, install, scene, shading: None, materials: HashMap::new(), numbers: HashMap::new() }
    }

    pub fn read(&mut self, file: &Entry) -> Result<Mesh> {
        let stored = file.parse(Xmf::read)?;
        self.mesh(file.stem(), stored).in_file(file)
    }

    /// The number of a file's mesh. A damaged one is a warning.
    pub fn shared(&mut self, file: &Entry) -> Option<usize> {
        if !self.numbers.contains_key(file) {
            let mesh = self.job.tolerate(self.read(file)).map(|mesh| self.scene.add_mesh(mesh));
            self.numbers.insert(file.clone(), mesh);
        }
        self.numbers[file]
    }

    fn mesh(&mut self, name: &str, mut stored: Xmf) -> Result<Mesh> {
        let (mut vertices, indices) = (Vertices::default(), stored.weld()?);
        stored.vertex_buffers().try_for_each(|buffer| vertices.fill_from(&buffer))?;
        // The game's tangents run against U, and nothing marks every mirrored face.
        vertices.tangents.iter_mut().for_each(|tangent| *tangent = -*tangent);
        vertices.align_left_handed_tangents(&indices);
        let (mut mesh, mut size) = (Mesh::new(name, Vec::new()), limits::SCENE_ITEMS.tally());
        for range in &stored.materials {
            size.add(range.index_count)?;
            let (material, is_tinted) = self.material(&range.name);
            let own = pick_range(&indices, range.first_index, range.index_count, "indices")?;
            let mut primitive = match stored.materials.len() {
                1 => Primitive::of_all(std::mem::take(&mut vertices), own.to_vec(), Some(material))?,
                _ => Primitive::cut_from(&vertices, own, Some(material))?,
            };
            if is_tinted {
                tint(&mut primitive.vertices);
            }
            mesh.primitives.push(primitive);
        }
        if stored.materials.is_empty() {
            mesh.primitives.push(Primitive::of_all(vertices, indices, None)?);
        }
        Ok(mesh)
    }

    fn material(&mut self, name: &str) -> (usize, bool) {
        let Self { job, install, scene, shading, .. } = self;
        *self.materials.entry(text::fold(name)).or_insert_with(|| {
            let surface = shading.get_or_insert_with(|| Shading::new(job, install.clone())).surface(name);
            // A name without a dot is a placeholder that no library has.
            if surface.is_none() && name.contains('.') {
                job.missing("material", name);
            }
            let surface = surface.unwrap_or_else(|| Surface::named(name));
            let is_tinted = surface.unlit;
            (job.add_surface(scene, surface), is_tinted)
        })
    }

    /// The file whose path is the folder's with `ending`.
    pub fn find(&self, Geometry { folder, file }: &Geometry, ending: &str) -> Option<Entry> {
        let beside = || {
            let holder = file.ancestors().find(|outer| !outer.has_extension(&["pck", "gz"]))?;
            holder.find_file(&format!("{}{ending}", text::file_name(folder)))
        };
        self.install.find(&format!("{folder}{ending}")).filter(|_| !folder.is_empty()).or_else(beside)
    }

    /// The level of detail asked for, or the nearest finer one.
    pub fn find_lod(&self, geometry: &Geometry, part: &str) -> Option<Entry> {
        let wanted = self.job.options.lod.min(MOST_LODS);
        let mut lods = (0..=wanted).rev().chain(wanted + 1..MOST_LODS);
        lods.find_map(|lod| self.find(geometry, &format!("/{part}-lod{lod}.xmf")))
    }
}

/// A wreck, a collision mesh, or a level of detail that has a finer one beside it.
pub fn is_spare(file: &Entry) -> bool {
    let stem = text::fold(file.stem());
    let has_finer = |(part, lod): (&str, &str)| {
        let exists = |lod: usize| {
            file.parent().is_some_and(|folder| folder.find_file(&format!("{part}-lod{lod}.xmf")).is_some())
        };
        lod.parse().is_ok_and(|lod: usize| (0..lod.min(MOST_LODS)).any(exists))
    };
    stem.contains("wreck") || stem.ends_with("-collision") || stem.rsplit_once("-lod").is_some_and(has_finer)
}

/// Lamps, beams and flames share a few grey maps, and take their colours from the first colour set.
fn tint(vertices: &mut Vertices) {
    let colors = vertices.shader_colors.get(&0).cloned().unwrap_or_default();
    // A set that a mod tool has left empty would hide the mesh.
    if colors.iter().any(|color| color.truncate().max_element() * color.w > 0.0) {
        (vertices.colors, vertices.color_space) = (colors, Space::Srgb);
    }
}
