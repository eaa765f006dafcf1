//! A scene or prefab as one scene: its tree of nodes, with the prefabs that it refers to put in their places.

mod models;
mod optics;
mod references;
mod rigs;
mod terrain;

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use anyhow::Result;
use glam::{EulerRot, Quat, Vec3};
use serde_json::json;

use self::models::Stock;
use self::references::References;
use self::rigs::{Holder, Rigs};
use super::inherit;
use super::resources::Resources;
use crate::binary::limits::{self, Tally};
use crate::binary::text;
use crate::formats::dry::files::json;
use crate::formats::dry::files::prefab::{self, Attributes, Component, Prefab};
use crate::scene::{Hidden, Node, Scene, Transform};
use crate::toolkit::Job;
use crate::vfs::Entry;

/// Components that put something on the screen for which glTF has no place, or no file has the shape.
const UNDRAWN: [&str; 13] = [
    "AnimatedSprite2D",
    "BillboardSet",
    "CustomGeometry",
    "DecalSet",
    "ParticleEmitter",
    "ParticleEmitter2D",
    "ParticleGraphEmitter",
    "PrefabComponent",
    "RibbonTrail",
    "StaticSprite2D",
    "StretchableSprite2D",
    "Text3D",
    "TileMap2D",
];

/// A stored node, in one placing of its file.
#[derive(Clone)]
struct Source {
    node: Arc<prefab::Node>,
    /// Tells the placings apart, since each has the same ids.
    placing: usize,
    /// How many references lead to it.
    depth: u64,
    spelled_by_rbfx: bool,
    /// Why nothing under it is drawn.
    hidden: Option<Hidden>,
}

/// The walk keeps its own stack: prefabs in prefabs nest deeper than a thread's would hold.
enum Step {
    Enter(Source, Option<usize>),
    /// Components come after the children, among which they find their bones.
    Leave(Holder, Vec<Source>),
}

struct World<'a> {
    job: &'a Job<'a>,
    scene: Scene,
    stock: Stock<'a>,
    references: References<'a>,
    rigs: Rigs,
    /// By placing and id.
    holders: HashMap<(usize, u64), Holder>,
    /// Each `StaticModelGroup` with its node, its placing and its mesh. It may name nodes that are yet to come.
    groups: Vec<(Holder, usize, Vec<u64>, usize)>,
    undrawn: BTreeMap<&'static str, usize>,
    nodes: Tally,
    work: Tally,
}

pub fn scene(job: &Job, entry: &Entry) -> Result<Scene> {
    let stored = inherit::read(job, entry, Prefab::read)?;
    let resources = Resources::around(job, entry);
    let mut world = World {
        job,
        scene: Scene::named(entry.stem()),
        stock: Stock::new(job, &resources, resources.is_rbfx || stored.spelled_by_rbfx),
        references: References::new(job, &resources),
        rigs: Rigs::default(),
        holders: HashMap::new(),
        groups: Vec::new(),
        undrawn: BTreeMap::new(),
        nodes: limits::SCENE_NODES.tally(),
        work: limits::SCENE_ITEMS.tally(),
    };
    let source = |node: &Arc<prefab::Node>, hidden| Source {
        node: node.clone(),
        placing: 0,
        depth: 0,
        spelled_by_rbfx: stored.spelled_by_rbfx,
        hidden,
    };
    match stored.root.children.split_first().filter(|_| stored.is_scene && entry.has_extension(&["prefab"])) {
        // The first node is the prefab. The sky, light and floor beside it serve the editor's preview.
        Some((own, preview)) => {
            world.walk(source(own, None))?;
            for node in preview.iter().filter(|_| job.options.hidden) {
                world.walk(source(node, Some(Hidden::EditorMarker)))?;
            }
        }
        None => world.walk(source(&stored.root, None))?,
    }
    if stored.root.attributes.path("Lightmaps").is_some() {
        job.warn("its baked light maps are left out; the lights that made them are kept");
    }
    world.finish()
}

