//! BGF: the elements of an interface, with their attributes, animations and logic.

use std::sync::Arc;

use anyhow::Result;
use serde::Serialize;

use super::attributes::{Attribute, Strings, Value};
use super::names::{ALL_BITS, ATTRIBUTE_BITS, Dictionary, EVENT_BITS, Name};
use super::sections;
use super::sections::section;
use super::slides::Slide;
use crate::binary::{Reader, limits};

const IS_LARGE: u8 = 4;

#[derive(Serialize)]
pub struct Bgf {
    version: u32,
    /// Of the screen that it was laid out for, in pixels.
    pub width: u16,
    pub height: u16,
    /// 1 fits the width to the screen, 2 the height as well; 0 probably neither.
    fit_mode: u8,
    /// How many elements have a node in the BSG.
    scene_items: u32,
    /// How many items of each kind the sections hold.
    counts: [usize; 19],
    strings: Vec<Arc<str>>,
    pub elements: Vec<Element>,
    contracts: Vec<Contract>,
    pub animations: Vec<Animation>,
    logic: Vec<Logic>,
    /// Each is named by its type.
    parameters: Vec<Attribute>,
    pub slides: Vec<Slide>,
}

#[derive(Serialize)]
pub struct Element {
    pub name: Name,
    /// The number of an element; -1 for a root.
    parent: i32,
    /// The id of its node in the BSG; 0 for none.
    pub scene_item: u32,
    kind: Kind,
    /// 1 active at the start; 4 large, so that it can own slides and be animated.
    flags: u8,
    /// Only a large element has one, and the game does not use it.
    time_period: Option<u32>,
    attributes: Vec<Attribute>,
}

/// The name of a numbered kind, or the number of an unknown one.
#[derive(Serialize)]
#[serde(untagged)]
pub enum Kind {
    Known(&'static str),
    Other(u8),
}

impl Kind {
    pub fn of(number: u8, names: &[&'static str]) -> Self {
        names
            .get(usize::from(number))
            .filter(|name| !name.is_empty())
            .map_or(Self::Other(number), |name| Self::Known(name))
    }
}

#[derive(Serialize)]
struct Contract {
    /// The number of the element that has these events.
    element: u32,
    events: Vec<Arc<str>>,
}

#[derive(Serialize)]
pub struct Animation {
    /// The number of the element that it changes.
    pub element: usize,
    pub attribute: Name,
    enabled: bool,
    /// The first key may take the attribute's value of the moment.
    syncs_first_key: bool,
    pub keys: Vec<Key>,
}

/// Up to the next key the value is a cubic Bézier curve, with time running evenly.
#[derive(Serialize)]
pub struct Key {
    pub milliseconds: i32,
    pub value: f32,
    /// The two inner points of the curve; -1 in the last key.
    pub controls: [f32; 2],
    /// One before each control; 0 wherever seen.
    unknown: [f32; 2],
}

#[derive(Serialize)]
struct Logic {
    /// The number of the element whose events these are.
    element: u32,
    events: Vec<Event>,
}

#[derive(Serialize)]
struct Event {
    name: Name,
    actions: Vec<Action>,
}

#[derive(Serialize)]
struct Action {
    /// The number of an element, as the next is.
    target: i32,
    context: i32,
    command: Name,
    /// As stored: their meaning depends on the command.
    arguments: [u32; 2],
}

impl Bgf {
    pub fn read(bytes: &[u8]) -> Result<Self> {
        let r = &mut sections::reader("BGF", bytes);
        let size = r.skip(2).and_then(|()| r.size())?;
        let header = &mut r.take(size)?;
        header.magic(b"AnarkBGF")?;
        let [version, _] = header.array(Reader::u32)?;
        sections::require_version("BGF", version, 3)?;
        let (width, height, fit_mode, scene_items) = (header.u16()?, header.u16()?, header.u8()?, header.u32()?);

        let counts: [usize; 19] =
            section(r, "memory", |r| r.array(Reader::size).and_then(|counts| r.skip(24).map(|()| counts)))?;
        let list: Vec<Arc<str>> =
            section(r, "strings", |r| r.list("strings", counts[6], 4, |r| Ok(r.string()?.into())))?;
        let strings = &Strings {
            names: Dictionary::of(list.iter().map(|string| &**string)),
            list,
            used: limits::NAME_BYTES.tally().into(),
        };
        let file = Self {
            version,
            width,
            height,
            fit_mode,
            scene_items,
            counts,
            strings: strings.list.clone(),
            elements: section(r, "elements", |r| {
                r.list("elements", counts[0].saturating_add(counts[1]), 18, |r| Element::read(r, strings))
            })?,
            contracts: section(r, "contracts", |r| {
                r.list("contracts", counts[3], 8, |r| {
                    Ok(Contract { element: r.u32()?, events: r.counted("events", 4, |r| strings.read(r))? })
                })
            })?,
            animations: section(r, "animations", |r| {
                r.list("animations", counts[8], 12, |r| Animation::read(r, strings))
            })?,
            logic: section(r, "logic", |r| r.list("logic owners", counts[10], 8, |r| Logic::read(r, strings)))?,
            parameters: section(r, "parameters", |r| {
                r.list("parameters", counts[13], 8, |r| Attribute::read_parameter(r, strings))
            })?,
            slides: section(r, "slides", |r| r.list("slides", counts[14], 33, |r| Slide::read(r, strings)))?,
        };
        r.finish("the slides").map(|()| file)
    }
}

impl Element {
    fn read(r: &mut Reader, strings: &Strings) -> Result<Self> {
        const KINDS: [&str; 9] =
            ["", "geometry", "camera", "light", "text", "material", "texture", "dummy", "contract"];
        let (name, parent, scene_item) = (strings.names.name(r.u32()?, ALL_BITS), r.i32()?, r.u32()?);
        let (kind, flags) = (Kind::of(r.u8()?, &KINDS), r.u8()?);
        let time_period = r.when(flags & IS_LARGE != 0, |r| r.skip(1).and_then(|()| r.u32()))?;
        Ok(Self {
            name,
            parent,
            scene_item,
            kind,
            flags,
            time_period,
            attributes: r.counted("attributes", 8, |r| Attribute::read(r, strings))?,
        })
    }

