//! Scripts and tables inside archives, which need at most a change of encoding.

use anyhow::Result;

use super::text;

pub fn as_utf8(bytes: &[u8]) -> String {
    let text = text::document(bytes, encoding_rs::WINDOWS_1252);
    // An XML declaration would go on naming the old encoding.
    let declared =
        text.strip_prefix("<?xml").and_then(|rest| rest.split_once("?>")).filter(|_| !bytes.ends_with(text.as_bytes()));
    declared.map(|(_, body)| format!("<?xml version=\"1.0\" encoding=\"utf-8\"?>{body}")).unwrap_or(text)
}

/// An edited text in the encoding of the file that it replaces.
pub fn like(original: &[u8], text: &str) -> Result<Vec<u8>> {
    let before = text::document(original, encoding_rs::WINDOWS_1252);
    // `as_utf8` may have changed the declaration.
    let declaration = |text: &str| text.strip_prefix("<?xml").and_then(|rest| rest.find("?>")).map(|end| end + 7);
    let text = match (declaration(&before), declaration(text)) {
        (Some(old), Some(new)) if str::from_utf8(original).is_err() => format!("{}{}", &before[..old], &text[new..]),
        _ => text.to_owned(),
    };
    text::saved_like(original, &text, encoding_rs::WINDOWS_1252, true)
}
