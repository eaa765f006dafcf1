//! A MOB as a scene: its terrain, and every object at its own complexion, parts and texture.

use std::collections::HashMap;
use std::rc::Rc;

use anyhow::Result;
use glam::Vec3;
use serde_json::json;

use super::entries::parse;
use super::figure::{Complexion, Figure, Materials};
use super::install::Install;
use super::part_tree::Model;
use super::terrain::Terrain;
use super::{motion, outfit, skins};
use crate::binary::{limits, text};
use crate::formats::evil_islands::files::mob;
use crate::formats::evil_islands::files::mob::{Mob, Value};
use crate::scene::{Color, Extras, Light, LightKind, Node, Pose, Scene, Transform};
use crate::toolkit::Job;
use crate::vfs::{Entry, hash};

/// Candela for each square unit of a light's range, which makes it fade out at about that range.
const LIGHT_STRENGTH: f32 = 20.0;

struct Builder<'a> {
    job: &'a Job<'a>,
    install: &'a Install,
    scene: Scene,
    materials: Materials,
    models: HashMap<String, Option<Rc<Model>>>,
    /// By figure, part, complexion and texture.
    meshes: HashMap<u64, usize>,
    size: limits::Tally,
}

pub fn scene(job: &Job, entry: &Entry) -> Result<Scene> {
    let (mob, install) = (parse(entry, Mob::read)?, &Install::around(job, entry));
    // A MOB does not name its terrain. It has the same stem, less any suffix such as `-lmp`.
    let stem = entry.stem();
    let mut stems = [stem].into_iter().chain(stem.rmatch_indices(['-', '_']).map(|(end, _)| &stem[..end]));
    let file =
        job.expect("terrain", &format!("{stem}.mpr"), stems.find_map(|stem| install.find(&format!("{stem}.mpr"))));
    let terrain = file.and_then(|file| job.tolerate(Terrain::of_archive(&file)));
    let scene = Scene {
        name: stem.to_owned(),
        ..terrain.as_ref().map(|terrain| terrain.scene(job, install)).unwrap_or_default()
    };

    let mut builder = Builder {
        job,
        install,
        scene,
        materials: Materials::default(),
        models: HashMap::new(),
        meshes: HashMap::new(),
        size: limits::SCENE_ITEMS.tally(),
    };
    for object in mob.objects() {
        let prefix = match object.name {
            Some(kind @ ("LIGHT" | "SOUND" | "PARTICL")) => format!("{kind}_"),
            _ => "OBJ".to_owned(),
        };
        let Some(mut position) = object.point(&format!("{prefix}POSITION")) else { continue };
        position.z += terrain.as_ref().and_then(|terrain| terrain.ground(position.truncate())).unwrap_or(0.0);
        let name = Some(object.text(&format!("{prefix}NAME")))
            .filter(|name| !name.is_empty())
            .or(object.name)
            .unwrap_or_default();
        let transform = Transform::rigid(position, object.rotation("OBJROTATION"));
        let node = builder.scene.add_node(Node {
            transform,
            light: light(object),
            extras: extras(object),
            ..Node::named(name, None)
        });
        job.borrowing(|| builder.add_figure(object, node))?;
    }
    Ok(builder.scene)
}

fn light(object: &mob::Node) -> Option<Light> {
    let &Value::Float(range) = object.get("LIGHT_RANGE") else { return None };
    Some(Light {
        kind: LightKind::Point,
        color: Color::srgb(object.point("LIGHT_COLOR")?),
        intensity: LIGHT_STRENGTH * range * range,
        range: Some(range),
    })
}

/// The object's kind and its plain fields; the JSON of the MOB has the rest.
fn extras(object: &mob::Node) -> Extras {
    let mut extras = json!({ "kind": object.name });
    for (name, value) in object.children().iter().filter_map(|field| Some((field.name?, &field.value))) {
        extras[name] = match value {
            Value::Integer(number) => json!(number),
            Value::Float(number) => json!(text::decimal(*number)),
            Value::Floats(numbers) if !name.ends_with("POSITION") && name != "OBJROTATION" => {
                numbers.iter().copied().map(text::decimal).collect()
            }
            Value::Text(text) if !text.is_empty() => json!(text),
            Value::Texts(texts) if !texts.is_empty() => json!(texts),
            _ => continue,
        };
    }
    extras
}

