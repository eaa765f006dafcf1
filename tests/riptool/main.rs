//! Tests of the built program, on files that the builders make.

#[path = "../builders/mod.rs"]
mod builders;
mod glb;
mod support;

#[path = "formats/anark/mod.rs"]
mod anark;
mod archives;
mod batch;
mod commands;
#[path = "formats/dry/models.rs"]
mod dry;
#[path = "formats/egosoft/ships.rs"]
mod egosoft;
#[path = "formats/emotion_fx/actors.rs"]
mod emotion;
#[path = "formats/evil_islands/figures.rs"]
mod evil_islands;
#[path = "formats/evil_islands/maps.rs"]
mod evil_islands_maps;
mod fixtures;
#[path = "formats/standard/images.rs"]
mod images;
#[path = "formats/mohaa/models.rs"]
mod mohaa;
mod pictures;
mod properties;
mod repair;
#[path = "formats/riot/databases.rs"]
mod riot;
mod safety;
