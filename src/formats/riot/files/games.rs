//! Which game a container is from.

use anyhow::Result;

use super::generation::Generation;
use super::srsc::Stamp;
use super::{drakan, suffering};
use crate::error::Fault;

pub const STILL_LISTS: &str = "`riptool list` and `riptool extract` still work on it";

const GENERATIONS: [&dyn Generation; 2] = [&drakan::Drakan, &suffering::TiesThatBind];

/// `holds` says whether it has records of a type.
pub fn detect(stamp: Stamp, holds: &dyn Fn(u16) -> bool) -> Result<&'static dyn Generation> {
    let known = GENERATIONS.into_iter().find(|generation| generation.recognises(stamp, holds));
    known.ok_or_else(|| {
        let records = stamp.records.map_or("no version".to_owned(), |version| format!("version {version:#x}"));
        let games: Vec<&str> = GENERATIONS.iter().map(|generation| generation.title()).collect();
        let fault = Fault::unsupported(format!(
            "its records have {records} (container {:#06x}); riptool converts only those of {}",
            stamp.container,
            games.join(" and ")
        ));
        fault.hint(STILL_LISTS).into()
    })
}
