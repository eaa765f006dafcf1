//! A whole scene as one mesh on at most one skeleton, which is what a game's model file holds.

use std::collections::HashMap;
use std::collections::hash_map::Entry::Vacant;

use anyhow::Result;

use super::skeleton::Skeleton;
use super::{Clip, Mesh, Motion, Placed, Pose, Primitive, Scene};
use crate::binary::limits::{self, Tally};

impl Scene {
    /// The bones are its first nodes, and the joints of its skin in the same order. The last node has the mesh.
    /// This scene must have been repaired; the new one is.
    pub fn joined(&self) -> Result<Self> {
        let (mut skeleton, world) = (Skeleton::of(self)?, Pose::rest(self).world);
        let (mut mesh, targets) = self.joined_targets();
        let mut bones_of_skins = HashMap::new();
        for skin in self.nodes.iter().filter_map(|node| node.skin).chain(0..self.skins.len().min(1)) {
            if let Vacant(slot) = bones_of_skins.entry(skin) {
                let bones = self.skins[skin].joints.iter();
                let bones = bones.map(|joint| skeleton.bound(skeleton.numbers[&joint.node], joint.inverse_bind));
                slot.insert(bones.collect::<Result<Vec<usize>>>()?);
            }
        }
        let mut size = limits::JOINED_ITEMS.tally();
        for (index, node, own) in self.drawn() {
            for primitive in &own.primitives {
                count(&mut size, primitive, mesh.targets.len())?;
                let mut primitive = primitive.clone();
                if let Some(bones) = node.skin.map(|skin| &bones_of_skins[&skin]) {
                    for influence in primitive.vertices.influences.iter_mut().flatten() {
                        influence.joint = bones.get(influence.joint as usize).map_or(0, |&bone| bone as u32);
                    }
                } else if skeleton.bones.is_empty() {
                    primitive.move_by(world[index]);
                } else {
                    let (bone, place) = skeleton.carrier(index)?;
                    primitive.move_by(place);
                    primitive.bind_to(bone as u32);
                }
                let morphs = std::mem::replace(&mut primitive.vertices.morphs, vec![Vec::new(); mesh.targets.len()]);
                for (target, deltas) in own.targets.iter().zip(morphs) {
                    primitive.vertices.morphs[targets[target.name.as_str()]] = deltas;
                }
                mesh.primitives.push(primitive);
            }
        }
        let mut joined = Self { nodes: skeleton.bones.clone(), ..self.bare() };
        let skin = joined.add_skin((0..skeleton.bones.len()).map(|bone| skeleton.inverse_bind(bone)));
        let holder = joined.place(mesh, None, skin);
        joined.clips = self.clips.iter().map(|clip| self.joined_clip(clip, &skeleton, &targets, holder)).collect();
        joined.repair().map(|_| joined)
    }

    /// As [`Self::joined`], for a file that knows no motion: all stands as it does at rest.
    pub fn frozen(&self) -> Result<Self> {
        let (pose, mut mesh) = (Pose::rest(self), Mesh::new(&self.name, Vec::new()));
        let mut size = limits::JOINED_ITEMS.tally();
        for Placed { primitive, positions, normals, matrix } in pose.placed(self) {
            count(&mut size, primitive, 0)?;
            let mut primitive = primitive.clone();
            if primitive.vertices.positions != *positions {
                primitive.vertices.tangents.clear();
            }
            (primitive.vertices.positions, primitive.vertices.normals) = (positions.into(), normals.into());
            primitive.move_by(matrix);
            mesh.primitives.push(primitive);
        }
        let mut frozen = self.bare();
        frozen.place(mesh, None, None);
        frozen.repair().map(|_| frozen)
    }

    fn bare(&self) -> Self {
        let materials = self.materials.clone();
        Self { materials, has_true_normals: true, has_whole_clips: true, ..Self::named(&self.name) }
    }

    /// A mesh with one morph target for each name, and their numbers.
    fn joined_targets(&self) -> (Mesh, HashMap<&str, usize>) {
        let (mut mesh, mut numbers) = (Mesh::new(&self.name, Vec::new()), HashMap::new());
        for target in self.meshes.iter().flat_map(|mesh| &mesh.targets) {
            numbers.entry(target.name.as_str()).or_insert_with(|| {
                mesh.targets.push(target.clone());
                mesh.targets.len() - 1
            });
        }
        (mesh, numbers)
    }

    fn joined_clip(&self, clip: &Clip, skeleton: &Skeleton, targets: &HashMap<&str, usize>, holder: usize) -> Clip {
        let mut joined = Clip { extras: clip.extras.clone(), ..Clip::named(&clip.name) };
        let mut weights = Vec::new();
        for channel in &clip.channels {
            match (&channel.motion, self.nodes[channel.node].mesh) {
                (Motion::Weights(tracks), Some(mesh)) => {
                    let number = |target: usize| targets[self.meshes[mesh].targets[target].name.as_str()];
                    weights.extend(tracks.iter().map(|(target, track)| (number(*target), track.clone())));
                }
                (Motion::Weights(_), None) => {}
                (motion, _) => joined.add(skeleton.numbers[&channel.node], motion.clone()),
            }
        }
        joined.add(holder, Motion::Weights(weights));
        joined
    }
}

fn count(size: &mut Tally, primitive: &Primitive, targets: usize) -> Result<()> {
    /// What a primitive costs by itself, in vertices.
    const UPKEEP: usize = 16;
    let deltas: usize = primitive.vertices.morphs.iter().map(Vec::len).sum();
    size.add(primitive.vertices.positions.len() + primitive.indices.len() + deltas + targets + UPKEEP)
}
