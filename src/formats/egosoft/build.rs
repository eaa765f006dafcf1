//! A scene as one XMF mesh.

use std::collections::BTreeSet;

use anyhow::{Result, ensure};
use glam::{Vec2, Vec4};
use half::f16;

use super::files::xmf::{MOST_ELEMENTS, MaterialRange, NAME_BYTES, Xmf};
use crate::binary::vertex::{Element, Storage, Usage};
use crate::binary::{limits, text};
use crate::scene::{Axes, Primitive, Scene, Space, Topology, Vertices};
use crate::toolkit::likeness::{Original, without_copy_number};
use crate::toolkit::{Built, Edits, packing};

pub fn mesh(edits: &Edits, axes: Axes) -> Result<Built> {
    let original = edits.original.as_ref().map(|original| original.parse(Xmf::read)).transpose()?;
    let is_collision = text::fold(text::split_extension(&edits.name).0).ends_with("-collision");
    let has_materials = original.as_ref().map_or(!is_collision, |original| !original.materials.is_empty());
    let layout: Option<Vec<Element>> =
        original.as_ref().map(|one| one.buffers.iter().flat_map(|buffer| buffer.elements.clone()).collect());
    let wants = |usage: Usage| layout.as_ref().map_or(!is_collision, |all| all.iter().any(|one| one.usage == usage));
    let mut scene = rigid(edits, wants(Usage::Normal), wants(Usage::Tangent))?.mapped(axes.backwards());
    let mut parts = std::mem::take(&mut scene.meshes[0].primitives);

    let is_bare = ![Usage::Normal, Usage::Uv, Usage::Color].into_iter().any(wants);
    let before = edits.before.as_ref().map(Original::of);
    for part in &mut parts {
        let worn = before
            .as_ref()
            .and_then(|before| Some((before, *before.wearing(scene.material_name(part.material)).first()?)));
        let adds = worn.is_some_and(|(before, number)| before.scene.material_adds(before.primitives[number].material));
        let adds = adds || scene.material_adds(part.material);
        match layout.as_ref().zip(before.as_ref()) {
            _ if is_bare => {}
            Some((layout, before)) => before.adopt(&mut part.vertices, layout, Space::Srgb, adds, edits),
            None => part.vertices.store_colors(Space::Srgb, adds, edits),
        }
    }
    if is_bare {
        parts = if has_materials { parts.chunks(1).map(welded).collect() } else { vec![welded(&parts)] };
    }
    let mut file =
        original.unwrap_or_else(|| Xmf::declaring((!is_collision).then(|| elements(edits, &parts)).as_deref()));
    file.materials = if has_materials { ranges(edits, &scene, &mut parts)? } else { Vec::new() };

    let (mut indices, mut count) = (Vec::new(), 0);
    for part in &parts {
        indices.extend(part.indices.iter().map(|index| index + count as u32));
        count += part.vertices.positions.len();
    }
    limits::INFLATED_BYTES.check(file.buffers.iter().map(|buffer| u64::from(buffer.item_size) * count as u64).sum())?;
    let bytes = file.write(
        count,
        |buffer, w| {
            parts.iter().map(|part| &part.vertices).try_for_each(|own| {
                packing::pack(w, &buffer.elements, buffer.item_size as usize, own.positions.len(), |element, index| {
                    stored(own, element, index)
                })
            })
        },
        &indices,
    )?;
    Ok(Built::File(bytes))
}

/// The triangles of the scene at rest, as one mesh in glTF's space.
fn rigid(edits: &Edits, normals: bool, tangents: bool) -> Result<Scene> {
    let whole = edits.scene()?;
    if !whole.clips.is_empty() || !whole.skins.is_empty() || whole.meshes.iter().any(|mesh| !mesh.targets.is_empty()) {
        edits.warn("an XMF holds no bones, morphs or clips, so it has the model as it stands at rest");
    }
    let mut scene = whole.frozen()?;
    for mesh in &mut scene.meshes {
        if mesh.primitives.extract_if(.., |primitive| primitive.topology != Topology::Triangles).count() > 0 {
            edits.warn("left out its lines and points, as an XMF holds only triangles");
        }
        mesh.primitives.iter_mut().filter(|_| normals).for_each(Primitive::supply_flat_normals);
        mesh.primitives.iter_mut().filter(|_| tangents).for_each(Primitive::supply_tangents);
    }
    ensure!(scene.meshes.first().is_some_and(|mesh| !mesh.primitives.is_empty()), "it has no triangles");
    Ok(scene)
}

