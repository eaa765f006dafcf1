//! A run of which nothing has changed is not done again: its report is told once more.
//!
//! Any doubt leads to the whole run, which compares every output with what it would write now.

use std::collections::BTreeMap;
use std::path::Path;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::ledger::{self, Digest};
use super::{Folder, Record, Report, Status, Walk};
use crate::toolkit::Options;
use crate::vfs::{Consulted, Entry, hash, last_change};

#[derive(Serialize, Deserialize)]
pub struct Run<Records> {
    /// Of this program, the inputs and the options.
    recipe: u64,
    consulted: Consulted,
    /// Every file that it gave, by path from the output folder.
    written: BTreeMap<String, Digest>,
    records: Records,
    /// By record, its path for messages where that does not follow from its input's.
    shown: BTreeMap<usize, String>,
}

pub struct Rerun<'a> {
    walk: &'a Walk<'a>,
    recipe: u64,
    base: Option<&'a Path>,
}

impl<'a> Rerun<'a> {
    /// `words` are all the options that bear on the result.
    pub fn new(walk: &'a Walk, options: &Options, words: &[String]) -> Self {
        let program =
            std::env::current_exe().and_then(|path| path.metadata()).map(|own| (own.len(), own.modified().ok()));
        let inputs: Vec<(String, u64)> =
            walk.inputs.iter().chain(&options.roots).map(|one| (one.to_string(), one.id())).collect();
        let on_disk = walk.inputs[0].lineage().find_map(Entry::disk_path);
        Self {
            walk,
            recipe: hash((env!("CARGO_PKG_VERSION"), program.ok(), inputs, walk.several, words)),
            base: on_disk.map(|path| path.parent().unwrap_or(path)),
        }
    }

    fn usual_shown(&self) -> impl Fn(&Record) -> String {
        let input = self.walk.inputs[0].to_string();
        move |record| format!("{input}/{}", record.input)
    }

    /// Logs the last run's records, if it would now come to the same. Says whether it did.
    pub fn repeat(&self, out: &Folder) -> bool {
        let last = ledger::last_run::<Run<Vec<Record>>>(out).filter(|(run, _)| run.recipe == self.recipe);
        let Some(((mut run, stored), base)) = last.zip(self.base) else { return false };
        let is_as_written = |(name, digest): (&String, &Digest)| {
            let path = out.path_of(name);
            let is_sized = path.symlink_metadata().ok().filter(|found| found.is_file() && found.len() == digest.size());
            is_sized.is_some_and(|found| last_change(&found) < stored || Digest::of_path(&path) == Some(*digest))
        };
        let hidden = self.walk.inputs[0].tree().settings.hidden.as_deref();
        if !(run.consulted.still_holds(base, hidden, stored) && run.written.par_iter().all(is_as_written)) {
            return false;
        }
        let usual = self.usual_shown();
        for (number, record) in run.records.into_iter().enumerate() {
            let status = if record.status == Status::Converted { Status::Kept } else { record.status };
            self.walk.log.add(Record {
                status,
                shown: run.shown.remove(&number).unwrap_or_else(|| usual(&record)),
                ..record
            });
        }
        true
    }

    /// None for a run that would not end the same way again. The report must have all records.
    pub fn to_store<'b>(&self, report: &'b Report, written: BTreeMap<String, Digest>) -> Option<Run<&'b [Record]>> {
        let is_passing = |record: &Record| {
            let mut texts = record.reason.iter().chain(&record.warnings);
            record.out_of_date || record.edited || record.unwritable || texts.any(|text| text.contains("(os error"))
        };
        if report.inputs.iter().any(is_passing) {
            return None;
        }
        let (consulted, usual) =
            (self.walk.inputs[0].tree().trail.as_ref()?.consulted(self.base?)?, self.usual_shown());
        let unusual = report.inputs.iter().enumerate().filter(|(_, record)| record.shown != usual(record));
        let shown = unusual.map(|(number, record)| (number, record.shown.clone())).collect();
        Some(Run { recipe: self.recipe, consulted, written, records: &report.inputs, shown })
    }
}
