//! A mesh as the geometries of an MDL. A game gives them materials by number, so an original's order is kept.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use anyhow::Result;

use crate::binary::text::counted;
use crate::binary::vertex::{Element, Storage, Usage};
use crate::formats::dry::files::mdl::{Layout, MASK_BITS, Mdl};
use crate::scene::{Primitive, Scene, Space, Vertices};
use crate::toolkit::Edits;
use crate::toolkit::likeness::Original;

/// What every desktop renderer of the engine can skin in one draw.
const BONES_A_DRAW: usize = 64;
const MOST_WEIGHTS: usize = 4;
const SKINNING: [Element; 2] = [MASK_BITS[8], MASK_BITS[9]];

/// Bones, and the indices that use them by the number of their part.
type Draw = (BTreeSet<u32>, BTreeMap<usize, Vec<u32>>);

#[derive(Clone)]
pub struct Slot {
    /// Of one topology. Their joints are the skeleton's bones.
    pub parts: Vec<Primitive>,
    pub layout: Layout,
    /// The bones that it uses, if the skeleton has too many for one draw.
    pub mapping: Vec<u32>,
    pub shows_colors: bool,
    /// Its material culls front faces.
    pub inside_out: bool,
}

/// Adds the normals and tangents that are lacking and wanted. The scene is still in glTF's space.
pub fn supply_directions(scene: &mut Scene, original: Option<&Mdl>) {
    let wants = |usage| original.is_none_or(|model| model.vertex_buffers.iter().any(|buffer| buffer.layout.has(usage)));
    for primitive in scene.meshes.iter_mut().flat_map(|mesh| &mut mesh.primitives) {
        if wants(Usage::Normal) {
            primitive.supply_flat_normals();
        }
        if wants(Usage::Tangent) {
            primitive.supply_tangents();
        }
    }
}

/// Takes the primitives out of a joined scene.
pub fn of(edits: &Edits, scene: &mut Scene, original: Option<&Mdl>) -> Result<Vec<Slot>> {
    let mut primitives = scene.meshes.first_mut().map(|mesh| std::mem::take(&mut mesh.primitives)).unwrap_or_default();
    keep_four_weights(edits, &mut primitives);
    let mut slots = Vec::new();
    if let Some((model, before)) = original.zip(edits.before.as_ref()) {
        slots = like(edits, scene, primitives, model, &Original::of(before))?;
    } else {
        for mut primitive in primitives {
            let shows_colors = !primitive.vertices.colors.is_empty();
            primitive.vertices.store_colors(Space::Srgb, scene.material_adds(primitive.material), edits);
            let layout = Layout::of(&elements(&primitive.vertices), false)?;
            slots.push(Slot { parts: vec![primitive], shows_colors, ..Slot::empty(layout) });
        }
    }
    // An engine that drew the original can skin as many bones as that needed.
    let needs = original.iter().flat_map(|model| {
        model
            .geometries
            .iter()
            .map(|one| if one.bone_mapping.is_empty() { model.bones.len() } else { one.bone_mapping.len() })
    });
    let most = needs.max().unwrap_or(0).clamp(BONES_A_DRAW, 256);
    if scene.skins.first().is_some_and(|skin| skin.joints.len() > most) {
        let extra: Vec<Slot> = slots.iter_mut().map(|slot| slot.map_bones(most)).collect::<Result<Vec<_>>>()?.concat();
        if !extra.is_empty() {
            let added = counted(extra.len(), "geometry");
            edits.warn(format!(
                "one draw can use {most} bones, so it has {added} more at the end, each with its material"
            ));
        }
        slots.extend(extra);
    }
    Ok(slots)
}

