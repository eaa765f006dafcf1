//! The rows of the picture formats.

use anyhow::Result;
use image::RgbaImage;

use super::files::dds::Dds;
use super::files::picture::{self, Header};
use super::files::{dds, tga};
use crate::scene::Encoding;
use crate::toolkit::{Builder, Built, Embedding, Format, Picture, Product, document};
use crate::vfs::Entry;

pub static DDS: Format = Format {
    name: "dds",
    title: "DDS texture",
    extensions: &["dds"],
    signature: "\"DDS \"",
    probe: |probe| probe.starts(b"DDS "),
    version: |probe| Dds::read(&probe.head).ok().map(|dds| dds.encoding_name()),
    fields: Some(|_, entry| document(entry.parse(Dds::read))),
    image: Picture::of(|entry| entry.parse(|bytes| Dds::read(bytes)?.decode(bytes))),
    more_images: Some(further_faces),
    builder: Builder::of(&[Product::Image], |edits| {
        dds::write(edits.image()?, edits.original_bytes()?.as_deref()).map(Built::File)
    }),
    batch: &[Product::Image],
    ..Format::BASE
};

fn further_faces(entry: &Entry) -> Result<Vec<(&'static str, RgbaImage)>> {
    const LONGEST_HEADER: usize = 148;
    match Dds::read(&entry.head(LONGEST_HEADER)?) {
        Ok(dds) if dds.faces.len() > 1 => entry.parse(|bytes| dds.further_faces(bytes)),
        _ => Ok(Vec::new()),
    }
}

const PICTURE: Format = Format {
    fields: Some(|_, entry| document(entry.parse(Header::read))),
    image: Picture::of(decode),
    batch: &[Product::Image],
    ..Format::BASE
};

fn decode(entry: &Entry) -> Result<RgbaImage> {
    entry.parse(picture::decode)
}

pub static PNG: Format = Format {
    name: "png",
    title: "PNG image",
    extensions: &["png"],
    signature: "\"\\x89PNG\"",
    probe: |probe| probe.starts(b"\x89PNG\r\n\x1a\n"),
    image: Some(Picture {
        decode,
        embeds: Some(Embedding { encoding: Encoding::Png, is_sound: picture::png_is_whole, size: picture::size }),
    }),
    ..PICTURE
};

pub static JPEG: Format = Format {
    name: "jpeg",
    title: "JPEG image",
    extensions: &["jpg", "jpeg"],
    signature: "FF D8 FF",
    probe: |probe| probe.starts(b"\xff\xd8\xff"),
    image: Some(Picture {
        decode,
        embeds: Some(Embedding { encoding: Encoding::Jpeg, is_sound: picture::jpeg_is_sound, size: picture::size }),
    }),
    ..PICTURE
};

pub static WEBP: Format = Format {
    name: "webp",
    title: "WebP image",
    extensions: &["webp"],
    signature: "\"RIFF\", then \"WEBP\"",
    probe: |probe| probe.starts(b"RIFF") && probe.head.get(8..12) == Some(b"WEBP"),
    ..PICTURE
};

pub static TGA: Format = Format {
    name: "tga",
    title: "TGA image",
    extensions: &["tga"],
    signature: "a TGA header",
    probe: |probe| probe.named(&["tga"]) && picture::has_tga_header(&probe.head),
    builder: Builder::of(&[Product::Image], |edits| {
        tga::write(edits.image()?, edits.original_bytes()?.as_deref()).map(Built::File)
    }),
    ..PICTURE
};
