//! A MOB as a scene: its terrain, and a node for everything that is placed on it.

use anyhow::Result;
use serde_json::json;

use super::entries::parse;
use super::placing::Placer;
use super::setting::Setting;
use crate::binary::text;
use crate::formats::evil_islands::files::mob;
use crate::formats::evil_islands::files::mob::{Mob, Value};
use crate::scene::{Color, Extras, Light, LightKind, Node, Scene, Transform};
use crate::toolkit::Job;
use crate::vfs::Entry;

/// Candela for each square unit of a light's range, which makes it fade out at about that range.
const LIGHT_STRENGTH: f32 = 20.0;

pub fn scene(job: &Job, entry: &Entry) -> Result<Scene> {
    let mob = parse(entry, Mob::read)?;
    let prototypes: Vec<&str> =
        mob.objects().map(|object| object.text("UNIT_PROTOTYPE")).filter(|name| !name.is_empty()).collect();
    let setting = Setting::of(job, entry, &prototypes)?;
    let weather = mob.section("WORLD_SET").map(extras).unwrap_or_default();
    let mut scene = Scene { name: entry.stem().to_owned(), extras: weather, ..setting.scene(job) };

    let mut placer = Placer::new(job, &setting.install, !prototypes.is_empty());
    for object in mob.objects() {
        let effect = object.name.filter(|kind| matches!(*kind, "LIGHT" | "SOUND" | "PARTICL"));
        let field = |field: &str| effect.map_or(format!("OBJ{field}"), |kind| format!("{kind}_{field}"));
        let Some(mut position) = object.point(&field("POSITION")) else { continue };
        // A figure's height counts from the ground; an effect's is absolute.
        if let (None, Some((terrain, _))) = (effect, &setting.terrain) {
            position.z += terrain.ground(position.truncate()).unwrap_or(0.0);
        }
        if matches!(object.name, Some("PARTICL" | "TORCH")) {
            job.warn("particles and the flames of torches are not drawn; their nodes have their fields");
        }
        let name = Some(object.text(&field("NAME"))).filter(|name| !name.is_empty()).or(object.name);
        let node = scene.add_node(Node {
            transform: Transform::rigid(position, object.rotation("OBJROTATION")),
            light: light(object),
            extras: extras(object),
            ..Node::named(name.unwrap_or_default(), None)
        });
        job.borrowing(|| placer.place(&mut scene, object, node))?;
    }
    Ok(scene)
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

/// A record's kind and its plain fields; the JSON of the MOB has the rest.
fn extras(record: &mob::Node) -> Extras {
    let mut extras = json!({ "kind": record.name });
    for (name, value) in record.children().iter().filter_map(|field| Some((field.name?, &field.value))) {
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
