//! Sequences: cut scenes, as timed actions of actors.

use anyhow::Result;
use serde::Serialize;

use super::records::{Details, Field, details};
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
    pub fn read(r: &mut Reader, layout: &Layout) -> Result<Self> {
        let mut sequence = Self { details: details(r, layout.header)?, actors: Vec::new(), stopped_at_type: None };
        for _ in 0..r.count("actors", 18)? {
            let mut actor = Actor { details: details(r, layout.actor)?, actions: Vec::new() };
            for _ in 0..r.count("actions", 6)? {
                let (number, time) = (r.u16()?, r.f32()?);
                let Some(&(_, kind, body)) = layout.actions.iter().find(|action| action.0 == number) else {
                    sequence.actors.push(actor);
                    return Ok(Self { stopped_at_type: Some(number), ..sequence });
                };
                actor.actions.push(Action { kind, time, details: details(r, body)? });
            }
            sequence.actors.push(actor);
        }
        Ok(sequence)
    }
}