impl World<'_> {
    fn walk(&mut self, root: Source) -> Result<()> {
        let mut steps = vec![Step::Enter(root, None)];
        while let Some(step) = steps.pop() {
            match step {
                Step::Enter(source, parent) => {
                    let (holder, sources) = self.enter(source, parent)?;
                    let children = sources.iter().flat_map(|source| {
                        source.node.children.iter().map(|child| Source { node: child.clone(), ..source.clone() })
                    });
                    let children: Vec<Step> = children.map(|child| Step::Enter(child, Some(holder.node))).collect();
                    steps.push(Step::Leave(holder, sources));
                    steps.extend(children.into_iter().rev());
                }
                Step::Leave(holder, sources) => {
                    for source in &sources {
                        source.node.components.iter().try_for_each(|component| self.draw(holder, source, component))?;
                    }
                }
            }
        }
        Ok(())
    }

    /// Adds a node. It gets the components and children of its source, and of the root of each prefab that it names.
    fn enter(&mut self, source: Source, parent: Option<usize>) -> Result<(Holder, Vec<Source>)> {
        let attributes = &source.node.attributes;
        let node = Node { transform: transform(attributes), ..Node::named(attributes.text("Name"), parent) };
        let node = self.scene.add_node(node);
        self.rigs.named.extend((!attributes.text("Name").is_empty()).then_some(node));
        // A node's flag says nothing of its children.
        let hidden = source.hidden.or(disabled(attributes));
        let holder = Holder { node, hidden, first_below: self.rigs.named.len() };

        let (mut sources, mut next) = (vec![source], 0);
        while let Some(source) = sources.get(next).cloned() {
            next += 1;
            self.nodes.add(source.node.children.len())?;
            self.work.add(source.node.weight())?;
            self.holders.extend(source.node.id.map(|id| ((source.placing, id), holder)));
            for reference in source.node.components.iter().filter(|component| component.is("PrefabReference")) {
                self.nodes.add(1)?;
                limits::REFERENCE_DEPTH.check(source.depth + 1)?;
                let Some(path) = reference.attributes.path("Prefab") else { continue };
                match self.references.follow(path, reference.attributes.text("Path")) {
                    Some((node, spelled_by_rbfx, placing)) => {
                        sources.push(Source { node, placing, depth: source.depth + 1, spelled_by_rbfx, ..source })
                    }
                    None => self.mark_missing(node, path),
                }
            }
        }
        Ok((holder, sources))
    }

    fn draw(&mut self, holder: Holder, source: &Source, component: &Component) -> Result<()> {
        let attributes = &component.attributes;
        let holder = Holder { hidden: holder.hidden.or(disabled(attributes)), ..holder };
        // A game's own kind of model has both attributes; a collision shape has no material.
        let is_model =
            ["StaticModel", "AnimatedModel", "StaticModelGroup", "Skybox"].iter().any(|kind| component.is(kind))
                || attributes.text("Material").starts_with("Material;");
        if let Some(path) = attributes.path("Model").filter(|_| is_model) {
            self.draw_model(holder, source, component, path)?;
        } else if let Some(path) = attributes.path("Height Map").filter(|_| component.is("Terrain")) {
            match self.stock.terrain(&mut self.scene, path, attributes)? {
                Some(mesh) => self.place(holder, mesh)?,
                None => self.mark_missing(holder.node, path),
            }
        } else if component.is("AnimationController") {
            self.rigs.note_clips(holder.node, attributes);
        } else if holder.hidden.is_none() || self.job.options.hidden {
            self.draw_meshless(holder, component)?;
        }
        Ok(())
    }

    fn draw_meshless(&mut self, holder: Holder, component: &Component) -> Result<()> {
        let attributes = &component.attributes;
        if component.is("Light") {
            let light = optics::light(self.job, attributes);
            self.aim(holder, "light")?.light = Some(light);
        } else if component.is("Camera") {
            self.aim(holder, "camera")?.camera = Some(optics::camera(attributes));
        } else if let Some(kind) = UNDRAWN.iter().find(|kind| component.is(kind)) {
            *self.undrawn.entry(kind).or_default() += 1;
        }
        Ok(())
    }

    fn draw_model(&mut self, holder: Holder, source: &Source, component: &Component, path: &str) -> Result<()> {
        let attributes = &component.attributes;
        let morphs = component.is("AnimatedModel").then(|| attributes.bytes("Morphs", source.spelled_by_rbfx));
        let Some(model) = self.stock.model(&mut self.scene, path, attributes, morphs.as_deref())? else {
            self.mark_missing(holder.node, path);
            return Ok(());
        };
        if component.is("StaticModelGroup") {
            // The list starts with its own length.
            let ids = json::items(attributes.get("Instance Nodes")).skip(1);
            let ids: Vec<u64> = ids.filter_map(|id| id.as_u64().or_else(|| json::string(id).parse().ok())).collect();
            self.nodes.add(ids.len())?;
            self.groups.push((holder, source.placing, ids, model.mesh));
        } else if morphs.is_some() {
            self.nodes.add(model.stored.bones.len() + 1)?;
            self.work.add(model.weight + self.rigs.named.len() - holder.first_below)?;
            self.rigs.note_clips(holder.node, attributes);
            self.rigs.place(&mut self.scene, holder, model);
        } else {
            let hidden = component.is("Skybox").then_some(Hidden::SkyBox).or(holder.hidden);
            self.place(Holder { hidden, ..holder }, model.mesh)?;
        }
        Ok(())
    }

    /// Puts a mesh on a node, or below it where it has one already.
    fn place(&mut self, holder: Holder, mesh: usize) -> Result<()> {
        let node = match self.scene.nodes[holder.node].mesh {
            Some(_) => self.add_below(holder.node, String::new())?,
            None => &mut self.scene.nodes[holder.node],
        };
        (node.mesh, node.hidden) = (Some(mesh), holder.hidden);
        Ok(())
    }

    /// A node for a light or camera. The engine's look along +Z, and glTF's along -Z.
    fn aim(&mut self, holder: Holder, kind: &str) -> Result<&mut Node> {
        let name = format!("{}.{kind}", self.scene.nodes[holder.node].name);
        self.work.add(name.len() / prefab::WEIGHT_BYTES)?;
        let node = self.add_below(holder.node, name.trim_start_matches('.').to_owned())?;
        (node.transform.rotation, node.hidden) = (Quat::from_xyzw(0.0, 1.0, 0.0, 0.0), holder.hidden);
        Ok(node)
    }

    fn add_below(&mut self, parent: usize, name: String) -> Result<&mut Node> {
        self.nodes.add(1)?;
        let node = self.scene.add_node(Node::named(name, Some(parent)));
        Ok(&mut self.scene.nodes[node])
    }

    fn mark_missing(&mut self, node: usize, path: &str) {
        let node = &mut self.scene.nodes[node];
        node.extras["missing"] = json!(path);
        if node.name.is_empty() {
            node.name = text::split_extension(text::file_name(path)).0.to_owned();
        }
    }

    fn finish(mut self) -> Result<Scene> {
        for (group, placing, ids, mesh) in std::mem::take(&mut self.groups) {
            for id in ids {
                let Some(&instance) = self.holders.get(&(placing, id)) else { continue };
                self.place(Holder { hidden: group.hidden.or(instance.hidden), ..instance }, mesh)?;
            }
        }
        let Self { job, mut scene, .. } = self;
        for node in scene.nodes.iter_mut().filter(|node| node.name.is_empty()) {
            let own = node.mesh.map(|mesh| &scene.meshes[mesh].name);
            node.name = own.or(node.parent.is_none().then_some(&scene.name)).cloned().unwrap_or_default();
        }
        scene.clips = self.rigs.clips(job, self.stock.resources)?;
        if !self.undrawn.is_empty() {
            let counts: Vec<String> = self.undrawn.iter().map(|(kind, count)| format!("{count} {kind}")).collect();
            job.warn(format!("left out components that glTF cannot hold: {}", counts.join(", ")));
        }
        Ok(scene)
    }
}

fn disabled(attributes: &Attributes) -> Option<Hidden> {
    (!attributes.flag("Is Enabled", true)).then_some(Hidden::AtSpawn)
}

fn transform(attributes: &Attributes) -> Transform {
    let rotation = match json::numbers(attributes.get("Rotation"))[..] {
        [w, x, y, z, ..] => Quat::from_xyzw(x, y, z, w),
        // Degrees, turned about Z, then X, then Y.
        [x, y, z] => Quat::from_euler(EulerRot::YXZ, y.to_radians(), x.to_radians(), z.to_radians()),
        _ => Quat::IDENTITY,
    };
    let vector = |name: &str, default: f32| Vec3::from(attributes.numbers(name, [default; 3]));
    Transform { translation: vector("Position", 0.0), rotation, scale: vector("Scale", 1.0) }
}
