//! The slides of a BGF: the states of an element, each with its own attributes, animations and logic.

use anyhow::Result;
use serde::Serialize;

use super::attributes::{Attribute, Strings};
use crate::binary::Reader;

#[derive(Serialize)]
pub struct Slide {
    pub name: String,
    /// The number of the element that owns it.
    element: u32,
    /// As stored: the sources disagree on the meaning of its bits.
    flags: u8,
    begin_milliseconds: i32,
    end_milliseconds: i32,
    /// What entering the slide does to each element.
    settings: Vec<Setting>,
}

#[derive(Serialize)]
struct Setting {
    /// The number of an element.
    element: u32,
    activate: bool,
    attributes: Vec<Attribute>,
    /// The animations and actions that it switches on or off.
    references: Vec<Reference>,
}

#[derive(Serialize)]
struct Reference {
    /// It numbers a logic action, not an animation.
    is_logic: bool,
    enable: bool,
    index: usize,
}

impl Slide {
    pub fn read(r: &mut Reader, strings: &Strings) -> Result<Self> {
        let setting = |r: &mut Reader| {
            Ok(Setting {
                element: r.u32()?,
                activate: r.flag()?,
                attributes: r.counted("attributes", 8, |r| Attribute::read(r, strings))?,
                references: r.counted("references", 4, |r| {
                    Ok(Reference { is_logic: r.flag()?, enable: r.flag()?, index: r.size16()? })
                })?,
            })
        };
        Ok(Self {
            name: r.name(16)?,
            element: r.u32()?,
            flags: r.u8()?,
            begin_milliseconds: r.i32()?,
            end_milliseconds: r.i32()?,
            settings: r.counted("settings", 13, setting)?,
        })
    }

    /// The numbers of the animations that play in this slide.
    pub fn animations(&self) -> impl Iterator<Item = usize> {
        self.settings
            .iter()
            .flat_map(|setting| &setting.references)
            .filter(|one| one.enable && !one.is_logic)
            .map(|one| one.index)
    }
}
