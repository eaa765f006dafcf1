//! Which of a command's paths are inputs, and where the output goes.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use anyhow::Result;

use super::terminal::Terminal;
use crate::batch;
use crate::error::{Fault, InFile};
use crate::vfs::{has_wildcard, real_path};

pub const SEVERAL: &str = "several inputs go to one folder with -o DIR";

pub struct Paths {
    pub inputs: Vec<PathBuf>,
    /// None where the user left it to riptool.
    pub output: Option<PathBuf>,
}

pub fn names_folder(output: &Path) -> bool {
    output.to_string_lossy().ends_with(['/', '\\']) || output.is_dir() || output.extension().is_none()
}

impl Paths {
    /// Without `-o`, the last of several paths is the output. Of more than two it must plainly be one, since the
    /// shell may have put an input there.
    pub fn sort(mut inputs: Vec<PathBuf>, output: Option<PathBuf>) -> Result<Self> {
        let output =
            match inputs.as_slice() {
                _ if output.is_some() => output,
                [_] => None,
                [.., last] if has_wildcard(last) => None,
                [_, _] => inputs.pop(),
                [.., last] if names_folder(last) && batch::is_free_for_output(last) => inputs.pop(),
                _ => Err(Fault::usage(format!("{} paths are given, and the last is no new folder", inputs.len()))
                    .hint(SEVERAL))?,
            };
        Ok(Self { inputs, output })
    }

    /// They become entries of the output folder, as the entries of a folder would.
    pub fn are_several(&self) -> bool {
        self.inputs.len() > 1 || self.inputs.iter().any(|input| has_wildcard(input))
    }

    /// Makes a folder beside the first input, or in the home folder where the input's is read-only.
    /// `again` takes the one that an earlier run made.
    fn new_folder(&self, ending: &str, again: bool) -> Result<PathBuf> {
        let first = &self.inputs[0];
        let there = first.ancestors().find(|part| part.exists()).unwrap_or(Path::new(""));
        let real = real_path(there).in_file(first.display())?;
        let (beside, name) = match (real.parent(), real.file_name()) {
            _ if has_wildcard(first) && real.is_dir() => (real.as_path(), ending.to_owned()),
            (Some(parent), _) if self.inputs.len() > 1 => (parent, ending.to_owned()),
            (Some(parent), Some(name)) => (parent, format!("{}-{ending}", name.to_string_lossy())),
            _ => (real.as_path(), ending.to_owned()),
        };
        let make = |place: &Path| {
            for name in [name.clone()].into_iter().chain((2..).map(|number: u32| format!("{name}-{number}"))) {
                let path = place.join(name);
                match std::fs::create_dir(&path) {
                    Err(error) if error.kind() == ErrorKind::AlreadyExists && !(again && path.is_dir()) => {}
                    Err(error) if error.kind() != ErrorKind::AlreadyExists => return Err(error),
                    _ => return Ok(path),
                }
            }
            Err(ErrorKind::AlreadyExists.into())
        };
        let made = make(beside).or_else(|error| match (error.kind(), std::env::home_dir()) {
            (ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem, Some(home)) => make(&home),
            _ => Err(error),
        });
        let hint = "name the output with -o DIR";
        made.map_err(|error| Fault::failed(format!("cannot make a folder there: {error}")).hint(hint))
            .in_file(beside.display())
    }
}

/// The output. A folder that riptool made unasked is removed again if nothing goes into it.
pub struct Destination {
    pub path: PathBuf,
    is_ours: bool,
}

impl Destination {
    pub fn of(paths: &Paths, ending: &str, again: bool) -> Result<Self> {
        let path = paths.output.clone().map_or_else(|| paths.new_folder(ending, again), Ok)?;
        Ok(Self { path, is_ours: paths.output.is_none() })
    }

    pub fn announce(&self, terminal: &Terminal) {
        if self.is_ours && self.path.read_dir().is_ok_and(|mut children| children.next().is_some()) {
            terminal.note(&format!("  they are in {}", self.path.display()));
        }
    }
}

impl Drop for Destination {
    fn drop(&mut self) {
        self.is_ours.then(|| std::fs::remove_dir(&self.path).ok());
    }
}
