//! A level's entities: blocks of quoted keys and values.

use anyhow::Result;
use glam::Vec3;
use serde::Serialize;
use serde_json::{Map, Value};

use super::lines;
use crate::binary::{limits, text};

/// Of two values for one key the later counts.
#[derive(Default, Serialize)]
pub struct Entity(pub Map<String, Value>);

impl Entity {
    pub fn read_all(bytes: &[u8]) -> Result<Vec<Self>> {
        let mut entities: Vec<Self> = Vec::new();
        for line in lines::split(text::until_nul(bytes), &[]) {
            if lines::nesting(&line) > 0 {
                entities.push(Self::default());
                limits::SCENE_NODES.check(entities.len() as u64)?;
            } else if let Some(entity) = entities.last_mut() {
                entity.0.extend(line.as_chunks().0.iter().map(|[key, value]| (key.clone(), value.as_str().into())));
            }
        }
        Ok(entities)
    }

    /// A value that is not empty.
    pub fn get(&self, key: &str) -> Option<&str> {
        let (_, value) = self.0.iter().rfind(|(own, _)| own.eq_ignore_ascii_case(key))?;
        value.as_str().filter(|value| !value.is_empty())
    }

    pub fn number(&self, key: &str) -> Option<f32> {
        text::numbers(self.get(key)?).first().copied()
    }

    pub fn vector(&self, key: &str) -> Option<Vec3> {
        text::numbers(self.get(key)?).first_chunk().copied().map(Vec3::from_array)
    }

    /// In lower case.
    pub fn class(&self) -> String {
        text::fold(self.get("classname").unwrap_or_default())
    }
}
