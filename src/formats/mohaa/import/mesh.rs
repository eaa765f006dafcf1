//! An SKD's surfaces as a skinned mesh in a given bind pose.

use anyhow::Result;
use glam::Vec3;

use super::bind_pose::Meeting;
use super::rig::Rig;
use crate::binary::limits;
use crate::formats::mohaa::files::skd::{Skd, Surface};
use crate::scene::{Delta, Influence, Mesh, MorphTarget, Primitive, Transform, Vertices};

/// A morph channel's full value.
pub const FULL_WEIGHT: f32 = 100.0;

/// The rig's number for each of a mesh's bones.
fn bone_numbers(stored: &Skd, rig: &Rig) -> Vec<usize> {
    stored.bones.iter().map(|bone| rig.bone(&bone.name).unwrap_or(0)).collect()
}

/// Each further weight of a vertex, paired with its first.
pub fn meetings(stored: &Skd, rig: &Rig) -> Vec<Meeting> {
    let bones = bone_numbers(stored, rig);
    let weights = stored
        .surfaces
        .iter()
        .flat_map(|surface| surface.vertices.iter())
        .filter_map(|vertex| vertex.weights.split_first());
    let pairs = weights
        .flat_map(|(first, others)| others.iter().filter(|other| other.weight > 0.0).map(move |other| [first, other]));
    pairs.map(|pair| pair.map(|weight| (bones[weight.bone], weight.offset))).collect()
}

/// One primitive for each surface, still without its material.
pub fn build(name: &str, stored: &Skd, rig: &Rig, bind: &[Transform]) -> Result<Mesh> {
    limits::SCENE_ITEMS.check((stored.surfaces.len() * stored.morph_targets.len()) as u64 * 64)?;
    let bones = bone_numbers(stored, rig);
    let primitive = |surface: &Surface| {
        Primitive::triangles(
            vertices(surface, &bones, bind, stored.morph_targets.len()),
            surface.indices.to_vec(),
            None,
        )
    };
    Ok(Mesh {
        targets: stored.morph_targets.iter().map(MorphTarget::named).collect(),
        ..Mesh::new(name, stored.surfaces.iter().map(primitive).collect())
    })
}

fn vertices(surface: &Surface, bones: &[usize], bind: &[Transform], targets: usize) -> Vertices {
    let mut vertices = Vertices { morphs: vec![Vec::new(); targets], ..Vertices::default() };
    vertices.uvs.insert(0, surface.vertices.iter().map(|vertex| vertex.uv).collect());
    for (number, vertex) in (0..).zip(surface.vertices.iter()) {
        let weights = &vertex.weights;
        vertices.positions.push(weights.iter().map(|one| bind[bones[one.bone]].point(one.offset) * one.weight).sum());
        vertices
            .influences
            .push(weights.iter().map(|one| Influence { joint: bones[one.bone] as u32, weight: one.weight }).collect());
        let (turn, share) =
            weights.first().map(|first| (bind[bones[first.bone]].rotation, first.weight)).unwrap_or_default();
        vertices.normals.push(turn * vertex.normal);
        for &(target, shift) in &vertex.morphs {
            let delta = Delta { vertex: number, position: turn * shift * (share * FULL_WEIGHT), normal: Vec3::ZERO };
            if let Some(deltas) = vertices.morphs.get_mut(target) {
                deltas.push(delta);
            }
        }
    }
    vertices
}
