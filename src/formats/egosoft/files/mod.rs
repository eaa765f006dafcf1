//! Bytes to structs.

pub mod ani;
pub mod cat;
pub mod component;
pub mod content;
pub mod elements;
pub mod index;
pub mod library;
pub mod loadout;
pub mod macros;
pub mod xmf;
