//! Where a level's things stand.

use glam::{EulerRot, Quat, Vec3};

use crate::formats::mohaa::files::entities::Entity;
use crate::scene::Transform;

/// From pitch, yaw and roll in degrees. A positive pitch looks down.
pub fn rotation(angles: Vec3) -> Quat {
    let [pitch, yaw, roll] = angles.to_array().map(f32::to_radians);
    Quat::from_euler(EulerRot::ZYX, yaw, pitch, roll)
}

/// A scale of 0 stands for none.
pub fn place(origin: Vec3, angles: Vec3, scale: f32) -> Transform {
    Transform {
        translation: origin,
        rotation: rotation(angles),
        scale: Vec3::splat(if scale > 0.0 { scale } else { 1.0 }),
    }
}

/// To a door or another brush model, `angle` is only the way that it moves, and `scale` nothing.
pub fn of_entity(entity: &Entity, is_brush: bool) -> Transform {
    let heading = entity.number("angle").filter(|_| !is_brush).map(|angle| match angle {
        -1.0 => Vec3::X * -90.0,
        -2.0 => Vec3::X * 90.0,
        yaw => Vec3::Y * yaw,
    });
    let scale = entity.number("scale").filter(|_| !is_brush).unwrap_or(1.0);
    place(entity.vector("origin").unwrap_or_default(), entity.vector("angles").or(heading).unwrap_or_default(), scale)
}
