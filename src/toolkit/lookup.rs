//! What a family may ask of the registry above it. Its job is handed the answers, so it imports no other family.

use anyhow::Result;
use image::RgbaImage;

use crate::scene::Encoding;
use crate::vfs::Entry;

/// How an image format is read.
#[derive(Clone, Copy)]
pub struct Picture {
    pub decode: fn(&Entry) -> Result<RgbaImage>,
    /// For a format that glTF takes as it is.
    pub embeds: Option<Embedding>,
}

#[derive(Clone, Copy)]
pub struct Embedding {
    pub encoding: Encoding,
    /// Whether a file that our lenient decoders read will also open in stricter ones.
    pub is_sound: fn(&[u8]) -> bool,
    /// The width and the height, from the header.
    pub size: fn(&[u8]) -> Result<(u32, u32)>,
}

impl Picture {
    pub const fn of(decode: fn(&Entry) -> Result<RgbaImage>) -> Option<Self> {
        Some(Self { decode, embeds: None })
    }
}

/// A file of any family's format. A wrapper is already taken off.
pub struct Companion {
    pub entry: Entry,
    /// The name of its format.
    pub format: &'static str,
    pub title: &'static str,
    pub picture: Option<Picture>,
}

pub trait Lookup: Sync {
    fn identify(&self, entry: &Entry) -> Result<Option<Companion>>;
    /// An unknown file is an error that says what was expected.
    fn require(&self, entry: &Entry) -> Result<Companion>;
    /// The title of the format of this name.
    fn title(&self, format: &str) -> &'static str;
}