    fn value(&self, name: &str) -> Option<&Value> {
        self.attributes.iter().find(|attribute| attribute.name.is(name)).map(|attribute| &attribute.value)
    }

    pub fn number(&self, name: &str) -> Option<f32> {
        match self.value(name)? {
            Value::Integer(number) => Some(*number as f32),
            Value::Float(number) => Some(*number),
            Value::Flag(flag) => Some(u8::from(*flag).into()),
            Value::Text(_) => None,
        }
    }

    pub fn text(&self, name: &str) -> Option<&str> {
        if let Value::Text(text) = self.value(name)? { Some(text) } else { None }
    }
}

impl Animation {
    fn read(r: &mut Reader, strings: &Strings) -> Result<Self> {
        let key = |r: &mut Reader| {
            let (milliseconds, [value, first_unknown, first, second_unknown, second]) = (r.i32()?, r.floats()?);
            Ok(Key { milliseconds, value, controls: [first, second], unknown: [first_unknown, second_unknown] })
        };
        Ok(Self {
            element: r.size()?,
            attribute: strings.names.name(r.u32()?, ATTRIBUTE_BITS),
            enabled: r.flag()?,
            syncs_first_key: r.flag()?,
            keys: r.counted16("keys", 24, key)?,
        })
    }

    pub fn value(&self, milliseconds: f32) -> Option<f32> {
        let next = self.keys.partition_point(|key| key.milliseconds as f32 <= milliseconds);
        let (from, to) = (self.keys.get(next.saturating_sub(1))?, self.keys.get(next).filter(|_| next > 0));
        Some(to.map_or(from.value, |to| {
            let t = (milliseconds - from.milliseconds as f32) / (to.milliseconds as f32 - from.milliseconds as f32);
            let s = 1.0 - t;
            s * s * s * from.value + 3.0 * s * t * (s * from.controls[0] + t * from.controls[1]) + t * t * t * to.value
        }))
    }
}

impl Logic {
    fn read(r: &mut Reader, strings: &Strings) -> Result<Self> {
        let name = |r: &mut Reader| r.u32().map(|hash| strings.names.name(hash, EVENT_BITS));
        let action = |r: &mut Reader| {
            Ok(Action { target: r.i32()?, context: r.i32()?, command: name(r)?, arguments: r.array(Reader::u32)? })
        };
        Ok(Self {
            element: r.u32()?,
            events: r
                .counted("events", 8, |r| Ok(Event { name: name(r)?, actions: r.counted("actions", 20, action)? }))?,
        })
    }
}
