//! Where the camera and the lights stand, and the step from primitives to lit faces on the canvas.

use glam::{Mat3, Vec2, Vec3, Vec4};

use super::raster::{Corner, Face};
use crate::scene::{Material, Pose, Primitive, Scene, Topology};

/// The share of the picture that the subject fills.
const FILL: f32 = 0.92;
/// In the camera's space, where +Z points at the viewer.
const KEY_LIGHT: Vec3 = Vec3::new(-0.4, 0.62, 0.675);
/// The width of lines and points, as a share of the picture's.
const STROKE: f32 = 0.005;

/// An orthographic camera.
pub struct View {
    turn: Mat3,
    centre: Vec3,
    zoom: f32,
    size: Vec2,
}

impl View {
    pub fn framing(scene: &Scene, pose: &Pose, size: Vec2) -> Self {
        let (min, max) = bounds(scene, pose, Mat3::IDENTITY);
        let turn = choose_side(scene, pose, max - min);
        let (min, max) = bounds(scene, pose, turn);
        let zoom = (size * FILL / (max - min).truncate().max(Vec2::splat(1e-12))).min_element();
        Self { turn, centre: (min + max) / 2.0, zoom, size }
    }

    /// Pixels right and down, and a depth that grows towards the viewer.
    fn project(&self, point: Vec3) -> Vec3 {
        (self.turn * point - self.centre) * self.zoom * Vec3::new(1.0, -1.0, 1.0) + (self.size / 2.0).extend(0.0)
    }

    pub fn faces(&self, primitive: &Primitive, material: &Material) -> Vec<Face> {
        let vertices = &primitive.vertices;
        let uvs = vertices.uvs.values().next();
        let corner = |index: u32| {
            let uv = uvs.map_or(Vec2::ZERO, |uvs| uvs[index as usize]);
            Corner {
                at: self.project(vertices.positions[index as usize]),
                uv: material.uv_transform.map_or(uv, |transform| transform.apply(uv)),
                tint: material.color * vertices.colors.get(index as usize).copied().unwrap_or(Vec4::ONE),
            }
        };
        if primitive.topology != Topology::Triangles {
            let ends = primitive.indices.chunks_exact(primitive.topology.corners());
            return ends.flat_map(|ends| self.stroke(corner(ends[0]), corner(ends[ends.len() - 1]))).collect();
        }
        let triangle = |&indices: &[u32; 3]| {
            let mut corners = indices.map(corner);
            let [a, b, c] = corners.map(|corner| corner.at * Vec3::new(1.0, -1.0, 1.0));
            let facing =
                (b - a).cross(c - a).try_normalize().filter(|facing| facing.z > 0.0 || material.double_sided)?;
            for (corner, index) in corners.iter_mut().zip(indices).filter(|_| !material.unlit) {
                let normal = vertices.normals.get(index as usize).map_or(facing, |normal| self.turn * *normal)
                    * facing.z.signum();
                corner.tint *= Vec3::splat(brightness(normal)).extend(1.0);
            }
            Some(Face(corners))
        };
        primitive.indices.as_chunks::<3>().0.iter().filter_map(triangle).collect()
    }

    /// A line from each node to its parent, for a scene that has nothing else to show.
    pub fn bones(&self, scene: &Scene, pose: &Pose) -> Vec<Face> {
        let corner = |node: usize| Corner {
            at: self.project(pose.world[node].w_axis.truncate()),
            uv: Vec2::ZERO,
            tint: Vec4::new(1.0, 0.6, 0.13, 1.0),
        };
        scene
            .nodes
            .iter()
            .enumerate()
            .flat_map(|(index, node)| self.stroke(corner(index), corner(node.parent.unwrap_or(index))))
            .collect()
    }

