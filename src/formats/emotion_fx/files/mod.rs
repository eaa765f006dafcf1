//! Bytes to structs.

pub mod chunks;
pub mod gfx;
pub mod xac;
pub mod xac_material;
pub mod xac_mesh;
pub mod xpm;
pub mod xsm;