fn keep_four_weights(edits: &Edits, primitives: &mut [Primitive]) {
    let all = primitives.iter_mut().flat_map(|primitive| &mut primitive.vertices.influences);
    let mut count = 0;
    for influences in all.filter(|influences| influences.len() > MOST_WEIGHTS) {
        influences.truncate(MOST_WEIGHTS);
        let total: f32 = influences.iter().map(|one| one.weight).sum();
        influences.iter_mut().for_each(|one| one.weight /= total);
        count += 1;
    }
    if count > 0 {
        edits.warn(format!(
            "a vertex can have 4 weights, and {count} had more; kept the 4 heaviest, scaled to a sum of 1"
        ));
    }
}

/// The types and the order of an old mask, which are the only ones that morphs work on.
fn elements(vertices: &Vertices) -> Vec<Element> {
    let has = |present: bool, bit: usize| present.then_some(MASK_BITS[bit]);
    let colors = vertices
        .shader_colors
        .keys()
        .filter(|&&set| set < 256)
        .map(|&set| Element::new(Usage::Color, set, Storage::UnitBytes));
    let uvs = vertices.uvs.keys().filter(|&&set| set < 256).map(|&set| Element::new(Usage::Uv, set, Storage::Float(2)));
    let start = has(true, 0).into_iter().chain(has(!vertices.normals.is_empty(), 1)).chain(colors).chain(uvs);
    start
        .chain(has(!vertices.tangents.is_empty(), 7))
        .chain(SKINNING.into_iter().filter(|_| !vertices.influences.is_empty()))
        .collect()
}

fn like(
    edits: &Edits,
    scene: &Scene,
    primitives: Vec<Primitive>,
    model: &Mdl,
    original: &Original,
) -> Result<Vec<Slot>> {
    let has_mask = model.magic.ends_with('L');
    let first_lods = model.geometries.iter().filter_map(|geometry| geometry.lods.first());
    let mut slots: Vec<Slot> =
        first_lods.map(|lod| Slot::empty(model.vertex_buffers[lod.vertex_buffer].layout.clone())).collect();
    let count = slots.len();
    for (owner, mut part) in share_out(scene, primitives, original)? {
        let before = owner.map(|owner| &original.primitives[owner]);
        let is_alike = |slot: &Slot| slot.parts.first().is_none_or(|other| other.topology == part.topology);
        let number = owner.filter(|&owner| is_alike(&slots[owner])).unwrap_or(slots.len());
        let adds =
            scene.material_adds(part.material) || before.is_some_and(|one| original.scene.material_adds(one.material));
        let space = before.filter(|one| !one.vertices.colors.is_empty()).map(|one| one.vertices.color_space);
        let shows_colors = !part.vertices.colors.is_empty();
        let space = space.unwrap_or(if model.is_rbfx() { Space::Linear } else { Space::Srgb });
        if number == slots.len() {
            let layout = slots.first().map(|first| Ok(first.layout.clone()));
            slots.push(Slot::empty(layout.unwrap_or_else(|| Layout::of(&elements(&part.vertices), has_mask))?));
        }
        let slot = &mut slots[number];
        let moves = !part.vertices.influences.is_empty() && edits.scene()?.nodes.iter().any(|node| node.skin.is_some());
        if !slot.layout.has(Usage::Joints) && (moves || model.bones.is_empty() && !scene.skins.is_empty()) {
            edits.warn("the original's vertices have no weights; added those to its layout");
            slot.layout = Layout::of(&[&slot.layout.elements[..], &SKINNING].concat(), has_mask)?;
        }
        original.adopt(&mut part.vertices, &slot.layout.elements, space, adds, edits);
        slot.shows_colors |= shows_colors && slot.layout.has(Usage::Color);
        slot.inside_out = before.is_some_and(|one| one.extras["inside_out"] == true);
        if slot.inside_out {
            part.reverse_winding();
        }
        slot.parts.push(part);
    }
    if slots.len() > count {
        edits.warn(format!("it has {} more than the original, at the end", counted(slots.len() - count, "geometry")));
    }
    Ok(slots)
}

