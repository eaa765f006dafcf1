//! Formats and encodings that several families share.

pub mod dds;
pub mod gzip;
mod media;
pub mod normals;
pub mod picture;
pub mod pixels;
pub mod vertex;
pub mod xml;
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
