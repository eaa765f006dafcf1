//! What became of every input.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Mutex, PoisonError};

use anyhow::{Result, anyhow};
use serde::{Deserialize, Serialize};

use crate::error::{Fault, Kind};
use crate::registry::{self, Foreign, Known};
use crate::scene::Summary;
use crate::vfs::Entry;

/// Without a report to write, only so many records are kept for their warnings.
const MOST_WARNED: usize = 10_000;

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    Converted,
    Extracted,
    Checked,
    /// A part or clip that went into a model.
    Merged,
    /// Its output was there already.
    Kept,
    #[default]
    Skipped,
    Failed,
    /// An archive or folder whose entries have records of their own.
    Opened,
}

impl Status {
    pub fn word(self) -> &'static str {
        match self {
            Self::Converted => "converted",
            Self::Extracted => "extracted",
            Self::Checked => "checked",
            Self::Merged => "merged into models",
            Self::Kept => "kept",
            Self::Skipped => "skipped",
            Self::Failed => "failed",
            Self::Opened => "opened",
        }
    }
}

/// Serde would take `&str` in a field for something to borrow.
type FormatName = &'static str;

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Record {
    /// The path from the input.
    pub input: String,
    /// The path for messages.
    #[serde(skip)]
    pub shown: String,
    pub status: Status,
    #[serde(skip_serializing_if = "Option::is_none", deserialize_with = "format_name")]
    pub format: Option<FormatName>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub version: Option<String>,
    /// What the game calls the asset.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub label: Option<String>,
    /// Paths from the output folder.
    pub outputs: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub hint: Option<String>,
    /// What a skipped input counts as in the summary: `RAR archive`, `.lua`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub kind: Option<String>,
    /// A kept output is not what its input would give now.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub out_of_date: bool,
    /// A kept output has been changed since riptool wrote it.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub edited: bool,
    /// Whether it is the same once read and written again.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub identical: Option<bool>,
    /// The user named this very input, so it fails where another would be skipped.
    #[serde(skip)]
    pub named: bool,
    /// It failed only because its output could not be written.
    #[serde(skip)]
    pub unwritable: bool,
    pub warnings: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub summary: Option<Summary>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub thumbnail: Option<String>,
    /// For a clip, the input that is its model.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub shown_on: Option<String>,
}

fn format_name<'a, D: serde::Deserializer<'a>>(stored: D) -> Result<Option<FormatName>, D::Error> {
    Ok(registry::named(&String::deserialize(stored)?).map(|format| format.name))
}

impl Record {
    pub fn new(path: &str, entry: &Entry, status: Status) -> Self {
        Self {
            input: if path.is_empty() { entry.name() } else { path }.to_owned(),
            shown: entry.to_string(),
            status,
            ..Self::default()
        }
    }

    pub fn of_format(self, known: &Known) -> Self {
        Self { format: Some(known.format.name), version: known.version.clone(), ..self }
    }

    pub fn because(self, reason: impl Into<String>) -> Self {
        Self { reason: Some(reason.into()), ..self }
    }

    /// For a file of no format of ours. One that the user named is a failure.
    pub fn foreign(self, entry: &Entry, reason: &str) -> Self {
        if self.named {
            return self.attempt(|_| Err(Foreign::fault(entry).into()));
        }
        let Foreign { kind, hint } = Foreign::of(entry);
        Self { status: Status::Skipped, kind: Some(kind), hint, ..self }.because(reason)
    }

    /// Runs `work`; its error makes the input skipped or failed. Even a bug in a parser costs only this input.
    pub fn attempt(mut self, work: impl FnOnce(&mut Self) -> Result<()>) -> Self {
        let outcome = catch_unwind(AssertUnwindSafe(|| work(&mut self)));
        if let Err(error) =
            outcome.unwrap_or_else(|_| Err(anyhow!("riptool has a bug that this file brings out; please report it")))
        {
            let fault = Fault::of(&error);
            self.status = if fault.kind == Kind::Unsupported && !self.named { Status::Skipped } else { Status::Failed };
            self.unwritable = fault.kind == Kind::Unwritable;
            (self.reason, self.hint) = (Some(fault.seen_from(&self.shown)), fault.hint);
        }
        self
    }
}

