//! Converting one input to one named file.

use std::path::Path;

use anyhow::Result;

use super::ledger::Digest;
use super::{Record, Status, write_named};
use crate::error::{Fault, InFile};
use crate::registry::Known;
use crate::scene::Summary;
use crate::toolkit::{Job, Options, Product};
use crate::vfs::{Entry, real_path};
use crate::{export, registry};

fn extension(output: &Path) -> String {
    output.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase()
}

/// What an output file's extension asks for.
pub fn product_of(output: &Path) -> Result<Product> {
    let extension = extension(output);
    Ok(match extension.as_str() {
        "glb" | "gltf" => Product::Model,
        "png" => Product::Image,
        "wav" => Product::Sound,
        "json" => Product::Json,
        "xlsx" => Product::Tables,
        "txt" | "xml" => Product::Text,
        _ if registry::all()
            .any(|format| format.offers(Product::Copy) && format.extensions.contains(&extension.as_str())) =>
        {
            Product::Copy
        }
        _ => {
            let fault = Fault::usage(format!("riptool does not write .{extension} files"));
            Err(fault.hint("end the output in .glb, .gltf, .png, .wav, .json or .txt, or in a separator for a folder; several inputs need -o DIR"))
                .in_file(output.display())?
        }
    })
}

fn file_name(output: &Path) -> String {
    output.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

pub fn write_asset(known: &Known, job: &Job, output: &Path, product: Product, force: bool) -> Result<Option<Summary>> {
    let is_own_kind = product != Product::Json
        && known.format.offers(Product::Copy)
        && known.format.extensions.contains(&extension(output).as_str());
    anyhow::ensure!(
        is_own_kind || product != Product::Copy,
        "this {} gives no .{} file",
        known.format.title,
        extension(output)
    );
    let asset = known.decode(job, if is_own_kind { Product::Copy } else { product })?;
    let files = export::files(&asset, &file_name(output), job.options.effort)?;
    refuse_twin(&known.entry, output, &files, force)?;
    write_named(&known.entry, output, &files)?;
    Ok(asset.summary())
}

pub fn convert_file(input: &Entry, output: &Path, product: Product, options: &Options, force: bool) -> Record {
    let job = registry::job(options);
    let mut record = Record { named: true, ..Record::new("", input, Status::Converted) }.attempt(|record| {
        let known = registry::require(input)?;
        (record.format, record.version) = (Some(known.format.name), known.version.clone());
        let summary = write_asset(&known, &job, output, product, force)?;
        (record.outputs, record.summary) = (vec![file_name(output)], summary);
        Ok(())
    });
    if record.status == Status::Converted {
        let notes = job.finish();
        (record.warnings, record.label) = (notes.all_warnings(), notes.label);
    }
    record
}

/// A wildcard that matches two files makes the second look like an output.
pub fn refuse_twin(input: &Entry, output: &Path, files: &[export::File], force: bool) -> Result<()> {
    let may_be_input = !force
        && input.extension() == extension(output)
        && !real_path(output).is_ok_and(|path| input.tree().has_read(&path));
    if may_be_input
        && Digest::of_path(output)
            .is_some_and(|found| files.last().is_some_and(|file| found != Digest::of(&file.pieces)))
    {
        let fault = Fault::failed(format!("{} is there already, and may be meant as another input", output.display()));
        Err(fault.hint("--force replaces it; several inputs go to one folder with -o DIR"))?;
    }
    Ok(())
}
