//! `<clip>.xml` or `<clip>.json` beside a clip: the events that it sends while it plays, such as footsteps.

use anyhow::Result;
use serde_json::Value;

use super::json;
use crate::binary::xml::attribute;
use crate::binary::{text, xml};

pub struct Triggers(pub Vec<Trigger>);

pub struct Trigger {
    pub time: Time,
    /// The engine's name for the type of `value`.
    pub kind: String,
    pub value: Value,
}

#[derive(Clone, Copy)]
pub enum Time {
    Seconds(f32),
    /// Of the clip's length.
    Share(f32),
}

impl Time {
    fn either(share: Vec<f32>, seconds: Vec<f32>) -> Option<Self> {
        share.first().copied().map(Self::Share).or(seconds.first().copied().map(Self::Seconds))
    }
}

impl Triggers {
    pub fn read(bytes: &[u8]) -> Result<Self> {
        let text = text::plain(bytes);
        match json::read(&text)? {
            Some(root) => Ok(Self(json::items(&root["triggers"]).filter_map(Trigger::of_json).collect())),
            None => {
                xml::read(&text, |root| Ok(Self(xml::children(root, "trigger").filter_map(Trigger::of_xml).collect())))
            }
        }
    }
}

impl Trigger {
    fn of_xml(node: roxmltree::Node) -> Option<Self> {
        let numbers = |name: &str| text::numbers(attribute(node, name));
        Some(Self {
            time: Time::either(numbers("normalizedtime"), numbers("time"))?,
            kind: attribute(node, "type").to_owned(),
            value: attribute(node, "value").into(),
        })
    }

    fn of_json(stored: &Value) -> Option<Self> {
        Some(Self {
            time: Time::either(json::numbers(&stored["normalizedTime"]), json::numbers(&stored["time"]))?,
            kind: json::string(&stored["type"]).to_owned(),
            value: stored["value"].clone(),
        })
    }
}