/// Positions alone, each once, so that a collision mesh is closed across the seams of its UVs.
fn welded(parts: &[Primitive]) -> Primitive {
    let corners =
        parts.iter().flat_map(|part| part.indices.iter().map(|&index| part.vertices.positions[index as usize]));
    let (distinct, indices) = Primitive::weld(corners.map(|corner| (corner + 0.0).to_array().map(f32::to_bits)));
    let positions = distinct.into_iter().map(|bits| bits.map(f32::from_bits).into()).collect();
    Primitive::triangles(Vertices { positions, ..Vertices::default() }, indices, parts[0].material)
}

/// The layout of the game's own meshes. UVs are halves there, but not here if that would shift them.
fn elements(edits: &Edits, parts: &[Primitive]) -> Vec<Element> {
    let all = || parts.iter().map(|part| &part.vertices);
    let is_exact = |uv: &Vec2| uv.map(|part| f16::from_f32(part).to_f32()).abs_diff_eq(*uv, 1.0 / 2048.0);
    let uv = |set: u32| {
        let fits = all().filter_map(|own| own.uvs.get(&set)).flatten().all(is_exact);
        Element::new(Usage::Uv, set, if fits { Storage::Half(2) } else { Storage::Float(2) })
    };
    let uv_sets: BTreeSet<u32> = all().flat_map(|own| own.uvs.keys().copied()).chain([0]).collect();
    let color_sets: BTreeSet<u32> = all().flat_map(|own| own.shader_colors.keys().copied()).collect();
    let mut elements = vec![Element::new(Usage::Position, 0, Storage::Float(3))];
    elements.extend([Usage::Normal, Usage::Tangent].map(|usage| Element::new(usage, 0, Storage::Color)));
    elements.extend(
        uv_sets
            .into_iter()
            .map(uv)
            .chain(color_sets.into_iter().map(|set| Element::new(Usage::Color, set, Storage::Color))),
    );
    let count = elements.len();
    elements.retain(|element| element.set < 256);
    elements.truncate(MOST_ELEMENTS);
    if elements.len() < count {
        edits.warn(format!("a vertex has at most {MOST_ELEMENTS} elements; left out its last sets of UVs and colours"));
    }
    elements
}

/// The game's tangents run against U, and the fourth part of a normal marks mirrored UVs.
fn stored(vertices: &Vertices, element: Element, index: usize) -> Vec4 {
    let value = vertices.element(element, index);
    match element.usage {
        Usage::Normal if vertices.tangents.get(index).is_some_and(|tangent| tangent.w < 0.0) => value.with_w(1.0),
        Usage::Tangent => (-value).with_w(-1.0),
        _ => value,
    }
}

/// Brings the parts of each material together, in the order in which they first come.
fn ranges(edits: &Edits, scene: &Scene, parts: &mut [Primitive]) -> Result<Vec<MaterialRange>> {
    let name = |part: &Primitive| {
        let own = scene.material_name(part.material);
        Some(without_copy_number(own)).filter(|plain| plain.contains('.')).unwrap_or(own)
    };
    let mut ranges: Vec<MaterialRange> = Vec::new();
    for name in parts.iter().map(name) {
        if ranges.iter().all(|range| range.name != name) {
            ensure!(name.len() < NAME_BYTES, "the name of the material {name} is over {} bytes long", NAME_BYTES - 1);
            ensure!(ranges.len() < 255, "it has more than the 255 materials that an XMF can hold");
            ranges.push(MaterialRange { first_index: 0, index_count: 0, name: name.to_owned() });
        }
    }
    parts.sort_by_cached_key(|part| ranges.iter().position(|range| range.name == name(part)));
    let mut next = 0;
    for range in &mut ranges {
        range.index_count = parts.iter().filter(|part| name(part) == range.name).map(|part| part.indices.len()).sum();
        (range.first_index, next) = (next, next + range.index_count);
    }
    let is_old =
        |name: &str| edits.before.as_ref().is_some_and(|before| !Original::of(before).wearing(name).is_empty());
    let unknown: Vec<&str> =
        ranges.iter().map(|range| range.name.as_str()).filter(|name| !name.contains('.') && !is_old(name)).collect();
    if !unknown.is_empty() {
        edits.warn(format!(
            "the game finds a material by a name such as collection.material, and not by {}",
            text::some_of(&unknown)
        ));
    }
    Ok(ranges)
}
