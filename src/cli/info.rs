//! `riptool info`

use std::collections::BTreeMap;
use std::path::PathBuf;

use anyhow::Result;
use serde::Serialize;
use serde_json::{Map, Value};

use super::options::{Model, Reading, Selection};
use super::terminal::{Outcome, Terminal};
use crate::binary::text;
use crate::error::{Fault, Kind};
use crate::registry::Known;
use crate::scene::{Asset, Summary};
use crate::toolkit::{Job, Product};
use crate::{batch, registry};

/// Say what a file is, what it holds, and which companions are found and missing
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  riptool info Ninja.mdl
  riptool info figures.res/unhuma.mod --json")]
pub struct Args {
    /// A file, an archive or a folder
    input: PathBuf,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    model: Model,
    #[command(flatten)]
    reading: Reading,
}

#[derive(Default, Serialize)]
struct Info {
    input: String,
    format: Option<&'static str>,
    title: &'static str,
    version: Option<String>,
    size: Option<u64>,
    /// For an archive or folder, how many entries there are of each format.
    entries: Option<BTreeMap<&'static str, usize>>,
    summary: Option<Summary>,
    /// For a table or script, its top-level fields, with lists as their lengths.
    fields: Option<Map<String, Value>>,
    found: Vec<String>,
    missing: Vec<Missing>,
    warnings: Vec<String>,
}

#[derive(Serialize)]
struct Missing {
    kind: &'static str,
    name: String,
}

pub fn run(args: Args, terminal: &Terminal) -> Result<Outcome> {
    let (tree, input) = args.reading.open(&args.input)?;
    let options = args.model.options(&tree)?;
    let mut info = Info { input: input.to_string(), title: "folder", ..Info::default() };
    let known = (!input.is_dir()).then(|| registry::require_or_gltf(&input)).transpose()?;
    let opened = known.as_ref().map_or(&input, |known| &known.entry);
    if opened.is_dir() || opened.archive()?.is_some() {
        let rows = batch::list(&Selection::default().walk(vec![opened.clone()], terminal, false)?, false)?;
        let counts = info.entries.insert(BTreeMap::new());
        rows.iter().for_each(|row| *counts.entry(row.format.unwrap_or("unknown")).or_default() += 1);
    }
    if let Some(known) = &known {
        (info.format, info.title, info.version, info.size) =
            (Some(known.format.name), known.format.title, known.version.clone(), Some(input.size()));
        info.look_inside(known, registry::job(&options))?;
    }
    if args.json { terminal.print_json(&info) } else { terminal.print_table(info.rows(), &[]) }.map(|()| Outcome::Done)
}

impl Info {
    fn look_inside(&mut self, known: &Known, job: Job) -> Result<()> {
        let product =
            [Product::Model, Product::Image, Product::Sound].into_iter().find(|&product| known.format.offers(product));
        match product.or(self.entries.is_none().then_some(Product::Json)).map(|product| known.decode(&job, product)) {
            Some(Ok(Asset::Fields { document, .. })) => self.fields = document.value()?.as_object().map(outline),
            Some(Ok(asset)) => self.summary = asset.summary(),
            Some(Err(error)) if Fault::of(&error).kind == Kind::Unsupported => job.warn(error.to_string()),
            Some(Err(error)) => return Err(error),
            None => {}
        }
        let notes = job.finish();
        self.found = notes.found.iter().map(ToString::to_string).collect();
        self.missing = notes.missing.into_iter().map(|(kind, name)| Missing { kind, name }).collect();
        self.warnings = notes.warnings;
        Ok(())
    }

    fn rows(&self) -> Vec<Vec<String>> {
        let mut rows = Vec::new();
        let mut add = |label: &str, values: Vec<String>| {
            let labels = [label].into_iter().chain(std::iter::repeat(""));
            rows.extend(labels.zip(values).map(|(label, value)| vec![label.to_owned(), value]));
        };
        add("input", vec![self.input.clone()]);
        add("format", vec![self.format.map_or(self.title.to_owned(), |name| format!("{} ({name})", self.title))]);
        add("version", self.version.iter().cloned().collect());
        add("size", self.size.iter().map(|&size| text::counted(size as usize, "byte")).collect());
        add("entries", self.entries.iter().flatten().map(|(format, count)| format!("{count} {format}")).collect());
        add("holds", self.summary.iter().map(ToString::to_string).collect());
        add("holds", self.fields.iter().flatten().map(|(name, value)| format!("{name}: {value}")).collect());
        if let Some(Summary::Model { clips, .. }) = &self.summary {
            add("clips", (!clips.is_empty()).then(|| text::some_of(clips)).into_iter().collect());
        }
        add("found", self.found.clone());
        add("missing", self.missing.iter().map(|missing| format!("{} {}", missing.kind, missing.name)).collect());
        add("warning", self.warnings.clone());
        rows
    }
}

fn outline(fields: &Map<String, Value>) -> Map<String, Value> {
    const LONGEST_TEXT: usize = 80;
    let brief = |value: &Value| match value {
        Value::Array(items) if items.len() > 4 || !items.iter().all(Value::is_number) => Some(items.len().into()),
        Value::Object(fields) => Some(fields.get("count").cloned().unwrap_or(fields.len().into())),
        Value::String(text) => Some(text[..text.floor_char_boundary(LONGEST_TEXT)].into()),
        Value::Null => None,
        other => Some(other.clone()),
    };
    fields.iter().filter_map(|(name, value)| Some((name.clone(), brief(value)?))).collect()
}
