//! Indices and ranges that came from a file.

use anyhow::{Context, Result};

/// Looks up an index that came from a file.
pub fn pick<'a, T>(items: &'a [T], index: usize, what: &str) -> Result<&'a T> {
    items.get(index).with_context(|| format!("it refers to {what} {index}, but there are {}", items.len()))
}

/// Looks up a range that came from a file.
pub fn pick_range<'a, T>(items: &'a [T], start: usize, count: usize, what: &str) -> Result<&'a [T]> {
    items
        .get(start..start.saturating_add(count))
        .with_context(|| format!("it refers to {count} {what} from number {start}, but there are {}", items.len()))
}
