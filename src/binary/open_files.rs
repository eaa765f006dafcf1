//! The files that a thread keeps open, since opening one costs more than a small read.

use std::cell::RefCell;
use std::fs::{File, Metadata};
use std::io::{self, Seek, SeekFrom};
use std::marker::PhantomData;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Weak};

/// How many of the archives that it last read members of.
const MOST_RECENT: usize = 4;

thread_local! {
    static HELD: RefCell<Vec<(PathBuf, File, Metadata)>> = const { RefCell::new(Vec::new()) };
    static RECENT: RefCell<Vec<(Weak<Path>, File)>> = const { RefCell::new(Vec::new()) };
}

/// While it lives, this thread's reads of a file need not open it. It must be dropped before any that is older.
#[must_use]
pub struct Held(PhantomData<*const ()>);

impl Held {
    /// None where the file is held already, or cannot be opened: a read will say why.
    pub fn of(path: &Path) -> Option<Self> {
        HELD.with_borrow_mut(|held| {
            let file = find(held, path).is_none().then(|| File::open(path).ok())??;
            let metadata = file.metadata().ok()?;
            held.push((path.to_owned(), file, metadata));
            Some(Self(PhantomData))
        })
    }
}

impl Drop for Held {
    fn drop(&mut self) {
        HELD.with_borrow_mut(Vec::pop);
    }
}

fn find<'a>(held: &'a [(PathBuf, File, Metadata)], path: &Path) -> Option<(&'a File, &'a Metadata)> {
    held.iter().rfind(|known| known.0.as_os_str() == path.as_os_str()).map(|known| (&known.1, &known.2))
}

pub fn metadata(path: &Path) -> io::Result<Metadata> {
    HELD.with_borrow(|held| find(held, path).map_or_else(|| path.metadata(), |known| Ok(known.1.clone())))
}

/// Reads a file from an offset on.
pub fn read_from<T>(path: &Arc<Path>, offset: u64, read: impl FnOnce(&File) -> io::Result<T>) -> io::Result<T> {
    let read = |mut file: &File| file.seek(SeekFrom::Start(offset)).and_then(|_| read(file));
    HELD.with_borrow(|held| match find(held, path) {
        Some((file, _)) => read(file),
        // Windows cannot replace a file that is open, and an archive that a search has met may be this run's output.
        None if offset == 0 || cfg!(windows) => read(&File::open(path)?),
        None => with_recent(path, read),
    })
}

fn with_recent<T>(path: &Arc<Path>, read: impl FnOnce(&File) -> io::Result<T>) -> io::Result<T> {
    RECENT.with_borrow_mut(|recent| {
        recent.retain(|(known, _)| known.strong_count() > 0);
        let path_here = Arc::downgrade(path);
        let file = match recent.iter().position(|(known, _)| known.ptr_eq(&path_here)) {
            Some(number) => recent.remove(number).1,
            None => File::open(path)?,
        };
        recent.truncate(MOST_RECENT - 1);
        recent.insert(0, (path_here, file));
        read(&recent[0].1)
    })
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn a_held_file_is_read_as_it_was_opened_and_afresh_once_it_is_let_go() {
        let folder = tempfile::tempdir().unwrap();
        let path: Arc<Path> = folder.path().join("a").into();
        let seen = |offset| {
            (read_from(&path, offset, |file| io::read_to_string(file)).unwrap(), metadata(&path).unwrap().len())
        };
        std::fs::write(&path, "first").unwrap();
        let held = Held::of(&path);
        drop(Held::of(&path));
        std::fs::remove_file(&path).unwrap();
        std::fs::write(&path, "the second").unwrap();
        assert_eq!([seen(2), seen(0)], [("rst".into(), 5), ("first".into(), 5)]);
        drop(held);
        assert_eq!(seen(0), ("the second".into(), 10));
    }
}
