//! `riptool rebuild`

use std::path::PathBuf;

use anyhow::Result;
use globset::Glob;
use serde_json::json;

use super::options::{Reading, Selection};
use super::terminal::{Outcome, Terminal};
use crate::batch::{self, Action};
use crate::toolkit::Options;
use crate::toolkit::globs::{glob, glob_set};

/// Write an archive again, with the edits that a folder holds
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  riptool convert textures.res edits/
  riptool rebuild textures.res edits/ new/textures.res
  riptool rebuild Pak0.pk3 edits/ new/Pak0.pk3 --remove \"sound/*\"")]
pub struct Args {
    /// The game's archive, which is never changed
    original: PathBuf,
    /// A folder that convert or extract wrote from it, or just the changed files in the same places
    edits: PathBuf,
    /// The archive to write
    output: PathBuf,
    /// Drop the entries whose path or name matches (repeatable, any letter case)
    #[arg(long, value_name = "GLOB", value_parser = glob)]
    remove: Vec<Glob>,
    /// Print the changes as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    reading: Reading,
}

pub fn run(args: Args, terminal: &Terminal) -> Result<Outcome> {
    let (tree, original) = args.reading.open(&args.original)?;
    let (edits, remove) = (tree.resolve(&args.edits)?, glob_set(&args.remove)?);
    let options = Options { batch: Some(original.clone()), ..Options::new(&tree) };
    let silent = Terminal::new(true, false, false);
    let walk = Selection::default().walk(vec![original], &silent, false)?;
    let (steps, warnings) = match batch::rebuild(&walk, &options, &edits, remove.as_ref(), &args.output)? {
        Ok(done) => done,
        Err(faults) => {
            faults.iter().for_each(|fault| terminal.error(&fault.located(), fault.hint.as_deref()));
            terminal.note("nothing was written");
            return Ok(Outcome::SomeFailed);
        }
    };
    warnings.iter().for_each(|warning| terminal.warning(warning));
    let words = [(Action::Replaced, "replaced"), (Action::Added, "added"), (Action::Removed, "removed")];
    if args.json {
        terminal.print_json(&json!({ "changes": steps, "warnings": warnings }))?;
    } else {
        let rows = words.iter().flat_map(|(action, word)| {
            steps
                .iter()
                .filter(move |step| step.action == *action)
                .map(|step| vec![word.to_string(), step.entry.clone(), step.from.join(", ")])
        });
        terminal.print_table(rows, &[])?;
    }
    let counts =
        words.map(|(action, word)| format!("{} {word}", steps.iter().filter(|step| step.action == action).count()));
    let summary = if steps.is_empty() {
        "nothing differs from the original, so it is a copy".to_owned()
    } else {
        counts.join(", ")
    };
    terminal.note(&format!("{}: {summary}", args.output.display()));
    Ok(Outcome::Done)
}
