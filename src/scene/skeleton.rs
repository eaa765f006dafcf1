//! The nodes of a scene that must be bones, as one tree with one name and one inverse bind matrix for each.

use std::collections::{BTreeSet, HashMap, HashSet};

use anyhow::Result;
use glam::Mat4;

use super::{Motion, Node, Pose, Scene};
use crate::binary::limits;
use crate::binary::names::Distinct;

#[derive(Default)]
pub(super) struct Skeleton {
    /// Parents first. It is empty for a scene in which nothing can move.
    pub bones: Vec<Node>,
    /// By the scene's node.
    pub numbers: HashMap<usize, usize>,
    /// For each node of the scene, the bone that it moves with and its place in that bone. The root stands still.
    pub holders: Vec<(usize, Mat4)>,
    world: Vec<Mat4>,
    binds: Vec<Option<Mat4>>,
    /// Bones that only lie on another, for a mesh that was bound to it in another pose.
    twins: HashMap<usize, Vec<usize>>,
    names: Distinct,
}

impl Skeleton {
    /// The scene must have been repaired.
    pub fn of(scene: &Scene) -> Result<Self> {
        let (order, world) = (scene.hierarchy(), Pose::rest(scene).world);
        let mut nodes = bone_nodes(scene, &order);
        let mut skeleton = Self::default();
        if nodes.is_empty() {
            return Ok(skeleton);
        }
        limits::JOINTS.check(nodes.len() as u64)?;
        let root = sole_root(scene, &order, &mut nodes);
        let wishes: HashSet<&str> = nodes.iter().map(|&node| scene.nodes[node].name.as_str()).collect();
        if root.is_none() {
            let name = if wishes.contains("Root") { "Model.root" } else { "Root" };
            skeleton.add(Node::named(name, None), Mat4::IDENTITY);
        }
        skeleton.holders = vec![(0, Mat4::IDENTITY); scene.nodes.len()];
        for (index, parent) in order {
            let (node, above) = (&scene.nodes[index], parent.map_or((0, Mat4::IDENTITY), |up| skeleton.holders[up]));
            skeleton.holders[index] = if nodes.contains(&index) {
                let name = if node.name.is_empty() { format!("Node{index}") } else { node.name.clone() };
                let bone = Node::named(name, Some(above.0).filter(|_| root != Some(index)));
                let number = skeleton.add(Node { transform: node.transform, ..bone }, world[index]);
                skeleton.numbers.insert(index, number);
                (number, Mat4::IDENTITY)
            } else {
                (above.0, above.1 * node.transform.matrix())
            };
        }
        Ok(skeleton)
    }

    fn add(&mut self, bone: Node, world: Mat4) -> usize {
        self.bones.push(Node { name: self.names.claim(&bone.name), ..bone });
        self.world.push(world);
        self.binds.push(None);
        self.bones.len() - 1
    }

    /// A bone that moves as `bone` does and has this inverse bind matrix.
    pub fn bound(&mut self, bone: usize, bind: Mat4) -> Result<usize> {
        let slack = 1e-5 * bind.to_cols_array().into_iter().map(f32::abs).fold(0.0, f32::max);
        self.binds[bone].get_or_insert(bind);
        let mut alike = [bone].into_iter().chain(self.twins.get(&bone).into_iter().flatten().copied());
        if let Some(found) = alike.find(|&one| self.binds[one].is_some_and(|own| own.abs_diff_eq(bind, slack))) {
            return Ok(found);
        }
        limits::JOINTS.check(self.bones.len() as u64 + 1)?;
        let twin = self.add(Node::named(format!("{}.bind", self.bones[bone].name), Some(bone)), self.world[bone]);
        self.binds[twin] = Some(bind);
        self.twins.entry(bone).or_default().push(twin);
        Ok(twin)
    }

    /// The bone for the rigid mesh on a node, and what takes that mesh into the bind pose.
    pub fn carrier(&mut self, node: usize) -> Result<(usize, Mat4)> {
        let (bone, place) = self.holders[node];
        let bind = Some(self.inverse_bind(bone)).filter(|bind| bind.inverse().is_finite()).unwrap_or_default();
        Ok((self.bound(bone, bind)?, bind.inverse() * place))
    }

    pub fn inverse_bind(&self, bone: usize) -> Mat4 {
        self.binds[bone].or(Some(self.world[bone].inverse()).filter(Mat4::is_finite)).unwrap_or_default()
    }
}

/// Joints and moved nodes.
fn driven(scene: &Scene) -> impl Iterator<Item = usize> {
    let channels = scene.clips.iter().flat_map(|clip| &clip.channels);
    let moved = channels.filter(|channel| !matches!(channel.motion, Motion::Weights(_))).map(|channel| channel.node);
    scene.skins.iter().flat_map(|skin| &skin.joints).map(|joint| joint.node).chain(moved)
}

/// The driven nodes, all above them, and the empty ones below them, which games hang things on.
fn bone_nodes(scene: &Scene, order: &[(usize, Option<usize>)]) -> BTreeSet<usize> {
    let mut nodes: HashSet<usize> = driven(scene).collect();
    for &(node, parent) in order {
        if scene.nodes[node].mesh.is_none() && parent.is_some_and(|parent| nodes.contains(&parent)) {
            nodes.insert(node);
        }
    }
    scene.with_ancestors(nodes.into_iter())
}

/// Drops the wrappers that do nothing, such as Blender's armature object. Gives the node that can be the root, if any.
fn sole_root(scene: &Scene, order: &[(usize, Option<usize>)], nodes: &mut BTreeSet<usize>) -> Option<usize> {
    let driven: HashSet<usize> = driven(scene).collect();
    let mut root = None;
    loop {
        let below: Vec<usize> = nodes.iter().copied().filter(|&node| scene.nodes[node].parent == root).collect();
        let [only] = below[..] else { break };
        nodes.retain(|&node| Some(node) != root);
        root = Some(only);
        if driven.contains(&only) || !scene.nodes[only].transform.matrix().abs_diff_eq(Mat4::IDENTITY, 1e-6) {
            break;
        }
    }
    // A rigid mesh outside the tree needs a bone that stands still.
    let mut is_inside = vec![false; scene.nodes.len()];
    for &(node, parent) in order {
        is_inside[node] = Some(node) == root || parent.is_some_and(|parent| is_inside[parent]);
    }
    let is_stray = |(node, is_inside): (&Node, bool)| node.mesh.is_some() && node.skin.is_none() && !is_inside;
    root.filter(|_| !scene.nodes.iter().zip(is_inside).any(is_stray))
}
