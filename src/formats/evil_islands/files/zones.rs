//! `map.txt`: the zones of the world, or the one of a quest. Only what each zone loads is read.

use crate::binary::text::{self, CodePage};

/// The stems of an MPR and of a MOB.
pub struct Zone {
    pub terrain: String,
    pub map: String,
}

/// The two stems are on the line after `#res`.
pub fn read(bytes: &[u8], page: CodePage) -> Vec<Zone> {
    let text = text::document(bytes, page);
    let lines = text.lines().map(|line| line.split("//").next().unwrap_or_default().trim());
    let lines = lines.filter(|line| !line.is_empty() && !line.starts_with("##"));
    let values = lines.clone().zip(lines.skip(1)).filter(|(key, _)| key.eq_ignore_ascii_case("#res"));
    let zone = |mut words: std::str::SplitWhitespace| {
        Some(Zone { terrain: words.next()?.to_owned(), map: words.next()?.to_owned() })
    };
    values.filter_map(|(_, line)| zone(line.split_whitespace())).collect()
}
