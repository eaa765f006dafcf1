//! `riptool pack`

use std::path::PathBuf;

use anyhow::Result;

use super::options::code_page;
use super::terminal::{Outcome, Terminal};
use crate::batch;
use crate::binary::text::{CodePage, counted};

/// Write a folder as a RES, PAK, PK3 or CAT/DAT archive
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  riptool pack textures/ textures.res
  riptool pack Data/ Data.pak --compress
  riptool pack my_mod/ ext_01.cat")]
pub struct Args {
    /// The folder whose files go in
    folder: PathBuf,
    /// The archive to write; its extension chooses the format
    archive: PathBuf,
    /// Compress a PAK with LZ4
    #[arg(long)]
    compress: bool,
    /// The code page of the names in a RES
    #[arg(long, value_name = "PAGE", default_value = "1251", value_parser = code_page)]
    encoding: CodePage,
}

pub fn run(args: Args, terminal: &Terminal) -> Result<Outcome> {
    let count = batch::pack(&args.folder, &args.archive, args.compress, args.encoding)?;
    terminal.note(&format!("{}: {}", args.archive.display(), counted(count, "entry")));
    Ok(Outcome::Done)
}
