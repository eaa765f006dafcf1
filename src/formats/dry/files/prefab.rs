//! The components of a scene or prefab that draw a model.

use anyhow::Result;
use serde_json::Value;

use super::json;
use crate::binary::xml::attribute;
use crate::binary::{text, xml};

/// A component's `Model` and `Material` attributes.
pub struct Use {
    pub model: String,
    pub materials: String,
    pub is_sky: bool,
}

pub fn uses(bytes: &[u8]) -> Result<Vec<Use>> {
    let (text, mut found) = (text::plain(bytes), Vec::new());
    if !text.to_ascii_lowercase().contains("model") {
        return Ok(found);
    }
    if let Some(root) = json::read(&text)? {
        json_uses(&root, &mut found);
        return Ok(found);
    }
    xml::read(&text, |root| {
        for holder in root.descendants() {
            let pairs =
                xml::children(holder, "attribute").map(|node| (attribute(node, "name"), attribute(node, "value")));
            let kinds =
                holder.ancestors().take(2).flat_map(|node| [attribute(node, "type"), attribute(node, "_typeName")]);
            found.extend(component(pairs, kinds));
        }
        Ok(found)
    })
}

/// serde_json has refused any nesting deep enough to exhaust the stack.
fn json_uses(value: &Value, found: &mut Vec<Use>) {
    let pairs = value["attributes"]
        .as_array()
        .into_iter()
        .flatten()
        .filter_map(|pair| pair["name"].as_str().zip(pair["value"].as_str()));
    found.extend(component(pairs, [&value["type"], &value["_typeName"]].into_iter().filter_map(Value::as_str)));
    let inner =
        value.as_array().into_iter().flatten().chain(value.as_object().into_iter().flat_map(|fields| fields.values()));
    inner.for_each(|value| json_uses(value, found));
}

fn component<'a>(
    pairs: impl Iterator<Item = (&'a str, &'a str)>,
    mut kinds: impl Iterator<Item = &'a str>,
) -> Option<Use> {
    let pairs: Vec<(&str, &str)> = pairs.collect();
    let value =
        |name: &str| pairs.iter().find(|pair| pair.0.trim().eq_ignore_ascii_case(name)).map(|pair| pair.1.to_owned());
    Some(Use {
        model: value("Model")?,
        materials: value("Material")?,
        is_sky: kinds.any(|kind| kind.eq_ignore_ascii_case("Skybox")),
    })
}
