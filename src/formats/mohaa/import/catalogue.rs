//! Which TIK of an install uses a mesh or a clip. A bare SKD or SKC says nothing of shaders or skeletons.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use super::install::{Install, MODELS_DEPTH};
use super::preprocessor::Preprocessor;
use super::tiki::starts_with_tiki;
use crate::binary::text;
use crate::formats::mohaa::files::tik;
use crate::formats::mohaa::files::tik::{Parser, Tik};
use crate::toolkit::Probe;
use crate::vfs::Entry;

/// By folded path.
#[derive(Default)]
pub struct Catalogue(HashMap<String, User>);

#[derive(Clone)]
pub struct User {
    pub tik: Entry,
    /// The choices under which the TIK has the mesh.
    pub cases: Vec<(String, String)>,
}

impl Catalogue {
    /// The first TIK that names the file, or one of the file's own stem.
    pub fn user_of(install: &Install, file: &Entry) -> Option<User> {
        let path = install.path_of(file)?;
        Self::of(install, file).0.get(path.strip_prefix("newanim/").unwrap_or(&path)).cloned()
    }

    fn of(install: &Install, file: &Entry) -> Arc<Self> {
        file.tree().assets.keep(install.id, || {
            let (mut catalogue, mut clip_lists) = (Self::default(), HashSet::new());
            let files = install.tree.crawl("models", MODELS_DEPTH, tik::EXTENSIONS).into_iter().map(|(_, file)| file);
            for file in files.filter(|file| Probe::of(file).is_ok_and(|probe| starts_with_tiki(&probe))) {
                let Ok(mut source) = Preprocessor::new(install, &file) else { continue };
                source.clip_lists = Some(&mut clip_lists);
                let parsed = Parser { source: &mut source, map: None, tik: Tik::default() }.run();
                if let Ok(tik) = parsed {
                    catalogue.add(&file, &tik);
                }
            }
            let bytes = catalogue.0.len() * 384;
            (catalogue, bytes)
        })
    }

    fn add(&mut self, file: &Entry, tik: &Tik) {
        let choice = |&case: &usize| Some((tik.cases[case].key.clone(), tik.cases[case].values.first()?.clone()));
        let meshes = tik.meshes.iter().map(|mesh| (&mesh.value, mesh.cases.iter().filter_map(choice).collect()));
        for (path, cases) in meshes.chain(tik.animations.iter().map(|animation| (&animation.path, Vec::new()))) {
            let parts: Vec<&str> = path.split('/').filter(|part| !part.is_empty()).collect();
            let key = text::fold(&parts.join("/"));
            if !self.0.contains_key(&key) || text::split_extension(text::file_name(&key)).0 == text::fold(file.stem()) {
                self.0.insert(key, User { tik: file.clone(), cases });
            }
        }
    }
}
