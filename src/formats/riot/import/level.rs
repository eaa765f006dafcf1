//! A level as one scene: its terrain layers, its lights, and its objects with each model stored once.

use std::collections::HashMap;
use std::rc::Rc;

use anyhow::Result;
use glam::{EulerRot, Quat};
use serde_json::json;

use super::container::Container;
use super::database::{Database, Databases, Target};
use super::model::{Builder, Shape};
use super::{light, model, terrain};
use crate::error::InFile;
use crate::formats::riot::files::kind;
use crate::formats::riot::files::records::{Level, Object, Ref};
use crate::formats::riot::files::suffering::class::Template;
use crate::formats::riot::files::suffering::kinds::Shows;
use crate::formats::riot::files::suffering::light::Lamp;
use crate::scene::{Hidden, Node, Scene, Transform};
use crate::toolkit::Job;
use crate::vfs::Entry;

pub fn read(file: &Container) -> Result<Level> {
    Ok(Level { header: file.generation.level_header(file)?, layers: file.layers()?, objects: file.objects()? })
}

pub fn scene(job: &Job, entry: &Entry) -> Result<Scene> {
    let file = Container::of(entry)?;
    let level = read(&file)?;
    let databases = &Databases::around(job, &file, Some(&level.header.databases));
    let assemble = |with_hidden: bool| {
        let mut builder = Builder::new(databases, entry.stem().to_owned());
        for layer in &level.layers {
            let mesh = terrain::mesh(&mut builder, layer)?;
            if !mesh.primitives.is_empty() {
                builder.scene.place(mesh, None, None);
            }
        }
        let mut placer = Placer { builder, with_hidden, classes: HashMap::new(), meshes: HashMap::new() };
        level.objects.iter().for_each(|object| placer.place(object));
        anyhow::Ok(placer.builder.scene)
    };
    // What is hidden is not even read unless it will stay, so that its absent textures are no warning.
    let scene = assemble(job.options.hidden)?;
    if scene.meshes.is_empty() && !job.options.hidden { assemble(true) } else { Ok(scene) }
}

/// What a level needs of a class.
struct Class {
    database: Database,
    model: Option<Ref>,
    template: Option<Template>,
}

struct Placer<'a> {
    builder: Builder<'a>,
    with_hidden: bool,
    classes: HashMap<Ref, Option<Rc<Class>>>,
    /// By the model's record and the baked light on it.
    meshes: HashMap<(u64, Option<Ref>), Option<usize>>,
}

impl Placer<'_> {
    fn place(&mut self, object: &Object) {
        if !object.visible && !self.with_hidden {
            return;
        }
        let databases = self.builder.databases;
        let class =
            self.classes.entry(object.class).or_insert_with(|| class(databases, object.class).map(Rc::new)).clone();
        let template = class.as_ref().and_then(|class| class.template.as_ref());
        let kind = template.and_then(Template::kind);
        let node = |name: &str, hidden: Option<Hidden>| {
            let mut extras = json!({ "id": object.id, "class": object.class });
            kind.iter().for_each(|kind| extras["kind"] = kind.name.into());
            let hidden = hidden.or((!object.visible).then_some(Hidden::AtSpawn));
            Node { transform: placement(object), hidden, extras, ..Node::named(format!("{name}.{}", object.id), None) }
        };
        if let Some(lamp) = template.zip(object.settings.as_ref()).and_then(|(class, own)| Lamp::of(class, own)) {
            let name = kind.map_or("Light", |kind| kind.name);
            self.builder.scene.nodes.extend(light::node(databases.job, &lamp, node(name, None)));
        }
        let hidden = kind.and_then(|kind| why_hidden(kind.shows));
        if hidden.is_some() && !self.with_hidden {
            return;
        }
        let Some(model) = model_of(databases, object, class.as_deref()) else { return };
        let is_icon =
            databases.generation.editor_database().is_some_and(|name| model.database.name.eq_ignore_ascii_case(name));
        let hidden = hidden.or(is_icon.then_some(Hidden::EditorMarker));
        if let Some(mesh) = (hidden.is_none() || self.with_hidden).then(|| self.mesh(object, &model)).flatten() {
            let node = node(&self.builder.scene.meshes[mesh].name, hidden);
            self.builder.scene.add_node(Node { mesh: Some(mesh), ..node });
        }
    }

    fn mesh(&mut self, object: &Object, model: &Target) -> Option<usize> {
        let job = self.builder.databases.job;
        let light = object.settings.as_ref().and_then(|own| own.light.non_null()).filter(|_| job.options.baked_light);
        let add = || job.tolerate(add_mesh(&mut self.builder, model, light).in_file(&model.record)).flatten();
        *self.meshes.entry((model.record.id(), light)).or_insert_with(add)
    }
}

fn class(databases: &Databases, class: Ref) -> Option<Class> {
    let Target { database, container, id, .. } = databases.resolve(&databases.own, kind::CLASS, class)?;
    databases.job.tolerate(if container.generation.has_coded_classes() {
        let template = container.records().read(kind::CLASS, id, Template::read);
        template.map(|template| Class { database, model: template.model, template: Some(template) })
    } else {
        container.generation.class(&container, id).map(|class| Class { database, model: class.model, template: None })
    })
}

fn why_hidden(shows: Shows) -> Option<Hidden> {
    match shows {
        Shows::Model => None,
        Shows::Marker => Some(Hidden::EditorMarker),
        Shows::Collision => Some(Hidden::Helper),
        Shows::Sky => Some(Hidden::SkyBox),
    }
}

fn model_of(databases: &Databases, object: &Object, class: Option<&Class>) -> Option<Target> {
    match object.model {
        Some(model) => databases.resolve(&databases.own, kind::MODEL, model),
        None => databases.resolve(&class?.database, kind::MODEL, class?.model?),
    }
}

/// A character stands in its bind pose, without its skeleton.
fn add_mesh(builder: &mut Builder, target: &Target, light: Option<Ref>) -> Result<Option<usize>> {
    let databases = builder.databases;
    let (model, lod) = model::at_lod(&target.container, target.id, databases.job.options.lod)?;
    let light = light.and_then(|light| light::baked(databases, light, model.positions.len())).unwrap_or_default();
    let name =
        model::name(databases, &target.database, &model, target.id, format!("{}_{}", target.database.name, target.id));
    let mesh = builder.mesh(name, &target.database, Shape { model: &model, lod, skinned: false, light })?;
    Ok((!mesh.primitives.is_empty()).then(|| builder.scene.add_mesh(mesh)))
}

/// A heading of 0 is a quarter turn from the way that models face.
fn placement(object: &Object) -> Transform {
    let [x, y, z] = object.degrees.map(|degrees| degrees as f32);
    let rotation = Quat::from_euler(EulerRot::YXZ, (y - 90.0).to_radians(), x.to_radians(), z.to_radians());
    Transform { translation: object.position, rotation, scale: object.scale }
}
