//! Writing the raw entries of an archive, or of every archive in a folder.

use std::sync::Arc;
use std::time::{Duration, UNIX_EPOCH};

use anyhow::Result;
use rayon::prelude::*;

use super::names::{Claims, renamed, safe};
use super::walk::Item;
use super::{Folder, Status, Walk};
use crate::error::{Fault, InFile};
use crate::formats;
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
        let fault = Fault::failed(format!("this {} is not an archive", formats::require(input)?.format.title));
        Err(fault.hint("`riptool convert` converts it")).in_file(input)?;
    }
    Ok(())
}

impl Extraction<'_> {
    fn all(&self, items: Vec<Item>, out: &Arc<Folder>) {
        let mut steps: Vec<(Item, Step)> =
            items.into_par_iter().filter_map(|item| self.step(&item).map(|step| (item, step))).collect();
        // An entry whose name is fine keeps it; those that need another make way.
        steps.sort_by_cached_key(|(item, _)| safe(item.entry.name()) != item.entry.name());
        let mut claims = Claims::default();
        let names: Vec<String> = steps.iter().map(|(item, step)| claims.claim(&[wish(item, step)])).collect();
        drop(claims);
        steps.par_iter().zip(names).with_max_len(16).for_each(|((item, step), name)| {
            let mut record = item.record(Status::Opened);
            record.warnings.extend(renamed(wish(item, step), &name));
            match step {
                Step::Enter => self.all(self.walk.children(item, record), &out.child(&name)),
                Step::Write(_) if !item.included => self.walk.pass_over(item),
                Step::Write(entry) => self.walk.log.add(record.attempt(|record| {
                    record.warnings.extend(
                        item.entry
                            .member()
                            .filter(|member| member.name.starts_with('/'))
                            .map(|_| "its path is absolute; written inside the output folder".into()),
                    );
                    record.status = write(entry, out, &name)?;
                    record.outputs.push(out.relative(&name));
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
