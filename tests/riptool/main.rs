//! Tests of the built program, on files that the builders make.

#[path = "../builders/mod.rs"]
mod builders;
mod glb;
mod support;

mod archives;
mod armature;
mod batch;
mod commands;
mod fixtures;
mod formats;
mod layout;
mod pictures;
mod properties;
mod repair;
mod safety;
