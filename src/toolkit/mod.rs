//! What a family is written with: its rows for the registry, its job, clip matching, textures and vertices.

pub mod bone_index;
pub mod clips;
mod edits;
mod family;
mod format;
pub mod globs;
mod job;
pub mod likeness;
mod lookup;
mod materials;
pub mod normals;
mod options;
pub mod packing;
mod redraw;
mod surfaces;
pub mod textures;
mod vertices;

pub use edits::{Built, Edits, SideFile, SideKind};
pub use family::Family;
pub use format::{Builder, Format, Label, Packer, Probe, Product, Role, document};
pub use job::{Host, Job, Notes};
pub use lookup::{Companion, Embedding, Lookup, Picture};
pub use options::{ClipChoice, GameOptions, OptionSet, Options};
