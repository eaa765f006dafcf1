//! One conversion: the user's options, and the notes taken on the way.

use std::cell::{Ref, RefCell};
use std::hash::Hash;

use anyhow::Result;

use super::{Lookup, Options};
use crate::binary::text;
use crate::error::Fault;
use crate::scene::Surface;
use crate::vfs::{Entry, hash};

#[derive(Default)]
pub struct Notes {
    pub warnings: Vec<String>,
    /// Companions that were used.
    pub found: Vec<Entry>,
    /// Companions that were not there, as kind and name.
    pub missing: Vec<(&'static str, String)>,
    /// Companions that went into the result whole, so that a batch need not write them again.
    pub absorbed: Vec<Entry>,
    /// What the game calls the asset, where its file name does not say.
    pub label: Option<String>,
    /// The model that a clip on its own is shown on.
    pub shown_on: Option<Entry>,
    /// The family has applied the user's textures itself.
    pub took_textures: bool,
    seen: foldhash::HashSet<u64>,
}

pub struct Job<'a> {
    pub options: &'a Options,
    pub lookup: &'static dyn Lookup,
    pub hosts: &'static [&'static dyn Host],
    notes: RefCell<Notes>,
}

/// A game that keeps another family's files in its install, and supplies their companions.
pub trait Host: Sync {
    /// The material that the game around `file` has under this name.
    fn material(&self, job: &Job, file: &Entry, name: &str) -> Option<Surface>;
    /// An image by its path from the game's root, less the extension.
    fn image(&self, job: &Job, file: &Entry, stem: &str) -> Option<Entry>;
    /// The folders that the game around `file` reads as one with `folder`.
    fn twins(&self, job: &Job, file: &Entry, folder: &Entry) -> Vec<Entry>;
}

impl<'a> Job<'a> {
    pub fn new(options: &'a Options, lookup: &'static dyn Lookup, hosts: &'static [&'static dyn Host]) -> Self {
        Self { options, lookup, hosts, notes: RefCell::default() }
    }

    /// A job whose notes are not this one's.
    pub fn aside<'b>(&self, options: &'b Options) -> Job<'b> {
        Job::new(options, self.lookup, self.hosts)
    }

    /// Takes a note, unless one with the same key has been taken.
    pub(super) fn note(&self, key: impl Hash, write: impl FnOnce(&mut Notes)) {
        let mut notes = self.notes.borrow_mut();
        if notes.seen.insert(hash(key)) {
            write(&mut notes);
        }
    }

    pub fn warn(&self, message: impl Into<String>) {
        let message = message.into();
        self.note(&message, |notes| notes.warnings.push(message.clone()));
    }

    pub fn label(&self, label: impl Into<String>) {
        self.notes.borrow_mut().label = Some(label.into());
    }

    pub fn shown_on(&self, model: &Entry) {
        self.notes.borrow_mut().shown_on = Some(model.clone());
    }

    /// Takes the notes of work that was done once for many jobs.
    pub fn repeat(&self, notes: &Notes) {
        notes.warnings.iter().for_each(|warning| self.warn(warning));
        notes.found.iter().for_each(|companion| self.found(companion));
        notes.missing.iter().for_each(|(kind, name)| self.missing(kind, name));
    }

    pub fn found(&self, companion: &Entry) {
        self.note(companion, |notes| notes.found.push(companion.clone()));
    }

    pub fn absorb(&self, companion: &Entry) {
        self.found(companion);
        self.notes.borrow_mut().absorbed.push(companion.clone());
    }

    pub fn missing(&self, kind: &'static str, name: &str) {
        self.note((kind, text::fold(name)), |notes| notes.missing.push((kind, name.to_owned())));
    }

    /// Notes the outcome of a search for a companion.
    pub fn expect(&self, kind: &'static str, name: &str, found: Option<Entry>) -> Option<Entry> {
        match &found {
            Some(companion) => self.found(companion),
            None => self.missing(kind, name),
        }
        found
    }

    /// Turns a damaged companion into a warning.
    pub fn tolerate<T>(&self, result: Result<T>) -> Option<T> {
        result.inspect_err(|error| self.warn(format!("left out {}", Fault::of(error).located()))).ok()
    }

    /// Runs `work` for a scene that only borrows its companions: a batch still writes them on their own.
    pub fn borrowing<T>(&self, work: impl FnOnce() -> T) -> T {
        let before = self.notes.borrow().absorbed.len();
        let result = work();
        self.notes.borrow_mut().absorbed.truncate(before);
        result
    }

    /// The level of detail to use out of `count`: the one asked for, or the coarsest there is.
    pub fn lod(&self, count: usize) -> usize {
        let lod = self.options.lod.min(count.saturating_sub(1));
        if lod < self.options.lod && count > 0 {
            self.warn(format!("there is no LOD {}; used LOD {lod}", self.options.lod));
        }
        lod
    }

    pub fn took_textures(&self) -> bool {
        self.notes.borrow().took_textures
    }

    pub fn notes(&self) -> Ref<'_, Notes> {
        self.notes.borrow()
    }

    pub fn finish(self) -> Notes {
        self.notes.into_inner()
    }
}

impl Notes {
    /// The warnings, with one more that names all missing companions.
    pub fn all_warnings(&self) -> Vec<String> {
        let mut kinds: Vec<(&str, Vec<&str>)> = Vec::new();
        for (kind, name) in &self.missing {
            match kinds.iter_mut().find(|(known, _)| known == kind) {
                Some((_, names)) => names.push(name),
                None => kinds.push((kind, vec![name])),
            }
        }
        let lists = kinds
            .iter()
            .map(|(kind, names)| format!("{} {}", text::in_number(names.len(), kind), text::some_of(names)));
        let missing = (!kinds.is_empty()).then(|| format!("not found: {}", lists.collect::<Vec<_>>().join("; ")));
        self.warnings.iter().cloned().chain(missing).collect()
    }
}
