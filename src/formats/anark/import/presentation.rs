//! A BSG as a scene, with the names, cameras, lights and animations of its BGF.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use anyhow::Result;
use glam::{EulerRot, Quat, Vec3};
use serde_json::json;

use crate::binary::{limits, text};
use crate::formats::anark::files::bgf::{Animation, Bgf, Element, Kind};
use crate::formats::anark::files::bsg;
use crate::formats::anark::files::bsg::Bsg;
use crate::scene::{Camera, Clip, Color, Light, LightKind, Motion, Node, Projection, Scene, Track, Transform};
use crate::toolkit::{ClipChoice, Job};
use crate::vfs::Entry;

/// Samples between two keys. Curves and whole turns need them; those that a straight line reproduces are dropped again.
const STEPS: usize = 64;
/// What takes a BGF's position, rotation and scale into the BSG's right-handed space, which is glTF's.
const PROPERTIES: [(&str, Vec3); 3] =
    [("position", Vec3::new(1.0, 1.0, -1.0)), ("rotation", Vec3::new(-1.0, -1.0, 1.0)), ("scale", Vec3::ONE)];

pub fn scene(job: &Job, file: &Entry) -> Result<Scene> {
    let graph = file.parse(Bsg::read)?;
    let face = job
        .expect("interface", &format!("{}.bgf", file.stem()), file.namesake("bgf"))
        .and_then(|file| job.tolerate(file.parse(Bgf::read)));
    let elements: HashMap<u32, &Element> =
        face.iter().flat_map(|face| face.elements.iter().rev()).map(|element| (element.scene_item, element)).collect();
    let half_screen =
        face.as_ref().map_or([640.0, 360.0], |face| [face.width, face.height].map(|side| f32::from(side) / 2.0));

    let mut scene = Scene::named(file.stem());
    scene.nodes =
        graph.nodes.iter().map(|stored| node(stored, elements.get(&stored.id).copied(), half_screen)).collect();
    // A node turns about its pivot, so its children hang from a further node that is shifted back by it.
    let mut holder = |(number, stored): (usize, &bsg::Node)| match stored.pivot {
        Vec3::ZERO => number,
        pivot => scene.add_node(Node {
            transform: Transform::at(-pivot),
            ..Node::named(format!("{}.pivot", scene.nodes[number].name), Some(number))
        }),
    };
    let holders: Vec<usize> = graph.nodes.iter().enumerate().map(&mut holder).collect();
    for (node, stored) in scene.nodes.iter_mut().zip(&graph.nodes) {
        node.parent = usize::try_from(stored.parent).ok().and_then(|parent| holders.get(parent).copied());
    }
    if let Some(face) = face.as_ref().filter(|_| !matches!(job.options.clips, ClipChoice::None)) {
        scene.clips = clips(job, &graph, face, file.stem())?;
    }
    Ok(scene)
}

/// Order 4, the only one seen, turns about Z first, then X, then Y.
fn rotation(angles: Vec3, order: u8) -> Quat {
    let Vec3 { x, y, z } = angles;
    match order {
        0 => Quat::from_euler(EulerRot::XYZ, x, y, z),
        1 => Quat::from_euler(EulerRot::YZX, y, z, x),
        2 => Quat::from_euler(EulerRot::ZXY, z, x, y),
        3 => Quat::from_euler(EulerRot::XZY, x, z, y),
        5 => Quat::from_euler(EulerRot::ZYX, z, y, x),
        _ => Quat::from_euler(EulerRot::YXZ, y, x, z),
    }
}

