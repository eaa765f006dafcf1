//! Catalogues: a text index, `path size time md5` a line, and a `.dat` with the entries end to end.

use std::io::{BufWriter, Write};

use anyhow::{Context, Result, ensure};
use md5::{Digest, Md5};

use crate::binary::{hex, text};
use crate::error::Fault;
use crate::formats::{Format, Packer, Packing, Probe, Product};
use crate::vfs::{Checksum, Entry, Listing, Member};

pub static FORMAT: Format = Format {
    name: "egosoft-cat",
    title: "X Rebirth or X4 catalogue",
    extensions: &["cat"],
    signature: "lines that end in two numbers and 32 hex digits",
    probe: is_catalogue,
    open: Some(open),
    pack: Some(Packer { write: pack, data_extension: Some("dat"), compresses: false }),
    batch: &[Product::Contents],
    ..Format::BASE
};

fn is_catalogue(probe: &Probe) -> bool {
    const FIRST_LINE_BYTES: usize = 4096;
    let starts_right = |head: Vec<u8>| match text::plain(&head).lines().find(|line| !line.trim().is_empty()) {
        Some(line) => row(line).is_some(),
        None => probe.entry.namesake("dat").is_some(),
    };
    probe.named(&["cat"]) && probe.entry.head(FIRST_LINE_BYTES).is_ok_and(starts_right)
}

/// Paths hold spaces, so a line is split from the right.
fn row(line: &str) -> Option<Member> {
    fn last_word(text: &str) -> Option<(&str, &str)> {
        text.trim_end().rsplit_once([' ', '\t'])
    }
    let (rest, digest) = last_word(line).filter(|(_, digest)| digest.len() == 32)?;
    let (rest, time) = last_word(rest)?;
    let (name, size) = last_word(rest)?;
    let digest = u128::from_str_radix(digest, 16).ok()?;
    Some(Member {
        name: name.trim_end().replace('\\', "/"),
        size: size.parse().ok()?,
        modified: u64::try_from(time.parse::<i64>().ok()?).ok(),
        // Empty entries may have zeros instead of a sum.
        checksum: (digest != 0).then(|| Checksum::Md5(digest.to_be_bytes())),
        ..Member::default()
    })
}

fn open(entry: &Entry) -> Result<Listing> {
    let index = entry.text()?;
    let (mut members, mut end) = (Vec::with_capacity(index.lines().filter(|line| line.len() > 32).count()), 0u64);
    for (number, line) in index.lines().enumerate().filter(|(_, line)| !line.trim().is_empty()) {
        let member = row(line).with_context(|| format!("line {} is not `path size time md5`", number + 1))?;
        let offset = end;
        end = offset.saturating_add(member.size);
        members.push(Member { offset, ..member });
    }
    let missing = || {
        Fault::failed(format!("its data file {}.dat is missing", entry.stem()))
            .hint("a catalogue needs the .dat of the same name beside it")
    };
    let file = entry.namesake("dat").ok_or_else(missing)?;
    let data = file.blob()?;
    if end > data.size() {
        let fault =
            Fault::failed(format!("its entries come to {end} bytes, but {} has only {}", file.name(), data.size()));
        Err(fault.hint("the .dat is cut short, or git has changed its line ends; get it again as a binary file"))?;
    }
    Ok(Listing::new(FORMAT.name, data, members))
}

fn pack(packing: &mut Packing) -> Result<()> {
    let mut index = BufWriter::new(&mut *packing.archive);
    let mut data = BufWriter::new(packing.data.as_deref_mut().context("a catalogue needs its data file")?);
    for file in packing.files {
        let name = &file.name;
        let fits =
            !name.contains(char::is_control) && !name.ends_with(char::is_whitespace) && !name.starts_with('\u{feff}');
        ensure!(fits, "a catalogue cannot hold the name {name:?}, which has a control character or ends in a space");
        let mut digest = Md5::new();
        file.each_block(1 << 20, |block| {
            digest.update(block);
            Ok(data.write_all(block)?)
        })?;
        writeln!(index, "{name} {} {} {}", file.size, file.modified, hex(&digest.finalize()))?;
    }
    data.flush()?;
    Ok(index.flush()?)
}
