//! A GLB as the `gltf` crate reads it and the glTF specification evaluates it.

use std::collections::HashMap;

use glam::{Mat4, Quat, Vec3, Vec4};
use gltf::animation::util::ReadOutputs;
use serde_json::Value;

pub struct Glb {
    file: gltf::Gltf,
    pub json: Value,
    pub stderr: String,
}

pub struct Posed {
    nodes: Vec<(String, Vec3)>,
    pub triangles: Vec<[Vec3; 3]>,
}

#[track_caller]
pub fn near(found: impl Into<Vec3>, expected: [f32; 3]) {
    let found = found.into();
    assert!(found.abs_diff_eq(expected.into(), 2e-3), "{found} is not {expected:?}");
}

impl Glb {
    pub fn read(bytes: &[u8], stderr: String) -> Self {
        Self {
            file: gltf::Gltf::from_slice(bytes).unwrap(),
            json: serde_json::from_slice(&gltf::Glb::from_slice(bytes).unwrap().json).unwrap(),
            stderr,
        }
    }

    /// The names in one of the document's lists.
    pub fn names(&self, list: &str) -> Vec<&str> {
        self.json[list].as_array().into_iter().flatten().map(|item| item["name"].as_str().unwrap_or_default()).collect()
    }

    /// The elements of an accessor of floats, or of normalised whole numbers.
    pub fn floats<const N: usize>(&self, accessor: &Value) -> Vec<[f32; N]>
    where
        [f32; N]: gltf::accessor::Item,
    {
        let accessor = self.file.accessors().nth(accessor.as_u64().unwrap() as usize).unwrap();
        if accessor.normalized() {
            let (view, size) = (accessor.view().unwrap(), accessor.data_type().size());
            let bytes = &self.file.blob.as_ref().unwrap()[view.offset()..][..view.length()];
            let share = |one: &[u8]| {
                if size == 1 {
                    f32::from(one[0]) / 255.0
                } else {
                    f32::from(u16::from_le_bytes([one[0], one[1]])) / 65535.0
                }
            };
            return bytes.chunks(size).map(share).collect::<Vec<_>>().as_chunks().0.to_vec();
        }
        gltf::accessor::Iter::new(accessor, |_| self.file.blob.as_deref()).unwrap().collect()
    }

    /// The attributes of the first primitive.
    pub fn attributes(&self) -> &Value {
        &self.json["meshes"][0]["primitives"][0]["attributes"]
    }

    pub fn material(&self) -> &Value {
        &self.json["materials"][0]
    }

    pub fn image(&self, texture: &Value) -> &[u8] {
        let texture =
            self.file.textures().nth(texture["index"].as_u64().expect("there is no such texture") as usize).unwrap();
        let gltf::image::Source::View { view, .. } = texture.source().source() else {
            panic!("the image is not embedded")
        };
        &self.file.blob.as_ref().unwrap()[view.offset()..][..view.length()]
    }

    /// The top left pixel of the first material's base texture.
    pub fn color(&self) -> [u8; 4] {
        crate::support::pixels(self.image(&self.material()["pbrMetallicRoughness"]["baseColorTexture"]))[0]
    }

    pub fn rest(&self) -> Posed {
        self.evaluate(None, 0.0, None)
    }

    pub fn pose(&self, clip: &str, time: f32) -> Posed {
        self.evaluate(
            Some(self.file.animations().find(|one| one.name() == Some(clip)).expect("there is no such clip")),
            time,
            None,
        )
    }

    /// With one morph target of every mesh fully on.
    pub fn morphed(&self, target: usize) -> Posed {
        self.evaluate(None, 0.0, Some(target))
    }

