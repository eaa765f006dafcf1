//! `riptool convert`

use std::path::PathBuf;

use anyhow::Result;

use super::options::{Converting, Reading, Selection, write_report};
use super::paths::{Destination, Paths, SEVERAL, names_folder};
use super::terminal::{Outcome, Terminal};
use super::words::DROPPED;
use crate::batch;
use crate::batch::{Conversion, Folder, Status, Walk};
use crate::binary::text;
use crate::error::{Fault, InFile, plain_paths};
use crate::toolkit::Options;

/// Convert one asset to a file, or everything in a file, archive or install to a folder
#[derive(clap::Args)]
#[command(
    override_usage = "riptool convert [OPTIONS] <INPUT> [OUTPUT]\n       riptool convert [OPTIONS] <INPUT>... -o <DIR>"
)]
#[command(after_help = "\
Examples:
  riptool convert Ninja.mdl ninja.glb
  riptool convert ninja.glb Data/Models/Ninja.mdl
  riptool convert *.mdl -o out/
  riptool convert figures.res/unhuma.mod man.gltf --complexion 0,1,1 --parts hr.02
  riptool convert main/Pak0.pk3/models/human/german_shepherd.tik dog.glb --root-motion
  riptool convert \"C:\\Games\\Evil Islands\" out/ --gallery --report report.json")]
pub struct Args {
    /// Files, archives or folders, with * and ? as wildcards. Then the output: a .glb, .gltf, .png, .wav, .json, .xlsx or .txt file, a game's file, or a folder [default: a new folder beside the input]
    #[arg(required = true, value_name = "INPUT")]
    paths: Vec<PathBuf>,
    /// The output, so that every other path is an input
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
    #[arg(long = DROPPED, hide = true)]
    dropped: bool,
    /// Give a game's file the pixel format, or the version and vertex layout, of this one
    #[arg(long, value_name = "ORIGINAL")]
    like: Option<PathBuf>,
    /// The format of models in an output folder
    #[arg(long, value_name = "FORMAT", default_value = "glb", value_parser = ["glb", "gltf"])]
    model_format: String,
    /// The game once, small: .gltf models that share their textures, JPEGs as they are, no spare meshes or JSON
    #[arg(long, conflicts_with = "model_format")]
    compact: bool,
    /// Rewrite the outputs that are out of date, but none that you have edited
    #[arg(short, long, conflicts_with = "force")]
    update: bool,
    /// Replace files that are there already, edited or not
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

pub fn run(args: Args, terminal: &Terminal) -> Result<Outcome> {
    let paths = match args.dropped {
        true => Paths { inputs: args.paths, output: args.output },
        false => Paths::sort(args.paths, args.output)?,
    };
    let several = paths.are_several();
    let file = paths.output.as_deref().filter(|output| !names_folder(output));
    if let Some(file) = file.filter(|_| several) {
        Err(Fault::usage("several inputs cannot become one file").hint(SEVERAL)).in_file(file.display())?;
    }
    if let Some((file, format)) =
        file.filter(|file| batch::product_of(file).is_err()).and_then(|file| Some((file, batch::builder_for(file)?)))
    {
        let (tree, input) = args.reading.open(&paths.inputs[0])?;
        let like = args.like.map(|like| tree.resolve(&like)).transpose()?;
        let options = args.converting.options(&tree)?;
        let (beside, warnings) = batch::build_file(&input, file, format, like.as_ref(), &options, args.force)?;
        terminal.warnings(&input.to_string(), &warnings);
        let beside = if beside.is_empty() { String::new() } else { format!(", with {}", text::some_of(&beside)) };
        terminal.note(&format!("{}: {}{beside}", file.display(), format.title));
        return Ok(Outcome::Done);
    }
    let product = file.map(batch::product_of).transpose()?;
    if args.like.is_some() {
        Err(Fault::usage("--like needs an output in a game's format, such as .dds or .mdl"))?;
    }
    if args.gallery && product.is_some() {
        Err(Fault::usage("--gallery needs an output folder").hint("`riptool preview` draws a single model"))?;
    }
    if args.compact && product.is_some() {
        Err(Fault::usage("--compact needs an output folder"))?;
    }
    let output = Destination::of(&paths, "converted", args.update || args.force)?;
    let (tree, inputs) =
        args.reading.open_all(&paths.inputs, product.is_none().then_some(&output.path), product.is_none())?;
    let gallery = args.gallery || args.dropped;
    let model_extension = if args.compact { "gltf" } else { &args.model_format };
    let own_words = vec![format!("{model_extension} {gallery} {}", args.compact)];
    let words = [args.converting.words(), args.converting.selection_words(), own_words].concat();
    let options = Options { batch: product.is_none().then(|| inputs[0].clone()), ..args.converting.options(&tree)? };
    let walk = Walk { several, ..args.selection.walk(inputs, terminal, true)? };
    let (report, outcome) = if let Some(product) = product {
        walk.log.add(batch::convert_file(&walk.inputs[0], &output.path, product, &options, args.force));
        let report = walk.log.finish();
        let outcome = terminal.problems(&report);
        for summary in report.inputs.iter().filter_map(|record| record.summary.as_ref()) {
            terminal.note(&format!("{}: {summary}", output.path.display()));
        }
        (report, outcome)
    } else {
        let conversion = Conversion {
            options: &options,
            model_extension,
            gallery,
            update: args.update,
            compact: args.compact,
            words,
        };
        let report = batch::convert(&walk, &Folder::root(&output.path, &tree, &walk.inputs, args.force)?, &conversion)?;
        let outcome = terminal.summary(&report, Status::Converted, &walk.inputs);
        output.announce(terminal);
        if gallery && report.has_outputs() {
            let page = output.path.join("index.html");
            // Should no browser start, the note still says where the page is.
            terminal.note(&format!("  open {} to see them", page.display()));
            terminal.has_own_window.then(|| open::that_detached(plain_paths(&page.to_string_lossy())).ok());
        }
        (report, outcome)
    };
    write_report(&walk.inputs[0], args.report.as_deref(), &report)?;
    Ok(outcome)
}
