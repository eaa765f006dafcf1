//! What glTF has no field for.

/// A JSON object, or null.
pub type Extras = serde_json::Value;
