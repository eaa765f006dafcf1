//! Anark Gameface, the interface format of X Rebirth. Its geometry lives in Collada files, which are not read.

#[path = "files/bgf.rs"]
mod bgf;
#[path = "files/bgp.rs"]
mod bgp;
#[path = "files/bsg.rs"]
mod bsg;
#[path = "files/names.rs"]
mod names;
#[path = "import/presentation.rs"]
mod presentation;
#[path = "files/sections.rs"]
mod sections;
#[path = "files/slides.rs"]
mod slides;

use super::Format;

pub static FORMATS: &[&Format] = &[&bgf::FORMAT, &bsg::FORMAT, &bgp::FORMAT];
