//! The one list of families.

use std::sync::LazyLock;

use crate::formats::{anark, dry, egosoft, emotion_fx, evil_islands, mohaa, riot, standard};
use crate::toolkit::{Family, Format, Host};
use crate::vfs::Entry;

/// In the order of detection: the formats that only a file's name suggests come last.
pub static FAMILIES: &[&Family] = &[
    &riot::FAMILY,
    &dry::FAMILY,
    &mohaa::FAMILY,
    &egosoft::FAMILY,
    &emotion_fx::FAMILY,
    &anark::FAMILY,
    &evil_islands::FAMILY,
    &standard::FAMILY,
];

pub static HOSTS: LazyLock<Vec<&dyn Host>> =
    LazyLock::new(|| FAMILIES.iter().filter_map(|family| family.host).collect());

pub fn all() -> impl Iterator<Item = &'static Format> {
    FAMILIES.iter().flat_map(|family| family.formats).copied()
}

pub fn named(name: &str) -> Option<&'static Format> {
    all().find(|format| format.name == name)
}

pub fn layers(folder: &Entry) -> Vec<Entry> {
    FAMILIES.iter().filter_map(|family| family.layers).flat_map(|layers| layers(folder)).collect()
}
