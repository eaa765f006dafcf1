//! From where a scene is looked at, and how much of it.

use glam::{Mat3, Mat4, Vec3, Vec3A};
use serde::Serialize;

use crate::scene::{Placed, Pose, Scene, Topology};

/// The choice of a side goes by a sample of each piece's vertices and faces.
const SAMPLE: usize = 256;
/// Of fewer pieces, none is cut off.
const FEWEST_PIECES: usize = 32;

#[derive(Clone, Serialize)]
pub struct Framing {
    /// Radians.
    yaw: f32,
    pitch: f32,
    /// Along the camera's axes.
    pub(super) min: Vec3,
    pub(super) max: Vec3,
    /// Nothing lies outside.
    #[serde(skip)]
    pub(super) is_whole: bool,
}

type Bounds = (Vec3A, Vec3A);

fn turn(yaw: f32, pitch: f32) -> Mat3 {
    Mat3::from_rotation_x(pitch) * Mat3::from_rotation_y(-yaw)
}

impl Framing {
    pub(super) fn of(scene: &Scene, pose: &Pose, pieces: &[Placed]) -> Self {
        let (min, max) = bounds(pose, pieces, Mat3::IDENTITY, SAMPLE);
        let (yaw, pitch) = choose_side(scene, pieces, (max - min).into());
        let (min, max) = bounds(pose, pieces, turn(yaw, pitch), usize::MAX);
        let [min, max] = [min, max].map(|corner| if corner.is_finite() { corner.into() } else { Vec3::ZERO });
        Self { yaw, pitch, min, max, is_whole: (1..FEWEST_PIECES).contains(&pieces.len()) }
    }

    pub(super) fn turn(&self) -> Mat3 {
        turn(self.yaw, self.pitch)
    }
}

fn around(points: impl Iterator<Item = Vec3A>) -> Bounds {
    points.fold((Vec3A::INFINITY, Vec3A::NEG_INFINITY), |(min, max), point| (point.min(min), point.max(max)))
}

/// What to frame. A level's stray objects and its sky would leave the level itself a speck, so they may be cut off.
fn bounds(pose: &Pose, pieces: &[Placed], turn: Mat3, sample: usize) -> Bounds {
    if pieces.is_empty() {
        return around(pose.world.iter().map(|world| (turn * world.w_axis.truncate()).into()));
    }
    let of_piece = |piece: &Placed| {
        let (matrix, points) = (Mat4::from_mat3(turn) * piece.matrix, piece.positions.iter());
        around(points.step_by(piece.positions.len() / sample + 1).map(|&point| matrix.transform_point3a(point.into())))
    };
    let mut pieces: Vec<Bounds> = pieces.iter().map(of_piece).filter(|(min, max)| (max - min).is_finite()).collect();
    let all = around(pieces.iter().flat_map(|&(min, max)| [min, max]));
    if pieces.len() < FEWEST_PIECES {
        return all;
    }
    let median = Vec3A::from([0, 1, 2].map(|axis| {
        let mut middles: Vec<f32> = pieces.iter().map(|(min, max)| (min[axis] + max[axis]) / 2.0).collect();
        *middles.select_nth_unstable_by(pieces.len() / 2, f32::total_cmp).1
    }));
    let reach = |(min, max): &Bounds| (*min - median).abs().max((*max - median).abs()).length_squared();
    let nearest = pieces.len() * 9 / 10;
    let nearest = pieces.select_nth_unstable_by(nearest, |a, b| reach(a).total_cmp(&reach(b))).0;
    let most = around(nearest.iter().flat_map(|&(min, max)| [min, max]));
    if most.0.distance(most.1) * 3.0 < all.0.distance(all.1) { most } else { all }
}

/// The three-quarter view from the front, or from higher up for flat things, unless another side shows far more.
fn choose_side(scene: &Scene, pieces: &[Placed], extent: Vec3) -> (f32, f32) {
    let pitch: f32 = if extent.y < 0.3 * extent.x.min(extent.z) { 50.0 } else { 18.0 };
    let sides = [(30.0f32, pitch), (210.0, pitch), (-60.0, pitch), (120.0, pitch), (30.0, -50.0)];
    let sides = sides.map(|(yaw, pitch)| (yaw.to_radians(), pitch.to_radians()));
    let eyes = sides.map(|(yaw, pitch)| Vec3A::from(turn(yaw, pitch).row(2)));
    let mut shown = [0.0f64; 5];
    for piece in
        pieces.iter().step_by(pieces.len() / SAMPLE + 1).filter(|piece| piece.primitive.topology == Topology::Triangles)
    {
        let both =
            piece.primitive.material.and_then(|index| scene.materials.get(index)).is_some_and(|one| one.double_sided);
        let (step, hand) = (piece.primitive.triangle_count() / SAMPLE + 1, piece.matrix.determinant().signum());
        for triangle in piece.primitive.indices.as_chunks::<3>().0.iter().step_by(step) {
            let [a, b, c] =
                triangle.map(|index| piece.matrix.transform_point3a(piece.positions[index as usize].into()));
            let facing = (b - a).cross(c - a) * (hand * step as f32);
            for (area, towards) in shown.iter_mut().zip(eyes.map(|eye| facing.dot(eye))) {
                *area += f64::from(if both { towards.abs() } else { towards.max(0.0) });
            }
        }
    }
    let most = shown.iter().copied().fold(0.0, f64::max);
    sides[shown.iter().position(|area| area * 3.0 >= most).unwrap_or(0)]
}