impl Builder<'_> {
    fn model(&mut self, name: &str) -> Option<Rc<Model>> {
        let Self { job, install, .. } = *self;
        let load = || {
            job.tolerate(Model::load(job, install, &job.expect("figure", name, install.find_figure(name))?))
                .map(Rc::new)
        };
        self.models.entry(text::fold(name)).or_insert_with(load).clone()
    }

    fn add_figure(&mut self, object: &mob::Node, root: usize) -> Result<()> {
        let Self { job, install, .. } = *self;
        let Some(model) =
            Some(object.text("OBJTEMPLATE")).filter(|name| !name.is_empty()).and_then(|name| self.model(name))
        else {
            return Ok(());
        };
        let units = if object.name == Some("UNIT") { install.units(job) } else { Default::default() };
        let prototype = units.prototypes.get(&text::fold(object.text("UNIT_PROTOTYPE")));
        let own_complexion = object.point("OBJCOMPLECTION").filter(|own| *own != Vec3::ZERO || prototype.is_none());
        let complexion = own_complexion.or(prototype.map(|prototype| prototype.complexion)).unwrap_or(Vec3::splat(0.5));
        let own_texture = Some(object.text("OBJPRIMTXTR")).filter(|own| skins::is_texture(own));
        let texture = own_texture.or(prototype.and_then(|prototype| prototype.skin.as_deref()));
        let shown =
            shown_parts(&model, object.texts("OBJBODYPARTS"), prototype.map_or(Some(0), |prototype| prototype.hair));
        let figure = Figure { model: &model, complexion: Complexion(complexion), shown, texture };

        self.size.add(model.parts.len())?;
        let nodes = figure.add_nodes(&mut self.scene, Some(root));
        for (part, node) in nodes.iter().enumerate().filter_map(|(part, node)| Some((part, (*node)?))) {
            self.scene.nodes[node].mesh = self.mesh(&figure, part)?;
        }
        if model.is_unit() && !motion::stand(job, install, &figure, &mut self.scene, &nodes) {
            self.lift_onto_ground(root);
        }
        Ok(())
    }

    fn mesh(&mut self, figure: &Figure, index: usize) -> Result<Option<usize>> {
        let Self { job, install, .. } = *self;
        let Some(fig) = job.tolerate(figure.read_mesh(job, index)).flatten() else { return Ok(None) };
        let part = &figure.model.parts[index];
        let material = self.materials.of(job, &mut self.scene, &fig, figure.texture(job, install, part, &fig, None));
        // Most parts are the same at every complexion, and are then stored once.
        let varies = fig
            .positions
            .iter()
            .any(|variants| variants.iter().any(|variant| variant.distance_squared(variants[0]) > 0.0));
        let key = hash((
            &figure.model.name,
            index,
            material,
            varies.then(|| figure.complexion.0.to_array().map(f32::to_bits)),
        ));
        if !self.meshes.contains_key(&key) {
            self.size.add(fig.indices.len())?;
            let Some((mesh, _)) = job.tolerate(figure.mesh(part, &fig, material)) else { return Ok(None) };
            self.meshes.insert(key, self.scene.add_mesh(mesh));
        }
        Ok(self.meshes.get(&key).copied())
    }

    /// A unit's rest pose has its hips at the origin. Without a clip to raise them, its lowest point is put there.
    fn lift_onto_ground(&mut self, root: usize) {
        let parts = &mut self.scene.nodes[root + 1..];
        let alone =
            |node: &Node| Node { parent: node.parent.and_then(|parent| parent.checked_sub(root + 1)), ..node.clone() };
        let world = Pose::rest(&Scene { nodes: parts.iter().map(alone).collect(), ..Scene::default() }).world;
        let meshes =
            parts.iter().zip(world).filter_map(|(node, world)| Some((&self.scene.meshes[node.mesh?], world.w_axis.z)));
        let heights = meshes.flat_map(|(mesh, base)| {
            mesh.primitives[0].vertices.positions.iter().map(move |position| base + position.z)
        });
        let lowest = heights.fold(0.0, f32::min);
        parts
            .iter_mut()
            .filter(|node| node.parent == Some(root))
            .for_each(|node| node.transform.translation.z -= lowest);
    }
}

/// An empty list means the usual parts. In a list, `hr` stands for the unit's kind of hair.
fn shown_parts(model: &Model, listed: &[String], hair: Option<u64>) -> Vec<bool> {
    let named =
        |part: &String| if part.eq_ignore_ascii_case("hr") { hair.map(|hair| format!("hr.{hair:02}")) } else { None };
    let listed: Vec<String> =
        listed.iter().flat_map(|part| [text::fold(part)].into_iter().chain(named(part))).collect();
    if listed.is_empty() {
        outfit::by_default(model)
    } else {
        model.parts.iter().map(|part| listed.contains(&text::fold(&part.name))).collect()
    }
}
