//! A figure as a scene: one node for each part, at a complexion, with its variants as morph targets.

use std::collections::HashMap;
use std::sync::Arc;

use anyhow::Result;
use glam::{Vec2, Vec3};
use serde_json::json;

use super::fig::{Fig, Variants};
use super::install::Install;
use super::model::{Model, Part};
use super::{AXES, anm, is_inside, motion, parts, skins};
use crate::binary::{pick, text};
use crate::error::{Fault, InFile};
use crate::formats::Job;
use crate::formats::clips::Candidate;
use crate::scene::{
    AlphaMode, Delta, Material, Mesh, MorphTarget, Node, Primitive, Scene, Texture, Transform, Vertices,
};
use crate::vfs::Entry;

/// The mean of the eight variants, and the commonest value in maps.
const USUAL_COMPLEXION: Vec3 = Vec3::splat(0.5);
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

pub fn scene(job: &Job, entry: &Entry) -> Result<Scene> {
    let install = Install::around(job, entry);
    let model = Model::load(job, &install, entry)?;
    let namesake =
        || install.find(&format!("{}.anm", model.name)).filter(|_| !is_inside(entry, "mod")).into_iter().collect();
    let clips = job.clip_candidates(&[&anm::FORMAT, &anm::CLIP], namesake)?;
    assemble(job, &install, &model, &clips)
}

/// An ANM, or one clip of it, on the figure of its name.
pub fn animated_by(job: &Job, clips: &Entry) -> Result<Scene> {
    let install = Install::around(job, clips);
    let stem = clips.container_file().filter(|_| is_inside(clips, "anm")).unwrap_or(clips).stem();
    let Some(file) = job.expect("figure", &format!("{stem}.mod"), install.find_figure(stem)) else {
        let fault = Fault::unsupported(format!(
            "its figure {stem}.mod is not found, and a clip does not say how parts hang together"
        ));
        return Err(fault.hint("convert the figure with --anim, or convert this file to .json").into());
    };
    job.borrowing(|| {
        assemble(job, &install, &Model::load(job, &install, &file)?, &[Candidate { entry: clips.clone(), named: true }])
    })
}

impl Install {
    pub fn find_figure(&self, name: &str) -> Option<Entry> {
        ["mod", "lnk", "fig"].iter().find_map(|extension| self.find(&format!("{name}.{extension}")))
    }
}

fn assemble(job: &Job, install: &Install, model: &Model, clips: &[Candidate]) -> Result<Scene> {
    let shown = match &job.options.parts {
        Some(globs) if model.parts.iter().any(|part| globs.is_match(text::fold(&part.name))) => {
            parts::chosen(model, |name| globs.is_match(name))
        }
        Some(_) => {
            job.warn("--parts matches none of its parts; `riptool list` shows them");
            parts::by_default(model)
        }
        None => parts::by_default(model),
    };
    let figure = Figure {
        model,
        complexion: Complexion(job.options.complexion.unwrap_or(USUAL_COMPLEXION)),
        shown,
        texture: None,
    };
    let mut scene = Scene::named(&model.name);
    scene.extras = json!({ "complexion": figure.complexion.0.to_array().map(text::decimal) });
    let nodes = figure.add_nodes(&mut scene, None);

    let (mut materials, mut shapes) = (Materials::default(), Vec::new());
    let chosen = job.chosen_texture()?;
    for (index, (part, accumulated)) in model.parts.iter().zip(accumulated_offsets(model)).enumerate() {
        let Some(fig) = figure.read_mesh(job, index)? else { continue };
        let material = materials.of(&mut scene, &fig, figure.texture(job, install, part, &fig, chosen.as_ref()));
        let (mut mesh, positions) = figure.mesh(part, &fig, material)?;
        add_variants(
            &mut mesh,
            &positions.iter().map(|&position| fig.positions[position]).collect::<Vec<_>>(),
            accumulated,
            figure.complexion,
        );
        let mesh = scene.add_mesh(mesh);
        if let Some(node) = nodes[index] {
            scene.nodes[node].mesh = Some(mesh);
        }
        shapes.push(motion::Shape { part: index, mesh, positions });
    }
    drop_idle_variants(&mut scene);
    motion::attach(job, install, &figure, &mut scene, &nodes, &shapes, clips)?;
    Ok(scene.mapped(AXES))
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
    pub fn of(&mut self, scene: &mut Scene, fig: &Fig, texture: Option<Arc<Texture>>) -> usize {
        let mut material = Material::named(texture.as_ref().map_or("untextured", |texture| &texture.name));
        material.base_map = texture;
        // Community exporters write any group on solid scenery, so the texture has the last word.
        material.alpha = match (fig.material, material.alpha_of_texture()) {
            (19 | 22, _) | (_, AlphaMode::Opaque) => AlphaMode::Opaque,
            (17 | 18 | 21 | 23, _) => AlphaMode::Mask,
            (_, mode) => mode,
        };
        // Leaves, hair and blades are single sheets.
        material.double_sided = material.alpha != AlphaMode::Opaque;
        *self
            .0
            .entry((material.base_map.as_ref().map(|map| map.id), material.alpha as u8))
            .or_insert_with(|| scene.add_material(material))
    }
}

/// Each part's place in the rest pose, in each variant.
fn accumulated_offsets(model: &Model) -> Vec<Variants<Vec3>> {
    let mut places: Vec<Variants<Vec3>> = Vec::new();
    for part in &model.parts {
        places.push(std::array::from_fn(|variant| {
            part.offsets[variant] + part.parent.map_or(Vec3::ZERO, |parent| places[parent][variant])
        }));
    }
    places
}

/// A morph weight cannot move a node, so the shift of the part's joint goes into its deltas.
/// That is exact at rest only.
fn add_variants(mesh: &mut Mesh, positions: &[Variants<Vec3>], joint: Variants<Vec3>, complexion: Complexion) {
    for variant in 0..8 {
        mesh.targets.push(MorphTarget::named(format!(
            "fat{}_muscle{}_height{}",
            variant >> 1 & 1,
            variant & 1,
            variant >> 2
        )));
        let shift = |variants: &Variants<Vec3>| variants[variant] - complexion.blend(variants);
        let deltas = (0..).zip(positions).map(|(vertex, variants)| Delta {
            vertex,
            position: shift(variants) + shift(&joint),
            normal: Vec3::ZERO,
        });
        mesh.primitives[0].vertices.morphs.push(deltas.collect());
    }
}

/// Most scenery is the same in every variant.
fn drop_idle_variants(scene: &mut Scene) {
    let mut deltas = scene.meshes.iter().flat_map(|mesh| &mesh.primitives[0].vertices.morphs).flatten();
    if deltas.all(|delta| delta.position == Vec3::ZERO) {
        for mesh in &mut scene.meshes {
            mesh.targets.clear();
            mesh.primitives[0].vertices.morphs.clear();
        }
    }
}
