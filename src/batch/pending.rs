//! Files that get their name only when they are whole.

use std::fs::File;
use std::io::{IoSlice, Seek, Write};
use std::path::{Path, PathBuf};
use std::{fs, io};

use anyhow::{Result, ensure};
use tempfile::{NamedTempFile, TempPath};

use crate::binary::names::TEMPORARY_PREFIX;
use crate::error::Fault;

/// A file under a temporary name, which is removed unless it is committed.
pub struct Pending {
    temporary: NamedTempFile,
    target: PathBuf,
}

impl Pending {
    /// For a file that the user named: its folder is made if need be.
    pub fn named(target: &Path) -> Result<Self> {
        ensure!(!target.exists() || target.is_file(), "cannot write {}: it is not a plain file", target.display());
        target
            .parent()
            .map_or(Ok(()), fs::create_dir_all)
            .map_err(|cause| Fault::unwritable("write", target, cause))?;
        Self::beside(target.to_owned())
    }

    fn beside(target: PathBuf) -> Result<Self> {
        // `create_new` gives the user's usual permissions, where tempfile's own would be private.
        let made = tempfile::Builder::new()
            .prefix(TEMPORARY_PREFIX)
            .make_in(target.parent().unwrap_or(Path::new(".")), |path| File::create_new(path));
        let temporary = made.map_err(|cause| Fault::unwritable("write", &target, cause))?;
        // The lock only tells other runs that this file is alive, so a disk without locks is no obstacle.
        temporary.as_file().try_lock().ok();
        Ok(Self { temporary, target })
    }

    pub fn file(&mut self) -> &mut File {
        self.temporary.as_file_mut()
    }

    /// Closes the file, which keeps its temporary name.
    pub fn close(self) -> TempPath {
        self.temporary.into_temp_path()
    }

    pub fn commit(self) -> Result<()> {
        let renamed = self.temporary.persist(&self.target).map_err(|failure| failure.error);
        Ok(renamed.map(drop).map_err(|cause| Fault::unwritable("write", &self.target, cause))?)
    }
}

/// Writes a file under a temporary name, and then replaces `target` with it.
pub fn replace(target: PathBuf, fill: impl FnOnce(&mut File) -> Result<()>) -> Result<()> {
    let mut pending = Pending::beside(target)?;
    fill(pending.file())?;
    pending.commit()
}

/// As [`replace`], for a `target` that is not there yet. Where the system can, the file has no name until it is whole:
/// that changes its folder once instead of three times, and threads must take turns to change a folder.
pub fn create(target: PathBuf, fill: impl FnOnce(&mut File) -> Result<()>) -> Result<()> {
    let Some(mut file) = target.parent().and_then(nameless::open) else { return replace(target, fill) };
    fill(&mut file)?;
    if nameless::link(&file, &target) {
        return Ok(());
    }
    file.rewind()?;
    replace(target, |named| Ok(io::copy(&mut file, named).map(drop)?))
}

/// Writes a new file's whole content, in as few calls as the system allows.
pub fn write_pieces(file: &mut File, pieces: &[impl AsRef<[u8]>]) -> io::Result<()> {
    let mut slices: Vec<IoSlice> = pieces.iter().map(|piece| IoSlice::new(piece.as_ref())).collect();
    // Linux writes a large file a third faster into room that is set aside. If it has none, the write says so.
    #[cfg(target_os = "linux")]
    if let size @ 0x4_0000.. = slices.iter().map(|slice| slice.len() as u64).sum() {
        rustix::fs::fallocate(&file, rustix::fs::FallocateFlags::KEEP_SIZE, 0, size).ok();
    }
    let mut left = &mut slices[..];
    IoSlice::advance_slices(&mut left, 0);
    while !left.is_empty() {
        match file.write_vectored(left) {
            Ok(0) => return Err(io::ErrorKind::WriteZero.into()),
            Ok(count) => IoSlice::advance_slices(&mut left, count),
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
    Ok(())
}

#[cfg(target_os = "linux")]
mod nameless {
    use std::fs::File;
    use std::os::fd::AsRawFd;
    use std::path::Path;

    use rustix::fs::{self, AtFlags, CWD, Mode, OFlags};

    pub fn open(folder: &Path) -> Option<File> {
        let flags = OFlags::TMPFILE | OFlags::RDWR | OFlags::CLOEXEC;
        fs::open(folder, flags, Mode::from_raw_mode(0o666)).ok().map(File::from)
    }

    pub fn link(file: &File, target: &Path) -> bool {
        // Before Linux 6.10, the direct way takes a privilege.
        let by_name =
            |_| fs::linkat(CWD, format!("/proc/self/fd/{}", file.as_raw_fd()), CWD, target, AtFlags::SYMLINK_FOLLOW);
        fs::linkat(file, "", CWD, target, AtFlags::EMPTY_PATH).or_else(by_name).is_ok()
    }
}

#[cfg(not(target_os = "linux"))]
mod nameless {
    use std::fs::File;
    use std::path::Path;

    pub fn open(_folder: &Path) -> Option<File> {
        None
    }

    pub fn link(_file: &File, _target: &Path) -> bool {
        false
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn more_pieces_than_one_call_takes_are_all_written() {
        let pieces: Vec<Vec<u8>> = (0..3000).map(|number| vec![number as u8; number % 250]).collect();
        for pieces in [&pieces[..], &pieces[..1], &[]] {
            let mut file = NamedTempFile::new().unwrap();
            write_pieces(file.as_file_mut(), pieces).unwrap();
            assert!(fs::read(file.path()).unwrap() == pieces.concat());
        }
    }

    #[test]
    fn a_file_that_cannot_be_linked_still_gets_its_name() {
        let folder = tempfile::tempdir().unwrap();
        let target = folder.path().join("a");
        let fill = |file: &mut File| {
            fs::write(&target, "from another run")?;
            Ok(file.write_all(b"ours")?)
        };
        create(target.clone(), fill).unwrap();
        assert_eq!(fs::read(&target).unwrap(), b"ours");
        assert_eq!(folder.path().read_dir().unwrap().count(), 1);
    }
}
