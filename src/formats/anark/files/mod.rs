//! Bytes to structs.

pub mod attributes;
pub mod bgf;
pub mod bgp;
pub mod bsg;
pub mod names;
pub mod sections;
pub mod slides;
