//! A figure in one of its guises: one node for each part, at a complexion.

use std::collections::HashMap;
use std::sync::Arc;

use anyhow::Result;
use glam::{Vec2, Vec3};

use super::install::Install;
use super::part_tree::{Model, Part};
use super::skins;
use crate::binary::pick;
use crate::error::InFile;
use crate::formats::evil_islands::files::fig::{Fig, Variants};
use crate::scene::{Blend, Map, Mesh, Node, Primitive, Scene, Surface, Texture, Transform, Transparency, Vertices};
use crate::toolkit::Job;
use crate::vfs::Entry;

const EQUIPMENT_SLOT: u32 = 2;

/// Fat, muscle and height. Maps go beyond 0 to 1, which extrapolates.
#[derive(Clone, Copy)]
pub struct Complexion(pub Vec3);

impl Complexion {
    pub fn blend(self, variants: &Variants<Vec3>) -> Vec3 {
        let Vec3 { x, y, z } = self.0;
        let [a, b, c, d] = [0, 2, 4, 6].map(|pair| variants[pair] + (variants[pair + 1] - variants[pair]) * y);
        let (short, tall) = (a + (b - a) * x, c + (d - c) * x);
        short + (tall - short) * z
    }
}

/// A model in one of its guises.
pub struct Figure<'a> {
    pub model: &'a Model,
    pub complexion: Complexion,
    /// For each part.
    pub shown: Vec<bool>,
    /// The texture that a map names.
    pub texture: Option<&'a str>,
}

impl Figure<'_> {
    /// Adds the drawn parts and all that they hang from, and gives each part's node.
    pub fn add_nodes(&self, scene: &mut Scene, root: Option<usize>) -> Vec<Option<usize>> {
        let mut needed = self.shown.clone();
        for (index, part) in self.model.parts.iter().enumerate().rev() {
            if let Some(parent) = part.parent {
                needed[parent] |= needed[index];
            }
        }
        let mut nodes: Vec<Option<usize>> = Vec::new();
        for (part, needed) in self.model.parts.iter().zip(needed) {
            let node = Node::named(&part.name, part.parent.map_or(root, |parent| nodes[parent]));
            nodes.push(needed.then(|| {
                scene.add_node(Node { transform: Transform::at(self.complexion.blend(&part.offsets)), ..node })
            }));
        }
        nodes
    }

    /// The mesh file of a part that is drawn.
    pub fn read_mesh(&self, job: &Job, part: usize) -> Result<Option<Arc<Fig>>> {
        let Part { name, mesh, .. } = &self.model.parts[part];
        if self.shown[part] && mesh.is_none() {
            job.missing("part", name);
        }
        mesh.as_ref().filter(|_| self.shown[part]).map(|file| file.shared(Fig::read)).transpose()
    }

    pub fn texture(
        &self,
        job: &Job,
        install: &Install,
        part: &Part,
        fig: &Fig,
        chosen: Option<&Arc<Texture>>,
    ) -> Option<Arc<Texture>> {
        // People carry equipment that has pictures of its own; a creature's claws are on its skin.
        let is_person = ["unhu", "unor"].iter().any(|prefix| self.model.name.starts_with(prefix));
        let file = match chosen {
            _ if is_person && fig.slot == EQUIPMENT_SLOT => install.equipment_texture(job, self.model, &part.name),
            Some(chosen) => return Some(chosen.clone()),
            None => install.part_texture(job, self.model, &part.name, self.texture),
        };
        file.and_then(|file| job.texture(&file)).or(chosen.cloned())
    }

    /// A part's mesh, and the number of each vertex's position in the FIG.
    pub fn mesh(&self, part: &Part, fig: &Fig, material: usize) -> Result<(Mesh, Vec<usize>)> {
        let (corners, indices) = Primitive::weld(fig.indices.iter().copied());
        let (mut vertices, mut uvs, mut numbers) = (Vertices::default(), Vec::new(), Vec::new());
        let scale = skins::uv_scale(&self.model.name);
        let added: Result<()> = corners.into_iter().try_for_each(|corner| {
            let [position, normal, uv] = pick(&fig.corners, corner.into(), "corner")?.map(usize::from);
            vertices.positions.push(self.complexion.blend(pick(&fig.positions, position, "position")?));
            vertices.normals.push(*pick(&fig.normals, normal, "normal")?);
            uvs.push(pick(&fig.uvs, uv, "UV").map(|uv| Vec2::new(uv.x, 1.0 - uv.y) * scale)?);
            numbers.push(position);
            Ok(())
        });
        added.in_file(part.mesh.as_ref().map_or(part.name.clone(), Entry::to_string))?;
        vertices.uvs.insert(0, uvs);
        Ok((Mesh::new(&part.name, vec![Primitive::triangles(vertices, indices, Some(material))]), numbers))
    }
}

/// One material for each texture and way of treating its alpha.
#[derive(Default)]
pub struct Materials(HashMap<(Option<u64>, u8), usize>);

impl Materials {
    pub fn of(&mut self, job: &Job, scene: &mut Scene, fig: &Fig, texture: Option<Arc<Texture>>) -> usize {
        let is_solid = texture.as_ref().is_none_or(|texture| texture.transparency == Transparency::None);
        // Community exporters write any group on solid scenery, so the texture has the last word.
        let (kind, blend) = match fig.material {
            _ if is_solid => (0, Blend::Opaque),
            19 | 22 => (0, Blend::Opaque),
            17 | 18 | 21 | 23 => (1, Blend::CutOut(0.5)),
            _ => (2, Blend::AlphaIfAny),
        };
        *self.0.entry((texture.as_ref().map(|map| map.id), kind)).or_insert_with(|| {
            let plain = Surface::named(texture.as_ref().map_or("untextured", |texture| &texture.name));
            // Leaves, hair and blades are single sheets.
            job.add_surface(
                scene,
                Surface { base: texture.map(Map::Made), blend, two_sided: blend != Blend::Opaque, ..plain },
            )
        })
    }
}
