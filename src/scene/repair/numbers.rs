//! What counts as a usable number.

use glam::Vec3;

/// Coordinates beyond this are rubbish, and their products would overflow.
pub const LARGEST: f32 = 1e18;

pub fn sane(vector: Vec3) -> Option<Vec3> {
    vector.abs().cmple(Vec3::splat(LARGEST)).all().then_some(vector)
}

pub fn positive(value: f32) -> Option<f32> {
    (1e-12..=LARGEST).contains(&value).then_some(value)
}

/// Into 0..=1; not-a-number becomes 1.
pub fn share(value: f32) -> f32 {
    if value.is_nan() { 1.0 } else { value.clamp(0.0, 1.0) }
}
