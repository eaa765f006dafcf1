//! Bytes to structs.

pub mod dds;
mod dds_pixels;
pub mod gltf;
pub mod gzip;
pub mod picture;
pub mod seven_zip;
pub mod tga;
pub mod wav;
pub mod zip;
pub mod zip_rewrite;
