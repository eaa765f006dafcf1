//! JSON as the engine reads it: with comments and trailing commas.

use anyhow::{Context, Result};
use serde_json::Value;

use crate::binary::text;

/// None for text that is not JSON. A `.prefab` or `.material` may be JSON or XML.
pub fn read(text: &str) -> Result<Option<Value>> {
    if !text.trim_start().starts_with(['{', '/']) {
        return Ok(None);
    }
    let mut bytes = text.as_bytes().to_vec();
    json_strip_comments::strip_slice(&mut bytes).context("a comment in the JSON is malformed")?;
    serde_json::from_slice(&bytes).context("the JSON is malformed").map(Some)
}

/// A string without stray spaces; empty for any other value.
pub fn string(value: &Value) -> &str {
    value.as_str().unwrap_or_default().trim()
}

/// A vector is a string of numbers, and a single number may be bare.
pub fn numbers(value: &Value) -> Vec<f32> {
    value.as_f64().map_or_else(|| text::numbers(string(value)), |one| vec![one as f32])
}

pub fn items(value: &Value) -> impl Iterator<Item = &Value> {
    value.as_array().into_iter().flatten()
}
