//! A file written again with some of its pieces changed. Up to the first change of size, even the gaps are as they were.

use std::fs::File;
use std::io::Write;
use std::ops::Range;

use anyhow::Result;

use super::Blob;

pub struct Piece {
    /// Where it was. A new piece has an empty range, and goes before any other that starts there.
    pub old: Range<u64>,
    pub fate: Fate,
    /// What its offset is a multiple of, if it has to move.
    pub alignment: u64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fate {
    Kept,
    Dropped,
    /// It is written anew, with this size.
    Fresh(u64),
}

enum Step {
    Copy(Range<u64>),
    Zeros(u64),
    Fresh(usize),
}

pub struct Splice {
    /// Where each piece comes to lie.
    pub offsets: Vec<u64>,
    pub size: u64,
    steps: Vec<Step>,
}

impl Splice {
    /// Pieces may overlap: kept ones then go on sharing their bytes. What follows the last piece stays.
    pub fn plan(pieces: &[Piece], old_size: u64) -> Self {
        let mut order: Vec<usize> = (0..pieces.len()).collect();
        order.sort_by_key(|&number| {
            (pieces[number].old.start, !pieces[number].old.is_empty(), pieces[number].fate != Fate::Kept)
        });
        let (mut splice, mut passed) = (Self { offsets: vec![0; pieces.len()], size: 0, steps: Vec::new() }, 0);
        for number in order {
            let Piece { old, fate, alignment } = &pieces[number];
            let has_moved = splice.size != passed;
            splice.offsets[number] = match (fate, splice.steps.last()) {
                (Fate::Dropped, _) => 0,
                // An empty entry may claim to lie anywhere.
                (Fate::Kept, _) if old.is_empty() => {
                    splice.offsets[number] = if has_moved { splice.size } else { old.start };
                    continue;
                }
                (Fate::Kept, Some(Step::Copy(run))) if run.contains(&old.start) && run.end == passed => {
                    let offset = splice.size - (passed - old.start);
                    splice.copy(passed..old.end);
                    offset
                }
                _ => {
                    let in_place = !has_moved && (passed..=old_size).contains(&old.start);
                    if in_place {
                        splice.copy(passed..old.start);
                    }
                    if !in_place || old.is_empty() {
                        let padding = splice.size.next_multiple_of(*alignment) - splice.size;
                        splice.steps.extend((padding > 0).then_some(Step::Zeros(padding)));
                        splice.size += padding;
                    }
                    let offset = splice.size;
                    match fate {
                        Fate::Fresh(size) => {
                            splice.steps.push(Step::Fresh(number));
                            splice.size += size;
                        }
                        _ => splice.copy(old.clone()),
                    }
                    offset
                }
            };
            if old.end <= old_size {
                passed = passed.max(old.end);
            }
        }
        splice.copy(passed..old_size);
        splice
    }

    fn copy(&mut self, range: Range<u64>) {
        self.size += range.end.saturating_sub(range.start);
        match self.steps.last_mut() {
            _ if range.is_empty() => {}
            Some(Step::Copy(run)) if run.end == range.start => run.end = range.end,
            _ => self.steps.push(Step::Copy(range)),
        }
    }

    /// `fresh` gives the bytes of a piece that is written anew.
    pub fn write(&self, original: &Blob, out: &mut File, mut fresh: impl FnMut(usize) -> Result<Blob>) -> Result<()> {
        self.steps.iter().try_for_each(|step| match step {
            Step::Copy(range) => original.slice(range.start, range.end - range.start)?.copy_to(out),
            Step::Zeros(count) => Ok(out.write_all(&vec![0; *count as usize])?),
            Step::Fresh(number) => fresh(*number)?.copy_to(out),
        })
    }
}
