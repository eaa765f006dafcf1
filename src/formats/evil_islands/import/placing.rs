//! The figures of a map's objects. A guise is put together once, and a mesh is stored once.

use std::collections::HashMap;
use std::rc::Rc;
use std::sync::Arc;

use anyhow::Result;
use glam::Vec3;

use super::figure::Figure;
use super::guise::Guise;
use super::install::Install;
use super::motion::Stance;
use super::painter::Painter;
use super::part_tree::Model;
use super::units::{self, PERSON, Prototype, Units};
use crate::binary::{limits, text};
use crate::formats::evil_islands::files::mob;
use crate::scene::{Hidden, Node, Pose, Scene};
use crate::toolkit::Job;
use crate::vfs::hash;

pub struct Placer<'a> {
    job: &'a Job<'a>,
    install: &'a Install,
    units: Arc<Units>,
    painter: Painter<'a>,
    models: HashMap<String, Option<Rc<Model>>>,
    /// By figure and guise. Parents are numbered within each list.
    assembled: HashMap<u64, Vec<Node>>,
    /// By figure, part, complexion and material.
    meshes: HashMap<u64, Option<usize>>,
    work: limits::Tally,
}

impl<'a> Placer<'a> {
    pub fn new(job: &'a Job<'a>, install: &'a Install, has_units: bool) -> Self {
        Self {
            job,
            install,
            units: if has_units { install.units(job) } else { Arc::default() },
            painter: Painter::new(job, install, None),
            models: HashMap::new(),
            assembled: HashMap::new(),
            meshes: HashMap::new(),
            work: limits::SCENE_ITEMS.tally(),
        }
    }

    /// Hangs an object's figure from its node.
    pub fn place(&mut self, scene: &mut Scene, object: &mob::Node, root: usize) -> Result<()> {
        // What a trap names is its marker in the editor.
        let hidden = (object.name == Some("MAGIC_TRAP")).then_some(Hidden::EditorMarker);
        let name = Some(object.text("OBJTEMPLATE")).filter(|name| !name.is_empty());
        let Some(model) =
            name.filter(|_| hidden.is_none() || self.job.options.hidden).and_then(|name| self.model(name))
        else {
            return Ok(());
        };
        let units = self.units.clone();
        let prototype = self.prototype(&units, object);
        let guise = Guise::of_object(self.job, self.install, &model, object, prototype);
        let shift = prototype.map_or(0.0, |prototype| prototype.race.shift);
        self.work.add(model.parts.len() + prototype.map_or(0, |prototype| prototype.wears.len()))?;
        let key = hash((&model.name, &guise, shift.to_bits()));
        if !self.assembled.contains_key(&key) {
            let nodes = self.assemble(scene, &Figure::new(self.job, &model, &guise, false), shift)?;
            self.assembled.insert(key, nodes);
        }
        let (nodes, first) = (&self.assembled[&key], scene.nodes.len());
        limits::SCENE_NODES.check((first + nodes.len()) as u64)?;
        scene.nodes.extend(nodes.iter().map(|node| Node {
            parent: Some(node.parent.map_or(root, |parent| first + parent)),
            hidden: hidden.or(node.hidden),
            ..node.clone()
        }));
        Ok(())
    }

    fn model(&mut self, name: &str) -> Option<Rc<Model>> {
        let Self { job, install, .. } = *self;
        let load = || job.tolerate(Model::load(job, install, &job.expect("figure", name, install.find_figure(name))?));
        self.models.entry(text::fold(name)).or_insert_with(|| load().map(Rc::new)).clone()
    }

    /// A person's looks depend on it. A creature has its own on the map.
    fn prototype<'u>(&self, units: &'u Units, object: &mob::Node) -> Option<&'u Prototype> {
        let name = object.text("UNIT_PROTOTYPE");
        let prototype = units.prototype(name).filter(|_| !name.is_empty());
        if prototype.is_none() && !name.is_empty() && object.integer("OBJTYPE") == Some(PERSON) {
            match self.install.find(units::FILE) {
                Some(_) => self.job.missing("prototype", name),
                None => self.job.missing("database", units::FILE),
            }
        }
        prototype
    }

    /// The nodes of a figure, whose meshes go into the scene. `shift` is that of a unit's race.
    fn assemble(&mut self, scene: &mut Scene, figure: &Figure, shift: f32) -> Result<Vec<Node>> {
        let mut alone = Scene::default();
        let nodes = figure.add_nodes(self.job, &mut alone);
        let stance = figure.model.is_unit().then(|| Stance::of(self.job, self.install, figure, &nodes));
        for (part, node) in nodes.iter().enumerate().filter_map(|(part, node)| Some((part, (*node)?))) {
            let idle = stance.as_ref().and_then(|stance| stance.parts.get(part));
            alone.nodes[node].mesh = self.mesh(scene, figure, part, idle.map_or(&[], |(_, shifts)| shifts))?;
            if let Some((transform, _)) = idle {
                alone.nodes[node].transform = *transform;
            }
        }
        if let Some(stance) = stance {
            // At rest a unit's hips are at the origin. Without a clip to raise them, its lowest point is put there.
            let rise = if stance.parts.is_empty() { depth(&alone, scene) } else { 0.0 };
            for root in alone.nodes.iter_mut().filter(|node| node.parent.is_none()) {
                root.transform.translation += Vec3::new(0.0, -shift * stance.height_factor, rise);
            }
        }
        Ok(alone.nodes)
    }

    /// `shifts` is the morph frame that the part stands in, which is the same for all figures of its kind.
    fn mesh(&mut self, scene: &mut Scene, figure: &Figure, index: usize, shifts: &[Vec3]) -> Result<Option<usize>> {
        let Some(fig) = self.job.tolerate(figure.read_mesh(self.job, index)).flatten() else { return Ok(None) };
        let part = &figure.model.parts[index];
        let material = self.painter.material(scene, figure, part, &fig)?;
        // Most parts are the same at every complexion.
        let key = hash((&figure.model.name, index, material, fig.varies.then_some(figure.guise.complexion)));
        if let Some(&known) = self.meshes.get(&key) {
            return Ok(known);
        }
        self.work.add(fig.indices.len())?;
        let mesh = self.job.tolerate(figure.mesh(part, &fig, material)).map(|(mut mesh, numbers)| {
            for (position, number) in mesh.primitives[0].vertices.positions.iter_mut().zip(numbers) {
                *position += shifts.get(number).unwrap_or(&Vec3::ZERO);
            }
            scene.add_mesh(mesh)
        });
        self.meshes.insert(key, mesh);
        Ok(mesh)
    }
}

/// How far an unturned figure, whose meshes are the scene's, reaches below its origin.
fn depth(figure: &Scene, scene: &Scene) -> f32 {
    let parts = figure.nodes.iter().zip(Pose::rest(figure).world);
    let meshes = parts.filter_map(|(node, world)| Some((&scene.meshes[node.mesh?], world.w_axis.z)));
    let heights =
        meshes.flat_map(|(mesh, base)| mesh.primitives[0].vertices.positions.iter().map(move |point| base + point.z));
    -heights.fold(0.0, f32::min)
}
