//! The named values of elements and slides, and the strings that they refer to.

use std::sync::Arc;

use anyhow::Result;
use serde::Serialize;

use super::names::{ATTRIBUTE_BITS, Dictionary, EVENT_BITS, Name};
use crate::binary::{Reader, limits, pick};

#[derive(Serialize)]
pub struct Attribute {
    pub name: Name,
    pub value: Value,
}

#[derive(Serialize)]
#[serde(untagged)]
pub enum Value {
    Integer(i32),
    Float(f32),
    Flag(bool),
    Text(Arc<str>),
}

/// The file's strings, which later sections refer to by number and by hash.
pub struct Strings {
    pub list: Vec<Arc<str>>,
    /// The same strings by their hashes.
    pub names: Dictionary,
    /// A long string that is used many times over would swell the JSON without bound.
    pub used: std::cell::RefCell<limits::Tally>,
}

impl Strings {
    pub fn read(&self, r: &mut Reader) -> Result<Arc<str>> {
        let string = pick(&self.list, r.size()?, "string")?;
        self.used.borrow_mut().add(string.len()).map(|()| string.clone())
    }
}

impl Attribute {
    /// The type is in the key's top five bits, of which the highest only marks a behaviour's parameter.
    pub fn read(r: &mut Reader, strings: &Strings) -> Result<Self> {
        let key = r.u32()?;
        let value = match key >> ATTRIBUTE_BITS & 7 {
            3 => Value::Float(r.f32()?),
            4 => Value::Flag(r.u32()? != 0),
            5 => Value::Text(strings.read(r)?),
            _ => Value::Integer(r.i32()?),
        };
        Ok(Self { name: strings.names.name(key, ATTRIBUTE_BITS), value })
    }

    /// A parameter is named by its type.
    pub fn read_parameter(r: &mut Reader, strings: &Strings) -> Result<Self> {
        let name = strings.names.name(r.u32()?, EVENT_BITS);
        let value = match name.text.as_deref() {
            Some("bool") => Value::Flag(r.u32()? != 0),
            Some("string") => Value::Text(strings.read(r)?),
            Some(_) => Value::Float(r.f32()?),
            None => Value::Integer(r.i32()?),
        };
        Ok(Self { name, value })
    }
}
