//! Translation, rotation and scale, and the order in which a hierarchy of them is resolved.

use glam::{Mat4, Quat, Vec3};
use serde::Serialize;

#[derive(Clone, Copy, PartialEq, Serialize)]
pub struct Transform {
    pub translation: Vec3,
    pub rotation: Quat,
    pub scale: Vec3,
}

impl Default for Transform {
    fn default() -> Self {
        Self::rigid(Vec3::ZERO, Quat::IDENTITY)
    }
}

impl Transform {
    pub fn rigid(translation: Vec3, rotation: Quat) -> Self {
        Self { translation, rotation, scale: Vec3::ONE }
    }

    pub fn at(translation: Vec3) -> Self {
        Self::rigid(translation, Quat::IDENTITY)
    }

    /// Any shear is lost.
    pub fn from_matrix(matrix: Mat4) -> Self {
        let (scale, rotation, translation) = matrix.to_scale_rotation_translation();
        Self { translation, rotation, scale }
    }

    /// The rotation must be of unit length.
    pub fn point(&self, point: Vec3) -> Vec3 {
        self.rotation * (point * self.scale) + self.translation
    }

    pub fn matrix(&self) -> Mat4 {
        Mat4::from_scale_rotation_translation(self.scale, unit(self.rotation), self.translation)
    }
}

/// A stored rotation at unit length; the identity if it has no direction.
pub fn unit(rotation: Quat) -> Quat {
    glam::Vec4::from(rotation).try_normalize().map_or(Quat::IDENTITY, Quat::from_vec4)
}

/// Every index with its parent, parents first. A parent that is out of range or closes a cycle is left out.
pub fn parents_first(parents: &[Option<usize>]) -> Vec<(usize, Option<usize>)> {
    let mut order = Vec::with_capacity(parents.len());
    // The climb in which each index was first met.
    let mut met: Vec<Option<usize>> = vec![None; parents.len()];
    for start in 0..parents.len() {
        let (first, mut next) = (order.len(), Some(start));
        while let Some(index) = next.filter(|&index| met[index].is_none()) {
            met[index] = Some(start);
            next = parents[index].filter(|&parent| met.get(parent).is_some_and(|&climb| climb != Some(start)));
            order.push((index, next));
        }
        order[first..].reverse();
    }
    order
}
