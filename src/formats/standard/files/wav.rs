//! Sounds and scripts inside archives, which need at most a change of encoding.

use anyhow::Result;
use serde::Serialize;
use serde_json::json;

use crate::binary::{Bulk, Reader, text};
use crate::formats::{Format, Product, document};
use crate::scene::Sound;

pub static WAV: Format = Format {
    name: "wav",
    title: "WAV sound",
    extensions: &["wav"],
    signature: "\"RIFF\", then \"WAVE\"",
    probe: |probe| probe.starts(b"RIFF") && probe.head.get(8..12) == Some(b"WAVE"),
    fields: Some(|_, entry| document(entry.parse(Wav::read))),
    sound: Some(|_, entry| entry.parse(Wav::read)?.into_sound()),
    batch: &[Product::Copy],
    ..Format::BASE
};

pub static PLAYABLE: Format = Format {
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

pub static TEXT: Format = Format {
    name: "text",
    title: "script or table inside an archive",
    signature: "text",
    probe: |probe| probe.entry.container().is_some() && probe.named(SCRIPTS) && text::is_text(&probe.head),
    fields: Some(|_, entry| document(Ok(json!({ "text": entry.text()? })))),
    text: Some(|_, entry| entry.parse(|bytes| Ok(as_utf8(bytes)))),
    batch: &[Product::Copy],
    ..Format::BASE
};

fn as_utf8(bytes: &[u8]) -> String {
    let text = text::document(bytes, encoding_rs::WINDOWS_1252);
    // An XML declaration would go on naming the old encoding.
    let declared =
        text.strip_prefix("<?xml").and_then(|rest| rest.split_once("?>")).filter(|_| !bytes.ends_with(text.as_bytes()));
    declared.map(|(_, body)| format!("<?xml version=\"1.0\" encoding=\"utf-8\"?>{body}")).unwrap_or(text)
}

const PCM: u16 = 1;

/// Read by chunks and not with hound, which refuses the compressed kinds and the loose sizes of games' files.
#[derive(Default, Serialize)]
struct Wav {
    encoding: u16,
    channels: u16,
    rate: u32,
    bits: u16,
    data: Bulk<u8>,
}

impl Wav {
    fn read(bytes: &[u8]) -> Result<Self> {
        let (r, mut wav) = (&mut Reader::new("WAV", bytes).at(12)?, Self::default());
        loop {
            let (id, size) = (r.bytes(4)?, r.size()?);
            if id == b"data" {
                return Ok(Self { data: r.bytes(size.min(r.remaining()))?.into(), ..wav });
            }
            let chunk = &mut r.take(size.saturating_add(size % 2))?;
            if id == b"fmt " {
                (wav.encoding, wav.channels, wav.rate) = (chunk.u16()?, chunk.u16()?, chunk.u32()?);
                chunk.skip(6)?;
                wav.bits = chunk.u16()?;
            }
        }
    }

    fn into_sound(self) -> Result<Sound> {
        anyhow::ensure!(self.encoding == PCM, "the WAV is not plain PCM; `riptool extract` writes it as it is");
        Ok(Sound { channels: self.channels, rate: self.rate, bits: self.bits, samples: self.data.0 })
    }
}
