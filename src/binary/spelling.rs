//! A file can spell one value in several ways: with padding, or with any not-a-number. Where its bytes are not those
//! that the value gives, JSON keeps them as `stored`, and they are used again for as long as they mean that value.

use anyhow::Result;
use serde_json::Value;

use super::fields::Field;

/// What JSON must keep of `bytes`, given what writing their value gives.
pub fn kept(bytes: &[u8], written: Result<Vec<u8>>) -> Option<String> {
    written.map_or(true, |written| written != bytes).then(|| super::hex(bytes))
}

/// `write` makes the bytes of a value, and `read` the value of stored bytes.
pub fn restored(
    field: &Field,
    stored: Option<Field>,
    write: impl Fn(&Field) -> Result<Vec<u8>>,
    read: impl FnOnce(&[u8]) -> Result<Value>,
) -> Result<Vec<u8>> {
    let Some(stored) = stored.map(|stored| stored.hex()).transpose()? else { return write(field) };
    let (old, fresh) = (read(&stored).ok(), write(&field.clone().with_nan(true)));
    let is_same = |old: Value| match &fresh {
        Ok(fresh) => write(&Field::root(&old).with_nan(true)).is_ok_and(|written| written == *fresh),
        // Such as a byte that the code page has no character for.
        Err(_) => is_alike(&old, field.value),
    };
    if old.is_some_and(is_same) { Ok(stored) } else { fresh }
}

/// Floats have 32 bits, however JSON spells them, and `stored` is no part of a value.
fn is_alike(one: &Value, other: &Value) -> bool {
    match (one, other) {
        (Value::Object(one), Value::Object(other)) => one
            .keys()
            .chain(other.keys())
            .filter(|key| *key != "stored")
            .all(|key| one.get(key).zip(other.get(key)).is_some_and(|(one, other)| is_alike(one, other))),
        (Value::Array(one), Value::Array(other)) => {
            one.len() == other.len() && one.iter().zip(other).all(|(one, other)| is_alike(one, other))
        }
        _ if one.is_f64() => one.as_f64().map(|number| number as f32) == other.as_f64().map(|number| number as f32),
        _ => one == other,
    }
}
