//! Writing. A file appears whole or not at all, never over an input, and never through a link.

use std::fs::File;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};
use std::time::SystemTime;
use std::{fs, io};

use anyhow::{Context, Result, ensure};

use super::pending;
use super::pending::Pending;
use crate::binary::names::TEMPORARY_PREFIX;
use crate::error::{Fault, InFile};
use crate::export;
use crate::vfs::{Entry, Tree, real_path};

/// The file in which `convert` records what it wrote.
pub const RECORD_NAME: &str = ".riptool-record.json";

/// What all folders of one output share.
struct Rules {
    tree: Arc<Tree>,
    /// The inputs' places on disk, but for those that the output lies inside.
    protected: Vec<PathBuf>,
    force: bool,
    started: SystemTime,
}

/// An output folder, which is made when the first file goes into it.
pub struct Folder {
    rules: Arc<Rules>,
    parent: Option<Arc<Folder>>,
    path: PathBuf,
    /// From the output's root: empty, or ending in `/`.
    relative: String,
    /// Whether this run made the folder.
    made: OnceLock<Result<bool, Fault>>,
}

impl Folder {
    pub fn root(path: &Path, tree: &Arc<Tree>, inputs: &[Entry], force: bool) -> Result<Arc<Self>> {
        let real = real_path(path).in_file(path.display())?;
        if inputs.iter().any(|input| input.disk_path() == Some(&real) && input.is_dir()) {
            let fault = Fault::usage("the output folder is the input folder")
                .hint("name a new folder; it may lie inside the input");
            return Err(fault).in_file(path.display());
        }
        if real.exists() && !real.is_dir() {
            return Err(Fault::failed("it is a file, where a folder is wanted")
                .hint("several inputs go to one folder with -o DIR"))
            .in_file(path.display());
        }
        let on_disk = inputs.iter().filter_map(|input| input.lineage().find_map(Entry::disk_path)?.canonicalize().ok());
        let rules = Rules {
            tree: tree.clone(),
            protected: on_disk.filter(|input| !real.starts_with(input)).collect(),
            force,
            started: SystemTime::now(),
        };
        Ok(Arc::new(Self {
            rules: Arc::new(rules),
            parent: None,
            path: real,
            relative: String::new(),
            made: OnceLock::new(),
        }))
    }

    /// `name` must come from [`super::names::Claims`].
    pub fn child(self: &Arc<Self>, name: &str) -> Arc<Self> {
        let (path, relative) = (self.path.join(name), format!("{}{name}/", self.relative));
        Arc::new(Self { rules: self.rules.clone(), parent: Some(self.clone()), path, relative, made: OnceLock::new() })
    }

    /// A file's path from the output's root.
    pub fn relative(&self, name: &str) -> String {
        format!("{}{name}", self.relative)
    }

    pub fn path_of(&self, name: &str) -> PathBuf {
        self.path.join(name)
    }

    fn has(&self, name: &str) -> bool {
        !matches!(self.made.get(), Some(Ok(true)))
            && self.path.join(name).symlink_metadata().is_ok_and(|found| !found.is_dir())
    }

    /// Whether a file of this name is there already, and is to stay.
    pub fn keeps(&self, name: &str) -> bool {
        !self.rules.force && self.has(name)
    }

    pub fn make(&self) -> Result<bool> {
        Ok(self.made.get_or_init(|| self.create().map_err(|error| Fault::of(&error))).clone()?)
    }

    /// Fails at once, before any work is done, where nothing could be written.
    pub fn open(&self) -> Result<()> {
        if !self.make()? {
            let trial =
                tempfile::Builder::new().prefix(TEMPORARY_PREFIX).make_in(&self.path, |path| File::create_new(path));
            trial.map_err(|cause| Fault::unwritable("write into", &self.path, cause.kind().into()))?;
        }
        Ok(())
    }

