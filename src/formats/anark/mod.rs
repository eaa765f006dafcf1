//! Anark Gameface, the interface format of X Rebirth. Its geometry lives in Collada files, which are not read.

mod bgf;
mod bgp;
mod bsg;
mod names;
mod presentation;
mod sections;
mod slides;

use super::Format;

pub static FORMATS: &[&Format] = &[&bgf::FORMAT, &bsg::FORMAT, &bgp::FORMAT];
