//! A figure in one of its guises: a node and a mesh for each part.

use std::sync::Arc;

use anyhow::Result;
use glam::Vec2;

use super::guise::Guise;
use super::part_tree::{Model, Part};
use super::skins;
use crate::binary::pick;
use crate::error::InFile;
use crate::formats::evil_islands::files::fig::Fig;
use crate::scene::{Hidden, Mesh, Node, Primitive, Scene, Transform, Vertices};
use crate::toolkit::Job;
use crate::vfs::Entry;

pub struct Figure<'a> {
    pub model: &'a Model,
    pub guise: &'a Guise,
    /// For each part.
    showing: Vec<Showing>,
}

#[derive(Clone, Copy, PartialEq)]
enum Showing {
    Absent,
    Drawn,
    /// It is there for `--hidden`.
    Hidden(Hidden),
}

impl<'a> Figure<'a> {
    /// With `--hidden` it also has the hit markers of its parts and, if `with_spares`, all that it could wear.
    pub fn new(job: &Job, model: &'a Model, guise: &'a Guise, with_spares: bool) -> Self {
        let is_worn = |part: &Part| guise.outfit.0.contains(&part.key);
        let is_on_worn = |part: &Part| part.parent.is_none_or(|parent| is_worn(&model.parts[parent]));
        let showing = |part: &Part| match model.is_marker(&part.key) {
            _ if is_worn(part) => Showing::Drawn,
            true if job.options.hidden && (with_spares || is_on_worn(part)) => Showing::Hidden(Hidden::Helper),
            false if job.options.hidden && with_spares && model.is_unit() => Showing::Hidden(Hidden::AtSpawn),
            _ => Showing::Absent,
        };
        Self { model, guise, showing: model.parts.iter().map(showing).collect() }
    }

    /// Adds the parts that it has and all that they hang from, and gives each part's node.
    /// A part that the guise names and the figure lacks is an empty node.
    pub fn add_nodes(&self, job: &Job, scene: &mut Scene) -> Vec<Option<usize>> {
        let mut needed: Vec<bool> = self.showing.iter().map(|&showing| showing != Showing::Absent).collect();
        for (index, part) in self.model.parts.iter().enumerate().rev() {
            if let Some(parent) = part.parent {
                needed[parent] |= needed[index];
            }
        }
        let mut nodes: Vec<Option<usize>> = Vec::new();
        for ((part, needed), &showing) in self.model.parts.iter().zip(needed).zip(&self.showing) {
            nodes.push(needed.then(|| {
                scene.add_node(Node {
                    transform: Transform::at(self.guise.complexion.blend(&part.offsets)),
                    hidden: if let Showing::Hidden(why) = showing { Some(why) } else { None },
                    ..Node::named(&part.name, part.parent.and_then(|parent| nodes[parent]))
                })
            }));
        }
        for name in self.guise.outfit.0.iter().filter(|name| !self.model.has(name)) {
            job.missing("part", &format!("{}/{name}", self.model.name));
            scene.add_node(Node::named(name, nodes.iter().flatten().next().copied()));
        }
        nodes
    }

    /// The mesh file of a part that it has.
    pub fn read_mesh(&self, job: &Job, part: usize) -> Result<Option<Arc<Fig>>> {
        let Part { name, mesh, .. } = &self.model.parts[part];
        match mesh {
            _ if self.showing[part] == Showing::Absent => {}
            Some(file) => return file.shared(Fig::read).map(Some),
            None => job.missing("part", name),
        }
        Ok(None)
    }

    /// A part's mesh, and the number of each vertex's position in the FIG.
    pub fn mesh(&self, part: &Part, fig: &Fig, material: usize) -> Result<(Mesh, Vec<usize>)> {
        let (corners, indices) = Primitive::weld(fig.indices.iter().copied());
        let (mut vertices, mut uvs, mut numbers) = (Vertices::default(), Vec::new(), Vec::new());
        let scale = skins::uv_scale(&self.model.name);
        let added: Result<()> = corners.into_iter().try_for_each(|corner| {
            let [position, normal, uv] = pick(&fig.corners, corner.into(), "corner")?.map(usize::from);
            vertices.positions.push(self.guise.complexion.blend(pick(&fig.positions, position, "position")?));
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
