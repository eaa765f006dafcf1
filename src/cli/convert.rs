//! `riptool convert`

use std::path::{Path, PathBuf};

use anyhow::Result;

use super::options::{Converting, Reading, Selection, write_report};
use super::terminal::{Outcome, Terminal};
use crate::batch;
use crate::batch::{Conversion, Folder, Status};
use crate::error::Fault;
use crate::toolkit::Options;

/// Convert one asset to a file, or everything in a file, archive or install to a folder
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  riptool convert Ninja.mdl ninja.glb
  riptool convert figures.res/unhuma.mod man.gltf --complexion 0,1,1 --parts hr.02
  riptool convert main/Pak0.pk3/models/human/german_shepherd.tik dog.glb --root-motion
  riptool convert \"C:\\Games\\Evil Islands\" out/ --gallery --report report.json")]
pub struct Args {
    /// A file, an archive or a folder
    input: PathBuf,
    /// A .glb, .gltf, .png, .wav, .json or .txt file, or a folder
    output: PathBuf,
    /// The format of models in an output folder
    #[arg(long, value_name = "FORMAT", default_value = "glb", value_parser = ["glb", "gltf"])]
    model_format: String,
    /// Replace files that are in the output folder already
    #[arg(short, long)]
    force: bool,
    /// Also write index.html, with a picture of every asset
    #[arg(long)]
    gallery: bool,
    /// Write what became of every input to this file
    #[arg(long, value_name = "FILE.json")]
    report: Option<PathBuf>,
    #[command(flatten)]
    converting: Converting,
    #[command(flatten)]
    selection: Selection,
    #[command(flatten)]
    reading: Reading,
}

fn names_folder(output: &Path) -> bool {
    output.to_string_lossy().ends_with(['/', '\\']) || output.is_dir() || output.extension().is_none()
}

pub fn run(args: Args, terminal: &Terminal) -> Result<Outcome> {
    let product = (!names_folder(&args.output)).then(|| batch::product_of(&args.output)).transpose()?;
    if args.gallery && product.is_some() {
        Err(Fault::usage("--gallery needs an output folder").hint("`riptool preview` draws a single model"))?;
    }
    let (tree, input) = args.reading.open(&args.input, product.is_none().then_some(&args.output))?;
    let options = Options { batch: product.is_none().then(|| input.clone()), ..args.converting.options(&tree)? };
    let walk = args.selection.walk(&input, terminal, args.gallery || args.report.is_some() || product.is_some())?;
    let (report, outcome) = if let Some(product) = product {
        walk.log.add(batch::convert_file(&input, &args.output, product, &options));
        let report = walk.log.finish();
        let outcome = terminal.problems(&report);
        for summary in report.inputs.iter().filter_map(|record| record.summary.as_ref()) {
            terminal.note(&format!("{}: {summary}", args.output.display()));
        }
        (report, outcome)
    } else {
        let conversion = Conversion { options: &options, model_extension: &args.model_format, gallery: args.gallery };
        let report = batch::convert(&walk, &Folder::root(&args.output, &input, args.force)?, &conversion)?;
        let outcome = terminal.summary(&report, Status::Converted);
        if args.gallery {
            terminal.note(&format!("  open {} to see them", args.output.join("index.html").display()));
        }
        (report, outcome)
    };
    write_report(&input, args.report.as_deref(), &report)?;
    Ok(outcome)
}
