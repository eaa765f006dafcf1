//! JSON as the engine reads it: with comments and trailing commas.

use anyhow::{Context, Result};
use serde_json::Value;

/// None for text that is not JSON. A `.prefab` or `.material` may be JSON or XML.
pub fn read(text: &str) -> Result<Option<Value>> {
    if !text.trim_start().starts_with(['{', '/']) {
        return Ok(None);
    }
    let mut bytes = text.as_bytes().to_vec();
    json_strip_comments::strip_slice(&mut bytes).context("a comment in the JSON is malformed")?;
    serde_json::from_slice(&bytes).context("the JSON is malformed").map(Some)
}
