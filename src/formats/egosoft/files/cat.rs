//! Catalogues: a text index, `path size time md5` a line, and a `.dat` with the entries end to end.

use std::fs::File;
use std::io::{BufRead, BufReader, BufWriter, Write};

use anyhow::{Context, Result, ensure};
use md5::{Digest, Md5};

use crate::binary::rewriting::{Content, Rewriting};
use crate::binary::{Blob, Checksum, Listing, Member, Packing, hex, text};
use crate::error::Fault;

pub const NAME: &str = "egosoft-cat";
pub const EXTENSIONS: &[&str] = &["cat"];

/// Paths hold spaces, so a line is split from the right.
pub fn row(line: &str) -> Option<Member> {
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

pub fn members(index: &str) -> Result<Vec<Member>> {
    let (mut members, mut end) = (Vec::with_capacity(index.lines().filter(|line| line.len() > 32).count()), 0u64);
    for (number, line) in index.lines().enumerate().filter(|(_, line)| !line.trim().is_empty()) {
        let member = row(line).with_context(|| format!("line {} is not `path size time md5`", number + 1))?;
        let offset = end;
        end = offset.saturating_add(member.size);
        members.push(Member { offset, ..member });
    }
    Ok(members)
}

/// `name` is that of the `.dat`.
pub fn list(members: Vec<Member>, data: Blob, name: &str) -> Result<Listing> {
    let end = members.last().map_or(0, |last| last.offset.saturating_add(last.size));
    if end > data.size() {
        let fault = Fault::failed(format!("its entries come to {end} bytes, but {name} has only {}", data.size()));
        Err(fault.hint("the .dat is cut short, or git has changed its line ends; get it again as a binary file"))?;
    }
    Ok(Listing::new(NAME, data, members))
}

pub fn write(packing: &mut Packing) -> Result<()> {
    let mut index = BufWriter::new(&mut *packing.archive);
    let mut data = BufWriter::new(packing.data.as_deref_mut().context("a catalogue needs its data file")?);
    for file in packing.files {
        let name = &file.name;
        check_name(name)?;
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

fn check_name(name: &str) -> Result<()> {
    let fits =
        !name.contains(char::is_control) && !name.ends_with(char::is_whitespace) && !name.starts_with('\u{feff}');
    ensure!(fits, "a catalogue cannot hold the name {name:?}, which has a control character or ends in a space");
    Ok(())
}

/// A catalogue written again with some entries changed. The other lines keep their bytes, and the data streams.
pub fn rewrite(job: Rewriting) -> Result<()> {
    let (old, data) = (&job.listing.data, job.data.context("a catalogue needs its data file")?);
    let (mut lines, mut index) = (BufReader::new(job.original.reader()?), BufWriter::new(job.archive));
    let (mut slots, mut line, mut ending) = (job.changes.slots(job.listing), Vec::new(), "\n");
    // The run of the old data that is still to be copied, and whether the index ends in the middle of a line.
    let (mut run, mut is_open) = (0..0, false);
    while lines.read_until(b'\n', &mut line)? > 0 {
        ensure!(
            !line.contains(&0) && !line.trim_ascii_end().contains(&b'\r'),
            "the catalogue is in UTF-16 or ends its lines in CR, and no game reads such a one"
        );
        ending = if line.ends_with(b"\r\n") {
            "\r\n"
        } else if line.ends_with(b"\n") {
            "\n"
        } else {
            ending
        };
        let slot = if text::plain(&line).trim().is_empty() { None } else { slots.next() };
        let size = slot.and_then(|slot| slot.old).map_or(0, |member| member.size);
        if let Some(slot) = slot.filter(|slot| slot.dropped || slot.new.is_some()) {
            old.slice(run.start, run.end - run.start)?.copy_to(data)?;
            run = run.end + size..run.end + size;
            // The name keeps its bytes, whatever their code page and kind of slash.
            let name = (0..3).fold(line.trim_ascii_end(), |rest, _| {
                rest[..rest.iter().rposition(u8::is_ascii_whitespace).unwrap_or(0)].trim_ascii_end()
            });
            slot.new.map(|new| append(name, new, ending, &mut index, data)).transpose()?;
        } else {
            run.end += size;
            index.write_all(&line)?;
            is_open = !line.ends_with(b"\n");
        }
        line.clear();
    }
    old.slice(run.start, run.end - run.start)?.copy_to(data)?;
    for (name, content) in &job.changes.added {
        check_name(name)?;
        index.write_all(if std::mem::take(&mut is_open) { ending } else { "" }.as_bytes())?;
        append(name.as_bytes(), content, ending, &mut index, data)?;
    }
    old.slice(run.end, old.size().saturating_sub(run.end))?.copy_to(data)?;
    Ok(index.flush()?)
}

fn append(name: &[u8], content: &Content, ending: &str, index: &mut impl Write, data: &mut File) -> Result<()> {
    let mut digest = Md5::new();
    content.each_block(|block| digest.update(block))?;
    content.data.copy_to(data)?;
    index.write_all(name)?;
    Ok(write!(index, " {} {} {}{ending}", content.data.size(), content.modified, hex(&digest.finalize()))?)
}