/// Each primitive with the original geometry that it stands for, by its material's name or else by its number.
fn share_out(
    scene: &Scene,
    primitives: Vec<Primitive>,
    original: &Original,
) -> Result<Vec<(Option<usize>, Primitive)>> {
    let mut groups: BTreeMap<Vec<usize>, Vec<Primitive>> = BTreeMap::new();
    let mut known = HashMap::new();
    for primitive in primitives {
        let owners = known
            .entry(primitive.material)
            .or_insert_with(|| original.wearing(scene.material_name(primitive.material)));
        groups.entry(owners.clone()).or_default().push(primitive);
    }
    let strangers = groups.remove(&Vec::new()).unwrap_or_default();
    let taken: BTreeSet<usize> = groups.keys().flatten().copied().collect();
    let mut free = (0..original.primitives.len()).filter(|number| !taken.contains(number));
    let mut shared = Vec::new();
    for (owners, primitives) in groups {
        if owners.len() == primitives.len() || owners.len() == 1 {
            shared.extend(owners.into_iter().cycle().map(Some).zip(primitives));
            continue;
        }
        // Blender joins the geometries that have one material.
        for primitive in primitives {
            let mut faces: BTreeMap<usize, Vec<u32>> = BTreeMap::new();
            let all = primitive.indices.chunks_exact(primitive.topology.corners());
            all.zip(original.nearest_owners(&primitive, &owners))
                .for_each(|(face, owner)| faces.entry(owner).or_default().extend(face));
            for (owner, indices) in faces {
                shared.push((Some(owner), cut(&primitive, &indices)?));
            }
        }
    }
    shared.extend(strangers.into_iter().map(|primitive| (free.next(), primitive)));
    Ok(shared)
}

fn cut(whole: &Primitive, indices: &[u32]) -> Result<Primitive> {
    Ok(Primitive { topology: whole.topology, ..Primitive::cut_from(&whole.vertices, indices, whole.material)? })
}

impl Slot {
    fn empty(layout: Layout) -> Self {
        Self { parts: Vec::new(), layout, mapping: Vec::new(), shows_colors: false, inside_out: false }
    }

    /// Gives it a mapping of at most `most` bones, and gives further slots for the faces that do not fit in.
    fn map_bones(&mut self, most: usize) -> Result<Vec<Self>> {
        /// How many of the latest draws a face is tried on, which keeps this linear.
        const OPEN_DRAWS: usize = 8;
        let parts = std::mem::take(&mut self.parts);
        let mut draws: Vec<Draw> = vec![Default::default()];
        for (number, part) in parts.iter().enumerate() {
            for face in part.indices.chunks_exact(part.topology.corners()) {
                let influences = face.iter().flat_map(|&index| &part.vertices.influences[index as usize]);
                let bones: BTreeSet<u32> = influences.map(|one| one.joint).collect();
                let added = |draw: &usize| bones.difference(&draws[*draw].0).count();
                let open = (draws.len().saturating_sub(OPEN_DRAWS)..draws.len())
                    .filter(|draw| draws[*draw].0.len() + added(draw) <= most);
                let draw = open.min_by_key(added).unwrap_or(draws.len());
                draws.resize_with(draws.len().max(draw + 1), Default::default);
                draws[draw].0.extend(bones);
                draws[draw].1.entry(number).or_default().extend(face);
            }
        }
        let slot = |(bones, faces): Draw| {
            let parts = faces.iter().map(|(&number, indices)| cut(&parts[number], indices)).collect::<Result<_>>()?;
            // An empty mapping would mean the whole skeleton.
            let mapping = if bones.is_empty() { vec![0] } else { bones.into_iter().collect() };
            Ok(Self { parts, mapping, ..self.clone() })
        };
        let mut slots = draws.into_iter().map(slot).collect::<Result<Vec<Self>>>()?;
        *self = slots.remove(0);
        Ok(slots)
    }
}
