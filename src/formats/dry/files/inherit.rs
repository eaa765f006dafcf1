//! A root attribute `inherit` makes any XML resource a patch on another.

use anyhow::Result;

use crate::binary::{text, xml};

/// The path of the file that this one patches.
pub struct Inherits(pub Option<String>);

impl Inherits {
    pub fn read(bytes: &[u8]) -> Result<Self> {
        let text = text::plain(bytes);
        if !text.trim_start().starts_with('<') || !text.contains("inherit") {
            return Ok(Self(None));
        }
        xml::read(&text, |root| {
            Ok(Self(Some(xml::attribute(root, "inherit").to_owned()).filter(|path| !path.is_empty())))
        })
    }
}
