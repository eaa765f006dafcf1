//! `riptool extract`

use std::path::PathBuf;

use anyhow::Result;

use super::options::{Reading, Selection, write_report};
use super::terminal::{Outcome, Terminal};
use crate::batch;
use crate::batch::{Folder, Status};

/// Write the raw entries of an archive, or of every archive in a folder
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  riptool extract textures.res out/
  riptool extract figures.res out/ --recursive --include \"unhuma.*\"
  riptool extract \"X4 Foundations\" out/ --merge --include \"libraries/*\"")]
pub struct Args {
    /// An archive or a folder
    input: PathBuf,
    /// The folder to write into
    output: PathBuf,
    /// Open nested archives too
    #[arg(short, long)]
    recursive: bool,
    /// Replace files that are in the output folder already
    #[arg(short, long)]
    force: bool,
    /// Write what became of every input to this file
    #[arg(long, value_name = "FILE.json")]
    report: Option<PathBuf>,
    #[command(flatten)]
    selection: Selection,
    #[command(flatten)]
    reading: Reading,
}

pub fn run(args: Args, terminal: &Terminal) -> Result<Outcome> {
    let (_, input) = args.reading.open(&args.input, Some(&args.output))?;
    let walk = args.selection.walk(&input, terminal, args.report.is_some())?;
    batch::extract(&walk, &Folder::root(&args.output, &input, args.force)?, args.recursive)?;
    let report = walk.log.finish();
    let outcome = terminal.summary(&report, Status::Extracted);
    write_report(&input, args.report.as_deref(), &report)?;
    Ok(outcome)
}
