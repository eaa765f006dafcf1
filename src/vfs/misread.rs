//! Names that a game's text spells in a code page which it does not state. Such text is read as Western, so a
//! Cyrillic or Chinese name arrives as other letters, and only the files that are there can tell which page was meant.

use std::collections::HashMap;

use encoding_rs::WINDOWS_1252;

use super::Entry;
use crate::binary::pages::{self, NamePage};
use crate::binary::text;

/// A folder's names, by each way that they could have been misread, folded.
#[derive(Default)]
struct Misreadings(HashMap<String, String>);

impl Entry {
    /// The child whose name, written in some code page and read as Western, is `name`.
    pub(super) fn misread_child(&self, name: &str) -> Option<Self> {
        if name.is_ascii() {
            return None;
        }
        let known = self.tree().assets.keep(self, || {
            let settings = &self.tree().settings;
            let pages =
                settings.code_page.into_iter().chain(pages::WINDOWS).map(NamePage::Other).chain([settings.name_page]);
            let mut children = self.children().unwrap_or_default();
            children.retain(|child| !child.name().is_ascii());
            let mut known = Misreadings::default();
            for (page, name) in pages.flat_map(|page| children.iter().map(move |child| (page, child.name()))) {
                for bytes in [name.to_owned(), name.to_lowercase(), name.to_uppercase()]
                    .iter()
                    .filter_map(|name| page.encode(name))
                {
                    known.0.entry(text::fold(&text::in_page(&bytes, WINDOWS_1252))).or_insert_with(|| name.to_owned());
                }
            }
            let bytes = known.0.len() * 160;
            (known, bytes)
        });
        self.try_child(known.0.get(&text::fold(name))?).ok()?
    }
}
