//! What decides a scene's sketch, as one number: installs hold the same model under many names.

use std::hash::{BuildHasher, Hash, Hasher};

use bytemuck::{NoUninit, cast_slice};
use foldhash::quality::{FoldHasher, RandomState};

use crate::scene::{AlphaMode, Material, Pose, Primitive, Scene};

/// Scenes that have the same look under one `state` give the same sketch. None for bare bones, and for morphed meshes.
pub fn look(scene: &Scene, pose: &Pose, state: &RandomState) -> Option<u64> {
    let hasher = &mut state.build_hasher();
    if scene.meshes.is_empty() || pose.has_weights() {
        return None;
    }
    add(hasher, &pose.world);
    scene.nodes.iter().for_each(|node| (node.mesh, node.skin).hash(hasher));
    for skin in &scene.skins {
        skin.joints.len().hash(hasher);
        for joint in &skin.joints {
            joint.node.hash(hasher);
            add(hasher, &[joint.inverse_bind]);
        }
    }
    for mesh in &scene.meshes {
        if mesh.targets.iter().any(|target| target.weight != 0.0) {
            return None;
        }
        mesh.primitives.len().hash(hasher);
        mesh.primitives.iter().for_each(|primitive| add_primitive(hasher, primitive));
    }
    scene.materials.iter().for_each(|material| add_material(hasher, material));
    Some(hasher.finish())
}

fn add<T: NoUninit>(hasher: &mut FoldHasher, values: &[T]) {
    cast_slice::<T, u8>(values).hash(hasher);
}

fn add_primitive(hasher: &mut FoldHasher, Primitive { vertices, topology, indices, material, .. }: &Primitive) {
    (topology.corners(), indices, material).hash(hasher);
    add(hasher, &vertices.positions);
    add(hasher, &vertices.normals);
    add(hasher, &vertices.colors);
    add(hasher, vertices.uvs.values().next().map_or(&[], |uvs| &uvs[..]));
    for influences in &vertices.influences {
        influences.len().hash(hasher);
        influences.iter().for_each(|one| (one.joint, one.weight.to_bits()).hash(hasher));
    }
}

fn add_material(hasher: &mut FoldHasher, material: &Material) {
    let Material { color, emissive, base_map, emissive_map, uv_transform, clamp, alpha, double_sided, unlit, .. } =
        material;
    let cutoff = if let AlphaMode::Mask(below) = alpha { *below } else { 0.0 };
    (std::mem::discriminant(alpha), clamp, double_sided, unlit).hash(hasher);
    add(hasher, &[*color, emissive.extend(cutoff)]);
    add(hasher, uv_transform.map(|one| [one.offset.extend(one.rotation), one.scale.extend(0.0)]).as_slice());
    for map in [base_map, emissive_map] {
        map.as_ref().map(|texture| texture.checksum()).hash(hasher);
    }
}
