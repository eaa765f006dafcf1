//! The entries of an archive or folder, with their formats.

use anyhow::Result;
use rayon::prelude::*;
use serde::Serialize;

use super::walk::Item;
use super::{Status, Walk};
use crate::registry;
use crate::toolkit::Label;
use crate::vfs::Entry;

#[derive(Serialize)]
pub struct Row {
    /// The path from the input.
    pub name: String,
    pub size: u64,
    pub format: Option<&'static str>,
    /// Unix time.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub modified: Option<u64>,
    /// The asset's own name and group, where its archive stores them.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub label: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub group: Option<String>,
}

pub fn list(walk: &Walk, recursive: bool) -> Result<Vec<Row>> {
    let mut rows = Vec::new();
    for root in walk.roots() {
        if root.entry.is_dir() || root.entry.archive()?.is_some() {
            rows.extend(inside(walk, &root, recursive));
        } else {
            registry::require(&root.entry)?;
            rows.push(Row { name: root.entry.name().to_owned(), ..row(&root) });
        }
    }
    Ok(rows)
}

fn inside(walk: &Walk, item: &Item, recursive: bool) -> Vec<Row> {
    let rows = |child: &Item| {
        let own = (child.included && !child.entry.is_dir()).then(|| row(child));
        let opens = child.entry.is_dir() || recursive && !matches!(child.entry.archive(), Ok(None));
        own.into_iter().chain(if opens { inside(walk, child, recursive) } else { Vec::new() })
    };
    walk.children(item, item.record(Status::Opened)).par_iter().flat_map_iter(rows).collect()
}

fn row(item: &Item) -> Row {
    let entry = &item.entry;
    let (label, group) = label_of(entry);
    Row {
        name: item.path.to_string(),
        size: entry.size(),
        format: registry::identify(entry).unwrap_or_default().map(|known| known.format.name),
        modified: entry.member().and_then(|member| member.modified),
        label,
        group,
    }
}

/// The name and group that an entry's archive has for it.
pub fn label_of(entry: &Entry) -> Label {
    let container = entry.container().and_then(|archive| registry::named(archive.listing.format));
    container.and_then(|format| format.label).map(|label| label(entry)).unwrap_or_default()
}
