//! Recovers the pose that a mesh was authored in, which no file stores.
//!
//! glTF has one position a vertex, where an SKD has one offset a weight. They agree only in a pose in which all of
//! a vertex's offsets meet in one point. Gauss-Newton finds it, with a turn and a shift of each bone as unknowns.

use std::collections::BTreeMap;

use glam::{DMat3, DQuat, DVec3};

use crate::scene::Transform;

const MOST_ROUNDS: usize = 40;
/// Added to the diagonal. It leaves in place whatever no vertex constrains.
const DAMPING: f64 = 0.001;
/// The game allows 100 bones. Far beyond that the equations get slow, and the starting pose is kept.
const MOST_BONES: usize = 160;

/// Two bones, and the offsets from them that should meet.
pub type Meeting = [(usize, glam::Vec3); 2];

#[derive(Clone, Copy)]
struct Place {
    turn: DQuat,
    origin: DVec3,
}

/// The meetings of two bones, of which the first is the later.
struct Seam {
    bones: [usize; 2],
    offsets: Vec<[DVec3; 2]>,
    /// The sums over each bone's offsets, and over their outer products: first with first, with second, and second
    /// with second. They give the seam's share of the matrix in any pose.
    sums: [DVec3; 2],
    products: [DMat3; 3],
}

pub fn fit(start: &[Transform], meetings: &[Meeting]) -> Vec<Transform> {
    let mut seams = Seam::all(meetings);
    let mut bones: Vec<usize> = seams.iter().flat_map(|seam| seam.bones).collect();
    bones.sort_unstable();
    bones.dedup();
    if bones.len() > MOST_BONES {
        return start.to_vec();
    }
    for bone in seams.iter_mut().flat_map(|seam| &mut seam.bones) {
        *bone = bones.partition_point(|other| other < bone);
    }
    let mut places: Vec<Place> = bones
        .iter()
        .map(|&bone| Place {
            turn: start[bone].rotation.as_dquat().normalize(),
            origin: start[bone].translation.as_dvec3(),
        })
        .collect();

    let (mut best, mut least) = (places.clone(), f64::INFINITY);
    for _ in 0..MOST_ROUNDS {
        let mut system = System::at(&places, &seams);
        let settled = (least - system.error).abs() <= 1e-6 * system.error + 1e-12;
        if system.error < least {
            (best, least) = (places.clone(), system.error);
        }
        if settled || !system.error.is_finite() {
            break;
        }
        for (place, &[turn, shift]) in places.iter_mut().zip(system.solve().as_chunks().0) {
            place.turn = (DQuat::from_scaled_axis(turn) * place.turn).normalize();
            place.origin += shift;
        }
    }
    let mut pose = start.to_vec();
    bones
        .iter()
        .zip(best)
        .for_each(|(&bone, place)| pose[bone] = Transform::rigid(place.origin.as_vec3(), place.turn.as_quat()));
    pose
}

impl Seam {
    fn all(meetings: &[Meeting]) -> Vec<Self> {
        let mut seams: BTreeMap<[usize; 2], Vec<[DVec3; 2]>> = BTreeMap::new();
        for &[a, b] in meetings.iter().filter(|[a, b]| a.0 != b.0 && a.1.is_finite() && b.1.is_finite()) {
            let ends = if a.0 > b.0 { [a, b] } else { [b, a] };
            seams.entry(ends.map(|end| end.0)).or_default().push(ends.map(|end| end.1.as_dvec3()));
        }
        let outer = |a: DVec3, b: DVec3| DMat3::from_cols(a * b.x, a * b.y, a * b.z);
        let seam = |(bones, offsets): ([usize; 2], Vec<[DVec3; 2]>)| Self {
            bones,
            sums: [0, 1].map(|end| offsets.iter().map(|pair| pair[end]).sum()),
            products: [(0, 0), (0, 1), (1, 1)].map(|(a, b)| offsets.iter().map(|pair| outer(pair[a], pair[b])).sum()),
            offsets,
        };
        seams.into_iter().map(seam).collect()
    }
}

