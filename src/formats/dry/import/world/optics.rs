//! Lights and cameras.

use std::f32::consts::PI;

use glam::Vec3;

use crate::formats::dry::files::prefab::Attributes;
use crate::scene::{Camera, Color, Light, LightKind, Projection, Space};
use crate::toolkit::Job;

/// At a brightness of 1 the engine shows white as white. In Blender that takes π W/m², at 683 lumens a watt.
const WHITE_LUX: f32 = PI * 683.0;
/// The brightness of one lumen, where a light has physical values.
const LUMEN: f32 = 0.0064;
/// Kelvin.
const WHITE_TEMPERATURE: f32 = 6590.0;

pub fn light(job: &Job, attributes: &Attributes) -> Light {
    let number = |name: &str, default: f32| attributes.numbers(name, [default])[0];
    let kind = match attributes.text("Light Type").to_ascii_lowercase().as_str() {
        "directional" => LightKind::Directional,
        "spot" => LightKind::Spot(number("Spot FOV", 30.0).to_radians() / 2.0),
        _ => LightKind::Point,
    };
    let (stored, brightness) =
        (Vec3::from(attributes.numbers("Color", [1.0; 3])), number("Brightness Multiplier", 1.0));
    if brightness < 0.0 {
        job.warn("a light of negative brightness darkens the game's picture, and does nothing here");
    }
    let color = match attributes.flag("Use Physical Values", false) {
        true => stored * heat_color(number("Temperature", WHITE_TEMPERATURE)) * LUMEN,
        false => Color::srgb(stored).in_space(Space::Linear).truncate(),
    };
    // glTF's colours end at 1, so the strength takes the rest.
    let (peak, range) = (color.max_element().max(1e-9), number("Range", 10.0));
    // The engine's light fades to nothing at its range, and glTF's by the square. They agree on a half, halfway.
    let reach = if kind == LightKind::Directional { 1.0 } else { 0.5 * (range / 2.0).powi(2) };
    let intensity = WHITE_LUX * brightness * peak * reach;
    Light { kind, color: Color::linear(color / peak), intensity, range: Some(range) }
}

/// The glow of a black body by Planck's law, as bright as white.
fn heat_color(kelvin: f32) -> Vec3 {
    const MICROMETRES: Vec3 = Vec3::new(0.61, 0.55, 0.465);
    const RADIATION_CONSTANT: f32 = 14388.0;
    let glow = |kelvin: f32| 1.0 / ((RADIATION_CONSTANT / (MICROMETRES * kelvin)).exp() - 1.0);
    let color = glow(kelvin.clamp(1000.0, 10000.0)) / glow(WHITE_TEMPERATURE);
    color / color.dot(Vec3::new(0.2126, 0.7152, 0.0722))
}

pub fn camera(attributes: &Attributes) -> Camera {
    let number = |name: &str, default: f32| attributes.numbers(name, [default])[0];
    let zoom = number("Zoom", 1.0);
    let projection = if attributes.flag("Orthographic", false) {
        let height = number("Orthographic Size", 20.0) / 2.0 / zoom;
        Projection::Orthographic(height * number("Aspect Ratio", 1.0), height)
    } else {
        Projection::Perspective(2.0 * ((number("FOV", 45.0).to_radians() / 2.0).tan() / zoom).atan())
    };
    Camera { projection, near: number("Near Clip", 0.1), far: number("Far Clip", 1000.0) }
}
