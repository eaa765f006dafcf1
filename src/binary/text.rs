//! Code pages, byte-order marks and case-blind names.

use std::cmp::Ordering;

use anyhow::Result;
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::error::Fault;

pub type CodePage = &'static Encoding;

pub fn until_nul(bytes: &[u8]) -> &[u8] {
    bytes.split(|&byte| byte == 0).next().unwrap_or_default()
}

/// A stored string in a known code page, up to its first NUL.
pub fn in_page(bytes: &[u8], page: CodePage) -> String {
    page.decode_without_bom_handling(until_nul(bytes)).0.into_owned()
}

/// A stored name up to its first NUL: UTF-8 where it is valid, else Western.
pub fn name(bytes: &[u8]) -> String {
    str::from_utf8(until_nul(bytes)).map_or_else(|_| in_page(bytes, WINDOWS_1252), str::to_owned)
}

/// A text file as people save it: UTF-16 with or without a mark, UTF-8, or else `page`.
pub fn document(bytes: &[u8], page: CodePage) -> String {
    let unmarked = match bytes {
        [1..=255, 0, 1..=255, 0, ..] => UTF_16LE,
        [0, 1..=255, 0, 1..=255, ..] => UTF_16BE,
        _ if str::from_utf8(bytes).is_ok() => encoding_rs::UTF_8,
        _ => page,
    };
    // `decode` lets a byte-order mark overrule the guess.
    unmarked.decode(bytes).0.trim_start_matches('\u{feff}').trim_end_matches(['\0', '\u{1a}']).to_owned()
}

/// A text file of a family that has no code page of its own, with every line ending in LF.
pub fn plain(bytes: &[u8]) -> String {
    let text = document(bytes, WINDOWS_1252);
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text }
}

/// Whether the start of a file reads as text.
pub fn is_text(head: &[u8]) -> bool {
    document(head, WINDOWS_1252).chars().all(|c| !c.is_ascii_control() || c.is_ascii_whitespace())
}

/// The form in which names are compared.
pub fn fold(name: &str) -> String {
    if name.is_ascii() { name.to_ascii_lowercase() } else { name.chars().flat_map(char::to_lowercase).collect() }
}

/// Orders names as their folded forms would be.
pub fn compare_folded(a: &str, b: &str) -> Ordering {
    for (at, (x, y)) in a.bytes().zip(b.bytes()).enumerate() {
        if !(x | y).is_ascii() {
            return a[at..].chars().flat_map(char::to_lowercase).cmp(b[at..].chars().flat_map(char::to_lowercase));
        }
        if x != y && !x.eq_ignore_ascii_case(&y) {
            return x.to_ascii_lowercase().cmp(&y.to_ascii_lowercase());
        }
    }
    a.len().cmp(&b.len())
}

/// The last part of a path written with either separator.
pub fn file_name(path: &str) -> &str {
    path.rsplit(['/', '\\']).next().unwrap_or(path)
}

/// Splits a path at the last dot of its file name. Without one the extension is empty.
pub fn split_extension(path: &str) -> (&str, &str) {
    match path.rsplit_once('.') {
        Some((stem, extension)) if !stem.is_empty() && !extension.contains(['/', '\\']) => (stem, extension),
        _ => (path, ""),
    }
}

/// The numbers in a text such as `1 0.5 0 1`.
pub fn numbers(text: &str) -> Vec<f32> {
    text.split_whitespace().map_while(|word| word.parse().ok()).collect()
}

/// `1 file`, `2 files`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {}", in_number(count, noun))
}

/// A noun in the singular or the plural.
pub fn in_number(count: usize, noun: &str) -> String {
    match noun.strip_suffix("ry") {
        _ if count == 1 || noun.ends_with('s') => noun.to_owned(),
        Some(stem) => format!("{stem}ries"),
        None if noun.ends_with("sh") => format!("{noun}es"),
        None => format!("{noun}s"),
    }
}

/// The first few names of a list, and how many more there are.
pub fn some_of<S: AsRef<str>>(names: &[S]) -> String {
    const SHOWN: usize = 8;
    let shown: Vec<&str> = names.iter().take(SHOWN).map(AsRef::as_ref).collect();
    match names.len().saturating_sub(SHOWN) {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

/// An f32 for a JSON value, which holds an f64: 0.1 stays 0.1 and does not become 0.10000000149.
pub fn decimal(value: f32) -> f64 {
    let is_whole = value.abs() < 1e7 && value == value as i32 as f32;
    if is_whole { value.into() } else { value.to_string().parse().unwrap_or(f64::NAN) }
}

pub fn is_marked_utf16(bytes: &[u8]) -> bool {
    bytes.len().is_multiple_of(2) && matches!(bytes, [0xff, 0xfe, ..] | [0xfe, 0xff, ..])
}

/// A text in a code page. A character that the page lacks is an error.
pub fn encoded(text: &str, page: CodePage) -> Result<Vec<u8>> {
    let (bytes, _, lossy) = page.encode(text);
    match text.chars().find(|c| lossy && page.encode(c.encode_utf8(&mut [0; 4])).2) {
        Some(c) => Err(Fault::failed(format!(
            "the character {c:?} (U+{:04X}) is not in the code page {}",
            u32::from(c),
            page.name()
        ))
        .hint("--encoding chooses another code page, for converting and for rebuilding alike")
        .into()),
        None => Ok(bytes.into_owned()),
    }
}

/// A text with the line ends of another, where that one has only one kind.
pub fn with_line_ends_of(original: &str, text: &str) -> String {
    match (original.matches("\r\n").count(), original.matches('\n').count()) {
        (_, 0) => text.to_owned(),
        (0, _) => text.replace("\r\n", "\n"),
        (pairs, all) if pairs == all => text.replace("\r\n", "\n").replace('\n', "\r\n"),
        _ => text.to_owned(),
    }
}

/// A text as another file was saved: in its encoding, with its line ends and any NUL at its end.
/// One in plain ASCII says nothing of its encoding: `unicode` chooses between UTF-8 and `page`.
pub fn saved_like(original: &[u8], text: &str, page: CodePage, unicode: bool) -> Result<Vec<u8>> {
    let text = with_line_ends_of(&document(original, page), text);
    let wide = |mark: &str, bytes: fn(u16) -> [u8; 2]| {
        Ok(mark.encode_utf16().chain(text.encode_utf16()).flat_map(bytes).collect())
    };
    let end = &original[original.iter().rposition(|byte| !matches!(byte, 0 | 0x1a)).map_or(0, |last| last + 1)..];
    match original {
        [0xff, 0xfe, ..] => wide("\u{feff}", u16::to_le_bytes),
        [0xfe, 0xff, ..] => wide("\u{feff}", u16::to_be_bytes),
        [1..=255, 0, 1..=255, 0, ..] => wide("", u16::to_le_bytes),
        [0, 1..=255, 0, 1..=255, ..] => wide("", u16::to_be_bytes),
        [0xef, 0xbb, 0xbf, ..] => Ok(["\u{feff}".as_bytes(), text.as_bytes(), end].concat()),
        _ if str::from_utf8(original).is_ok() && (unicode || !original.is_ascii()) => {
            Ok([text.as_bytes(), end].concat())
        }
        _ => Ok([&encoded(&text, page)?, end].concat()),
    }
}
