//! Pixel, sample and vertex arrays, which JSON gives as a count.

use std::ops::Deref;

use serde::ser::{Serialize, SerializeStruct, Serializer};

#[derive(Clone, Debug)]
pub struct Bulk<T>(pub Vec<T>);

impl<T> Default for Bulk<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T> From<Vec<T>> for Bulk<T> {
    fn from(items: Vec<T>) -> Self {
        Self(items)
    }
}

impl From<&[u8]> for Bulk<u8> {
    fn from(bytes: &[u8]) -> Self {
        Self(bytes.to_vec())
    }
}

impl<T> Deref for Bulk<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.0
    }
}

impl<T> Serialize for Bulk<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut summary = serializer.serialize_struct("Bulk", 1)?;
        summary.serialize_field("count", &self.0.len())?;
        summary.end()
    }
}
