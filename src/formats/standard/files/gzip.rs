//! gzip, as an archive of one member that stands in for the file.

use std::io::Read;

use anyhow::{Context, Result, ensure};
use flate2::Compression;
use flate2::read::GzDecoder;
use flate2::write::GzEncoder;

use crate::binary::rewriting::Rewriting;
use crate::binary::{Blob, Listing, Member, Reader, Unpack, limits, text};

pub const NAME: &str = "gzip";

const INFLATE: Unpack =
    |stored, _| Ok(Box::new(Bounded { inner: GzDecoder::new(stored), total: limits::INFLATED_BYTES.tally() }));

/// gzip states its size only at its end, and only modulo 4 GiB, so the stream itself is held to the limit.
struct Bounded<R> {
    inner: R,
    total: limits::Tally,
}

impl<R: Read> Read for Bounded<R> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        let count = self
            .inner
            .read(buffer)
            .map_err(|error| std::io::Error::other(format!("the gzip stream is damaged: {error}")))?;
        self.total.add(count).map_err(std::io::Error::other)?;
        Ok(count)
    }
}

/// `stem` is the name of the file without its last extension.
pub fn list(data: Blob, stem: &str) -> Result<Listing> {
    ensure!(data.size() >= 18, "the gzip stream is cut short");
    let size = Reader::new("gzip", &data.read(data.size() - 4, 4)?).u32()?;
    let mut member = Member { size: size.into(), packed: Some((data.size(), INFLATE)), ..Member::default() };
    let mut head = Vec::new();
    INFLATE(data.reader()?, &member)?.take(64).read_to_end(&mut head)?;
    // A cut file ends in bytes that are no size: no deflate stream expands that far.
    member.size = member.size.min(data.size() * 1032);
    member.name = match extension_of(&head) {
        Some(extension) if !text::split_extension(stem).1.eq_ignore_ascii_case(extension) => {
            format!("{stem}.{extension}")
        }
        _ => stem.to_owned(),
    };
    Ok(Listing { wrapper: true, ..Listing::new(NAME, data, vec![member]) })
}

/// The X games replace a file's extension when they compress it.
fn extension_of(head: &[u8]) -> Option<&'static str> {
    match head {
        [b'D', b'D', b'S', b' ', ..] => Some("dds"),
        _ if super::picture::has_tga_header(head) => Some("tga"),
        _ => text::plain(head).trim_start().starts_with('<').then_some("xml"),
    }
}

pub fn rewrite(job: Rewriting) -> Result<()> {
    ensure!(job.changes.added.is_empty(), "a gzip file holds only one file");
    let Some(change) = job.changes.members.get(&0) else { return job.original.copy_to(job.archive) };
    let mut encoder = GzEncoder::new(job.archive, Compression::default());
    std::io::copy(&mut change.as_ref().context("a gzip file cannot be empty")?.data.reader()?, &mut encoder)?;
    Ok(encoder.finish().map(drop)?)
}
