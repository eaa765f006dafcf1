//! Catalogues: a text index, `path size time md5` a line, and a `.dat` with the entries end to end.

use std::io::{BufWriter, Write};

use anyhow::{Context, Result, ensure};
use md5::{Digest, Md5};

use crate::binary::{Blob, Checksum, Listing, Member, Packing, hex};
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
