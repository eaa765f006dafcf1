//! WAV sounds.

use anyhow::Result;
use serde::Serialize;

use crate::binary::{Bulk, Reader};

pub const PCM: u16 = 1;

/// Read by chunks and not with hound, which refuses the compressed kinds and the loose sizes of games' files.
#[derive(Default, Serialize)]
pub struct Wav {
    pub encoding: u16,
    pub channels: u16,
    pub rate: u32,
    pub bits: u16,
    pub data: Bulk<u8>,
}

impl Wav {
    pub fn read(bytes: &[u8]) -> Result<Self> {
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
}
