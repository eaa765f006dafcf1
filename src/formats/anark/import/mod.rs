//! Structs and their companions to scenes.

pub mod presentation;
