//! Writing the raw entries of an archive, or of every archive in a folder.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use anyhow::Result;
use rayon::prelude::*;

use super::ledger::Digest;
use super::names::{Claims, renamed};
use super::walk::Item;
use super::{Folder, Status, Walk};
use crate::binary::names::safe;
use crate::error::Fault;
use crate::registry;
use crate::registry::Known;
use crate::vfs::Entry;

struct Extraction<'a> {
    walk: &'a Walk<'a>,
    recursive: bool,
}

enum Step {
    Enter,
    /// The entry to write: the item itself, or what its gzip wrapper holds.
    Write(Entry),
}

pub fn extract(walk: &Walk, out: &Arc<Folder>, recursive: bool) -> Result<()> {
    let (roots, extraction) = (walk.roots(), Extraction { walk, recursive });
    let items = match roots.as_slice() {
        [root] if !walk.several && (root.entry.is_dir() || root.entry.archive()?.is_some()) => {
            walk.children(root, root.record(Status::Opened))
        }
        [root] if !walk.several && root.entry.member().is_none() => return Err(no_archive(&root.entry)),
        _ => roots,
    };
    out.open()?;
    extraction.all(items, out);
    Ok(())
}

fn no_archive(file: &Entry) -> anyhow::Error {
    let fault = |known: Known| Fault {
        file: Some(file.to_string()),
        ..Fault::failed(format!("this {} is not an archive", known.format.title)).hint("`riptool convert` converts it")
    };
    registry::require(file).map_or_else(|unknown| unknown, |known| fault(known).into())
}

impl Extraction<'_> {
    fn all(&self, items: Vec<Item>, out: &Arc<Folder>) {
        let steps: Vec<Option<Step>> = items.par_iter().map(|item| self.step(item)).collect();
        let other_names = other_names(&items, &steps);
        items.par_iter().zip(steps).enumerate().with_max_len(16).for_each(|(number, (item, step))| {
            let Some(step) = &step else { return };
            let name = other_names.get(&number).map_or(wish(item, step), String::as_str);
            let mut record = item.record(Status::Opened);
            record.warnings.extend(renamed(wish(item, step), name));
            match step {
                Step::Enter => self.all(self.walk.children(item, record), &out.child(name)),
                Step::Write(_) if !item.included => self.walk.pass_over(item),
                Step::Write(entry) => self.walk.log.add(record.attempt(|record| {
                    record.warnings.extend(
                        item.entry
                            .member()
                            .filter(|member| member.name.starts_with('/'))
                            .map(|_| "its path is absolute; written inside the output folder".into()),
                    );
                    record.status = write(entry, out, name)?;
                    if record.status == Status::Kept && !is_copy(entry, &out.path_of(name)) {
                        record
                            .warnings
                            .push("the file that was kept is not this entry as it is now; --force replaces it".into());
                    }
                    record.outputs.push(out.relative(name));
                    Ok(())
                })),
            }
        });
    }

    /// What to do with an item; nothing for a plain file on disk, which needs no extracting.
    fn step(&self, item: &Item) -> Option<Step> {
        let entry = &item.entry;
        let is_member = entry.member().is_some();
        if is_member && !self.recursive {
            return Some(Step::Write(entry.clone()));
        }
        match entry.archive() {
            Ok(None) if entry.is_dir() => Some(Step::Enter),
            Ok(None) if is_member => Some(Step::Write(entry.clone())),
            Ok(None) => {
                let record = item.record(Status::Skipped);
                self.walk.log.add(if item.named {
                    record.attempt(|_| Err(no_archive(entry)))
                } else {
                    record.foreign(entry, "not an archive")
                });
                None
            }
            Ok(Some(archive)) if archive.listing.wrapper => Some(entry.unwrapped().map_or(Step::Enter, Step::Write)),
            Ok(Some(_)) => Some(Step::Enter),
            // A damaged archive inside a sound one is a failure, and is still written as it is.
            Err(error) if is_member => {
                self.walk.log.found(1);
                self.walk.log.add(item.record(Status::Opened).attempt(|_| Err(error)));
                Some(Step::Write(entry.clone()))
            }
            Err(_) => Some(Step::Enter),
        }
    }
}

/// The names of the items that cannot have the one they wish for, by number. A folder may hold 100,000 that can.
fn other_names(items: &[Item], steps: &[Option<Step>]) -> HashMap<usize, String> {
    let (mut claims, mut names) = (Claims::default(), HashMap::new());
    // An entry whose name is fine keeps it; those that need another make way.
    for is_safe in [true, false] {
        for (number, (item, step)) in items.iter().zip(steps).enumerate() {
            if let Some(step) = step
                && (safe(item.entry.name()) == item.entry.name()) == is_safe
            {
                let name = claims.claim(&[wish(item, step)]);
                names.extend((name != wish(item, step)).then_some((number, name)));
            }
        }
    }
    names
}

fn wish<'a>(item: &'a Item, step: &'a Step) -> &'a str {
    match step {
        Step::Enter => item.entry.name(),
        Step::Write(entry) => entry.name(),
    }
}

fn write(entry: &Entry, out: &Folder, name: &str) -> Result<Status> {
    if out.keeps(name) {
        return Ok(Status::Kept);
    }
    let modified = modified(entry);
    out.write(name, |file| {
        entry.copy_to(file)?;
        // A disk that cannot hold the time still holds the bytes.
        modified.and_then(|time| file.set_modified(time).ok());
        Ok(())
    })?;
    Ok(Status::Extracted)
}

fn modified(entry: &Entry) -> Option<SystemTime> {
    UNIX_EPOCH.checked_add(Duration::from_secs(entry.member()?.modified?))
}

/// The entry's own size and time vouch for a file without its being read.
fn is_copy(entry: &Entry, path: &Path) -> bool {
    let Ok(found) = path.metadata() else { return false };
    let same_bytes = || entry.stream().ok().and_then(|stream| Digest::of_stream(stream).ok()) == Digest::of_path(path);
    found.len() == entry.size() && modified(entry).is_some_and(|time| found.modified().ok() == Some(time))
        || same_bytes()
}
