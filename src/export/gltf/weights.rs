//! The joints and weights of a primitive's vertices, in sets of four.

use gltf_json::buffer::Target;
use gltf_json::mesh::Semantic;

use super::buffer::Element;
use super::tables::Id;
use super::writer::Writer;
use crate::scene::{Influence, Influences};

type Four = [u16; 4];

/// The joints and the weights of each vertex or, after the first set, of the vertices that have any.
#[derive(Default)]
struct Set {
    vertices: Vec<u32>,
    joints: Vec<Four>,
    weights: Vec<Four>,
}

impl Writer<'_> {
    /// Weights have 16 bits, or 8 where those say the same.
    pub(super) fn weight_sets(&mut self, influences: &[Influences]) -> Vec<(Semantic, Id)> {
        let (sets, count) = (sets_of(influences), influences.len());
        let are_bytes = sets.iter().all(|set| set.weights.as_flattened().iter().all(|weight| weight % 257 == 0));
        let mut attributes = Vec::new();
        for (number, Set { vertices, joints, weights }) in (0..).zip(sets) {
            let few = (number > 0).then_some((count, &vertices[..]));
            let joints = match joints.as_flattened().iter().fold(0, |all, joint| all | joint) {
                ..256 => self.fours(bytes(&joints), few, false),
                _ => self.fours(joints, few, false),
            };
            let weights =
                if are_bytes { self.fours(bytes(&weights), few, true) } else { self.fours(weights, few, true) };
            attributes.extend([(Semantic::Joints(number), joints), (Semantic::Weights(number), weights)]);
        }
        attributes
    }

    /// With `few`, the values are for the listed ones of so many vertices.
    fn fours<T: Element>(&mut self, values: Vec<T>, few: Option<(usize, &[u32])>, are_shares: bool) -> Id {
        match few {
            Some((count, vertices)) => {
                let entries: Vec<(u32, T)> = vertices.iter().copied().zip(values).collect();
                self.mostly_zero(count, &entries, Some(Target::ArrayBuffer), are_shares)
            }
            None if are_shares => self.shares(values),
            None => self.dense(values, Target::ArrayBuffer),
        }
    }
}

fn bytes(fours: &[Four]) -> Vec<[u8; 4]> {
    fours.iter().map(|four| four.map(|part| part as u8)).collect()
}

fn sets_of(influences: &[Influences]) -> Vec<Set> {
    let (joints, weights) = (Vec::with_capacity(influences.len()), Vec::with_capacity(influences.len()));
    let mut sets = vec![Set { vertices: Vec::new(), joints, weights }];
    for (vertex, own) in (0..).zip(influences) {
        let further = own.len().div_ceil(4).saturating_sub(1);
        sets.resize_with(sets.len().max(further + 1), Set::default);
        let mut left = u16::MAX;
        for number in (1..=further).rev() {
            sets[number].vertices.push(vertex);
            sets[number].push(&own[4 * number..], &mut left, false);
        }
        sets[0].push(own, &mut left, true);
    }
    sets.retain(|set| !set.joints.is_empty());
    sets
}

impl Set {
    /// The heaviest weight comes first, and takes up what rounding leaves over.
    #[inline]
    fn push(&mut self, influences: &[Influence], left: &mut u16, has_heaviest: bool) {
        let (mut joints, mut weights) = (0, 0);
        for (slot, one) in influences[..influences.len().min(4)].iter().enumerate().rev() {
            let weight =
                if slot == 0 && has_heaviest { *left } else { ((one.weight * 65535.0 + 0.5) as u16).min(*left) };
            *left -= weight;
            weights = weights << 16 | u64::from(weight);
            joints = joints << 16 | u64::from(if weight > 0 { one.joint as u16 } else { 0 });
        }
        self.joints.push(bytemuck::cast(joints));
        self.weights.push(bytemuck::cast(weights));
    }
}
