//! `riptool extract`

use std::path::PathBuf;

use anyhow::Result;

use super::options::{Reading, Selection, write_report};
use super::paths::{Destination, Paths};
use super::terminal::{Outcome, Terminal};
use crate::batch;
use crate::batch::{Folder, Status, Walk};

/// Write the raw entries of an archive, or of every archive in a folder
#[derive(clap::Args)]
#[command(
    visible_alias = "unpack",
    override_usage = "riptool extract [OPTIONS] <INPUT> [DIR]\n       riptool extract [OPTIONS] <INPUT>... -o <DIR>"
)]
#[command(after_help = "\
Examples:
  riptool extract textures.res out/
  riptool extract figures.res out/ --recursive --include \"unhuma.*\"
  riptool extract \"X4 Foundations\" out/ --merge --include \"libraries/*\"")]
pub struct Args {
    /// Archives or folders, with * and ? as wildcards. Then the folder to write into [default: a new one beside the input]
    #[arg(required = true, value_name = "INPUT")]
    paths: Vec<PathBuf>,
    /// The folder to write into, so that every other path is an input
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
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
    let paths = Paths::sort(args.paths, args.output)?;
    let output = Destination::of(&paths, "extracted", args.force)?;
    let (tree, inputs) = args.reading.open_all(&paths.inputs, Some(&output.path), false)?;
    let walk = Walk { several: paths.are_several(), ..args.selection.walk(inputs, terminal, args.report.is_some())? };
    batch::extract(&walk, &Folder::root(&output.path, &tree, &walk.inputs, args.force)?, args.recursive)?;
    let report = walk.log.finish();
    let outcome = terminal.summary(&report, Status::Extracted, &walk.inputs);
    output.announce(terminal);
    write_report(&walk.inputs[0], args.report.as_deref(), &report)?;
    Ok(outcome)
}
