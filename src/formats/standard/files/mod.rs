//! Bytes to structs.

pub mod dds;
pub mod gzip;
pub mod picture;
pub mod script;
pub mod wav;
pub mod zip;
