//! Wildcards in the paths of inputs. Windows' shells do not expand them, and no shell does inside an archive.

use std::path::Path;
use std::sync::Arc;

use anyhow::Result;
use globset::GlobBuilder;

use super::{Entry, Tree};
use crate::binary::text;
use crate::error::{Fault, InFile, plain_paths};

pub fn has_wildcard(path: &Path) -> bool {
    plain_paths(&path.to_string_lossy()).contains(['*', '?']) && !path.exists()
}

impl Tree {
    /// The entries that a typed path leads to, in name order. `*` and `?` match within one name, in any letter case.
    pub fn expand(self: &Arc<Self>, typed: &Path) -> Result<Vec<Entry>> {
        let literal = self.resolve(typed);
        if literal.is_ok() || !has_wildcard(typed) {
            return Ok(vec![literal?]);
        }
        let shown = plain_paths(&typed.to_string_lossy());
        let first = shown.find(['*', '?']).unwrap_or_default();
        let (start, rest) = shown.split_at(shown[..first].rfind(['/', '\\']).map_or(0, |separator| separator + 1));
        let mut found = vec![self.resolve(Path::new(if start.is_empty() { "." } else { start }))?];
        for part in rest.split(['/', '\\']).filter(|part| !part.is_empty()) {
            // Brackets and braces are common in the names of mods, and are no wildcards on Windows.
            let escaped = |c: char| if "*?".contains(c) { c.to_string() } else { globset::escape(&c.to_string()) };
            let pattern: String = text::fold(part).replace("**", "*").chars().map(escaped).collect();
            let glob = GlobBuilder::new(&pattern).build().in_file(&shown)?.compile_matcher();
            let children = found.iter().map(Entry::children).collect::<Result<Vec<_>>>()?;
            found = children.into_iter().flatten().filter(|child| glob.is_match(text::fold(child.name()))).collect();
        }
        if found.is_empty() { Err(Fault::failed("no file or folder matches")).in_file(&shown) } else { Ok(found) }
    }
}
