//! Components plugged into one another, as macros say. The whole is measured before any of it is built.

use std::collections::HashMap;
use std::rc::Rc;

use anyhow::Result;
use glam::Mat4;

use super::blueprint::{Blueprint, Drafter};
use super::definitions::Definitions;
use super::motion;
use crate::binary::limits::{self, Tally};
use crate::binary::text;
use crate::formats::egosoft::files::macros::{Child, Macro};
use crate::scene::{Clip, Node, Scene, Transform};
use crate::toolkit::Job;
use crate::toolkit::clips::Candidate;
use crate::vfs::Entry;

pub struct Assembly<'a> {
    pub job: &'a Job<'a>,
    pub drafter: Drafter<'a>,
    pub macros: Definitions<'a, Macro>,
    /// Each with the node that it hangs from, and its place there.
    placed: Vec<(Rc<Blueprint>, Option<usize>, Transform)>,
    nodes: usize,
    text: Tally,
    pub keys: Tally,
}

/// A copy of a component.
pub struct Placed {
    pub blueprint: Rc<Blueprint>,
    /// The number of its first node in the scene.
    pub first: usize,
}

/// Where a component goes.
#[derive(Clone, Copy, Default)]
pub struct Socket<'a> {
    pub node: Option<usize>,
    pub offset: Transform,
    /// The component's own connection that comes to lie there.
    pub plug: &'a str,
}

impl<'a> Assembly<'a> {
    pub fn new(job: &'a Job, input: &'a Entry) -> Self {
        let drafter = Drafter::new(job, input);
        let macros = Definitions::new(job, &drafter.meshes.install, input);
        let (text, keys) = (limits::NAME_BYTES.tally(), limits::SCENE_ITEMS.tally());
        Self { job, drafter, macros, placed: Vec::new(), nodes: 0, text, keys }
    }

    pub fn place(&mut self, blueprint: Rc<Blueprint>, socket: Socket) -> Result<Placed> {
        let first = self.nodes;
        self.nodes += blueprint.nodes.len();
        limits::SCENE_NODES.check(self.nodes as u64)?;
        self.text.add(blueprint.weight.0 + socket.plug.len())?;
        self.keys.add(blueprint.weight.1)?;
        let transform = match self.connection(&blueprint, socket.plug).map(|plug| blueprint.places[plug]) {
            Some(plug) if plug != Mat4::IDENTITY => Transform::from_matrix(socket.offset.matrix() * plug.inverse()),
            _ => socket.offset,
        };
        self.placed.push((blueprint.clone(), socket.node, transform));
        Ok(Placed { blueprint, first })
    }

    /// A connection's node in its blueprint. One that a component lacks is noted as missing.
    pub fn connection(&self, blueprint: &Blueprint, name: &str) -> Option<usize> {
        let component = blueprint.component.as_ref().filter(|_| !name.is_empty())?;
        let node = blueprint.connections.get(&text::fold(name)).copied();
        if node.is_none() {
            self.job.missing("connection", &format!("{name} of {}", component.name));
        }
        node
    }

    /// `clips` are files that take the place of its own component's.
    pub fn add_macro(&mut self, stored: &Macro, socket: Socket, clips: &[Candidate], depth: u64) -> Result<Placed> {
        limits::REFERENCE_DEPTH.check(depth)?;
        self.text.add(stored.component.len())?;
        let blueprint = match stored.component.as_str() {
            "" => Blueprint::empty(&stored.name),
            name => self.drafter.blueprint(name, clips)?,
        };
        let placed = self.place(blueprint, socket)?;
        for link in &stored.connections {
            self.text.add(link.connection.len())?;
            // A station's macro names connections that its component lacks, and gives each an offset.
            let node = match link.offset == Transform::default() {
                true => self.connection(&placed.blueprint, &link.connection),
                false => placed.blueprint.connections.get(&text::fold(&link.connection)).copied(),
            };
            let socket = Socket { node: Some(placed.first + node.unwrap_or(0)), offset: link.offset, plug: &link.plug };
            match &link.child {
                Child::Inline(child) => self.add_macro(child, socket, &[], depth + 1)?,
                Child::Reference(name) => self.add_named(name, socket, depth + 1)?,
            };
        }
        Ok(placed)
    }

    pub fn add_named(&mut self, name: &str, socket: Socket, depth: u64) -> Result<Placed> {
        self.text.add(name.len())?;
        match self.macros.find(name) {
            Some((stored, _)) => self.add_macro(&stored, socket, &[], depth),
            None => self.place(Blueprint::empty(name), socket),
        }
    }

    pub fn finish(mut self) -> Result<Scene> {
        let (mut scene, mut clips) = (self.drafter.meshes.scene, HashMap::new());
        for (blueprint, parent, transform) in &self.placed {
            let first = scene.nodes.len();
            let copy = |node: &Node| Node { parent: node.parent.map(|parent| first + parent), ..node.clone() };
            scene.nodes.extend(blueprint.nodes.iter().map(copy));
            (scene.nodes[first].parent, scene.nodes[first].transform) = (*parent, *transform);
            for channel in &blueprint.channels {
                let clip = *clips.entry(&channel.clip).or_insert_with(|| {
                    scene.clips.push(Clip::named(&channel.clip));
                    scene.clips.len() - 1
                });
                scene.clips[clip].add(first + channel.node, channel.motion.clone());
            }
        }
        // The parts of a loop each repeat at their own length.
        for clip in scene.clips.iter_mut().filter(|clip| clip.name == "loop") {
            let duration = clip.duration();
            clip.channels.iter_mut().try_for_each(|own| motion::repeat(&mut own.motion, duration, &mut self.keys))?;
        }
        let lacks_component = self.placed.first().is_some_and(|placed| placed.0.component.is_none());
        let advice = "name the game's folder, or that of the mod which has them, with --root";
        match self.drafter.sought.first() {
            _ if !scene.meshes.is_empty() => {}
            Some(folder) => self.job.warn(format!("none of its meshes is in {folder}; {advice}")),
            None if lacks_component => {
                self.job.warn(format!("index/components.xml does not lead to its component and meshes; {advice}"));
            }
            None => {}
        }
        Ok(scene)
    }
}
