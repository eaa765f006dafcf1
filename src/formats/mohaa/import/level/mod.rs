//! A level as a scene: its own faces, the models that it places, its lights, and a node for every entity.

mod baking;
mod faces;
mod lights;
mod meshes;
mod placing;
mod props;

use std::collections::BTreeMap;

use anyhow::Result;
use glam::Vec3;
use serde_json::json;

use self::props::Props;
use super::install::Install;
use super::palette::Palette;
use crate::binary::{limits, text};
use crate::formats::mohaa::files::bsp::Bsp;
use crate::formats::mohaa::files::entities::Entity;
use crate::formats::mohaa::files::tik::METRES;
use crate::scene::{Hidden, Node, Scene};
use crate::toolkit::Job;
use crate::vfs::Entry;

pub fn scene(job: &Job, file: &Entry) -> Result<Scene> {
    let (bsp, install) = (&file.parse(Bsp::read)?, &*Install::around(job, file));
    limits::SCENE_NODES
        .check((bsp.entities.len() + bsp.static_models.len() + bsp.lights.len() + bsp.models.len()) as u64)?;
    job.lod(1);
    let mut scene = Scene { unit: Some(METRES), ..Scene::named(file.stem()) };
    let (mut palette, mut size) = (Palette::new(job, install), limits::SCENE_ITEMS.tally());
    meshes::add(job, file, bsp, &mut palette, &mut scene, &mut size)?;

    let (world, others) = match bsp.entities.split_first() {
        Some((first, others)) if first.class() == "worldspawn" => (first, others),
        _ => (&Entity::default(), &bsp.entities[..]),
    };
    world.get("message").into_iter().for_each(|title| job.label(title));
    let mesh = (!bsp.models.is_empty()).then_some(0);
    scene.add_node(Node { mesh, extras: world.0.clone().into(), ..Node::named("worldspawn", None) });
    if !bsp.terrain.is_empty() {
        scene.add_node(Node { mesh: Some(bsp.models.len()), ..Node::named("terrain", None) });
    }
    scene.nodes.extend(lights::sun(world));

    let mut props = Props::new(job, install, file, palette, size);
    add_static_models(job, bsp, &mut props, &mut scene)?;
    add_entities(job, bsp, others, &mut props, &mut scene)?;
    props.palette.finish();

    // A picture of the level draws a mesh as often as it is placed.
    let triangles: Vec<usize> =
        scene.meshes.iter().map(|mesh| mesh.primitives.iter().map(|one| 1 + one.triangle_count()).sum()).collect();
    limits::SCENE_ITEMS.check(scene.nodes.iter().filter_map(|node| Some(triangles[node.mesh?] as u64)).sum())?;
    Ok(scene)
}

fn add_static_models(job: &Job, bsp: &Bsp, props: &mut Props, scene: &mut Scene) -> Result<()> {
    let group = (!bsp.static_models.is_empty()).then(|| scene.add_node(Node::named("static models", None)));
    for placed in &bsp.static_models {
        let light = bsp.static_colors.get(placed.colors.clone()).filter(|_| job.options.baked_light);
        let node = Node {
            mesh: props.mesh(scene, &placed.model, light.unwrap_or_default())?,
            transform: placing::place(placed.origin, placed.angles, placed.scale),
            extras: json!({ "model": placed.model }),
            ..Node::named(text::split_extension(text::file_name(&placed.model)).0, group)
        };
        scene.add_node(node);
    }
    Ok(())
}

fn add_entities(job: &Job, bsp: &Bsp, entities: &[Entity], props: &mut Props, scene: &mut Scene) -> Result<()> {
    let group = (entities.len() + bsp.lights.len() > 0).then(|| scene.add_node(Node::named("entities", None)));
    let spot = |origin: Vec3| origin.round().as_ivec3().to_array();
    let mut lamps: BTreeMap<[i32; 3], Vec<_>> = BTreeMap::new();
    bsp.lights.iter().rev().for_each(|light| lamps.entry(spot(light.origin)).or_default().push(*light));
    for entity in entities {
        let (class, model) = (entity.class(), entity.get("model").unwrap_or_default());
        let brush = model.strip_prefix('*');
        let name = entity.get("targetname").or(entity.get("classname")).unwrap_or("entity");
        let transform = placing::of_entity(entity, brush.is_some());
        let node = Node { transform, extras: entity.0.clone().into(), ..Node::named(name, group) };
        if class == "light" {
            let compiled = lamps.get_mut(&spot(transform.translation)).and_then(Vec::pop);
            scene.add_node(lights::lamp(
                compiled.unwrap_or_else(|| lights::of_entity(entity, transform.translation)),
                node,
            ));
            continue;
        }
        let mesh = match brush {
            Some(number) => number.parse().ok().filter(|number| (1..bsp.models.len()).contains(number)).or_else(|| {
                job.missing("brush model", model);
                None
            }),
            None if text::split_extension(model).1.eq_ignore_ascii_case("tik") => props.mesh(scene, model, &[])?,
            None => None,
        };
        let is_off = entity.0.keys().any(|key| key.eq_ignore_ascii_case("hide"));
        let hidden = class.starts_with("trigger_").then_some(Hidden::Helper).or(is_off.then_some(Hidden::AtSpawn));
        let number = scene.add_node(Node { mesh: mesh.filter(|_| hidden.is_none()), ..node });
        // On a child, so that the entity stays when its mesh is left out.
        if hidden.is_some() && mesh.is_some() {
            scene.add_node(Node { mesh, hidden, ..Node::named(model, Some(number)) });
        }
    }
    scene.nodes.extend(lamps.into_values().flatten().map(|light| lights::lamp(light, Node::named("light", group))));
    Ok(())
}