#[derive(Default, Serialize)]
pub struct Trips {
    pub written: usize,
    pub identical: usize,
}

pub type Counts = BTreeMap<Status, usize>;

#[derive(Default, Serialize)]
pub struct Report {
    pub counts: Counts,
    #[serde(serialize_with = "format_rows")]
    pub formats: BTreeMap<(&'static str, Option<String>), Counts>,
    /// How many inputs were skipped, by kind.
    pub skipped: BTreeMap<String, usize>,
    pub out_of_date: usize,
    /// By format, for a round trip.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub round_trip: BTreeMap<&'static str, Trips>,
    /// How many inputs had warnings.
    pub warned: usize,
    /// In path order. Unless all were asked for, only those with a failure or a warning.
    pub inputs: Vec<Record>,
}

fn format_rows<S: serde::Serializer>(
    formats: &BTreeMap<(&'static str, Option<String>), Counts>,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(formats.iter().map(
        |((format, version), counts)| serde_json::json!({ "format": format, "version": version, "counts": counts }),
    ))
}

impl Report {
    pub fn has_outputs(&self) -> bool {
        [Status::Converted, Status::Extracted, Status::Kept].iter().any(|&status| self.count(status) > 0)
    }

    pub fn count(&self, status: Status) -> usize {
        self.counts.get(&status).copied().unwrap_or(0)
    }
}

/// Told of a run as it goes.
pub trait Progress: Sync {
    fn found(&self, count: usize);
    fn done(&self, record: &Record);
}

/// A report under way, shared by all threads.
pub struct Log<'a> {
    progress: &'a dyn Progress,
    keep_all: bool,
    report: Mutex<Report>,
}

impl<'a> Log<'a> {
    pub fn new(progress: &'a dyn Progress, keep_all: bool) -> Self {
        Self { progress, keep_all, report: Mutex::default() }
    }

    pub fn found(&self, count: usize) {
        self.progress.found(count);
    }

    pub fn add(&self, mut record: Record) {
        if record.status == Status::Skipped && record.kind.is_none() {
            record.kind =
                record.format.map(|format| format!("{format} of an unsupported kind")).or(record.reason.clone());
        }
        self.progress.done(&record);
        let mut report = self.report.lock().unwrap_or_else(PoisonError::into_inner);
        let warned = !record.warnings.is_empty();
        report.warned += usize::from(warned);
        if record.status == Status::Opened && record.format.is_none() && !warned {
            return;
        }
        *report.counts.entry(record.status).or_default() += 1;
        report.out_of_date += usize::from(record.out_of_date);
        if let Some(kind) = &record.kind {
            *report.skipped.entry(kind.clone()).or_default() += 1;
        }
        if let Some((format, identical)) = record.format.zip(record.identical) {
            let trips = report.round_trip.entry(format).or_default();
            (trips.written, trips.identical) = (trips.written + 1, trips.identical + usize::from(identical));
        }
        if let Some(format) = record.format {
            *report.formats.entry((format, record.version.clone())).or_default().entry(record.status).or_default() += 1;
        }
        if self.keep_all || record.status == Status::Failed || warned && report.warned <= MOST_WARNED {
            report.inputs.push(record);
        }
    }

    /// Takes the report, leaving the log empty.
    pub fn finish(&self) -> Report {
        let mut report = std::mem::take(&mut *self.report.lock().unwrap_or_else(PoisonError::into_inner));
        report.inputs.sort_by(|a, b| (&a.input, &a.outputs, a.status).cmp(&(&b.input, &b.outputs, b.status)));
        report
    }
}
