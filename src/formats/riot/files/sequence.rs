//! Sequences: cut scenes, as timed actions of actors.

use anyhow::Result;
use serde::Serialize;

use super::records::{Details, Field, details, skip};
use crate::binary::Reader;

#[derive(Serialize)]
pub struct Sequence {
    #[serde(flatten)]
    details: Details,
    actors: Vec<Actor>,
    /// An action of this unknown type, and so of unknown size, ended the reading.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stopped_at_type: Option<u16>,
}

#[derive(Serialize)]
struct Actor {
    #[serde(flatten)]
    details: Details,
    actions: Vec<Action>,
}

#[derive(Serialize)]
struct Action {
    kind: &'static str,
    /// In seconds.
    time: f32,
    #[serde(flatten)]
    details: Details,
}

pub type Fields = &'static [(&'static str, Field)];

/// One game's sequences.
pub struct Layout {
    pub header: Fields,
    pub actor: Fields,
    /// Type numbers, names and bodies.
    pub actions: &'static [(u16, &'static str, Fields)],
}

/// Two actions that no game has changed.
pub const PLAY_CLIP: Fields = &[
    ("channel", Field::Word),
    ("clip", Field::Reference),
    ("start_offset", Field::Float),
    ("blend", Field::Float),
    ("speed", Field::Float),
    ("flags", Field::Word),
];
pub const ATTACH: Fields = &[("other_actor", Field::Word), ("channel", Field::Word)];

impl Sequence {
    /// The actors that have a name, each with the id of its object in a level.
    pub fn cast(&self) -> impl Iterator<Item = (&str, u32)> {
        self.actors.iter().filter_map(|Actor { details, .. }| {
            let name = details.get("name")?.as_str().map(str::trim).filter(|name| !name.is_empty())?;
            Some((name, details.get("object")?.as_u64()? as u32))
        })
    }

    pub fn read(r: &mut Reader, layout: &Layout) -> Result<Self> {
        Self::read_with(r, layout, details)
    }

    /// Without what its actions do, which is nearly all of it.
    pub fn read_outline(r: &mut Reader, layout: &Layout) -> Result<Self> {
        Self::read_with(r, layout, |r, body| skip(r, body).map(|()| Details::new()))
    }

    fn read_with(
        r: &mut Reader,
        layout: &Layout,
        action: impl Fn(&mut Reader, Fields) -> Result<Details>,
    ) -> Result<Self> {
        let mut sequence = Self { details: details(r, layout.header)?, actors: Vec::new(), stopped_at_type: None };
        for _ in 0..r.count("actors", 18)? {
            let mut actor = Actor { details: details(r, layout.actor)?, actions: Vec::new() };
            for _ in 0..r.count("actions", 6)? {
                let (number, time) = (r.u16()?, r.f32()?);
                let Some(&(_, kind, body)) = layout.actions.iter().find(|action| action.0 == number) else {
                    sequence.actors.push(actor);
                    return Ok(Self { stopped_at_type: Some(number), ..sequence });
                };
                actor.actions.push(Action { kind, time, details: action(r, body)? });
            }
            sequence.actors.push(actor);
        }
        Ok(sequence)
    }
}
