//! PNG files.

use std::borrow::Cow;

use anyhow::Result;

use crate::scene::{Effort, Encoding, Texture};

pub fn encode(texture: &Texture, effort: Effort) -> Result<Cow<'_, [u8]>> {
    Ok(match texture.encoding {
        Encoding::Png => texture.bytes.as_slice().into(),
        Encoding::Jpeg => texture.recoded(effort)?.into(),
    })
}