    fn stroke(&self, from: Corner, to: Corner) -> [Face; 2] {
        let along =
            (to.at - from.at).truncate().normalize_or(Vec2::X) * (self.size.min_element() * STROKE / 2.0).max(1.0);
        let shifted = |corner: Corner, by: Vec2| Corner { at: corner.at + by.extend(0.0), ..corner };
        let side = along.perp();
        let [a, b, c, d] = [
            shifted(from, side - along),
            shifted(from, -side - along),
            shifted(to, along - side),
            shifted(to, along + side),
        ];
        [Face([a, b, c]), Face([a, c, d])]
    }
}

fn brightness(normal: Vec3) -> f32 {
    0.18 + 0.7 * normal.dot(KEY_LIGHT).max(0.0) + 0.16 * normal.z.max(0.0)
}

type Bounds = (Vec3, Vec3);

fn around(points: impl Iterator<Item = Vec3>) -> Bounds {
    points
        .filter(|point| point.is_finite())
        .fold((Vec3::INFINITY, Vec3::NEG_INFINITY), |(min, max), point| (min.min(point), max.max(point)))
}

/// What to frame. A level's stray objects and its sky would leave the level itself a speck, so they may be cut off.
fn bounds(scene: &Scene, pose: &Pose, turn: Mat3) -> Bounds {
    const FEWEST_PIECES: usize = 32;
    if scene.meshes.is_empty() {
        return around(pose.world.iter().map(|world| turn * world.w_axis.truncate()));
    }
    let mut pieces: Vec<Bounds> = pose
        .primitives(scene)
        .map(|primitive| around(primitive.vertices.positions.iter().map(|point| turn * *point)))
        .collect();
    let median = Vec3::from([0, 1, 2].map(|axis| {
        let mut middles: Vec<f32> = pieces.iter().map(|(min, max)| (min[axis] + max[axis]) / 2.0).collect();
        middles.sort_by(f32::total_cmp);
        middles.get(middles.len() / 2).copied().unwrap_or(0.0)
    }));
    let reach = |(min, max): &Bounds| (*min - median).abs().max((*max - median).abs()).length();
    pieces.sort_by(|a, b| reach(a).total_cmp(&reach(b)));
    let [most, all] = [pieces.len() * 9 / 10, pieces.len()]
        .map(|count| around(pieces[..count].iter().flat_map(|&(min, max)| [min, max])));
    if pieces.len() >= FEWEST_PIECES && most.0.distance(most.1) * 3.0 < all.0.distance(all.1) { most } else { all }
}

/// The three-quarter view from the front, or from higher up for flat things, unless another side shows far more.
fn choose_side(scene: &Scene, pose: &Pose, extent: Vec3) -> Mat3 {
    let pitch: f32 = if extent.y < 0.3 * extent.x.min(extent.z) { 50.0 } else { 18.0 };
    let sides = [(30.0f32, pitch), (210.0, pitch), (-60.0, pitch), (120.0, pitch), (30.0, -50.0)];
    let turns =
        sides.map(|(yaw, pitch)| Mat3::from_rotation_x(pitch.to_radians()) * Mat3::from_rotation_y(-yaw.to_radians()));
    let mut shown = [0.0f64; 5];
    for primitive in pose.primitives(scene).filter(|primitive| primitive.topology == Topology::Triangles) {
        let both = primitive
            .material
            .and_then(|index| scene.materials.get(index))
            .is_some_and(|material| material.double_sided);
        for triangle in primitive.indices.as_chunks::<3>().0 {
            let [a, b, c] = triangle.map(|index| primitive.vertices.positions[index as usize].as_dvec3());
            for (area, turn) in shown.iter_mut().zip(&turns) {
                let towards = (b - a).cross(c - a).dot(turn.row(2).as_dvec3());
                *area += if both { towards.abs() } else { towards.max(0.0) };
            }
        }
    }
    let most = shown.iter().copied().fold(0.0, f64::max);
    turns[shown.iter().position(|area| area * 3.0 >= most).unwrap_or(0)]
}
