//! Bytes to structs.

pub mod ani;
pub mod json;
pub mod material;
pub mod mdl;
pub mod pak;
pub mod prefab;
