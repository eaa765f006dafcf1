//! A glTF mesh, with every kind of primitive as a plain list.

use anyhow::{Result, bail, ensure};
use glam::{Vec3, Vec4};
use gltf::json::mesh::{self as stored, Mode, Semantic};
use gltf::json::validation::Checked::Valid;
use gltf::json::{Accessor, Index};
use serde_json::Value;

use crate::binary::pick;
use crate::formats::standard::files::gltf::Gltf;
use crate::scene::{
    Delta, Extras, Influence, Influences, Mesh, MorphTarget, Primitive, Topology, Vertices, fan_as_list, strip_as_list,
};
use crate::toolkit::Job;

pub fn extras(stored: &gltf::json::Extras) -> Extras {
    stored.as_ref().and_then(|raw| serde_json::from_str(raw.get()).ok()).filter(Value::is_object).unwrap_or_default()
}

/// `material` gives the scene's number for a material, and the UV set that its maps lie on.
pub fn mesh(
    job: &Job,
    file: &Gltf,
    number: usize,
    weights: Option<&[f32]>,
    mut material: impl FnMut(usize) -> Result<(usize, u32)>,
) -> Result<Mesh> {
    let stored = pick(&file.root.meshes, number, "mesh")?;
    let mut mesh = Mesh::new(stored.name.clone().unwrap_or_default(), Vec::new());
    let (notes, weights) = (extras(&stored.extras), weights.or(stored.weights.as_deref()).unwrap_or_default());
    let count = stored.primitives.iter().filter_map(|one| Some(one.targets.as_ref()?.len())).max().unwrap_or(0);
    file.spend(count * stored.primitives.len())?;
    let unnamed = if number == 0 { "Morph".to_owned() } else { format!("Mesh{number}.Morph") };
    let target = |target: usize| MorphTarget {
        name: notes["targetNames"][target].as_str().map_or_else(|| format!("{unnamed}{target}"), str::to_owned),
        weight: weights.get(target).copied().unwrap_or(0.0),
    };
    mesh.targets = (0..count).map(target).collect();

    // Primitives often share their vertices, and differ in their indices alone.
    let mut last: Option<(&stored::Primitive, Vertices)> = None;
    for one in &stored.primitives {
        if !one.attributes.contains_key(&Valid(Semantic::Positions)) {
            job.warn("left out a primitive without positions");
            continue;
        }
        let shared = match last.take() {
            Some((other, shared)) if other.attributes == one.attributes && targets(other).eq(targets(one)) => shared,
            _ => vertices(file, one)?,
        };
        let mut primitive = primitive(file, one, &shared)?;
        if let Some((number, uv_set)) = one.material.map(|index| material(index.value())).transpose()? {
            primitive.material = Some(number);
            let uvs = &mut primitive.vertices.uvs;
            if let Some(first) = uvs.remove(&uv_set).and_then(|own| uvs.insert(0, own)) {
                uvs.insert(uv_set, first);
            }
        }
        mesh.primitives.push(primitive);
        last = Some((one, shared));
    }
    Ok(mesh)
}

fn targets(stored: &stored::Primitive) -> impl Iterator<Item = [Option<Index<Accessor>>; 2]> {
    stored.targets.iter().flatten().map(|target| [target.positions, target.normals])
}

fn primitive(file: &Gltf, stored: &stored::Primitive, shared: &Vertices) -> Result<Primitive> {
    let count = shared.positions.len();
    let indices = stored.indices.map_or_else(|| Ok((0..count as u32).collect()), |index| file.integers(index))?;
    let steps = || indices.windows(2).flatten().copied();
    let (topology, indices) = match stored.mode {
        Valid(Mode::Triangles) => (Topology::Triangles, indices),
        Valid(Mode::Lines) => (Topology::Lines, indices),
        Valid(Mode::Points) => (Topology::Points, indices),
        Valid(Mode::TriangleStrip) => (Topology::Triangles, strip_as_list(&indices)),
        Valid(Mode::TriangleFan) => (Topology::Triangles, fan_as_list(&indices)),
        Valid(Mode::LineStrip) => (Topology::Lines, steps().collect()),
        Valid(Mode::LineLoop) => {
            (Topology::Lines, steps().chain(indices.last().into_iter().chain(indices.first()).copied()).collect())
        }
        _ => bail!("a primitive has an unknown mode"),
    };
    let (deltas, sets) = (
        shared.morphs.iter().map(Vec::len).sum::<usize>(),
        shared.uvs.len() + shared.shader_colors.len() + shared.stray_colors.len(),
    );
    file.spend(indices.len() + indices.len().min(count) * sets / 4 + (count + deltas) / 16)?;
    Ok(Primitive { topology, ..Primitive::cut_from(shared, &indices, None)? })
}