    fn create(&self) -> Result<bool> {
        match &self.parent {
            Some(parent) => {
                parent.make()?;
            }
            None => self
                .path
                .parent()
                .map_or(Ok(()), fs::create_dir_all)
                .map_err(|cause| Fault::unwritable("make the folder", &self.path, cause))?,
        }
        match fs::create_dir(&self.path) {
            Ok(()) => Ok(true),
            Err(error) if error.kind() == ErrorKind::AlreadyExists || self.path.is_dir() => {
                let is_folder = self.path.symlink_metadata()?.is_dir();
                ensure!(
                    is_folder,
                    Fault::unwritable(
                        "write into",
                        &self.path,
                        io::Error::other("it is a link or a file, not a folder")
                    )
                );
                self.remove_leftovers();
                Ok(false)
            }
            Err(cause) => Err(Fault::unwritable("make the folder", &self.path, cause).into()),
        }
    }

    /// Removes the unfinished files of a run that was killed. A run that is still going has its own locked.
    fn remove_leftovers(&self) {
        let children = self.path.read_dir().into_iter().flatten().flatten();
        for child in
            children.filter(|child| child.file_name().as_encoded_bytes().starts_with(TEMPORARY_PREFIX.as_bytes()))
        {
            let older = child
                .metadata()
                .is_ok_and(|found| found.is_file() && found.modified().is_ok_and(|time| time < self.rules.started));
            if older && File::open(child.path()).is_ok_and(|file| file.try_lock().is_ok()) {
                // One that cannot be removed does no harm.
                fs::remove_file(child.path()).ok();
            }
        }
    }

    pub fn write(&self, name: &str, fill: impl FnOnce(&mut File) -> Result<()>) -> Result<()> {
        self.make()?;
        let path = self.path.join(name);
        let fill = |file: &mut File| {
            fill(file).map_err(|error| match error.downcast_ref::<io::Error>().map(io::Error::kind) {
                Some(kind @ (ErrorKind::StorageFull | ErrorKind::QuotaExceeded | ErrorKind::FileTooLarge)) => {
                    Fault::unwritable("write", &self.path_of(name), kind.into()).into()
                }
                _ => error,
            })
        };
        if !self.has(name) {
            return pending::create(path, fill);
        }
        let is_input = self.rules.protected.iter().any(|input| path.starts_with(input));
        refuse_input(&path, is_input || self.rules.tree.has_read(&path))?;
        pending::replace(path, fill)
    }

    pub fn write_file(&self, file: &export::File) -> Result<()> {
        self.write(&file.name, |out| write_pieces(file, out))
    }
}

fn refuse_input(path: &Path, is_input: bool) -> Result<()> {
    if is_input {
        Err(Fault::failed(format!("{} is an input, and is not overwritten", path.display()))
            .hint("choose another output name"))?;
    }
    Ok(())
}

fn write_pieces(file: &export::File, out: &mut File) -> Result<()> {
    pending::write_pieces(out, &file.pieces).with_context(|| format!("cannot write {}", file.name))
}

/// Writes files that the user named, beside `path`, replacing any that are there. Either all appear or none.
pub fn write_named(input: &Entry, path: &Path, files: &[export::File]) -> Result<()> {
    let path = real_path(path).in_file(path.display())?;
    let own = input.lineage().find_map(Entry::disk_path).and_then(|input| input.canonicalize().ok());
    let mut written = Vec::new();
    for (index, file) in files.iter().enumerate() {
        let target = if index + 1 == files.len() { path.clone() } else { path.with_file_name(&file.name) };
        refuse_input(&target, input.tree().has_read(&target) || own.as_ref() == Some(&target))?;
        let mut pending = Pending::named(&target)?;
        write_pieces(file, pending.file())?;
        written.push((pending.close(), target));
    }
    written.into_iter().try_for_each(|(temporary, target)| {
        temporary.persist(&target).map_err(|failure| failure.error).in_file(target.display())
    })
}

/// Whether a folder is new, empty or an earlier output, and so cannot be meant as an input.
pub fn is_free_for_output(path: &Path) -> bool {
    !path.exists()
        || path.join(RECORD_NAME).is_file()
        || path.read_dir().is_ok_and(|mut children| children.next().is_none())
}
