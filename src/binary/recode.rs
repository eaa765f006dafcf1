//! A text file as UTF-8, and otherwise as it is.

use super::text;

pub fn as_utf8(bytes: &[u8]) -> String {
    let text = text::document(bytes, encoding_rs::WINDOWS_1252);
    // An XML declaration would go on naming the old encoding.
    let declared =
        text.strip_prefix("<?xml").and_then(|rest| rest.split_once("?>")).filter(|_| !bytes.ends_with(text.as_bytes()));
    declared.map(|(_, body)| format!("<?xml version=\"1.0\" encoding=\"utf-8\"?>{body}")).unwrap_or(text)
}
