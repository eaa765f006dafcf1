//! `riptool completions`

use anyhow::Result;
use clap::Command;
use clap_complete::Shell;

use super::terminal::{Outcome, Terminal};

/// Print a completion script for a shell
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  riptool completions bash > riptool.bash
  riptool completions powershell >> $PROFILE")]
pub struct Args {
    /// The shell to write it for
    shell: Shell,
}

pub fn run(args: Args, mut command: Command, terminal: &Terminal) -> Result<Outcome> {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut command, "riptool", &mut script);
    terminal.print(&script).map(|()| Outcome::Done)
}
