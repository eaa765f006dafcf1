//! A level's lights as glTF's, and its baked light as vertex colours.

use std::f32::consts::PI;

use glam::{Quat, Vec3, Vec4};
use serde_json::json;

use super::database::Databases;
use crate::formats::riot::files::kind;
use crate::formats::riot::files::records::Ref;
use crate::formats::riot::files::suffering::light::{self, Lamp, Shape};
use crate::scene::{Color, Hidden, Light, LightKind, Node, Transform};
use crate::toolkit::Job;

/// The lux under which Blender shows a texture as it is, which is the game's level 1.
const FULL_LIGHT: f32 = 683.0 * PI;
/// A point light ends where its brightness has fallen to this.
const FAINTEST: f32 = 0.1;

/// The node for a lamp, made of its object's. glTF has no ambient light, so that is a node with the colour in `extras`.
pub fn node(job: &Job, lamp: &Lamp, mut node: Node) -> Option<Node> {
    if !lamp.on {
        node.hidden = node.hidden.or(Some(Hidden::AtSpawn));
    }
    if lamp.color == Vec3::ZERO || node.hidden.is_some() && !job.options.hidden {
        return None;
    }
    if lamp.negative {
        job.warn("left out lights that darken");
        return None;
    }
    let (kind, level, range) = match lamp.shape {
        Shape::Ambient => {
            node.extras["ambient"] = json!((lamp.color * 255.0).round().to_array().map(|part| part as u8));
            return Some(node);
        }
        Shape::Directional => (LightKind::Directional, 1.0, None),
        Shape::Point(level) => {
            (LightKind::Point, level, Some((lamp.color.dot(Vec3::new(0.33, 0.45, 0.22)) * level / FAINTEST).sqrt()))
        }
        // It fades with the share of its range, not with distance, so it is matched halfway along.
        Shape::Spot { start, end, radius } => {
            let range = radius * end / (end - start);
            (LightKind::Spot(radius.atan2(end - start)), range * range / 4.0, Some(range))
        }
    };
    // The axis map turns the game's -Z into +Z.
    let rotation = node.transform.rotation * Quat::from_xyzw(0.0, 1.0, 0.0, 0.0);
    node.transform = Transform::rigid(node.transform.translation, rotation);
    node.light = Some(Light { kind, color: Color::srgb(lamp.color), intensity: level * FULL_LIGHT, range });
    Some(node)
}

/// With `--baked-light`, the sRGB colour of each of so many vertices. glTF's cannot be brighter than white.
pub fn baked(databases: &Databases, light: Ref, vertices: usize) -> Option<Vec<Vec4>> {
    let job = databases.job;
    let target = job.options.baked_light.then(|| databases.resolve(&databases.own, kind::BAKED_LIGHT, light))??;
    let colors = job.tolerate(target.container.records().read(kind::BAKED_LIGHT, target.id, light::baked))?;
    if colors.len() != vertices {
        job.warn("left out baked light that was made for other models");
        return None;
    }
    Some(colors.into_iter().map(|color| color.min(Vec3::ONE).extend(1.0)).collect())
}
