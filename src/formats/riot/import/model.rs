//! A model as a scene, and as a mesh for levels to place.

use std::collections::{BTreeMap, HashMap, HashSet};

use anyhow::Result;
use glam::{Vec2, Vec3, Vec4};

use super::container::Container;
use super::database::{Database, Databases};
use super::names::Names;
use super::{clips, skeleton, surface};
use crate::binary::{limits, pick, pick_range};
use crate::formats::riot::files::kind;
use crate::formats::riot::files::records::{Model, Piece, Ref, Shading};
use crate::formats::riot::files::srsc::{Records, member_name};
use crate::scene::{
    Blend, Finish, Influence, Influences, Mesh, Node, Primitive, Scalar, Scene, Space, Surface, Vertices,
};
use crate::toolkit::Job;
use crate::vfs::Entry;

/// From a model to its coarsest.
const MOST_STEPS: usize = 16;

/// What makes one material differ from another.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Look {
    pub material: Ref,
    pub two_sided: bool,
    pub additive: bool,
    pub unlit: bool,
    pub shiny: bool,
    /// Its vertices hold its light.
    pub baked: bool,
    pub clamp: bool,
}

/// A scene under construction, with each material made once.
pub struct Builder<'a> {
    pub databases: &'a Databases<'a>,
    pub scene: Scene,
    /// Each with whether the game lights it.
    materials: HashMap<(u64, Look), (usize, bool)>,
    pub size: limits::Tally,
}

/// What a mesh is made of.
pub struct Shape<'a> {
    pub model: &'a Model,
    pub lod: usize,
    pub skinned: bool,
    /// Baked light for each vertex, or none.
    pub light: Vec<Vec4>,
}

pub fn scene(job: &Job, record: &Entry) -> Result<Scene> {
    let (file, id) = Container::around(record)?;
    let (model, lod) = at_lod(&file, id, job.options.lod)?;
    let databases = &Databases::around(job, &file, None);
    label(databases, &databases.own, id).into_iter().for_each(|label| job.label(label));
    let mut scene = assemble(databases, &model, id, lod)?;
    scene.clips = clips::of(databases, &model, &scene)?;
    Ok(scene)
}

/// Whether another model of its file names it as the one for the distance.
pub fn is_coarser(record: &Entry) -> bool {
    Container::around(record).is_ok_and(|(file, id)| {
        let coarser = record.tree().assets.keep(("coarser models", &file.file), || {
            // A chain that leads back to its start has no finest model, so only those of a chain with a start count.
            let steps: HashMap<u16, u16> = file
                .ids(kind::MODEL)
                .into_iter()
                .filter_map(|id| Some((id, file.generation.model(&file, id).ok()?.coarser?)))
                .collect();
            let named: HashSet<u16> = steps.values().copied().collect();
            let chain =
                |&start: &u16| std::iter::successors(Some(start), |id| steps.get(id).copied()).skip(1).take(MOST_STEPS);
            (steps.keys().filter(|id| !named.contains(id)).flat_map(chain).collect::<HashSet<u16>>(), steps.len() * 4)
        });
        coarser.contains(&id)
    })
}

/// A model of `databases.own` with its skeleton.
pub fn assemble(databases: &Databases, model: &Model, id: u16, lod: usize) -> Result<Scene> {
    let name = name(databases, &databases.own, model, id, member_name(kind::MODEL, id));
    let mut builder = Builder::new(databases, name.clone());
    let skin = skeleton::add(&mut builder.scene, model);
    let mesh = builder.mesh(name, &databases.own, Shape { model, lod, skinned: skin.is_some(), light: Vec::new() })?;
    let node = builder.scene.place(mesh, None, skin);
    // The games keep models without faces for objects that must have one. Nothing is amiss with those.
    if model.faces.is_empty() && skin.is_none() {
        builder.scene.add_node(Node::named("placeholder", Some(node)));
    }
    Ok(builder.scene)
}

pub fn label(databases: &Databases, owner: &Database, id: u16) -> Option<String> {
    let names = databases.generation.has_coded_classes().then(|| Names::of(&databases.install))?;
    names.model(owner, id).map(str::to_owned)
}

/// Its stored name, or else its address after what other files call it.
pub fn name(databases: &Databases, owner: &Database, model: &Model, id: u16, address: String) -> String {
    let labelled = || Some(format!("{} {address}", label(databases, owner, id)?));
    model.name.clone().filter(|name| !name.is_empty()).or_else(labelled).unwrap_or(address)
}

/// The model for a level of detail, and which of its own levels that is.
/// A static model's coarser ones are other models.
pub fn at_lod(file: &Container, id: u16, wanted: usize) -> Result<(Model, usize)> {
    let mut model = file.generation.model(file, id)?;
    for _ in 0..wanted.min(MOST_STEPS) {
        let Some(coarser) = model.coarser.filter(|&id| file.record(kind::MODEL, id).is_some()) else { break };
        model = file.generation.model(file, coarser)?;
    }
    let lod = wanted.min(model.lods.len().saturating_sub(1));
    Ok((model, lod))
}

impl<'a> Builder<'a> {
    pub fn new(databases: &'a Databases, name: String) -> Self {
        Self { databases, scene: Scene::named(name), materials: HashMap::new(), size: limits::SCENE_ITEMS.tally() }
    }

