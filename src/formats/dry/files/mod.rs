//! Bytes to structs.

pub mod ani;
pub mod inherit;
pub mod json;
pub mod material;
pub mod mdl;
pub mod pak;
pub mod pak_rewrite;
pub mod prefab;
pub mod sampler;
pub mod technique;
pub mod triggers;
