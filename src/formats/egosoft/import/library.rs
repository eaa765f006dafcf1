//! An install's material library, read once.

use std::sync::Arc;

use super::install::Install;
use crate::binary::xml;
use crate::error::{Fault, InFile};
use crate::formats::egosoft::files::library::Library;
use crate::toolkit::Job;

pub fn of(job: &Job, install: &Install) -> Arc<Library> {
    let files = install.versions("libraries/material_library");
    let Some(first) = files.first() else { return Arc::default() };
    let library = first.tree().assets.keep(&files, || {
        let mut library = Library::default();
        for file in &files {
            let read =
                file.unwrapped().and_then(|file| xml::read(&file.text()?, |root| library.add_file(root)).in_file(file));
            library.faults.extend(read.err().map(|error| Fault::of(&error).located()));
        }
        let bytes = library.materials.values().map(|definition| (definition.properties.len() + 4) * 192).sum();
        (library, bytes)
    });
    files.iter().for_each(|file| job.found(file));
    library.faults.iter().for_each(|fault| job.warn(format!("left out {fault}")));
    library
}
