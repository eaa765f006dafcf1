//! Bytes to structs.

pub mod dds;
mod dds_pixels;
pub mod gzip;
pub mod picture;
pub mod wav;
pub mod zip;
