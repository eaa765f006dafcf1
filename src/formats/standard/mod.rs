//! Formats that belong to no one game.

mod archives;
mod files;
mod import;
mod pictures;

use anyhow::{Result, ensure};
use serde_json::json;

use self::files::wav::Wav;
use self::files::{gzip, wav};
use self::pictures::{DDS, JPEG, PNG, TGA, WEBP};
use crate::binary::{script, text};
use crate::scene::Sound;
use crate::toolkit::{Builder, Built, Family, Format, Probe, Product, document};

pub static FAMILY: Family = Family {
    name: "Common",
    formats: &[&DDS, &PNG, &JPEG, &WEBP, &TGA, &archives::ZIP, &archives::SEVEN_ZIP, &GZIP, &WAV, &PLAYABLE, &TEXT],
    ..Family::BASE
};

pub use import::scene as gltf_scene;

/// It is in no family's list, since a batch is not to convert the glTF that it meets. It is read where it is named.
pub static GLTF: Format = Format {
    name: "gltf",
    title: "glTF model",
    extensions: &["glb", "gltf"],
    probe: |probe| probe.starts(b"glTF") || probe.named(&["glb", "gltf"]),
    scene: Some(|job, entry| gltf_scene(job, entry, &entry.bytes()?)),
    batch: &[],
    ..Format::BASE
};

static GZIP: Format = Format {
    name: gzip::NAME,
    title: "gzip file",
    extensions: &["gz", "pck"],
    signature: "1F 8B",
    probe: |probe| probe.starts(b"\x1f\x8b\x08"),
    open: Some(|entry| gzip::list(entry.blob()?, entry.stem())),
    wraps: true,
    rewrite: Some(gzip::rewrite),
    batch: &[Product::Contents],
    ..Format::BASE
};

static WAV: Format = Format {
    name: "wav",
    title: "WAV sound",
    extensions: &["wav"],
    signature: "\"RIFF\", then \"WAVE\"",
    probe: |probe| probe.starts(b"RIFF") && probe.head.get(8..12) == Some(b"WAVE"),
    fields: Some(|_, entry| document(entry.parse(Wav::read))),
    sound: Some(|_, entry| sound(entry.parse(Wav::read)?)),
    batch: &[Product::Copy],
    ..Format::BASE
};

fn sound(wav: Wav) -> Result<Sound> {
    ensure!(wav.encoding == wav::PCM, "the WAV is not plain PCM; `riptool extract` writes it as it is");
    Ok(Sound { channels: wav.channels, rate: wav.rate, bits: wav.bits, samples: wav.data.0 })
}

static PLAYABLE: Format = Format {
    name: "audio",
    title: "MP3 or Ogg sound",
    extensions: &["mp3", "ogg"],
    signature: "an MP3 or Ogg header",
    probe: |probe| {
        probe.named(&["ogg"]) && probe.starts(b"OggS")
            || probe.named(&["mp3"]) && (probe.starts(b"ID3") || probe.starts(b"\xff"))
    },
    batch: &[Product::Copy],
    ..Format::BASE
};

const SCRIPTS: &[&str] =
    &["xml", "json", "txt", "lua", "as", "scr", "shader", "cfg", "ini", "csv", "xsd", "urc", "st", "glsl", "hlsl"];

pub fn is_script(probe: &Probe) -> bool {
    probe.named(SCRIPTS) && text::is_text(&probe.head)
}

pub static TEXT: Format = Format {
    name: "text",
    title: "script or table inside an archive",
    signature: "text",
    probe: |probe| probe.entry.container().is_some() && is_script(probe),
    fields: Some(|_, entry| document(Ok(json!({ "text": entry.text()? })))),
    builder: Builder::of(&[Product::Text], |edits| {
        script::like(&edits.original()?.bytes()?, edits.text.as_deref().unwrap_or_default()).map(Built::File)
    }),
    text: Some(|_, entry| entry.parse(|bytes| Ok(script::as_utf8(bytes)))),
    batch: &[Product::Copy],
    ..Format::BASE
};
