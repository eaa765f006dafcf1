//! The texts in RES archives. They have no extension and no marker of their code page.

use anyhow::Result;
use serde_json::json;

use super::res;
use crate::binary::text;
use crate::formats::{Format, Probe, Product, document};
use crate::vfs::Entry;

pub static FORMAT: Format = Format {
    name: "ei-text",
    title: "Evil Islands text",
    extensions: &["txt"],
    signature: "text inside a RES archive",
    probe: |probe| (probe.inside(res::FORMAT.name) || is_unpacked(probe)) && text::is_text(&probe.head),
    fields: Some(|_, entry| document(Ok(json!({ "text": read(entry)? })))),
    text: Some(|_, entry| read(entry)),
    batch: &[Product::Text],
    ..Format::BASE
};

/// The community's tools unpack `texts.res` to `texts_res`.
fn is_unpacked(probe: &Probe) -> bool {
    probe.entry.parent().is_some_and(|folder| folder.name().to_lowercase().ends_with("_res"))
}

fn read(entry: &Entry) -> Result<String> {
    Ok(text::document(&entry.bytes()?, super::code_page(entry)))
}
