//! BON: a part's offset from its parent in each variant, alone or as a RES of one for each part.

use anyhow::{Result, ensure};
use glam::Vec3;

use super::fig::{Variants, spread};
use crate::binary::Reader;

pub fn read(bytes: &[u8]) -> Result<Variants<Vec3>> {
    ensure!(matches!(bytes.len(), 0 | 12 | 72 | 96), "BON has {} bytes, where 96 or 72 are expected", bytes.len());
    let stored = Reader::new("BON", bytes).until_end(Reader::vec3)?;
    if stored.is_empty() { Ok(Variants::default()) } else { spread(&stored) }
}
