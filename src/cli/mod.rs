//! The command line: one file per command.

mod check;
mod completions;
mod convert;
mod extract;
mod formats;
mod info;
mod list;
pub mod options;
mod pack;
mod paths;
mod preview;
mod rebuild;
mod terminal;
mod view;
mod window;
mod words;

use std::process::ExitCode;

use anyhow::Result;
use clap::{CommandFactory, Parser, Subcommand};

use self::terminal::{Outcome, Terminal};
use crate::error::{Fault, Kind};

/// Walks recurse, and a waiting thread takes up other work on top of its own.
const STACK_BYTES: usize = 32 << 20;

/// Extracts old games' archives and converts their assets to glTF, PNG, WAV and JSON
#[derive(Parser)]
#[command(
    name = "riptool",
    bin_name = "riptool",
    version,
    max_term_width = 110,
    after_help = "\
Drop a game's folder on riptool, or give it as the only argument, to convert it all with a gallery.
Any input path may run through archives: figures.res/unhuma.mod

Examples:
  riptool convert \"C:\\Games\\Evil Islands\" out/ --gallery
  riptool view \"C:\\Games\\Evil Islands\"
  riptool convert Ninja.mdl ninja.glb
  riptool extract textures.res out/

Exit status: 0 done, 1 an input failed, 2 wrong usage."
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Print only errors
    #[arg(short, long, global = true, conflicts_with = "verbose", help_heading = "General options")]
    quiet: bool,
    /// Print what becomes of every input
    #[arg(short, long, global = true, help_heading = "General options")]
    verbose: bool,
    /// Work on N threads [default: one a core]
    #[arg(short, long, global = true, value_name = "N", help_heading = "General options")]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=1024))]
    jobs: Option<u16>,
}

#[derive(Subcommand)]
enum Command {
    Extract(extract::Args),
    Convert(convert::Args),
    View(view::Args),
    Rebuild(rebuild::Args),
    List(list::Args),
    Info(info::Args),
    Check(check::Args),
    Pack(pack::Args),
    Preview(preview::Args),
    Formats(formats::Args),
    Completions(completions::Args),
}

/// Runs the `riptool` program on the arguments of this process.
pub fn run() -> ExitCode {
    let is_new_window = window::is_our_own();
    let mut words = match words::with_quotes_mended(std::env::args_os().collect()) {
        Ok(words) => words,
        Err(fault) => return fail(&Terminal::new(false, false, false), &fault),
    };
    // A script that names its command never waits, whatever window it is given.
    let has_own_window = (words::supply_command(&mut words, &Cli::command()) || words.len() == 1) && is_new_window;
    let status = match Cli::try_parse_from(words) {
        Ok(cli) => execute(cli, has_own_window),
        Err(error) => {
            error.print().ok();
            ExitCode::from(error.exit_code() as u8)
        }
    };
    if has_own_window {
        window::wait_until_read();
    }
    status
}

fn fail(terminal: &Terminal, fault: &Fault) -> ExitCode {
    terminal.error(&fault.located(), fault.hint.as_deref());
    ExitCode::from(if fault.kind == Kind::Usage { 2 } else { 1 })
}

fn execute(cli: Cli, has_own_window: bool) -> ExitCode {
    let terminal = Terminal::new(cli.quiet, cli.verbose, has_own_window);
    let pool =
        rayon::ThreadPoolBuilder::new().num_threads(cli.jobs.map_or(0, usize::from)).stack_size(STACK_BYTES).build();
    match pool.map_err(Into::into).and_then(|pool| pool.install(|| dispatch(cli.command, &terminal))) {
        Ok(Outcome::Done) => ExitCode::SUCCESS,
        Ok(Outcome::SomeFailed) => ExitCode::FAILURE,
        Err(error) => fail(&terminal, &Fault::of(&error)),
    }
}

fn dispatch(command: Command, terminal: &Terminal) -> Result<Outcome> {
    match command {
        Command::Extract(args) => extract::run(args, terminal),
        Command::Convert(args) => convert::run(args, terminal),
        Command::View(args) => view::run(args, terminal, STACK_BYTES),
        Command::Rebuild(args) => rebuild::run(args, terminal),
        Command::List(args) => list::run(args, terminal),
        Command::Info(args) => info::run(args, terminal),
        Command::Check(args) => check::run(args, terminal),
        Command::Pack(args) => pack::run(args, terminal),
        Command::Preview(args) => preview::run(args, terminal),
        Command::Formats(args) => formats::run(args, terminal),
        Command::Completions(args) => completions::run(args, Cli::command(), terminal),
    }
}
