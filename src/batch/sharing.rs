//! `--compact`: the images and buffers that models share.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use anyhow::Result;

use super::Folder;
use super::ledger::Digest;
use super::names::Claims;
use crate::error::Fault;
use crate::export::{self, File, SHARED_FOLDER};
use crate::scene::{Encoding, Scene, Texture};

type Outcome = Arc<OnceLock<Result<(), Fault>>>;

pub struct Sharing {
    folder: Arc<Folder>,
    /// The batch's own images, by the id of their input, as paths from the output's root.
    placed: Mutex<HashMap<u64, String>>,
    /// By name. A thread that wants a file which another is writing waits for it.
    stored: Mutex<HashMap<String, Outcome>>,
}

impl Sharing {
    pub fn new(root: &Arc<Folder>, claims: &mut Claims) -> Self {
        Self { folder: root.child(&claims.claim(&[SHARED_FOLDER])), placed: Mutex::default(), stored: Mutex::default() }
    }

    pub fn place(&self, input: u64, path: String) {
        self.placed.lock().unwrap_or_else(PoisonError::into_inner).insert(input, path);
    }

    /// A model's own files, and those that it shares. All images of the batch must have been placed.
    pub fn files<'a>(&self, scene: &'a Scene, name: &str, out: &Folder) -> Result<[Vec<File<'a>>; 2]> {
        let placed = |texture: &Texture| {
            let path = self.placed.lock().unwrap_or_else(PoisonError::into_inner).get(&texture.id).cloned();
            path.filter(|path| export::is_jpeg_name(path) == (texture.encoding == Encoding::Jpeg))
        };
        export::sharing(scene, name, &"../".repeat(out.relative("").matches('/').count()), placed)
    }

    /// Writes a shared file, unless it is there. Gives its path from the output's root, and its digest.
    pub fn store(&self, file: &File) -> Result<(String, Digest)> {
        let outcome =
            self.stored.lock().unwrap_or_else(PoisonError::into_inner).entry(file.name.clone()).or_default().clone();
        let write = || if self.folder.keeps(&file.name) { Ok(()) } else { self.folder.write_file(file) };
        outcome.get_or_init(|| write().map_err(|error| Fault::of(&error))).clone()?;
        Ok((self.folder.relative(&file.name), Digest::of(&file.pieces)))
    }
}