fn node(stored: &bsg::Node, element: Option<&Element>, [half_width, half_height]: [f32; 2]) -> Node {
    let number = |name: &str, default: f32| element.and_then(|element| element.number(name)).unwrap_or(default);
    // Without a name it gets the id that its node has in the Collada file.
    let name = element
        .and_then(|element| element.text("name").or(element.name.text.as_deref()))
        .map_or(format!("AK{}", stored.id), str::to_owned);
    let projection = if number("orthographic", 0.0) != 0.0 {
        Projection::Orthographic(half_width, half_height)
    } else {
        Projection::Perspective(number("fov", 60.0).to_radians())
    };
    let color = Vec3::from(["r", "g", "b"].map(|channel| number(&format!("lightdiffuse.{channel}"), 255.0) / 255.0));
    let bounds = stored.bounds.map(|corner| corner.to_array().map(text::decimal));
    let (id, opacity) = (format!("AK{}", stored.id), text::decimal(stored.opacity));
    let mut extras = json!({ "id": id, "kind": stored.kind, "opacity": opacity, "bounds": bounds });
    if let Some(text) = element.and_then(|element| element.text("textstring")) {
        extras["text"] = text.into();
    }
    Node {
        transform: Transform {
            translation: stored.translation,
            rotation: rotation(stored.rotation, stored.rotation_order),
            scale: stored.scale,
        },
        camera: matches!(stored.kind, Kind::Known("camera")).then(|| Camera {
            projection,
            near: number("clipnear", 10.0),
            far: number("clipfar", 5000.0),
        }),
        // Only a point light fades.
        light: matches!(stored.kind, Kind::Known("light")).then(|| Light {
            kind: if number("linearfade", 0.0) + number("expfade", 0.0) == 0.0 {
                LightKind::Directional
            } else {
                LightKind::Point
            },
            color: Color::srgb(color),
            intensity: number("brightness", 100.0) / 100.0,
            range: None,
        }),
        extras,
        ..Node::named(name, None)
    }
}

/// One clip for each slide that plays something, and one named after the file for what no slide plays.
fn clips(job: &Job, graph: &Bsg, face: &Bgf, stem: &str) -> Result<Vec<Clip>> {
    let nodes: HashMap<u32, usize> = graph.nodes.iter().enumerate().map(|(number, node)| (node.id, number)).collect();
    let played: BTreeSet<usize> = face.slides.iter().flat_map(|slide| slide.animations()).collect();
    let unplayed: Vec<usize> = (0..face.animations.len()).filter(|number| !played.contains(number)).collect();
    let groups =
        face.slides.iter().map(|slide| (slide.name.as_str(), slide.animations().collect())).chain([(stem, unplayed)]);
    let mut size = limits::SCENE_ITEMS.tally();
    let mut clips = Vec::new();
    for (name, numbers) in groups {
        let mut curves: BTreeMap<(usize, usize), [Option<&Animation>; 3]> = BTreeMap::new();
        for animation in numbers.iter().filter_map(|&number| face.animations.get(number)) {
            let node = face.elements.get(animation.element).and_then(|element| nodes.get(&element.scene_item));
            let (property, axis) =
                animation.attribute.text.as_deref().and_then(|name| name.split_once('.')).unwrap_or_default();
            if let (Some(&node), Some(property), Some(axis)) = (
                node,
                PROPERTIES.iter().position(|known| known.0 == property),
                ["x", "y", "z"].iter().position(|known| *known == axis),
            ) {
                size.add(animation.keys.len() * STEPS * 4)?;
                curves.entry((node, property)).or_default()[axis] = Some(animation);
            } else {
                job.warn("left out the animations of all but position, rotation and scale; the BGF's JSON has them");
            }
        }
        let mut clip = Clip::named(name);
        for ((node, property), axes) in curves {
            clip.add(node, motion(&graph.nodes[node], property, axes));
        }
        clips.push(clip);
    }
    Ok(clips)
}

/// An axis without a curve keeps the node's own value.
fn motion(node: &bsg::Node, property: usize, axes: [Option<&Animation>; 3]) -> Motion {
    let (still, signs) = ([node.translation, node.rotation, node.scale][property], PROPERTIES[property].1);
    let keys: BTreeSet<i32> = axes.iter().flatten().flat_map(|curve| &curve.keys).map(|key| key.milliseconds).collect();
    let keys: Vec<f32> = keys.into_iter().map(|key| key as f32).collect();
    let times = keys
        .windows(2)
        .flat_map(|pair| (0..STEPS).map(|step| pair[0] + (pair[1] - pair[0]) * step as f32 / STEPS as f32))
        .chain(keys.last().copied());
    let value = |time: f32| {
        Vec3::from([0, 1, 2].map(|axis| {
            axes[axis].and_then(|curve| curve.value(time)).map_or(still[axis], |value| value * signs[axis])
        }))
    };
    let samples: Track<Vec3> = times.map(|time| (time / 1000.0, value(time))).collect();
    match property {
        0 => Motion::Translation(samples.simplified(1e-3)),
        1 => Motion::Rotation(
            samples
                .0
                .iter()
                .map(|&(time, angles)| (time, rotation(angles, node.rotation_order)))
                .collect::<Track<Quat>>()
                .simplified(1e-4),
        ),
        _ => Motion::Scale(samples.simplified(1e-4)),
    }
}
