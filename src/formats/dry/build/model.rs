//! A scene as an MDL that the engine loads, culls and plays.

use anyhow::{Result, ensure};
use glam::Vec3;

use super::slots::{self, Slot};
use super::{buffers, clips, materials};
use crate::binary::text;
use crate::formats::dry::files::mdl::{Bone, Mdl, Morph};
use crate::scene::{Axes, Scene};
use crate::toolkit::{Built, Edits};

/// A bone's volume holds the vertices that it has more of than this.
const OWN_WEIGHT: f32 = 0.33;

pub fn model(edits: &Edits, axes: Axes) -> Result<Built> {
    let original = edits.original.as_ref().map(|original| original.parse(Mdl::read)).transpose()?;
    let mut scene = edits.scene()?.joined()?;
    let was_empty = original.as_ref().is_some_and(|model| model.index_buffers.iter().all(|indices| indices.is_empty()));
    ensure!(was_empty || !scene.meshes.is_empty() || !scene.skins.is_empty(), "it has no faces and no bones");
    slots::supply_directions(&mut scene, original.as_ref());
    let mut scene = scene.mapped(axes.backwards());
    let slots = slots::of(edits, &mut scene, original.as_ref())?;

    let targets = scene.meshes.first().map_or(&[][..], |mesh| &mesh.targets);
    let mut model = Mdl {
        magic: original.as_ref().map_or("UMD2", |original| &original.magic).to_owned(),
        version: original.as_ref().map_or(0, |original| original.version),
        vertex_buffers: Vec::new(),
        index_buffers: Vec::new(),
        geometries: Vec::new(),
        morphs: targets
            .iter()
            .map(|one| Morph { name: one.name.clone(), weight: one.weight, buffers: Vec::new() })
            .collect(),
        bones: bones(&scene, &slots),
        bounds: bounds(
            slots.iter().flat_map(|slot| &slot.parts).flat_map(|part| part.vertices.positions.iter().copied()),
        ),
        centres: slots.iter().map(centre).collect(),
        tail: Vec::new(),
    };
    if model.version < 2 && targets.iter().any(|target| target.weight != 0.0) {
        edits.warn("its morphs start at 0 in the game, whatever their weights are here");
    }
    if let Some(original) = original {
        if original.geometries.iter().any(|geometry| geometry.lods.len() > 1) {
            edits.warn("the original's coarser levels of detail are gone; this mesh is drawn at every distance");
        }
        // Later releases of Atomic end with a name for each geometry.
        let names = if original.tail.is_empty() { 0 } else { slots.len().saturating_sub(original.geometries.len()) };
        model.tail = [original.tail, vec![0; names]].concat();
    }
    let stem = text::split_extension(&edits.name).0;
    let mut files = clips::beside_model(edits, &scene, stem)?;
    files.extend(materials::files(edits, &scene, &slots, stem));
    buffers::fill(&mut model, slots)?;
    Ok(Built::Model(model.write(), files))
}

fn bounds(points: impl Iterator<Item = Vec3>) -> [Vec3; 2] {
    points.map(|point| [point; 2]).reduce(|all, one| [all[0].min(one[0]), all[1].max(one[1])]).unwrap_or_default()
}

fn centre(slot: &Slot) -> Vec3 {
    let corners =
        slot.parts.iter().flat_map(|part| part.indices.iter().map(|&index| part.vertices.positions[index as usize]));
    let (sum, count) =
        corners.fold((glam::DVec3::ZERO, 0.0), |(sum, count), corner| (sum + corner.as_dvec3(), count + 1.0));
    (sum / f64::max(count, 1.0)).as_vec3()
}

/// The engine culls an animated model by its bones' volumes alone.
fn bones(scene: &Scene, slots: &[Slot]) -> Vec<Bone> {
    let joints = scene.skins.first().map_or(&[][..], |skin| &skin.joints);
    let mut held: Vec<Vec<Vec3>> = vec![Vec::new(); joints.len()];
    for vertices in slots.iter().flat_map(|slot| &slot.parts).map(|part| &part.vertices) {
        for (position, influences) in vertices.positions.iter().zip(&vertices.influences) {
            // The heaviest counts in any case, or a vertex of four light weights would be in no volume.
            for (_, one) in influences.iter().enumerate().filter(|(rank, one)| *rank == 0 || one.weight > OWN_WEIGHT) {
                held[one.joint as usize].push(joints[one.joint as usize].inverse_bind.transform_point3(*position));
            }
        }
    }
    let bone = |(number, points): (usize, Vec<Vec3>)| Bone {
        name: scene.nodes[number].name.clone(),
        parent: scene.nodes[number].parent.unwrap_or(number),
        transform: scene.nodes[number].transform,
        offset: joints[number].inverse_bind,
        radius: Some(points.iter().map(|point| point.length()).fold(0.0, f32::max)),
        bounds: Some(volume(points)),
    };
    held.into_iter().enumerate().map(bone).collect()
}

/// The engine throws away a box of no size.
fn volume(points: Vec<Vec3>) -> [Vec3; 2] {
    const LEAST: f32 = 1e-3;
    let [min, max] = bounds(points.iter().copied());
    if points.is_empty() || min.distance(max) >= LEAST { [min, max] } else { [min - LEAST, max + LEAST] }
}
