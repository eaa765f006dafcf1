//! `riptool list`

use std::path::PathBuf;

use anyhow::Result;
use serde_json::json;

use super::options::{Reading, Selection};
use super::terminal::{Outcome, Terminal};
use crate::batch;
use crate::batch::Row;

/// List entries with their size and format
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  riptool list figures.res
  riptool list figures.res/unhuma.mod --json
  riptool list main/ --recursive --include \"*.tik\"")]
pub struct Args {
    /// An archive or a folder
    input: PathBuf,
    /// List what nested archives hold too
    #[arg(short, long)]
    recursive: bool,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    selection: Selection,
    #[command(flatten)]
    reading: Reading,
}

pub fn run(args: Args, terminal: &Terminal) -> Result<Outcome> {
    let (_, input) = args.reading.open(&args.input)?;
    let walk = args.selection.walk(vec![input], terminal, false)?;
    let rows = batch::list(&walk, args.recursive)?;
    if args.json {
        terminal.print_json(&json!({ "entries": rows }))?;
    } else {
        terminal.print_table(rows.into_iter().map(cells), &[0])?;
    }
    Ok(terminal.problems(&walk.log.finish()))
}

fn cells(row: Row) -> Vec<String> {
    let group = row.group.map(|group| format!("({group})"));
    [row.size.to_string(), row.format.unwrap_or("-").to_owned(), row.name]
        .into_iter()
        .chain(row.label)
        .chain(group)
        .collect()
}
