//! Tests of the built program, on files that the builders make.

#[path = "../builders/mod.rs"]
mod builders;
mod glb;
mod support;

mod anark;
mod archives;
mod batch;
mod commands;
mod dry;
mod egosoft;
mod emotion;
mod evil_islands;
mod evil_islands_maps;
mod fixtures;
mod images;
mod mohaa;
mod pictures;
mod properties;
mod repair;
mod riot;
mod safety;
