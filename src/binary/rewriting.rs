//! What the rewriter of an archive is given.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{BufRead, BufReader};
use std::ops::Range;

use anyhow::{Context, Result};

use super::pages::NamePage;
use super::splice::{Fate, Piece};
use super::text::CodePage;
use super::{Blob, Listing, Member};

#[derive(Clone)]
pub struct Content {
    pub data: Blob,
    /// Unix time.
    pub modified: u64,
}

#[derive(Default)]
pub struct Changes {
    /// By their numbers in the listing. None drops the member.
    pub members: BTreeMap<usize, Option<Content>>,
    /// Paths have `/` as separator.
    pub added: Vec<(String, Content)>,
}

pub struct Rewriting<'a> {
    /// The archive's own file.
    pub original: Blob,
    pub listing: &'a Listing,
    pub changes: &'a Changes,
    pub archive: &'a mut File,
    /// The second file of a format that has one.
    pub data: Option<&'a mut File>,
    pub code_page: Option<CodePage>,
    pub name_page: NamePage,
}

/// An entry of the new archive, or one that is dropped.
#[derive(Clone, Copy)]
pub struct Slot<'a> {
    pub name: &'a str,
    /// None for one that is added.
    pub old: Option<&'a Member>,
    /// None for one that is kept or dropped.
    pub new: Option<&'a Content>,
    pub dropped: bool,
}

impl Content {
    /// Hands the bytes to `take` a block at a time.
    pub fn each_block(&self, mut take: impl FnMut(&[u8])) -> Result<()> {
        let mut reader = BufReader::with_capacity(64 << 10, self.data.reader()?);
        while let count @ 1.. = reader.fill_buf().inspect(|block| take(block))?.len() {
            reader.consume(count);
        }
        Ok(())
    }
}

impl Changes {
    /// The members in their order, and then what is added.
    pub fn slots<'a>(&'a self, listing: &'a Listing) -> impl Iterator<Item = Slot<'a>> {
        let old = listing.members.iter().enumerate().map(|(number, member)| {
            let change = self.members.get(&number);
            Slot {
                name: &member.name,
                old: Some(member),
                new: change.and_then(Option::as_ref),
                dropped: matches!(change, Some(None)),
            }
        });
        old.chain(self.added.iter().map(|(name, content)| Slot { name, old: None, new: Some(content), dropped: false }))
    }
}

impl Slot<'_> {
    /// Unpacked.
    pub fn size(&self) -> u64 {
        self.new.map(|new| new.data.size()).or(self.old.map(|old| old.size)).unwrap_or(0)
    }

    /// For an archive that stores its entries as they are. An added one goes to `end`.
    pub fn piece(&self, end: u64, alignment: u64) -> Piece {
        let old = self.old.map_or(end..end, |old| old.offset..old.offset.saturating_add(old.size));
        self.piece_at(old, self.size(), alignment)
    }

    /// `size` is what its new content takes in the file.
    pub fn piece_at(&self, old: Range<u64>, size: u64, alignment: u64) -> Piece {
        let fate = if self.dropped { Fate::Dropped } else { self.new.map_or(Fate::Kept, |_| Fate::Fresh(size)) };
        Piece { old, fate, alignment }
    }

    pub fn content(&self) -> Result<Blob> {
        Ok(self.new.context("an entry has no new content")?.data.clone())
    }
}

/// An offset or a size for a format that has four bytes for it.
pub fn word(value: u64) -> Result<[u8; 4]> {
    Ok(u32::try_from(value)
        .ok()
        .context("the entries come to more than the 4 GiB that this archive can hold")?
        .to_le_bytes())
}
