//! The record that `convert` leaves in its output folder. It tells a rerun which files the user has edited since.

use std::collections::{BTreeMap, HashMap};
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::sync::{Mutex, PoisonError};
use std::time::SystemTime;

use anyhow::Result;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::value::{RawValue, to_raw_value};

use super::Folder;
use super::output::RECORD_NAME;
use crate::binary::text;
use crate::error::{Fault, InFile};
use crate::export;
use crate::scene::Summary;

const VERSION: u64 = 1;

/// A size and a CRC-32.
#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct Digest(u64, u32);

impl Digest {
    pub fn of<T: AsRef<[u8]>>(pieces: &[T]) -> Self {
        let mut hasher = crc32fast::Hasher::new();
        pieces.iter().for_each(|piece| hasher.update(piece.as_ref()));
        Self(pieces.iter().map(|piece| piece.as_ref().len() as u64).sum(), hasher.finalize())
    }

    pub fn size(self) -> u64 {
        self.0
    }

    pub fn of_stream(mut stream: impl Read) -> io::Result<Self> {
        let (mut hasher, mut size, mut buffer) = (crc32fast::Hasher::new(), 0, vec![0; 64 << 10]);
        while let count @ 1.. = stream.read(&mut buffer)? {
            hasher.update(&buffer[..count]);
            size += count as u64;
        }
        Ok(Self(size, hasher.finalize()))
    }

    /// None where there is nothing. What is no plain file, or cannot be read, has a digest that no file has.
    pub fn of_path(path: &Path) -> Option<Self> {
        let is_plain = path.symlink_metadata().ok()?.is_file();
        let read = is_plain.then(|| File::open(path).and_then(Self::of_stream).ok());
        Some(read.flatten().unwrap_or(Self(u64::MAX, 0)))
    }
}

/// An output as it was written.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Row {
    /// By name; a `.gltf` is several.
    pub files: BTreeMap<String, Digest>,
    /// For an image that its own file decides: that file's bytes, the options and this program's version.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub source: Option<Digest>,
    /// The parts and clips that went into it, by their paths from the input.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub holds: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub summary: Option<Summary>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<String>,
    /// Its thumbnail was drawn from these very files.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub pictured: bool,
}

#[derive(Default, Deserialize)]
struct Stored {
    version: u64,
    /// By path from the output folder.
    outputs: BTreeMap<String, Row>,
}

/// What the last run left for the next, and when. The outputs' rows are passed over.
pub fn last_run<T: DeserializeOwned>(root: &Folder) -> Option<(T, SystemTime)> {
    #[derive(Deserialize)]
    struct Part<T> {
        version: u64,
        run: T,
    }
    let path = root.path_of(RECORD_NAME);
    let time =
        path.symlink_metadata().ok().filter(|found| found.is_file() && root.keeps(RECORD_NAME))?.modified().ok()?;
    let part: Part<T> = serde_json::from_slice(&std::fs::read(path).ok()?).ok()?;
    (part.version == VERSION).then_some((part.run, time))
}

/// What a record says was written, by folded path. Nothing, for one that is damaged or of another version.
pub fn digests(record: &[u8]) -> HashMap<String, Digest> {
    let stored =
        serde_json::from_slice(record).ok().filter(|stored: &Stored| stored.version == VERSION).unwrap_or_default();
    let files = stored.outputs.iter().flat_map(|(path, row)| {
        let folder = &path[..path.len() - text::file_name(path).len()];
        row.files.iter().map(move |(name, digest)| (text::fold(&format!("{folder}{name}")), *digest))
    });
    files.collect()
}

pub struct Ledger(Mutex<BTreeMap<String, Row>>);

impl Ledger {
    /// A folder without a record, or with a damaged one, has an empty one: nothing in it is then known to be unedited.
    pub fn of(root: &Folder) -> Result<Self> {
        #[derive(Deserialize)]
        struct Head {
            version: u64,
        }
        let path = root.path_of(RECORD_NAME);
        let bytes = path.is_file().then(|| std::fs::read(&path).ok()).flatten().unwrap_or_default();
        match serde_json::from_slice(&bytes) {
            Ok(Head { version }) if version > VERSION && root.keeps(RECORD_NAME) => {
                let fault =
                    Fault::failed(format!("it has version {version}, from a newer riptool; this one reads {VERSION}"));
                Err(fault.hint("use that riptool, or delete this file: the outputs are kept either way"))
                    .in_file(path.display())
            }
            _ => {
                let stored = serde_json::from_slice(&bytes).ok().filter(|stored: &Stored| stored.version == VERSION);
                Ok(Self(Mutex::new(stored.unwrap_or_default().outputs)))
            }
        }
    }

    pub fn get(&self, output: &str) -> Option<Row> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).get(output).cloned()
    }

    pub fn set(&self, output: String, row: Row) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).insert(output, row);
    }

    /// All else is done by now, so its two halves are made side by side.
    pub fn save<T: Serialize>(self, root: &Folder, run: impl FnOnce() -> Option<T> + Send) -> Result<()> {
        #[derive(Serialize)]
        struct Whole {
            version: u64,
            outputs: Box<RawValue>,
            #[serde(skip_serializing_if = "Option::is_none")]
            run: Option<Box<RawValue>>,
        }
        let outputs = self.0.into_inner().unwrap_or_else(PoisonError::into_inner);
        if outputs.is_empty() {
            return Ok(());
        }
        let (run, outputs) =
            rayon::join(|| run().as_ref().map(to_raw_value).transpose(), move || to_raw_value(&outputs));
        let whole = Whole { version: VERSION, outputs: outputs?, run: run? };
        let (file, is_timed) = (export::File::new(RECORD_NAME, serde_json::to_vec(&whole)?), whole.run.is_some());
        if !is_timed && Digest::of_path(&root.path_of(RECORD_NAME)) == Some(Digest::of(&file.pieces)) {
            Ok(())
        } else {
            root.write_file(&file)
        }
    }
}
