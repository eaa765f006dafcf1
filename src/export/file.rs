//! A file on its way to the disk.

use std::borrow::Cow;

/// A file to write, in pieces so that large ones are not copied.
pub struct File<'a> {
    pub name: String,
    pub pieces: Vec<Cow<'a, [u8]>>,
}

impl<'a> File<'a> {
    pub fn new(name: impl Into<String>, bytes: impl Into<Cow<'a, [u8]>>) -> Self {
        Self { name: name.into(), pieces: vec![bytes.into()] }
    }
}
