//! zlib streams whose size the file declares.

use anyhow::{Context, Result, bail, ensure};
use flate2::{Decompress, FlushDecompress, Status};

use super::limits;

/// No deflate stream expands by more than this.
const BEST_RATIO: u64 = 1032;

/// Inflates a zlib stream that must give exactly `size` bytes.
pub fn inflate(packed: &[u8], size: u64) -> Result<Vec<u8>> {
    limits::INFLATED_BYTES.check(size)?;
    ensure!(size <= packed.len() as u64 * BEST_RATIO, "{} compressed bytes cannot inflate to {size}", packed.len());
    #[cfg(feature = "libdeflater")]
    if let Some(bytes) = at_once(packed, size as usize) {
        return Ok(bytes);
    }
    // The spare byte shows a stream that is too long.
    let mut bytes = Vec::with_capacity(size as usize + 1);
    let status = Decompress::new(true)
        .decompress_vec(packed, &mut bytes, FlushDecompress::Finish)
        .context("the zlib stream is damaged")?;
    match (status, bytes.len() as u64) {
        (Status::StreamEnd, got) if got == size => Ok(bytes),
        (_, got) if got > size => bail!("the zlib stream inflates to more than the declared {size} bytes"),
        (Status::StreamEnd, got) => bail!("the zlib stream inflates to {got} bytes, not the declared {size}"),
        _ => bail!("the zlib stream is cut short"),
    }
}

/// It takes 0.6 of zlib's time, but does not say what is wrong with a stream.
#[cfg(feature = "libdeflater")]
fn at_once(packed: &[u8], size: usize) -> Option<Vec<u8>> {
    let mut bytes = vec![0; size];
    (libdeflater::Decompressor::new().zlib_decompress(packed, &mut bytes) == Ok(size)).then_some(bytes)
}
