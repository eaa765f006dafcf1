//! All that a run has learnt of the disk. While none of it has changed, the same run would give the same result.

use std::collections::BTreeMap;
use std::fs::Metadata;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use foldhash::HashMap;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::disk::{self, DiskChild};
use super::hash;
use crate::binary::text;

/// What was asked of a folder. Beside an input it is as narrow as can be, since unrelated files come and go there.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Question {
    All,
    Named(String),
    /// Extensions, and whether all folders count too.
    Kinds(Vec<String>, bool),
}

#[derive(Default)]
pub struct Trail {
    /// By entry, with the file's stamp.
    files: Mutex<HashMap<u64, (PathBuf, u64)>>,
    /// By folder and question, with the answer.
    questions: Mutex<HashMap<u64, (PathBuf, Question, u64)>>,
}

/// A trail as it is stored. Paths start at the folder that holds the input, so they say nothing of the user.
#[derive(Serialize, Deserialize)]
pub struct Consulted {
    files: Vec<String>,
    folders: BTreeMap<String, Vec<Question>>,
    /// The sum of all stamps and answers.
    state: u64,
}

/// The later of the times at which a file's content and, where the system tells, its attributes changed.
pub fn last_change(metadata: &Metadata) -> SystemTime {
    #[cfg(unix)]
    let attributes = {
        use std::os::unix::fs::MetadataExt;
        Duration::new(metadata.ctime().max(0) as u64, metadata.ctime_nsec() as u32)
    };
    #[cfg(not(unix))]
    let attributes = Duration::ZERO;
    metadata.modified().unwrap_or(UNIX_EPOCH).max(UNIX_EPOCH + attributes)
}

fn stamp(metadata: &Metadata) -> u64 {
    hash((metadata.len(), metadata.modified().ok(), last_change(metadata)))
}

impl Question {
    pub(super) fn admits(&self, name: &str, is_dir: bool) -> bool {
        match self {
            Self::All => true,
            Self::Named(wanted) => text::compare_folded(name, wanted).is_eq(),
            Self::Kinds(extensions, folders) => {
                is_dir && *folders
                    || extensions.iter().any(|one| one.eq_ignore_ascii_case(text::split_extension(name).1))
            }
        }
    }

    fn answer(&self, listing: &[DiskChild]) -> u64 {
        let first = match self {
            Self::Named(wanted) => listing.partition_point(|child| text::compare_folded(&child.name, wanted).is_lt()),
            _ => 0,
        };
        let rest = listing[first..].iter().map(|child| (child, self.admits(&child.name, child.is_dir)));
        let admitted = rest.take_while(|one| one.1 || !matches!(self, Self::Named(_))).filter(|one| one.1);
        admitted.fold(0, |sum, (child, _)| hash((sum, &child.os_name, child.is_dir, child.is_link)))
    }
}

impl Trail {
    pub(super) fn note_file(&self, id: u64, path: &Path, metadata: &Metadata) {
        let mut files = self.files.lock().unwrap_or_else(PoisonError::into_inner);
        files.entry(id).or_insert_with(|| (path.to_owned(), stamp(metadata)));
    }

    pub(super) fn note_question(&self, id: u64, folder: &Path, question: Question, listing: &[DiskChild]) {
        let key = if question == Question::All { id } else { hash((id, &question)) };
        let mut questions = self.questions.lock().unwrap_or_else(PoisonError::into_inner);
        questions.entry(key).or_insert_with(|| {
            let answer = question.answer(listing);
            (folder.to_owned(), question, answer)
        });
    }

    /// None where a path is no Unicode.
    pub fn consulted(&self, base: &Path) -> Option<Consulted> {
        let mut all = Consulted { files: Vec::new(), folders: BTreeMap::new(), state: 0 };
        for (path, stamp) in self.files.lock().unwrap_or_else(PoisonError::into_inner).values() {
            let path = relative(path, base)?;
            all.state = all.state.wrapping_add(hash((&path, stamp)));
            all.files.push(path);
        }
        for (folder, question, answer) in self.questions.lock().unwrap_or_else(PoisonError::into_inner).values() {
            let folder = relative(folder, base)?;
            all.state = all.state.wrapping_add(hash((&folder, question, answer)));
            all.folders.entry(folder).or_default().push(question.clone());
        }
        all.files.sort_unstable();
        all.folders.values_mut().for_each(|questions| questions.sort_unstable());
        Some(all)
    }
}

impl Consulted {
    /// A file that changed at the very time of `stored` could have changed again unseen, and counts as changed.
    pub fn still_holds(&self, base: &Path, hidden: Option<&Path>, stored: SystemTime) -> bool {
        let of_file = |path: &String| {
            let metadata = base.join(path).metadata().ok().filter(|metadata| last_change(metadata) != stored)?;
            Some(hash((path, stamp(&metadata))))
        };
        let of_folder = |(folder, questions): (&String, &Vec<Question>)| {
            let (listing, _) = disk::list(&resolved(base, folder), hidden).ok()?;
            Some(questions.iter().map(|one| hash((folder, one, one.answer(&listing)))).fold(0, u64::wrapping_add))
        };
        let parts = self.files.par_iter().map(of_file).chain(self.folders.par_iter().map(of_folder));
        parts.try_reduce(|| 0, |sum, part| Some(sum.wrapping_add(part))) == Some(self.state)
    }
}

fn relative(path: &Path, base: &Path) -> Option<String> {
    let shared = base.ancestors().enumerate().find_map(|(steps, outer)| Some((steps, path.strip_prefix(outer).ok()?)));
    let (steps, rest) = shared.unwrap_or((0, path));
    Some(format!("..{}", std::path::MAIN_SEPARATOR).repeat(steps) + rest.to_str()?)
}

/// Without the steps up, so that it can be compared with other paths.
fn resolved(base: &Path, relative: &str) -> PathBuf {
    let steps = Path::new(relative).iter().take_while(|part| *part == "..").count();
    base.ancestors().nth(steps).unwrap_or(base).join(Path::new(relative).iter().skip(steps).collect::<PathBuf>())
}
