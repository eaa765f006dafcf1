//! Tests of the built program, on files that the builders make.

#[path = "../builders/mod.rs"]
mod builders;
mod glb;
mod support;

mod anywhere;
mod archives;
mod armature;
mod back;
mod batch;
mod commands;
mod compact;
mod first_try;
mod fixtures;
mod formats;
mod layout;
mod pictures;
mod properties;
mod repair;
mod reruns;
mod safety;
mod view;