    /// Triangles with a material. Baked light goes from those that the game does not light.
    pub fn primitive(&mut self, mut vertices: Vertices, indices: Vec<u32>, owner: &Database, look: Look) -> Primitive {
        let Self { databases, scene, .. } = self;
        // Game-wide ids mean the same in every database.
        let scope = if databases.generation.has_global_ids() { 0 } else { owner.key() };
        let look = Look { baked: !vertices.colors.is_empty(), ..look };
        let (material, is_lit) = *self.materials.entry((scope, look)).or_insert_with(|| {
            let surface = surface::of(databases, owner, look.material);
            let is_lit = !surface.unlit;
            (databases.job.add_surface(scene, look.applied_to(surface)), is_lit)
        });
        vertices.colors.retain(|_| is_lit);
        Primitive::triangles(Vertices { color_space: Space::Srgb, ..vertices }, indices, Some(material))
    }

    pub fn mesh(&mut self, name: String, owner: &Database, shape: Shape) -> Result<Mesh> {
        let Shape { model, lod, skinned, light } = shape;
        let whole = [Piece { distance: 0.0, first_vertex: 0, faces: 0..model.faces.len() }];
        let pieces = model.lods.get(lod).map_or(&whole[..], Vec::as_slice);
        // By material slot and sidedness.
        let mut groups: BTreeMap<(u16, bool), Vec<Corner>> = BTreeMap::new();
        for piece in pieces {
            self.size.add(piece.faces.len() * 6)?;
            for (number, face) in
                (piece.faces.start..).zip(pick_range(&model.faces, piece.faces.start, piece.faces.len(), "faces")?)
            {
                let fan =
                    (2..face.corners.len()).flat_map(|last| [0, last - 1, last]).map(|corner| face.corners[corner]);
                for (vertex, uv) in fan {
                    let vertex = piece.first_vertex.saturating_add(vertex.into());
                    pick(&model.positions, vertex, "vertex")?;
                    groups.entry((face.material, face.two_sided)).or_default().push(Corner {
                        vertex,
                        uv,
                        patch: if model.shading == Shading::Flat { number } else { 0 },
                    });
                }
            }
        }
        let mut shared = Vertices {
            positions: model.positions.to_vec(),
            normals: model.normals.to_vec(),
            colors: light,
            ..Vertices::default()
        };
        if model.shading == Shading::Smooth {
            shared.normals = normals(&shared, groups.values().flatten().map(|corner| corner.vertex));
        }
        if skinned {
            shared.influences = influences(model, pieces, lod);
        }
        let primitive = |((slot, two_sided), corners): ((u16, bool), Vec<Corner>)| {
            let (mut vertices, indices) = welded(&shared, &corners);
            if model.shading == Shading::Flat {
                vertices.normals = normals(&vertices, indices.iter().map(|&index| index as usize));
            }
            let material = model.materials.get(usize::from(slot)).copied().unwrap_or_default();
            let look = Look {
                material,
                two_sided,
                additive: model.additive,
                unlit: model.shading == Shading::Unlit,
                shiny: model.shiny,
                ..Look::default()
            };
            self.primitive(vertices, indices, owner, look)
        };
        Ok(Mesh::new(name, groups.into_iter().map(primitive).collect()))
    }
}

/// A corner of a triangle.
#[derive(Clone, Copy)]
pub struct Corner {
    pub vertex: usize,
    pub uv: Vec2,
    /// Corners share a vertex only within one patch; under flat shading each face is its own.
    pub patch: usize,
}

/// The vertices and indices of a list of corners. Textures are turned the right way up, so V is too.
pub fn welded(shared: &Vertices, corners: &[Corner]) -> (Vertices, Vec<u32>) {
    let (distinct, indices) = Primitive::weld(
        corners.iter().map(|corner| (corner.vertex, corner.uv.to_array().map(f32::to_bits), corner.patch)),
    );
    let mut vertices = shared.gather(&distinct.iter().map(|corner| corner.0).collect::<Vec<_>>());
    let uvs = distinct.iter().map(|corner| corner.1.map(f32::from_bits));
    vertices.uvs.insert(0, uvs.map(|[u, v]| Vec2::new(u, 1.0 - v)).collect());
    (vertices, indices)
}

/// Smooth normals for triangles that are clockwise, as the engine's are.
pub fn normals(vertices: &Vertices, indices: impl Iterator<Item = usize>) -> Vec<Vec3> {
    vertices
        .smooth_normals(&indices.map(|index| index as u32).collect::<Vec<_>>())
        .into_iter()
        .map(|normal| -normal)
        .collect()
}

/// Weights are stored by joint.
fn influences(model: &Model, pieces: &[Piece], lod: usize) -> Vec<Influences> {
    let mut influences = vec![Influences::new(); model.positions.len()];
    for (number, joint) in (0..).zip(&model.joints) {
        let first = pieces.get(joint.piece).or(pieces.first()).map_or(0, |piece| piece.first_vertex);
        for &(vertex, weight) in joint.weights.get(lod).into_iter().flat_map(|weights| weights.iter()) {
            if let Some(own) = influences.get_mut(first.saturating_add(vertex as usize)) {
                own.push(Influence { joint: number, weight });
            }
        }
    }
    for [source, copy] in model.copies.iter().map(|pair| pair.map(usize::from)).filter(|_| lod == 0) {
        let weights: Influences = influences.get(source).into_iter().flatten().take(8).copied().collect();
        if let Some(own) = influences.get_mut(copy).filter(|own| own.is_empty()) {
            *own = weights;
        }
    }
    influences
}

impl Look {
    fn applied_to(self, surface: Surface) -> Surface {
        Surface {
            blend: if self.additive { Blend::AddByAlpha } else { surface.blend },
            finish: if self.shiny { Finish::Gloss(Scalar::constant(surface::EVEN_GLOSS)) } else { surface.finish },
            two_sided: self.two_sided,
            unlit: surface.unlit || self.unlit || self.baked,
            clamp: [self.clamp; 2],
            ..surface
        }
    }
}
