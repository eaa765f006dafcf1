//! Textures for materials, each decoded and encoded once while the cache holds it.

use std::sync::Arc;

use anyhow::{Context, Result};
use image::{RgbaImage, imageops};

use super::{Companion, Embedding, Job, normals};
use crate::binary::text;
use crate::error::InFile;
use crate::scene::{Effort, Encoding, Map, Texture};
use crate::vfs::{Entry, hash};

pub fn pixels(file: &Companion) -> Result<RgbaImage> {
    let picture = file.picture.with_context(|| format!("this {} is no image", file.title));
    picture.and_then(|picture| (picture.decode)(&file.entry)).in_file(&file.entry)
}

/// A member without an extension is file by its whole path, as `0040/64` is.
fn name(entry: &Entry) -> String {
    entry.member().filter(|_| entry.extension().is_empty()).map_or(entry.stem(), |member| &member.name).to_owned()
}

pub fn load(file: &Companion, effort: Effort) -> Result<Arc<Texture>> {
    let entry = &file.entry;
    entry.tree().assets.get((entry, effort), || {
        let embedding = file.picture.and_then(|picture| picture.embeds);
        let stored = embedding.map(|_| entry.bytes()).transpose()?;
        let texture = match embedding.zip(stored).filter(|(embedding, bytes)| (embedding.is_sound)(bytes)) {
            Some((Embedding { encoding: Encoding::Jpeg, size, .. }, bytes)) => {
                Texture::of_jpeg(name(entry), entry.id(), size(&bytes).in_file(entry)?, bytes)
            }
            Some((Embedding { encoding, .. }, bytes)) => {
                Texture::already_encoded(name(entry), entry.id(), &pixels(file)?, encoding, bytes)
            }
            None => Texture::encode(name(entry), entry.id(), pixels(file)?, effort)?,
        };
        let bytes = texture.held_bytes();
        Ok((texture, bytes))
    })
}

impl Job<'_> {
    /// A companion texture. A damaged one is a warning.
    pub fn texture(&self, file: &Entry) -> Option<Arc<Texture>> {
        self.found(file);
        self.tolerate(self.lookup.require(file).and_then(|file| load(&file, self.options.effort)))
    }

    pub fn map(&self, map: Option<&Map>) -> Option<Arc<Texture>> {
        match map? {
            Map::File(file) => self.texture(file),
            Map::Made(texture) => Some(texture.clone()),
        }
    }

    /// A texture made from others. `recipe` names what `make` does, and must differ when that differs.
    pub fn derived(
        &self,
        maps: &[Map],
        recipe: &str,
        make: impl FnOnce(Vec<RgbaImage>) -> Option<RgbaImage>,
    ) -> Option<Arc<Texture>> {
        Option::clone(&*self.tolerate(self.derive(maps, recipe, make))?)
    }

    fn derive(
        &self,
        maps: &[Map],
        recipe: &str,
        make: impl FnOnce(Vec<RgbaImage>) -> Option<RgbaImage>,
    ) -> Result<Arc<Option<Arc<Texture>>>> {
        let first = match maps.first().context("no texture is given")? {
            Map::File(file) => name(file),
            Map::Made(texture) => texture.name.clone(),
        };
        for map in maps {
            if let Map::File(file) = map {
                self.found(file);
            }
        }
        let id = hash((maps.iter().map(Map::id).collect::<Vec<_>>(), recipe));
        self.options.tree.assets.get((id, self.options.effort), || {
            let read = |map: &Map| match map {
                Map::File(file) => pixels(&self.lookup.require(file)?),
                Map::Made(texture) => texture.pixels(),
            };
            let encode = |made| Texture::encode(format!("{first}.{recipe}"), id, made, self.options.effort);
            let texture = make(maps.iter().map(read).collect::<Result<_>>()?).map(encode).transpose()?;
            let bytes = texture.as_ref().map_or(0, Texture::held_bytes);
            Ok((texture.map(Arc::new), bytes))
        })
    }

    /// A texture with each pixel changed.
    pub fn recolored(&self, map: &Map, recipe: &str, change: impl Fn([u8; 4]) -> [u8; 4]) -> Option<Arc<Texture>> {
        self.derived(std::slice::from_ref(map), recipe, |mut sources| {
            let mut image = sources.pop()?;
            image.pixels_mut().for_each(|pixel| pixel.0 = change(pixel.0));
            Some(image)
        })
    }

    /// A map that a game may use as a normal map, in glTF's convention. None if it is a height map or some other thing.
    pub fn normal_map(&self, file: &Entry) -> Option<Arc<Texture>> {
        self.derived(&[Map::File(file.clone())], "normal", |mut sources| normals::standardised(sources.pop()?))
    }

    /// The texture given with `--texture`. A family that asks for it applies it itself.
    pub fn chosen_texture(&self) -> Result<Option<Arc<Texture>>> {
        let texture = match self.options.textures.as_slice() {
            [] => return Ok(None),
            [file] => Some(load(&self.lookup.require(file)?, self.options.effort)?),
            files => Option::clone(&*self.derive(
                &files.iter().cloned().map(Map::File).collect::<Vec<_>>(),
                "layered",
                layered,
            )?),
        };
        self.note("chosen texture", |notes| {
            notes.took_textures = true;
            notes.missing.retain(|(kind, _)| *kind != "texture");
        });
        Ok(texture)
    }
}

/// Paints each image over those before it, at the size of the largest.
fn layered(images: Vec<RgbaImage>) -> Option<RgbaImage> {
    same_size(images).into_iter().reduce(|mut below, above| {
        imageops::overlay(&mut below, &above, 0, 0);
        below
    })
}

/// Scales images up to the size of the largest.
pub fn same_size(images: Vec<RgbaImage>) -> Vec<RgbaImage> {
    let (width, height) =
        images.iter().map(RgbaImage::dimensions).max_by_key(|(width, height)| width * height).unwrap_or_default();
    let fit = |image: RgbaImage| {
        if image.dimensions() == (width, height) {
            image
        } else {
            imageops::resize(&image, width, height, imageops::Triangle)
        }
    };
    images.into_iter().map(fit).collect()
}

/// In the order they are tried for a path that has none.
pub const IMAGE_EXTENSIONS: [&str; 5] = ["gz", "dds", "tga", "jpg", "png"];

/// A path mostly has no extension, and sometimes a stale one.
pub fn without_image_extension(path: &str) -> &str {
    let (stem, extension) = text::split_extension(path);
    if IMAGE_EXTENSIONS.iter().chain(&["bmp", "psd"]).any(|known| known.eq_ignore_ascii_case(extension)) {
        stem
    } else {
        path
    }
}