fn vertices(file: &Gltf, stored: &stored::Primitive) -> Result<Vertices> {
    let of = |semantic: Semantic| stored.attributes.get(&Valid(semantic)).copied();
    let positions = of(Semantic::Positions).map(|index| file.floats::<3>(index)).transpose()?.unwrap_or_default();
    let column = Column { file, count: positions.len() };
    let mut vertices = Vertices { positions: positions.into_iter().map(Vec3::from).collect(), ..Vertices::default() };
    for (semantic, &index) in &stored.attributes {
        match semantic {
            Valid(Semantic::Normals) => vertices.normals = column.read::<3, _>(index)?,
            Valid(Semantic::Tangents) => vertices.tangents = column.read::<4, _>(index)?,
            Valid(Semantic::Colors(0)) => vertices.colors = column.read::<4, _>(index)?,
            Valid(Semantic::Colors(_)) => vertices.stray_colors.push(column.read::<4, _>(index)?),
            Valid(Semantic::TexCoords(set)) => _ = vertices.uvs.insert(*set, column.read::<2, _>(index)?),
            Valid(Semantic::Extras(name)) => {
                if let Some(set) = name.strip_prefix("SHADER_COLOR_").and_then(|set| set.parse().ok()) {
                    vertices.shader_colors.insert(set, column.read::<4, _>(index)?);
                }
            }
            Valid(Semantic::Joints(set)) => {
                let Some(weights) = of(Semantic::Weights(*set)) else { bail!("it has JOINTS_{set} without weights") };
                let fours = column.read::<4, Vec4>(index)?.into_iter().zip(column.read::<4, Vec4>(weights)?);
                vertices.influences.resize(column.count, Influences::new());
                for (influences, (joints, weights)) in vertices.influences.iter_mut().zip(fours) {
                    let four = (0..4).map(|slot| Influence { joint: joints[slot] as u32, weight: weights[slot] });
                    influences.extend(four.filter(|one| one.weight > 0.0));
                }
            }
            _ => {}
        }
    }
    // Blender puts white in front of colour sets that no material shows.
    if !vertices.stray_colors.is_empty() && vertices.colors.iter().all(|color| *color == Vec4::ONE) {
        vertices.colors.clear();
    }
    if !vertices.shader_colors.is_empty() {
        vertices.stray_colors.clear();
    }
    for target in targets(stored) {
        let [shifts, turns] = target.map(|index| index.map_or(Ok(Vec::new()), |index| column.read::<3, Vec3>(index)));
        let (shifts, turns) = (shifts?, turns?);
        let at = |changes: &[Vec3], vertex: usize| changes.get(vertex).copied().unwrap_or_default();
        let delta = |vertex| Delta { vertex: vertex as u32, position: at(&shifts, vertex), normal: at(&turns, vertex) };
        let deltas = (0..shifts.len().max(turns.len())).map(delta);
        vertices
            .morphs
            .push(deltas.filter(|delta| (delta.position, delta.normal) != (Vec3::ZERO, Vec3::ZERO)).collect());
    }
    Ok(vertices)
}

/// Reads accessors that have one element for each vertex.
struct Column<'a> {
    file: &'a Gltf,
    count: usize,
}

impl Column<'_> {
    fn read<const N: usize, T: From<[f32; N]>>(&self, index: Index<Accessor>) -> Result<Vec<T>> {
        let values = self.file.floats::<N>(index)?;
        ensure!(
            values.len() == self.count,
            "accessor {index} has {} elements for {} vertices",
            values.len(),
            self.count
        );
        Ok(values.into_iter().map(T::from).collect())
    }
}
