//! What moves a vertex: joints and morphs.

use glam::Vec3;
use smallvec::SmallVec;

pub type Influences = SmallVec<[Influence; 4]>;

#[derive(Clone, Copy, PartialEq)]
pub struct Influence {
    /// An index into the skin's joints.
    pub joint: u32,
    pub weight: f32,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Delta {
    pub vertex: u32,
    pub position: Vec3,
    pub normal: Vec3,
}
