//! An XML file as the game sees it: under the patches of its extensions, and read once.

use std::any::Any;
use std::sync::Arc;

use anyhow::{Context, Result};
use roxmltree::Node;

use crate::binary::xml;
use crate::binary::xml_patch::{self, Dialect, Skipped};
use crate::error::{Fault, InFile};
use crate::toolkit::Job;
use crate::vfs::Entry;

pub struct Patched<T> {
    pub value: T,
    /// A message for each step that should have applied and did not.
    pub misses: Vec<String>,
    /// Files that could not be read.
    faults: Vec<String>,
}

/// What to make of a first file that is damaged.
#[derive(Clone, Copy, PartialEq)]
pub enum Base {
    Needed,
    /// The patches hold entries of their own.
    Optional,
}

/// Lays the files, in order, over an empty document with this root. `read` also gets the steps that did not apply.
pub fn load<T: Any + Send + Sync>(
    job: &Job,
    files: &[Entry],
    (root, base): (&str, Base),
    read: impl Fn(Node, &[Skipped]) -> Result<T>,
) -> Result<Arc<Patched<T>>> {
    let first = files.first().context("there is no file")?;
    let patched = first.tree().assets.get(files, || {
        let text = |file: &Entry| file.unwrapped()?.text();
        if files.len() == 1 {
            let text = text(first)?;
            if xml::root_name(&text) != "diff" {
                let value = xml::read(&text, |root| read(root, &[])).in_file(first)?;
                return Ok((Patched { value, misses: Vec::new(), faults: Vec::new() }, 2 * text.len()));
            }
        }
        let mut document = xml_patch::Patched::new(&format!("<{root}/>"), Dialect::Diff)?;
        let (mut skipped, mut misses, mut faults) = (Vec::new(), Vec::new(), Vec::new());
        for file in files {
            match text(file).and_then(|text| document.apply(&text)).in_file(file) {
                Ok(steps) => {
                    misses.extend(steps.iter().filter(|step| !step.silent).map(|step| format!("{file}: {step}")));
                    skipped.extend(steps);
                }
                Err(error) if file == first && base == Base::Needed => return Err(error),
                Err(error) => faults.push(Fault::of(&error).located()),
            }
        }
        let text = document.text();
        let value = xml::read(&text, |root| read(root, &skipped)).in_file(first)?;
        Ok((Patched { value, misses, faults }, 2 * text.len()))
    })?;
    patched.faults.iter().for_each(|fault| job.warn(format!("left out {fault}")));
    Ok(patched)
}

pub fn warn_of<'a>(job: &Job, mut misses: impl Iterator<Item = &'a String>) {
    match (misses.next(), misses.count()) {
        (Some(first), 0) => job.warn(format!("a patch step does not apply: {first}")),
        (Some(first), more) => job.warn(format!("{} patch steps do not apply, the first in {first}", more + 1)),
        (None, _) => {}
    }
}
