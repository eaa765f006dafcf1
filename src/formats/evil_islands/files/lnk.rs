//! LNK: the parts of a figure and their parents.

use anyhow::{Result, ensure};
use serde::Serialize;

use crate::binary::text::CodePage;
use crate::binary::{Reader, limits, text};

pub const NAME: &str = "ei-lnk";

#[derive(Serialize)]
pub struct Lnk {
    pub parts: Vec<Link>,
}

#[derive(Serialize)]
pub struct Link {
    pub name: String,
    /// Empty for the root.
    pub parent: String,
}

impl Lnk {
    pub fn read(bytes: &[u8], page: CodePage) -> Result<Self> {
        let r = &mut Reader::new("LNK", bytes);
        let parts = r.counted("parts", 9, |r| {
            Ok(Link { name: text::in_page(r.sized()?, page), parent: text::in_page(r.sized()?, page) })
        })?;
        r.finish("the parts")?;
        ensure!(!parts.is_empty(), "LNK lists no parts");
        limits::JOINTS.check(parts.len() as u64)?;
        Ok(Self { parts })
    }
}
