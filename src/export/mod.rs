//! Writers of glTF, PNG, WAV and JSON, and the renderer of previews. None of them knows a game.

mod gltf;
pub mod json;
mod png;
pub mod preview;
mod wav;

use std::borrow::Cow;

use anyhow::Result;

pub use gltf::IMAGE_MARK;

use crate::scene::{Asset, Effort};

/// A file to write, in pieces so that large ones are not copied.
pub struct File<'a> {
    pub name: String,
    pub pieces: Vec<Cow<'a, [u8]>>,
}

impl<'a> File<'a> {
    fn new(name: impl Into<String>, bytes: impl Into<Cow<'a, [u8]>>) -> Self {
        Self { name: name.into(), pieces: vec![bytes.into()] }
    }
}

/// The files for an asset. The one called `name` is last, so that its presence means the others are whole.
pub fn files<'a>(asset: &'a Asset, name: &str, effort: Effort) -> Result<Vec<File<'a>>> {
    Ok(match asset {
        Asset::Scene(scene) if name.to_ascii_lowercase().ends_with(".gltf") => gltf::separate(scene, name)?,
        Asset::Scene(scene) => vec![gltf::binary(scene, name)?],
        Asset::Image(texture) => vec![File::new(name, png::encode(texture, effort)?)],
        Asset::Sound(sound) => vec![File::new(name, wav::encode(sound)?)],
        Asset::Fields { format, document } => vec![File::new(name, json::fields(format, document)?)],
        Asset::Bytes(bytes) => vec![File::new(name, bytes.as_slice())],
    })
}
