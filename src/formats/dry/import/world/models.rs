//! The meshes of a scene. Each is made once, however often it is placed.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use anyhow::Result;

use super::terrain::Ground;
use crate::binary::limits::{self, Tally};
use crate::error::InFile;
use crate::formats::dry::files::mdl::Mdl;
use crate::formats::dry::files::prefab::{self, Attributes};
use crate::formats::dry::import::geometry;
use crate::formats::dry::import::resources::Resources;
use crate::formats::dry::import::wardrobe::{Look, Wardrobe};
use crate::scene::{Influence, Mesh, Scene};
use crate::toolkit::Job;
use crate::vfs::{Entry, hash};

pub struct Stock<'a> {
    job: &'a Job<'a>,
    pub resources: &'a Resources,
    wardrobe: Wardrobe<'a>,
    is_rbfx: bool,
    /// By the path as it is spelled. None for a file that is missing or damaged.
    files: HashMap<String, Option<(Entry, Arc<Mdl>)>>,
    /// By a hash of the materials' attribute and of whose rules they follow.
    outfits: HashMap<u64, Vec<Option<Look>>>,
    /// By a hash of all that they are made from.
    models: HashMap<u64, Option<Model>>,
    terrains: HashMap<u64, Option<usize>>,
    /// Height maps that gave no mesh, and are not decoded again.
    unusable: HashSet<u64>,
    size: Tally,
}

#[derive(Clone)]
pub struct Model {
    pub file: Entry,
    pub stored: Arc<Mdl>,
    pub mesh: usize,
    /// Some vertices have no weights, and follow one more joint after the bones: the model's own node.
    pub has_loose_vertices: bool,
    /// What a copy of its skeleton costs.
    pub weight: usize,
}

impl<'a> Stock<'a> {
    pub fn new(job: &'a Job<'a>, resources: &'a Resources, is_rbfx: bool) -> Self {
        let (wardrobe, size) = (Wardrobe::new(job, resources), limits::SCENE_ITEMS.tally());
        let (files, outfits, models, terrains, unusable) = Default::default();
        Self { job, resources, wardrobe, is_rbfx, files, outfits, models, terrains, unusable, size }
    }

    /// `morphs` is the weights of an animated model, in 255ths. A static model neither morphs nor skins.
    pub fn model(
        &mut self,
        scene: &mut Scene,
        path: &str,
        attributes: &Attributes,
        morphs: Option<&[u8]>,
    ) -> Result<Option<Model>> {
        let Some((file, stored)) = self.file(path) else { return Ok(None) };
        let is_rbfx = self.is_rbfx || stored.is_rbfx();
        let mut looks = self.looks(scene, attributes, is_rbfx);
        looks.truncate(stored.geometries.len());
        if looks.iter().all(Option::is_none) {
            looks = self.wardrobe.given(scene, stored.geometries.len(), is_rbfx)?;
        }
        let morphs =
            morphs.map(|weights| &weights[..weights.iter().rposition(|&weight| weight > 0).map_or(0, |last| last + 1)]);
        let key = hash((&file, &looks, morphs));
        if !self.models.contains_key(&key) {
            let vertices = stored.vertex_buffers.iter().map(|buffer| buffer.data.len() / prefab::WEIGHT_BYTES);
            self.size.add(vertices.sum())?;
            let look = |slot: usize| looks.get(slot).copied().flatten().unwrap_or(Look::stock(is_rbfx));
            let mesh = geometry::mesh(self.job, file.stem(), &stored, &mut self.size, look).in_file(&file);
            // Damage leaves one model out, but a scene over its limit is refused.
            self.size.add(0)?;
            let model = self.job.tolerate(mesh).map(|mut mesh| {
                let has_loose_vertices = prepare(&mut mesh, stored.bones.len() as u32, morphs);
                let weight = stored.bones.iter().map(|bone| 1 + bone.name.len() / prefab::WEIGHT_BYTES).sum();
                Model { file, stored, mesh: scene.add_mesh(mesh), has_loose_vertices, weight }
            });
            self.models.insert(key, model);
        }
        Ok(self.models[&key].clone())
    }

    pub fn terrain(&mut self, scene: &mut Scene, path: &str, attributes: &Attributes) -> Result<Option<usize>> {
        let ground = Ground::of(self.job, attributes);
        let look = self.looks(scene, attributes, self.is_rbfx).first().copied().flatten();
        let key = hash((path, look, ground.key()));
        if !self.terrains.contains_key(&key) {
            let file = self.job.expect("height map", path, self.resources.all.find_file(path));
            let file = file.filter(|file| !self.unusable.contains(&file.id()));
            let mesh = file.as_ref().and_then(|file| self.job.tolerate(ground.mesh(self.job, file).in_file(file)));
            self.unusable.extend(file.filter(|_| mesh.is_none()).map(|file| file.id()));
            self.size.add(mesh.iter().flat_map(|mesh| &mesh.primitives).map(|one| one.indices.len()).sum())?;
            let mesh = mesh.map(|mut mesh| {
                mesh.primitives.iter_mut().for_each(|one| look.unwrap_or(Look::stock(false)).put_on(one));
                scene.add_mesh(mesh)
            });
            self.terrains.insert(key, mesh);
        }
        Ok(self.terrains[&key])
    }

    fn file(&mut self, path: &str) -> Option<(Entry, Arc<Mdl>)> {
        let load = || {
            let file = self.job.expect("model", path, self.resources.all.find_file(path))?;
            Some((file.clone(), self.job.tolerate(file.shared(Mdl::read))?))
        };
        self.files.entry(path.to_owned()).or_insert_with(load).clone()
    }

    /// A model's `.txt` list plays no part in a scene.
    fn looks(&mut self, scene: &mut Scene, attributes: &Attributes, is_rbfx: bool) -> Vec<Option<Look>> {
        let load = || attributes.paths("Material").map(|path| self.wardrobe.named(scene, path, is_rbfx)).collect();
        self.outfits.entry(hash((attributes.text("Material"), is_rbfx))).or_insert_with(load).clone()
    }
}

/// Sets the morphs, and says whether any vertex had to be bound to the joint after the bones.
fn prepare(mesh: &mut Mesh, bones: u32, morphs: Option<&[u8]>) -> bool {
    let all_vertices = mesh.primitives.iter_mut().map(|primitive| &mut primitive.vertices);
    let Some(weights) = morphs else {
        mesh.targets.clear();
        all_vertices.for_each(|vertices| (vertices.morphs, vertices.influences) = Default::default());
        return false;
    };
    mesh.targets.iter_mut().zip(weights).for_each(|(target, &weight)| target.weight = f32::from(weight) / 255.0);
    let mut any = false;
    for vertices in all_vertices.filter(|_| bones > 0) {
        vertices.influences.resize(vertices.positions.len(), Default::default());
        for influences in &mut vertices.influences {
            influences.retain(|influence| influence.joint < bones && (1e-6..1e6).contains(&influence.weight));
            if influences.is_empty() {
                influences.push(Influence { joint: bones, weight: 1.0 });
                any = true;
            }
        }
    }
    any
}
