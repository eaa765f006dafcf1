//! Bytes to structs.

pub mod cat;
pub mod component;
pub mod index;
pub mod library;
pub mod xmf;