/// The normal equations of one round. Each bone has two unknown vectors: its turn, then its shift.
struct System {
    /// The lower triangle of a symmetric matrix. Each row has the blocks that are not zero, by rising column.
    rows: Vec<Vec<(usize, DMat3)>>,
    right: Vec<DVec3>,
    /// The sum of the squared gaps.
    error: f64,
}

/// The matrix that multiplies as `vector.cross` does.
fn crossing(vector: DVec3) -> DMat3 {
    DMat3::from_cols(vector.cross(DVec3::X), vector.cross(DVec3::Y), vector.cross(DVec3::Z))
}

impl System {
    fn at(places: &[Place], seams: &[Seam]) -> Self {
        let rows = (0..2 * places.len()).map(|row| vec![(row, DMat3::IDENTITY * DAMPING)]).collect();
        let mut system = Self { rows, right: vec![DVec3::ZERO; 2 * places.len()], error: 0.0 };
        for seam in seams {
            let turns = seam.bones.map(|bone| DMat3::from_quat(places[bone].turn));
            let [first, second] = seam.bones.map(|bone| 2 * bone);
            let apart = places[seam.bones[0]].origin - places[seam.bones[1]].origin;
            for offsets in &seam.offsets {
                let arms = [turns[0] * offsets[0], turns[1] * offsets[1]];
                let gap = apart + arms[0] - arms[1];
                system.error += gap.length_squared();
                system.right[first] -= arms[0].cross(gap);
                system.right[first + 1] -= gap;
                system.right[second] += arms[1].cross(gap);
                system.right[second + 1] += gap;
            }
            for ((a, b, sign), product) in [(0, 0, 1.0), (0, 1, -1.0), (1, 1, 1.0)].into_iter().zip(seam.products) {
                let (row, column) = (2 * seam.bones[a], 2 * seam.bones[b]);
                let product = turns[a] * product * turns[b].transpose();
                let trace = product.x_axis.x + product.y_axis.y + product.z_axis.z;
                system.add(row, column, (DMat3::IDENTITY * trace - product.transpose()) * sign);
                system.add(row, column + 1, crossing(turns[a] * seam.sums[a]) * sign);
                system.add(row + 1, column, crossing(turns[b] * seam.sums[b]) * -sign);
                system.add(row + 1, column + 1, DMat3::IDENTITY * (seam.offsets.len() as f64 * sign));
            }
        }
        system
    }

    fn add(&mut self, row: usize, column: usize, block: DMat3) {
        let blocks = &mut self.rows[row];
        match blocks.binary_search_by_key(&column, |known| known.0) {
            Ok(place) => blocks[place].1 += block,
            Err(place) if column < row => blocks.insert(place, (column, block)),
            Err(_) => {}
        }
    }

    /// Eliminates from the last unknown up. Children come after their parents, so few zeros fill in.
    fn solve(&mut self) -> Vec<DVec3> {
        let mut solved = Vec::with_capacity(self.rows.len());
        while let Some((mut blocks, right)) = self.rows.pop().zip(self.right.pop()) {
            let inverse = blocks.pop().map_or(DMat3::ZERO, |diagonal| diagonal.1.inverse());
            for (count, &(row, block)) in blocks.iter().enumerate() {
                let factor = -(block.transpose() * inverse);
                self.right[row] += factor * right;
                blocks[..=count].iter().for_each(|&(column, other)| self.add(row, column, factor * other));
            }
            solved.push((blocks, inverse, right));
        }
        let mut steps: Vec<DVec3> = Vec::with_capacity(solved.len());
        for (blocks, inverse, right) in solved.into_iter().rev() {
            let known: DVec3 = blocks.iter().map(|&(column, block)| block * steps[column]).sum();
            steps.push(inverse * (right - known));
        }
        steps
    }
}
