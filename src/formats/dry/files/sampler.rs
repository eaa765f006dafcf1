//! `<texture>.xml` beside an image: how the engine samples it.

use anyhow::Result;

use crate::binary::xml::attribute;
use crate::binary::{text, xml};

pub struct Sampler {
    /// Along U and along V: `wrap`, `mirror`, `clamp` or `border`. Empty means `wrap`.
    pub address: [String; 2],
}

impl Sampler {
    pub fn read(bytes: &[u8]) -> Result<Self> {
        xml::read(&text::plain(bytes), |root| {
            // Only the first letter counts, although the engine's own files say `uv`.
            let along = |axis: [char; 2]| {
                let last =
                    xml::children(root, "address").filter(|one| attribute(*one, "coord").starts_with(axis)).last();
                last.map_or("", |one| attribute(one, "mode")).to_lowercase()
            };
            Ok(Self { address: [['u', 'U'], ['v', 'V']].map(along) })
        })
    }
}
