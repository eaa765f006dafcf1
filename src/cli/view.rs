//! `riptool view`

use std::path::PathBuf;

use anyhow::Result;

use super::options::{Converting, Reading, Selection};
use super::terminal::{Outcome, Terminal};
use crate::registry;
use crate::view::{CommandLine, Server, Site};

/// Browse an install in your browser, in 3D, with nothing converted first
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  riptool view \"C:\\Games\\Evil Islands\"
  riptool view main --merge --baked-light --port 8080 --no-open")]
pub struct Args {
    /// A folder, an archive or a file
    input: PathBuf,
    /// Only print the address
    #[arg(long)]
    no_open: bool,
    /// Listen on this port [default: any that is free]
    #[arg(long, value_name = "N", default_value_t = 0, hide_default_value = true)]
    port: u16,
    #[command(flatten)]
    converting: Converting,
    #[command(flatten)]
    selection: Selection,
    #[command(flatten)]
    reading: Reading,
}

pub fn run(args: Args, terminal: &Terminal, stack_bytes: usize) -> Result<Outcome> {
    let (tree, input) = args.reading.open(&args.input)?;
    if !input.is_dir() {
        registry::require(&input)?.entry.archive()?;
    }
    let (command, walk) =
        (CommandLine(args.converting.words()), args.selection.walk(vec![input.clone()], terminal, false)?);
    let site = Site::new(input, walk.filter, walk.merge, args.converting.options(&tree)?, command);
    let server = Server::bind(args.port)?;
    terminal.print(format!("{}\n", server.address()).as_bytes())?;
    terminal.note("  it serves until you press Ctrl+C");
    if !args.no_open && open::that_detached(server.address()).is_err() {
        terminal.note("  no browser started; open that address in one");
    }
    server.run(site, rayon::current_num_threads(), stack_bytes).map(|()| Outcome::Done)
}
