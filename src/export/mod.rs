//! Writers of glTF, PNG, WAV and workbooks, and the renderer of previews. None of them knows a game.

mod file;
mod gltf;
mod png;
pub mod preview;
pub mod sheets;
pub mod wav;

use anyhow::Result;
pub use file::File;
pub use gltf::{IMAGE_MARK, SHARED_FOLDER, sharing};

use crate::binary::json::{JSON_VERSION, Tag};
use crate::binary::text;
use crate::scene::{Asset, Effort, Encoding};

/// The files for an asset. The one called `name` is last, so that its presence means the others are whole.
pub fn files<'a>(asset: &'a Asset, name: &str, effort: Effort) -> Result<Vec<File<'a>>> {
    Ok(match asset {
        Asset::Scene(scene) if name.to_ascii_lowercase().ends_with(".gltf") => gltf::separate(scene, name)?,
        Asset::Scene(scene) => vec![gltf::binary(scene, name)?],
        Asset::Image(texture) if texture.encoding == Encoding::Jpeg && is_jpeg_name(name) => {
            vec![File::new(name, texture.bytes.as_slice())]
        }
        Asset::Image(texture) => vec![File::new(name, png::encode(texture, effort)?)],
        Asset::Sound(sound) => vec![File::new(name, wav::encode(sound)?)],
        Asset::Fields { format, goes_back, document } => {
            let tag = Tag { format, json_version: goes_back.then_some(JSON_VERSION) };
            vec![File::new(name, document.json(Some(tag))?)]
        }
        Asset::Tables(tables) => vec![File::new(name, sheets::encode(tables)?)],
        Asset::Bytes(bytes) => vec![File::new(name, bytes.as_slice())],
    })
}

pub fn is_jpeg_name(name: &str) -> bool {
    ["jpg", "jpeg"].iter().any(|extension| text::split_extension(name).1.eq_ignore_ascii_case(extension))
}
