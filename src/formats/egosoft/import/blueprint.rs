//! A component as nodes and clips, made once however often it is placed.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;
use std::sync::Arc;

use anyhow::Result;
use glam::{Mat4, Vec3};
use serde_json::json;

use super::definitions::Definitions;
use super::meshes::{Geometry, Meshes};
use super::motion::{self, Records};
use crate::binary::limits::{self, Tally};
use crate::binary::text;
use crate::formats::egosoft::files::ani::{Ani, Record};
use crate::formats::egosoft::files::component::{Component, Connection, Part};
use crate::formats::egosoft::options::Options;
use crate::scene::{Hidden, Motion, Node, Pose, Scene, Transform};
use crate::toolkit::clips::Candidate;
use crate::toolkit::{ClipChoice, Job};
use crate::vfs::Entry;

/// Tags of parts that the game never draws.
const UNSEEN: [&str; 2] = ["collisiononly", "geometryinvisible"];

/// Node 0 is the component's own, and its connections follow in order. Meshes are those of the whole scene.
#[derive(Default)]
pub struct Blueprint {
    pub component: Option<Arc<Component>>,
    pub nodes: Vec<Node>,
    pub channels: Vec<Channel>,
    /// The node of each connection, by folded name.
    pub connections: HashMap<String, usize>,
    /// Of each node at rest, in the component's space.
    pub places: Vec<Mat4>,
    /// What one copy takes: bytes of text, and keys.
    pub weight: (usize, usize),
}

pub struct Channel {
    pub clip: String,
    pub node: usize,
    pub motion: Motion,
}

impl Blueprint {
    /// What stands for a thing that is missing.
    pub fn empty(name: &str) -> Rc<Self> {
        Rc::new(Self { nodes: vec![Node::named(name, None)], weight: (name.len(), 0), ..Self::default() })
    }

    /// Each with its node.
    pub fn sockets(&self) -> impl Iterator<Item = (usize, &Connection)> {
        (1..).zip(self.component.iter().flat_map(|component| &component.connections))
    }
}

pub struct Drafter<'a> {
    job: &'a Job<'a>,
    pub meshes: Meshes<'a>,
    pub components: Definitions<'a, Component>,
    /// The folders in which a mesh was not found.
    pub sought: Vec<String>,
    drafted: HashMap<String, Rc<Blueprint>>,
    records: HashMap<String, Rc<Records>>,
    keys: Tally,
}

/// One component in the making.
struct Draft<'a> {
    geometry: Geometry,
    records: Rc<Records>,
    /// The connection of each part, by folded name.
    owners: HashMap<String, &'a Connection>,
    scene: Scene,
    channels: Vec<Channel>,
}

impl<'a> Drafter<'a> {
    pub fn new(job: &'a Job, input: &'a Entry) -> Self {
        let meshes = Meshes::new(job, input);
        let components = Definitions::new(job, &meshes.install, input);
        let (drafted, records, keys) = (HashMap::new(), HashMap::new(), limits::SCENE_ITEMS.tally());
        Self { job, meshes, components, sought: Vec::new(), drafted, records, keys }
    }

    /// `given` are clip files that take the place of its own.
    pub fn blueprint(&mut self, name: &str, given: &[Candidate]) -> Result<Rc<Blueprint>> {
        let key = text::fold(name);
        if !self.drafted.contains_key(&key) {
            let blueprint = match self.components.find(name) {
                Some((component, file)) => Rc::new(self.draft(component, file, given)?),
                None => Blueprint::empty(name),
            };
            self.drafted.insert(key.clone(), blueprint);
        }
        Ok(self.drafted[&key].clone())
    }

    fn draft(&mut self, component: Arc<Component>, file: Entry, given: &[Candidate]) -> Result<Blueprint> {
        let geometry = Geometry { folder: component.geometry.clone(), file };
        let parts = || component.connections.iter().flat_map(|owner| owner.parts.iter().map(move |part| (owner, part)));
        limits::SCENE_NODES.check((component.connections.len() + parts().count()) as u64)?;
        let mut draft = Draft {
            records: if given.is_empty() { self.records_of(&geometry)? } else { self.read_records(given)? },
            geometry,
            owners: parts().map(|(owner, part)| (text::fold(&part.name), owner)).collect(),
            scene: Scene::default(),
            channels: Vec::new(),
        };
        draft.scene.add_node(Node::named(&component.name, None));
        draft.scene.nodes.extend(component.connections.iter().map(connection_node));
        let mut part_nodes = HashMap::new();
        for (node, connection) in (1..).zip(&component.connections) {
            for part in &connection.parts {
                part_nodes.insert(text::fold(&part.name), self.add_part(&mut draft, connection, part, node)?);
            }
        }
        // A part may be defined after the connections that hang from it.
        for (node, connection) in (1..).zip(&component.connections).filter(|(_, own)| !own.parent.is_empty()) {
            draft.scene.nodes[node].parent = part_nodes.get(&text::fold(&connection.parent)).copied().or(Some(0));
        }
        if !component.effects.is_empty() {
            self.job.warn(format!("left out {}", component.effects.join(", ")));
        }
        let Draft { scene, channels, .. } = draft;
        let text = scene.nodes.iter().map(|node| node.name.len() + node.extras.to_string().len()).sum();
        let keys = channels.iter().map(|channel| 8 + motion::key_count(&channel.motion)).sum();
        Ok(Blueprint {
            connections: component.connections.iter().map(|own| text::fold(&own.name)).zip(1..).collect(),
            places: Pose::rest(&scene).world,
            nodes: scene.nodes,
            weight: (text, keys),
            channels,
            component: Some(component),
        })
    }

