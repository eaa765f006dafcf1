//! Writing the raw entries of an archive, or of every archive in a folder.

use std::collections::HashMap;
use std::sync::Arc;
use std::time::{Duration, UNIX_EPOCH};

use anyhow::Result;
use rayon::prelude::*;

use super::names::{Claims, renamed, safe};
use super::walk::Item;
use super::{Folder, Status, Walk};
use crate::error::{Fault, InFile};
use crate::registry;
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
    let (root, input) = (walk.root(), &walk.input);
    let extraction = Extraction { walk, recursive };
    if input.is_dir() || input.archive()?.is_some() {
        out.make()?;
        extraction.all(walk.children(&root, root.record(Status::Opened)), out);
    } else if input.member().is_some() {
        extraction.all(vec![root], out);
    } else {
        let fault = Fault::failed(format!("this {} is not an archive", registry::require(input)?.format.title));
        Err(fault.hint("`riptool convert` converts it")).in_file(input)?;
    }
    Ok(())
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
                self.walk.log.add(item.record(Status::Skipped).because("not an archive"));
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
    let modified = entry.member().and_then(|member| UNIX_EPOCH.checked_add(Duration::from_secs(member.modified?)));
    out.write(name, |file| {
        entry.copy_to(file)?;
        // A disk that cannot hold the time still holds the bytes.
        modified.and_then(|time| file.set_modified(time).ok());
        Ok(())
    })?;
    Ok(Status::Extracted)
}
