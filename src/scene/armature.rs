//! Rigid parts on a tree of nodes as one skin, which Blender shows as an armature.

use std::collections::{BTreeSet, HashMap, HashSet};

use anyhow::Result;
use glam::Mat4;

use super::{Joint, Mesh, Motion, Pose, Scene, Skin};
use crate::binary::limits;

impl Scene {
    /// Binds each rigid part of a moving tree to its own node. A scene of one tree need not move.
    /// It must have been repaired, and needs repairing again.
    pub fn skin_rigid_parts(&mut self) -> Result<()> {
        let (roots, world) = (self.roots(), Pose::rest(self).world);
        let channels = self.clips.iter().flat_map(|clip| &clip.channels);
        let moved =
            channels.filter(|channel| !matches!(channel.motion, Motion::Weights(_))).map(|channel| channel.node);
        let joints = self.skins.iter().flat_map(|skin| &skin.joints).map(|joint| joint.node);
        let bones: Vec<usize> = moved.chain(joints).collect();
        let mut trees: HashSet<usize> = bones.iter().map(|&node| roots[node]).collect();
        trees.extend(roots.first().filter(|&first| roots.len() > 1 && roots.iter().all(|root| root == first)));
        let parts: Vec<(usize, usize)> = (0..self.nodes.len())
            .filter(|&node| self.nodes[node].skin.is_none() && trees.contains(&roots[node]))
            .filter_map(|node| Some((node, self.nodes[node].mesh?)))
            .collect();
        if parts.is_empty() {
            return Ok(());
        }

        // Joints that are there already keep their numbers.
        let mut skin = self.skins.first().cloned().unwrap_or_else(Skin::default);
        let mut numbers: HashMap<usize, usize> = skin.joints.iter().map(|joint| joint.node).zip(0..).collect();
        for node in self.with_ancestors(parts.iter().map(|part| part.0).chain(bones)) {
            numbers.entry(node).or_insert_with(|| {
                let inverse_bind = Some(world[node].inverse()).filter(Mat4::is_finite).unwrap_or_default();
                skin.joints.push(Joint { node, inverse_bind });
                skin.joints.len() - 1
            });
        }
        let mut size = limits::SCENE_ITEMS.tally();
        for (node, mesh) in parts {
            size.add(self.meshes[mesh].primitives.iter().map(|primitive| primitive.indices.len()).sum())?;
            let joint = numbers[&node];
            let mesh = bound(self.meshes[mesh].clone(), joint as u32, skin.joints[joint].inverse_bind.inverse());
            (self.nodes[node].mesh, self.nodes[node].skin) = (Some(self.add_mesh(mesh)), Some(0));
        }
        self.skins.splice(..self.skins.len().min(1), [skin]);
        Ok(())
    }

    pub(super) fn with_ancestors(&self, nodes: impl Iterator<Item = usize>) -> BTreeSet<usize> {
        let mut all = BTreeSet::new();
        for mut next in nodes.map(Some) {
            while let Some(node) = next.filter(|&node| all.insert(node)) {
                next = self.nodes[node].parent;
            }
        }
        all
    }
}

/// A mesh at its place in the bind pose, following one joint.
fn bound(mut mesh: Mesh, joint: u32, place: Mat4) -> Mesh {
    for primitive in &mut mesh.primitives {
        primitive.move_by(place);
        primitive.bind_to(joint);
    }
    mesh
}
