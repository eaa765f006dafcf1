//! A level as one scene: its terrain layers, and its objects with each model stored once.

use std::collections::HashMap;

use anyhow::Result;
use glam::{EulerRot, Quat};
use serde_json::json;

use super::container::Container;
use super::database::{Databases, Target};
use super::model::Builder;
use super::{model, terrain};
use crate::error::InFile;
use crate::formats::riot::files::kind;
use crate::formats::riot::files::records::{Level, Object, Ref};
use crate::formats::riot::files::srsc::Records;
use crate::scene::{Node, Scene, Transform};
use crate::toolkit::Job;
use crate::vfs::Entry;

pub fn read(file: &Container) -> Result<Level> {
    let generation = file.generation;
    let first = |kind: u16| file.ids(kind).first().copied().unwrap_or(0);
    Ok(Level {
        header: generation.level_header(file)?,
        layers: file
            .records()
            .optional(kind::LAYERS, first(kind::LAYERS), |r| generation.layers(r))?
            .unwrap_or_default(),
        objects: file
            .records()
            .optional(kind::OBJECTS, first(kind::OBJECTS), |r| generation.objects(r))?
            .unwrap_or_default(),
    })
}

pub fn scene(job: &Job, entry: &Entry) -> Result<Scene> {
    let file = Container::of(entry)?;
    let level = read(&file)?;
    let databases = &Databases::around(job, &file, Some(&level.header.databases));
    let mut builder = Builder::new(databases, entry.stem().to_owned());
    for layer in &level.layers {
        let mesh = terrain::mesh(&mut builder, layer)?;
        if !mesh.primitives.is_empty() {
            builder.scene.place(mesh, None, None);
        }
    }
    // Meshes by what an object asks for, and by the record that this turns out to be.
    let mut by_reference: HashMap<(Ref, Option<Ref>), Option<usize>> = HashMap::new();
    let mut by_record: HashMap<u64, Option<usize>> = HashMap::new();
    for object in level.objects.iter().filter(|object| object.visible) {
        let mut load = |target: Target| {
            *by_record
                .entry(target.record.id())
                .or_insert_with(|| job.tolerate(add_mesh(&mut builder, &target).in_file(&target.record)).flatten())
        };
        let Some(mesh) = *by_reference
            .entry((object.class, object.model))
            .or_insert_with(|| model_of(databases, object).and_then(&mut load))
        else {
            continue;
        };
        let name = format!("{}.{}", builder.scene.meshes[mesh].name, object.id);
        builder.scene.add_node(Node {
            transform: placement(object),
            mesh: Some(mesh),
            extras: json!({ "id": object.id, "class": object.class }),
            ..Node::named(name, None)
        });
    }
    Ok(builder.scene)
}

fn model_of(databases: &Databases, object: &Object) -> Option<Target> {
    let of_class = || {
        let class = databases.resolve(&databases.own, kind::CLASS, object.class)?;
        let model = databases.job.tolerate(class.container.generation.class(&class.container, class.id))?.model?;
        databases.resolve(&class.database, kind::MODEL, model)
    };
    let model = object.model.map_or_else(of_class, |model| databases.resolve(&databases.own, kind::MODEL, model));
    model.filter(|model| {
        databases.generation.editor_database().is_none_or(|name| !model.database.name.eq_ignore_ascii_case(name))
    })
}

/// A character stands in its bind pose, without its skeleton.
fn add_mesh(builder: &mut Builder, target: &Target) -> Result<Option<usize>> {
    let (stored, lod) = model::at_lod(&target.container, target.id, builder.databases.job.options.lod)?;
    let mut mesh = builder.mesh(&target.database, &stored, target.id, lod, false)?;
    if stored.name.is_none() {
        mesh.name = format!("{}_{}", target.database.name, target.id);
    }
    Ok((!mesh.primitives.is_empty()).then(|| builder.scene.add_mesh(mesh)))
}

/// A heading of 0 is a quarter turn from the way that models face.
fn placement(object: &Object) -> Transform {
    let [x, y, z] = object.degrees.map(|degrees| degrees as f32);
    let rotation = Quat::from_euler(EulerRot::YXZ, (y - 90.0).to_radians(), x.to_radians(), z.to_radians());
    Transform { translation: object.position, rotation, scale: object.scale }
}
