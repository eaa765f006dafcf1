//! glTF 2.0, as one `.glb` or as `.gltf` with its buffer and images beside it. The scene must have been repaired.

mod animation;
mod buffer;
mod material;
mod mesh;
mod node;
mod tables;
mod weights;
mod writer;

use std::borrow::Cow;

use anyhow::{Context, Result};
use md5::{Digest, Md5};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

use self::writer::{Data, Writer, index, name};
use super::File;
use crate::binary::{hex, json, text};
use crate::scene::{Encoding, Scene, Texture};

/// Stands between a `.gltf` file's stem and the name of each of its images.
pub const IMAGE_MARK: &str = ".gltf-";
const ESCAPED_IN_URI: &AsciiSet = &NON_ALPHANUMERIC.remove(b'.').remove(b'-').remove(b'_').remove(b'~').remove(b'/');
pub const SHARED_FOLDER: &str = "_shared";
/// In bytes, of a buffer.
const LEAST_SHARED: usize = 16 << 10;

impl<'a> Writer<'a> {
    /// With `splits`, meshes and skins get a buffer of their own if they are large enough to be shared.
    fn of(scene: &'a Scene, splits: bool) -> Result<Self> {
        let mut writer = Self::default();
        writer.root.asset.generator = Some(concat!("riptool ", env!("CARGO_PKG_VERSION")).into());
        scene.materials.iter().for_each(|material| writer.material(material));
        scene.meshes.iter().for_each(|mesh| writer.mesh(mesh));
        writer.nodes(scene);
        if splits && writer.data.size + writer.pool.bytes.len() >= LEAST_SHARED {
            writer.flush_pool();
            writer.closed.push(std::mem::take(&mut writer.data));
            writer.columns.clear();
        }
        scene.clips.iter().try_for_each(|clip| writer.animation(scene, clip))?;
        writer.flush_pool();
        Ok(writer)
    }

    fn add_image(&mut self, texture: &Texture, view: Option<usize>, file: Option<&str>) {
        let mime = if texture.encoding == Encoding::Png { "image/png" } else { "image/jpeg" };
        self.root.push(gltf_json::Image {
            name: name(&texture.name),
            buffer_view: view.map(index),
            uri: file.map(uri),
            mime_type: Some(gltf_json::image::MimeType(mime.into())),
            extensions: None,
            extras: None,
        });
    }

    fn add_buffer(&mut self, size: usize, file: Option<&str>) {
        if size > 0 {
            self.root.push(gltf_json::Buffer {
                byte_length: size.into(),
                uri: file.map(uri),
                name: None,
                extensions: None,
                extras: None,
            });
        }
    }
}

pub fn binary<'a>(scene: &'a Scene, name: &str) -> Result<File<'a>> {
    let mut writer = Writer::of(scene, false)?;
    for texture in std::mem::take(&mut writer.images) {
        let view = writer.view(texture.bytes.as_slice().into(), None);
        writer.add_image(texture, Some(view), None);
    }
    let Data { pieces: data, size, .. } = std::mem::take(&mut writer.data);
    writer.add_buffer(size, None);

    let mut json = Vec::with_capacity(256 * writer.accessors.len() + 160 * writer.root.nodes.len());
    serde_json::to_writer(&mut json, &writer.document())?;
    json.resize(json.len().next_multiple_of(4), b' ');
    let total = 20 + json.len() + if size > 0 { 8 + size } else { 0 };
    let total = u32::try_from(total).ok().context("the model is over GLB's limit of 4 GiB; convert it to .gltf")?;
    let header =
        [*b"glTF", 2u32.to_le_bytes(), total.to_le_bytes(), (json.len() as u32).to_le_bytes(), *b"JSON"].concat();
    let mut pieces = vec![header.into(), json.into()];
    if size > 0 {
        pieces.push([(size as u32).to_le_bytes(), *b"BIN\0"].concat().into());
        pieces.extend(data);
    }
    Ok(File { name: name.into(), pieces })
}

pub fn separate<'a>(scene: &'a Scene, name: &str) -> Result<Vec<File<'a>>> {
    let mut writer = Writer::of(scene, false)?;
    let stem = text::split_extension(name).0;
    let mut files = Vec::new();
    for (number, texture) in std::mem::take(&mut writer.images).into_iter().enumerate() {
        let file = format!("{stem}{IMAGE_MARK}{number}-{}", image_name(texture));
        writer.add_image(texture, None, Some(&file));
        files.push(File::new(file, texture.bytes.as_slice()));
    }
    let (Data { pieces, size, .. }, buffer_name) = (std::mem::take(&mut writer.data), format!("{stem}.bin"));
    writer.add_buffer(size, Some(&buffer_name));
    if size > 0 {
        files.push(File { name: buffer_name, pieces });
    }
    files.push(File::new(name, json::encode(&writer.document())?));
    Ok(files)
}

/// A `.gltf` whose images, and larger buffers, lie where other models can use them too.
///
/// `to_root` leads from its folder to the output's root, and `placed` gives the path from there of an image that is
/// written anyway. It gives its own files, and those for the shared folder, which are named by their content.
pub fn sharing<'a>(
    scene: &'a Scene,
    name: &str,
    to_root: &str,
    placed: impl Fn(&Texture) -> Option<String>,
) -> Result<[Vec<File<'a>>; 2]> {
    // Only models with clips repeat each other: those of one body, or of one set of clips.
    let splits = !scene.clips.is_empty();
    let (mut writer, mut own, mut shared) = (Writer::of(scene, splits)?, Vec::new(), Vec::new());
    let mut share = |pieces: Vec<Cow<'a, [u8]>>, ending: &str| {
        let digest = pieces.iter().fold(Md5::new(), |digest, piece| digest.chain_update(piece)).finalize();
        let name = format!("{}{ending}", hex(&digest[..8]));
        shared.push(File { name: name.clone(), pieces });
        format!("{to_root}{SHARED_FOLDER}/{name}")
    };
    for texture in std::mem::take(&mut writer.images) {
        let ending = if texture.encoding == Encoding::Png { ".png" } else { ".jpg" };
        let path = placed(texture).map(|path| format!("{to_root}{path}"));
        writer.add_image(
            texture,
            None,
            Some(&path.unwrap_or_else(|| share(vec![texture.bytes.as_slice().into()], ending))),
        );
    }
    let last = std::mem::take(&mut writer.data);
    for Data { pieces, size, .. } in
        std::mem::take(&mut writer.closed).into_iter().chain([last]).filter(|data| data.size > 0)
    {
        let path = if splits && size >= LEAST_SHARED {
            share(pieces, ".bin")
        } else {
            own.push(File { name: format!("{}.bin", text::split_extension(name).0), pieces });
            own[0].name.clone()
        };
        writer.add_buffer(size, Some(&path));
    }
    own.push(File::new(name, serde_json::to_vec(&writer.document())?));
    Ok([own, shared])
}

fn image_name(texture: &Texture) -> String {
    let label: String =
        texture.name.chars().take(24).map(|c| if c.is_ascii_alphanumeric() { c } else { '_' }).collect();
    format!("{label}.{}", if texture.encoding == Encoding::Png { "png" } else { "jpg" })
}

fn uri(file: &str) -> String {
    utf8_percent_encode(file, ESCAPED_IN_URI).to_string()
}