    fn evaluate(&self, clip: Option<gltf::Animation>, time: f32, morph: Option<usize>) -> Posed {
        let blob = |_: gltf::Buffer| self.file.blob.as_deref();
        let mut locals: Vec<_> = self.file.nodes().map(|node| node.transform().decomposed()).collect();
        let mut weights: HashMap<usize, Vec<f32>> = HashMap::new();
        for channel in clip.iter().flat_map(|clip| clip.channels()) {
            let (reader, node) = (channel.reader(blob), channel.target().node().index());
            let times: Vec<f32> = reader.read_inputs().unwrap().collect();
            assert!(times.is_sorted_by(|a, b| a < b), "times do not rise: {times:?}");
            let from = times.iter().rposition(|&key| key <= time).unwrap_or(0);
            let to = (from + 1).min(times.len() - 1);
            let share = if to == from { 0.0 } else { ((time - times[from]) / (times[to] - times[from])).max(0.0) };
            let between = |values: Vec<[f32; 3]>| Vec3::from(values[from]).lerp(values[to].into(), share).into();
            match reader.read_outputs().unwrap() {
                ReadOutputs::Translations(values) => locals[node].0 = between(values.collect()),
                ReadOutputs::Scales(values) => locals[node].2 = between(values.collect()),
                ReadOutputs::Rotations(values) => {
                    let values: Vec<Quat> = values.into_f32().map(Quat::from_array).collect();
                    assert!(
                        values.iter().all(|one| one.is_normalized())
                            && values.windows(2).all(|pair| pair[0].dot(pair[1]) >= 0.0)
                    );
                    locals[node].1 = values[from].slerp(values[to], share).to_array();
                }
                ReadOutputs::MorphTargetWeights(values) => {
                    let values: Vec<f32> = values.into_f32().collect();
                    let rows: Vec<&[f32]> = values.chunks(values.len() / times.len()).collect();
                    weights.insert(node, rows[from].iter().zip(rows[to]).map(|(a, b)| a + (b - a) * share).collect());
                }
            }
        }
        let mut world = vec![Mat4::NAN; locals.len()];
        let mut waiting: Vec<_> =
            self.file.default_scene().unwrap().nodes().map(|node| (node, Mat4::IDENTITY)).collect();
        while let Some((node, parent)) = waiting.pop() {
            let (translation, rotation, scale) = locals[node.index()];
            world[node.index()] = parent
                * Mat4::from_scale_rotation_translation(scale.into(), Quat::from_array(rotation), translation.into());
            waiting.extend(node.children().map(|child| (child, world[node.index()])));
        }
        let mut triangles = Vec::new();
        for node in self.file.nodes() {
            let weight = |target: usize| {
                weights.get(&node.index()).map_or(f32::from(morph == Some(target)), |weights| weights[target])
            };
            for primitive in node
                .mesh()
                .iter()
                .flat_map(|mesh| mesh.primitives())
                .filter(|one| one.mode() == gltf::mesh::Mode::Triangles)
            {
                triangles.extend(self.place(&node, &primitive, &world, &weight));
            }
        }
        Posed {
            nodes: self
                .file
                .nodes()
                .map(|node| (node.name().unwrap_or_default().into(), world[node.index()].w_axis.truncate()))
                .collect(),
            triangles,
        }
    }

    fn place(
        &self,
        node: &gltf::Node,
        primitive: &gltf::Primitive,
        world: &[Mat4],
        weight: &dyn Fn(usize) -> f32,
    ) -> Vec<[Vec3; 3]> {
        let blob = |_: gltf::Buffer| self.file.blob.as_deref();
        let reader = primitive.reader(blob);
        let mut points: Vec<Vec3> = reader.read_positions().unwrap().map(Vec3::from).collect();
        for (target, (shifts, ..)) in reader.read_morph_targets().enumerate() {
            points
                .iter_mut()
                .zip(shifts.unwrap())
                .for_each(|(point, shift)| *point += Vec3::from(shift) * weight(target));
        }
        let mut matrices = vec![if node.skin().is_some() { Mat4::ZERO } else { world[node.index()] }; points.len()];
        if let Some(skin) = node.skin() {
            let binds = skin.reader(blob).read_inverse_bind_matrices().unwrap();
            let joints: Vec<Mat4> = skin
                .joints()
                .zip(binds)
                .map(|(joint, bind)| world[joint.index()] * Mat4::from_cols_array_2d(&bind))
                .collect();
            for (numbers, shares) in (0..).map_while(|set| reader.read_joints(set).zip(reader.read_weights(set))) {
                for ((matrix, numbers), shares) in matrices.iter_mut().zip(numbers.into_u16()).zip(shares.into_f32()) {
                    *matrix += (0..4).map(|slot| joints[usize::from(numbers[slot])] * shares[slot]).sum::<Mat4>();
                }
            }
        }
        let placed = |index: u32| {
            let point: Vec4 = matrices[index as usize] * points[index as usize].extend(1.0);
            assert!(
                point.is_finite() && (point.w - 1.0).abs() < 1e-5,
                "the weights of a vertex do not sum to 1, or it is not finite: {point}"
            );
            point.truncate()
        };
        let mirrored = node.skin().is_none() && world[node.index()].determinant() < 0.0;
        let indices: Vec<u32> = reader.read_indices().unwrap().into_u32().collect();
        indices
            .as_chunks::<3>()
            .0
            .iter()
            .map(|&[a, b, c]| if mirrored { [a, c, b] } else { [a, b, c] }.map(placed))
            .collect()
    }
}

impl Posed {
    #[track_caller]
    pub fn node(&self, name: &str) -> Vec3 {
        self.nodes.iter().find(|node| node.0 == name).unwrap_or_else(|| panic!("no node {name} in {:?}", self.nodes)).1
    }

    /// The way that the front of the first triangle faces.
    pub fn facing(&self) -> Vec3 {
        let [a, b, c] = self.triangles[0];
        (b - a).cross(c - a).normalize()
    }

    #[track_caller]
    pub fn spans(&self, min: [f32; 3], max: [f32; 3]) -> &Self {
        let points = || self.triangles.as_flattened().iter().copied();
        near(points().reduce(Vec3::min).unwrap(), min);
        near(points().reduce(Vec3::max).unwrap(), max);
        self
    }

    #[track_caller]
    pub fn has_corner(&self, corner: [f32; 3]) {
        assert!(
            self.triangles.as_flattened().iter().any(|point| point.abs_diff_eq(corner.into(), 2e-3)),
            "{corner:?} is not in {:?}",
            self.triangles
        );
    }
}
