//! A level's lamps and its sun, as bright in Blender as the game draws them. A light shines along its node's -X.

use std::f32::consts::PI;

use glam::{Quat, Vec3};

use super::placing::rotation;
use crate::formats::mohaa::files::bsp;
use crate::formats::mohaa::files::entities::Entity;
use crate::scene::{Color, Light, LightKind, Node, Transform, to_linear};

/// The lux under which Blender shows white as white.
const FULL_LIGHT: f32 = 683.0 * PI;
/// A lamp gives full light out to the root of this times its intensity, in world units.
const REACH: f32 = 7500.0 * 2.0 / 255.0;
const USUAL_INTENSITY: f32 = 300.0;

/// For a `light` that the compiler has kept no record of.
pub fn of_entity(entity: &Entity, origin: Vec3) -> bsp::Light {
    bsp::Light {
        origin,
        color: entity.vector("_color").or(entity.vector("color")).unwrap_or(Vec3::ONE),
        intensity: entity.number("light").or(entity.number("_light")).unwrap_or(USUAL_INTENSITY),
        spot: None,
    }
}

pub fn lamp(stored: bsp::Light, node: Node) -> Node {
    let aim = stored.spot.and_then(|spot| spot.direction.try_normalize());
    let light = Light {
        kind: stored.spot.map_or(LightKind::Point, |spot| LightKind::Spot(spot.spread.atan())),
        color: Color::srgb(stored.color / stored.color.max_element().max(1e-6)),
        intensity: stored.intensity * REACH * FULL_LIGHT,
        range: None,
    };
    let turn = aim.map_or(Quat::IDENTITY, |aim| Quat::from_rotation_arc(Vec3::NEG_X, aim));
    Node { light: Some(light), transform: Transform::rigid(stored.origin, turn), ..node }
}

pub fn sun(world: &Entity) -> Option<Node> {
    let (color, angles) = (world.vector("suncolor").or(world.vector("sunlight")), world.vector("sundirection"));
    // Doubled, as all light is.
    let color = color.or(angles.map(|_| Vec3::splat(70.0)))? * 2.0 / 255.0;
    let peak = Some(color.max_element()).filter(|peak| *peak > 0.0)?;
    let intensity = to_linear(peak) * FULL_LIGHT;
    Some(Node {
        light: Some(Light { kind: LightKind::Directional, color: Color::srgb(color / peak), intensity, range: None }),
        transform: Transform::rigid(Vec3::ZERO, rotation(angles.unwrap_or(Vec3::new(-90.0, 0.0, 0.0)))),
        ..Node::named("sun", None)
    })
}
