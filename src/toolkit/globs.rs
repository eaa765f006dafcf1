//! Globs as the user types them.

use anyhow::Result;
use globset::{Glob, GlobBuilder, GlobSet};

use crate::binary::text;

/// Globs are matched against folded names; `*` also crosses folders.
pub fn glob(pattern: &str) -> Result<Glob> {
    Ok(GlobBuilder::new(&text::fold(pattern).replace('\\', "/")).case_insensitive(true).build()?)
}

pub fn glob_set(globs: &[Glob]) -> Result<Option<GlobSet>> {
    Ok((!globs.is_empty()).then(|| GlobSet::new(globs)).transpose()?)
}
