//! What a family tells the registry about itself.

use super::{Format, Host, OptionSet};
use crate::vfs::Entry;

pub struct Family {
    /// As `riptool formats` gives it.
    pub name: &'static str,
    /// In the order of detection.
    pub formats: &'static [&'static Format],
    /// The archives of a folder that the game reads as one tree, the overriding one first.
    pub layers: Option<fn(&Entry) -> Vec<Entry>>,
    pub options: Option<OptionSet>,
    pub host: Option<&'static dyn Host>,
}

impl Family {
    pub const BASE: Self = Self { name: "", formats: &[], layers: None, options: None, host: None };
}
