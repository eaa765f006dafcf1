//! Formats and encodings that several families share.

#[path = "files/dds.rs"]
pub mod dds;
#[path = "files/gzip.rs"]
pub mod gzip;
#[path = "files/wav.rs"]
mod media;
#[path = "../../toolkit/normals.rs"]
pub mod normals;
#[path = "files/picture.rs"]
pub mod picture;
#[path = "../../binary/pixels.rs"]
pub mod pixels;
#[path = "../../binary/vertex.rs"]
pub mod vertex;
#[path = "../../binary/xml.rs"]
pub mod xml;
#[path = "files/zip.rs"]
pub mod zip;

use super::Format;

pub static FORMATS: &[&Format] = &[
    &dds::FORMAT,
    &picture::PNG,
    &picture::JPEG,
    &picture::WEBP,
    &picture::TGA,
    &zip::FORMAT,
    &gzip::FORMAT,
    &media::WAV,
    &media::PLAYABLE,
    &media::TEXT,
];
