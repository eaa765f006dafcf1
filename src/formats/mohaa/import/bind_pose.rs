//! Recovers the pose that a mesh was authored in, which no file stores.
//!
//! glTF has one position a vertex, where an SKD has one offset a weight. They agree only in a pose in which all of
//! a vertex's offsets meet in one point. Gauss-Newton finds it, with a turn and a shift of each bone as unknowns.

use glam::{DQuat, DVec3};

use crate::scene::Transform;

const MOST_ROUNDS: usize = 40;
/// Added to the diagonal. It leaves in place whatever no vertex constrains.
const DAMPING: f64 = 0.001;
/// The game allows 100 bones. Far beyond that the equations get slow, and the starting pose is kept.
const MOST_BONES: usize = 160;
const UNKNOWNS: usize = 6;

/// Two bones, and the offsets from them that should meet.
pub type Meeting = [(usize, glam::Vec3); 2];

#[derive(Clone, Copy)]
struct Place {
    turn: DQuat,
    origin: DVec3,
}

pub fn fit(start: &[Transform], meetings: &[Meeting]) -> Vec<Transform> {
    let meetings: Vec<&Meeting> =
        meetings.iter().filter(|[a, b]| a.0 != b.0 && a.1.is_finite() && b.1.is_finite()).collect();
    let mut bones: Vec<usize> = meetings.iter().flat_map(|meeting| meeting.map(|end| end.0)).collect();
    bones.sort_unstable();
    bones.dedup();
    if bones.len() > MOST_BONES {
        return start.to_vec();
    }
    let ends: Vec<[(usize, DVec3); 2]> = meetings
        .iter()
        .map(|meeting| meeting.map(|(bone, offset)| (bones.partition_point(|&other| other < bone), offset.as_dvec3())))
        .collect();
    let mut places: Vec<Place> = bones
        .iter()
        .map(|&bone| Place {
            turn: start[bone].rotation.as_dquat().normalize(),
            origin: start[bone].translation.as_dvec3(),
        })
        .collect();

    let (mut best, mut least) = (places.clone(), f64::INFINITY);
    for _ in 0..MOST_ROUNDS {
        let mut system = System::at(&places, &ends);
        let settled = (least - system.error).abs() <= 1e-6 * system.error + 1e-12;
        if system.error < least {
            (best, least) = (places.clone(), system.error);
        }
        if settled || !system.error.is_finite() {
            break;
        }
        for (place, step) in places.iter_mut().zip(system.solve().as_chunks::<UNKNOWNS>().0) {
            place.turn = (DQuat::from_scaled_axis(DVec3::from_slice(&step[..3])) * place.turn).normalize();
            place.origin += DVec3::from_slice(&step[3..]);
        }
    }
    let mut pose = start.to_vec();
    bones
        .iter()
        .zip(best)
        .for_each(|(&bone, place)| pose[bone] = Transform::rigid(place.origin.as_vec3(), place.turn.as_quat()));
    pose
}

/// The normal equations of one round.
struct System {
    size: usize,
    /// Symmetric, by rows. Only the lower triangle is used.
    matrix: Vec<f64>,
    right: Vec<f64>,
    /// The sum of the squared gaps.
    error: f64,
}

impl System {
    fn at(places: &[Place], meetings: &[[(usize, DVec3); 2]]) -> Self {
        let size = places.len() * UNKNOWNS;
        let mut system = Self { size, matrix: vec![0.0; size * size], right: vec![0.0; size], error: 0.0 };
        (0..size).for_each(|index| system.matrix[index * size + index] = DAMPING);
        for &[(first, first_offset), (second, second_offset)] in meetings {
            let (first_arm, second_arm) = (places[first].turn * first_offset, places[second].turn * second_offset);
            let gap = places[first].origin + first_arm - places[second].origin - second_arm;
            system.error += gap.length_squared();
            // How the gap changes with each of the twelve unknowns that bear on it.
            let slopes: [(usize, DVec3); 2 * UNKNOWNS] = std::array::from_fn(|index| {
                let (bone, arm, sign) =
                    if index < UNKNOWNS { (first, first_arm, 1.0) } else { (second, second_arm, -1.0) };
                let (unknown, axis) = (index % UNKNOWNS, DVec3::AXES[index % 3]);
                (bone * UNKNOWNS + unknown, sign * if unknown < 3 { axis.cross(arm) } else { axis })
            });
            for (row, slope) in slopes {
                system.right[row] -= slope.dot(gap);
                slopes
                    .iter()
                    .filter(|other| other.0 <= row)
                    .for_each(|(column, other)| system.matrix[row * size + column] += slope.dot(*other));
            }
        }
        system
    }

    /// Eliminates from the last unknown up.
    /// Children come after their parents, so few zeros fill in, and those are skipped.
    fn solve(&mut self) -> Vec<f64> {
        let size = self.size;
        let mut rows: Vec<Vec<(usize, f64)>> = vec![Vec::new(); size];
        for pivot in (0..size).rev() {
            let diagonal = self.matrix[pivot * size + pivot];
            rows[pivot] = self.matrix[pivot * size..][..pivot]
                .iter()
                .copied()
                .enumerate()
                .filter(|(_, value)| *value != 0.0)
                .collect();
            for (count, &(row, value)) in rows[pivot].iter().enumerate() {
                let factor = value / diagonal;
                self.right[row] -= factor * self.right[pivot];
                rows[pivot][..=count]
                    .iter()
                    .for_each(|(column, other)| self.matrix[row * size + column] -= factor * other);
            }
        }
        let mut steps = Vec::with_capacity(size);
        for (pivot, row) in rows.iter().enumerate() {
            let known: f64 = row.iter().map(|&(column, value)| value * steps[column]).sum();
            steps.push((self.right[pivot] - known) / self.matrix[pivot * size + pivot]);
        }
        steps
    }
}