    fn records_of(&mut self, geometry: &Geometry) -> Result<Rc<Records>> {
        let key = text::fold(&geometry.folder);
        if !self.records.contains_key(&key) {
            let file = self.meshes.find(geometry, ".ani").map(|entry| Candidate { entry, named: false });
            self.records.insert(key.clone(), self.read_records(file.as_slice())?);
        }
        Ok(self.records[&key].clone())
    }

    fn read_records(&self, files: &[Candidate]) -> Result<Rc<Records>> {
        let mut records = Records::default();
        for file in files {
            if let Some(stored) = self.job.read_clip(file, file.entry.shared(Ani::read))? {
                self.job.absorb(&file.entry);
                records.add(stored);
            }
        }
        Ok(records.into())
    }

    /// Gives the node that the part's children hang from.
    fn add_part(&mut self, draft: &mut Draft, connection: &Connection, part: &Part, parent: usize) -> Result<usize> {
        let wrecked = self.job.options.game::<Options>().wreck && !part.wreck.is_empty();
        let (geometry, name) = match part.reference.split_once('.') {
            Some((lender, name)) => {
                let lender = self.components.find(lender);
                (lender.map(|(lender, file)| Geometry { folder: lender.geometry.clone(), file }), name)
            }
            None => (Some(draft.geometry.clone()), if wrecked { part.wreck.as_str() } else { &part.name }),
        };
        // A borrowed part brings its keys, unless the borrower has some for it.
        let (records, keyed_as) = match &geometry {
            Some(lent) if !part.reference.is_empty() && draft.records.of(&part.name).is_empty() => {
                (self.records_of(lent)?, name)
            }
            _ => (draft.records.clone(), part.name.as_str()),
        };
        let (mut records, mut seen) = (records.of(keyed_as), HashSet::new());
        self.keys.add(records.len() * 32)?;
        records.retain(|record| draft.has_clip(connection, &record.clip) && seen.insert(text::fold(&record.clip)));
        let node = self.add_joints(draft, part, parent, &records)?;
        if let Some(geometry) = geometry {
            self.add_meshes(&mut draft.scene, node, connection, &geometry, name);
        }
        Ok(node)
    }

    /// The part's node, under the further ones that it takes to turn about its pivot.
    fn add_joints(&mut self, draft: &mut Draft, part: &Part, mut parent: usize, records: &[&Record]) -> Result<usize> {
        let mut add = |ending: &str, transform: Transform| {
            parent =
                draft.scene.add_node(Node { transform, ..Node::named(format!("{}{ending}", part.name), Some(parent)) });
            parent
        };
        let Some(first) = records.first().filter(|_| records.iter().any(|record| record.has_keys())) else {
            return Ok(add("", part.offset));
        };
        if part.offset != Transform::default() {
            add(".offset", part.offset);
        }
        let has_pivot = part.pivot != Vec3::ZERO;
        let node = add(if has_pivot { ".pivot" } else { "" }, motion::pose(first, 0.0, part.pivot));
        let holder = if has_pivot { add("", Transform::at(-part.pivot)) } else { node };
        let wanted = !matches!(self.job.options.clips, ClipChoice::None);
        for record in records.iter().filter(|record| wanted && record.has_keys()) {
            if motion::has_unknown_curves(record) {
                self.job
                    .warn(format!("the clip {} has curves of an unknown kind, which are made straight", record.clip));
            }
            let motions = motion::motions(record, part.pivot, &mut self.keys)?;
            draft.channels.extend(motions.map(|motion| Channel { clip: text::fold(&record.clip), node, motion }));
        }
        Ok(holder)
    }

    fn add_meshes(&mut self, scene: &mut Scene, node: usize, owner: &Connection, geometry: &Geometry, name: &str) {
        let (job, is_unseen) = (self.job, UNSEEN.iter().any(|tag| owner.has_tag(tag)));
        match self.meshes.find_lod(geometry, name) {
            // A batch writes such a part on its own.
            Some(file) if is_unseen => {
                scene.nodes[node].mesh = job.options.hidden.then(|| self.meshes.shared(&file)).flatten()
            }
            Some(file) => scene.nodes[node].mesh = self.meshes.shared(&file).inspect(|_| job.absorb(&file)),
            None if is_unseen => {}
            None => {
                job.missing("part", &format!("{name}-lod0.xmf"));
                self.sought.push(geometry.folder.replace('\\', "/"));
            }
        }
        scene.nodes[node].hidden = is_unseen.then_some(Hidden::Helper).or(owner.hidden.then_some(Hidden::AtSpawn));
        let collision = job.options.collision.then(|| self.meshes.find(geometry, &format!("/{name}-collision.xmf")));
        if let Some(file) = collision.flatten() {
            let mesh = self.meshes.shared(&file).inspect(|_| job.absorb(&file));
            scene.add_node(Node { mesh, ..Node::named(format!("{name}-collision"), Some(node)) });
        }
    }
}

impl Draft<'_> {
    /// A connection has its own clips, and those of the part that it hangs from.
    fn has_clip(&self, connection: &Connection, clip: &str) -> bool {
        let above = |own: &&Connection| {
            self.owners.get(&text::fold(&own.parent)).copied().filter(|_| !own.has_tag("truncateanimations"))
        };
        let (clip, most) = (text::fold(clip), limits::TREE_DEPTH.most as usize);
        std::iter::successors(Some(connection), above).take(most).any(|own| own.animations.contains(&clip))
    }
}

fn connection_node(connection: &Connection) -> Node {
    let mut extras = json!({ "tags": connection.tags });
    if !connection.restrictions.is_empty() {
        extras["restrictions"] = json!(connection.restrictions);
    }
    Node { transform: connection.offset, extras, ..Node::named(&connection.name, Some(0)) }
}
