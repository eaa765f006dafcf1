//! LNK: the parts of a figure and their parents.

use anyhow::{Result, ensure};
use serde::Serialize;

use super::{code_page, figure, is_inside, parse};
use crate::binary::text::{self, CodePage};
use crate::binary::{Reader, limits};
use crate::formats::{Format, Product, document};

pub static FORMAT: Format = Format {
    name: "ei-lnk",
    title: "Evil Islands part list",
    extensions: &["lnk"],
    signature: "exactly a list of part names",
    probe: |probe| {
        (probe.named(&["lnk"]) || is_inside(&probe.entry, "mod"))
            && probe.parses(|bytes| Lnk::read(bytes, code_page(&probe.entry)))
    },
    fields: Some(|_, entry| document(parse(entry, Lnk::read))),
    scene: Some(figure::scene),
    batch: &[Product::Model],
    ..Format::BASE
};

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
