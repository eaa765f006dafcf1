//! Components and macros by name: in the file at hand, through the game's indexes, or beside the input.

use std::any::Any;
use std::collections::HashMap;
use std::sync::Arc;

use anyhow::Result;
use roxmltree::Node;

use super::install::Install;
use super::patched::{self, Base, Patched};
use crate::binary::{text, xml};
use crate::formats::egosoft::files::component::Component;
use crate::formats::egosoft::files::index::Index;
use crate::formats::egosoft::files::macros::Macro;
use crate::toolkit::Job;
use crate::vfs::Entry;

pub trait Kind: Any + Send + Sync + Sized {
    /// Of its element. The root of its files, and its index, have the plural.
    const NAME: &'static str;
    const READ: fn(Node) -> Self;
}

impl Kind for Component {
    const NAME: &'static str = "component";
    const READ: fn(Node) -> Self = Self::read;
}

impl Kind for Macro {
    const NAME: &'static str = "macro";
    const READ: fn(Node) -> Self = Self::read;
}

/// What one file defines. Of equal names the first counts.
struct Defined<T> {
    list: Vec<Arc<T>>,
    numbers: HashMap<String, usize>,
}

/// A definition, and the file that holds it.
pub type Found<T> = (Arc<T>, Entry);

pub struct Definitions<'a, T> {
    job: &'a Job<'a>,
    install: Arc<Install>,
    input: &'a Entry,
    index: Option<Option<Arc<Patched<Index>>>>,
    known: HashMap<String, Option<Found<T>>>,
}

impl<'a, T: Kind> Definitions<'a, T> {
    pub fn new(job: &'a Job, install: &Arc<Install>, input: &'a Entry) -> Self {
        Self { job, install: install.clone(), input, index: None, known: HashMap::new() }
    }

    pub fn in_file(&mut self, file: &Entry) -> Result<Vec<Arc<T>>> {
        let defined = &self.load(&self.install.versions_of(file))?.value;
        let found = |number: usize| Some((defined.list[number].clone(), file.clone()));
        self.known.extend(defined.numbers.iter().map(|(name, &number)| (name.clone(), found(number))));
        Ok(defined.list.clone())
    }

    /// One that is not found is noted as missing.
    pub fn find(&mut self, name: &str) -> Option<Found<T>> {
        let key = text::fold(name);
        if !self.known.contains_key(&key) {
            let found = self.search(&key);
            self.job.expect(T::NAME, name, found.as_ref().map(|found| found.1.clone()));
            self.known.insert(key.clone(), found);
        }
        self.known[&key].clone()
    }

    fn search(&mut self, name: &str) -> Option<Found<T>> {
        let Self { job, install, index, .. } = self;
        let index = index.get_or_insert_with(|| {
            let files = Some(install.versions(&format!("index/{}s", T::NAME))).filter(|files| !files.is_empty())?;
            job.tolerate(patched::load(job, &files, ("index", Base::Optional), |root, _| Ok(Index::read(root))))
        });
        let indexed = index.as_ref().and_then(|index| index.value.path(name)).map(|path| install.versions(path));
        // A component's macros lie in the folder `macros` beside it.
        let folders = self.input.ancestors().filter(|folder| folder.acts_as_folder()).take(2);
        let beside =
            folders.flat_map(|folder| ["", "macros/"].map(|inner| folder.find_file(&format!("{inner}{name}.xml"))));
        let places = indexed.into_iter().chain(beside.flatten().map(|file| self.install.versions_of(&file)));
        places.filter(|files| !files.is_empty()).find_map(|files| {
            let defined = &self.job.tolerate(self.load(&files))?.value;
            Some((defined.list[*defined.numbers.get(name)?].clone(), files[0].clone()))
        })
    }

    fn load(&self, files: &[Entry]) -> Result<Arc<Patched<Defined<T>>>> {
        let patched = patched::load(self.job, files, (&format!("{}s", T::NAME), Base::Needed), |root, _| {
            let (mut list, mut numbers) = (Vec::new(), HashMap::new());
            for node in xml::children(root, T::NAME) {
                numbers.entry(text::fold(xml::attribute(node, "name"))).or_insert_with(|| {
                    list.push(Arc::new(T::READ(node)));
                    list.len() - 1
                });
            }
            Ok(Defined { list, numbers })
        })?;
        files.iter().skip(1).for_each(|patch| self.job.found(patch));
        // Patches whose original is absent say nothing by failing.
        patched::warn_of(self.job, patched.misses.iter().filter(|_| !patched.value.list.is_empty()));
        Ok(patched)
    }
}
