//! What BGF and BSG share: a byte order flag, and sections that each give their size.

use anyhow::{Result, ensure};

use crate::binary::Reader;
use crate::error::Fault;

pub fn reader<'a>(name: &'static str, bytes: &'a [u8]) -> Reader<'a> {
    let mut r = Reader::new(name, bytes);
    r.big_endian = bytes.first() == Some(&1);
    r
}

pub fn require_version(name: &str, version: u32, known: u32) -> Result<()> {
    ensure!(version == known, Fault::unsupported(format!("{name} version {version} is not supported, only {known}")));
    Ok(())
}

/// Reads a section, which must end where its size says. No real file has confirmed the layouts, so nothing is let pass.
pub fn section<T>(r: &mut Reader, name: &str, read: impl FnOnce(&mut Reader) -> Result<T>) -> Result<T> {
    let whole = |r: &mut Reader| {
        let size = r.count("bytes", 1)?;
        let body = &mut r.take(size)?;
        let value = read(body)?;
        body.finish("its last record").map(|()| value)
    };
    whole(r).map_err(|error| error.context(format!("the {name} section does not end where it should")))
}
