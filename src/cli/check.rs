//! `riptool check`

use std::path::PathBuf;

use anyhow::Result;

use super::options::{Reading, Selection, write_report};
use super::terminal::{Outcome, Terminal};
use crate::batch;
use crate::batch::{Report, Status};
use crate::toolkit::{ClipChoice, Options};

/// Parse everything and verify checksums; write nothing
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  riptool check ext_01.cat
  riptool check \"C:\\Games\\MOHAA\\main\" --json")]
pub struct Args {
    /// A file, an archive or a folder
    input: PathBuf,
    /// Print JSON, with a record of every input
    #[arg(long)]
    json: bool,
    /// Also write every writable file again, and count those that come back identical
    #[arg(long)]
    round_trip: bool,
    /// Write that JSON to this file
    #[arg(long, value_name = "FILE.json")]
    report: Option<PathBuf>,
    #[command(flatten)]
    selection: Selection,
    #[command(flatten)]
    reading: Reading,
}

pub fn run(args: Args, terminal: &Terminal) -> Result<Outcome> {
    let (tree, input) = args.reading.open(&args.input)?;
    let walk = args.selection.walk(vec![input.clone()], terminal, args.json || args.report.is_some())?;
    batch::check(&walk, &Options { clips: ClipChoice::None, ..Options::new(&tree) }, args.round_trip)?;
    let report = walk.log.finish();
    let outcome = terminal.summary(&report, Status::Checked, &walk.inputs);
    if args.json { terminal.print_json(&report) } else { terminal.print_table(table(&report), &[2, 3, 4]) }?;
    if args.round_trip && !args.json {
        let rows = report
            .round_trip
            .iter()
            .map(|(format, trips)| vec![format.to_string(), trips.written.to_string(), trips.identical.to_string()]);
        terminal.print_table(
            [Vec::new(), ["format", "written", "identical"].map(String::from).to_vec()].into_iter().chain(rows),
            &[1, 2],
        )?;
    }
    write_report(&input, args.report.as_deref(), &report)?;
    Ok(outcome)
}

fn table(report: &Report) -> Vec<Vec<String>> {
    let rows = report.formats.iter().map(|((format, version), counts)| {
        let counts = [Status::Checked, Status::Skipped, Status::Failed]
            .map(|status| counts.get(&status).unwrap_or(&0).to_string());
        [format.to_string(), version.clone().unwrap_or_default()].into_iter().chain(counts).collect()
    });
    [["format", "version", "sound", "skipped", "failed"].map(String::from).to_vec()].into_iter().chain(rows).collect()
}
