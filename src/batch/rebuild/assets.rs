//! A game's file from the edited files that were converted from it.

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};

use super::worklist::{Action, Worklist, content};
use crate::batch::output::write_named;
use crate::batch::single::refuse_twin;
use crate::binary::{Blob, texels};
use crate::error::{Fault, InFile};
use crate::export;
use crate::registry::{self, Known};
use crate::toolkit::{Built, Edits, Format, Job, Options, Product};
use crate::vfs::Entry;

pub fn edits_of(name: &str, original: Option<&Entry>, job: &Job) -> Edits {
    Edits {
        name: name.to_owned(),
        original: original.cloned(),
        code_page: job.options.tree.settings.code_page,
        ..Edits::default()
    }
}

pub fn build(format: &Format, edits: &Edits) -> Result<Built> {
    (format.builder.with_context(|| format!("riptool cannot write a {}", format.title))?.build)(edits)
}

/// Puts those of an asset's files back that have been changed.
pub fn put_back(job: &Job, known: &Known, files: &[(Entry, Product)], work: &mut Worklist) -> Result<()> {
    let (mut edits, mut changed, mut decodes_to) =
        (edits_of(known.entry.name(), Some(&known.entry), job), Vec::new(), None);
    for (file, product) in files {
        if registry::load(job, file, *product, known.format, Some(known), &mut edits)? {
            if !known.format.takes(*product) {
                return Err(cannot_go_back(known)).in_file(file);
            }
            changed.push(file.clone());
            decodes_to = Some(*product);
        }
    }
    let Some(first) = changed.first() else { return Ok(()) };
    if edits.json.is_some() && edits.tables.is_some() {
        Err(Fault::failed("both the JSON and the workbook have been edited").hint("take one of them out of the folder")).in_file(first)?;
    }
    let records = match build(known.format, &edits).in_file(first)? {
        Built::File(bytes) => vec![(known.entry.clone(), bytes)],
        Built::Records(records) => records,
    };
    let mut differs = false;
    for (entry, bytes) in records {
        // An edit may be finer than the format, as a shade that 16 bits cannot tell.
        if entry.bytes().map_or(true, |old| old != bytes) {
            differs = true;
            work.change(&entry, Some(content(Blob::of_bytes(bytes), first)))?;
        }
    }
    if differs {
        work.note(Action::Replaced, &known.entry, &changed, decodes_to);
        work.steps
            .last_mut()
            .into_iter()
            .for_each(|step| step.has_alpha = edits.image.as_ref().is_some_and(texels::has_alpha));
    } else {
        work.warnings
            .push(format!("{first}: it differs from the original, but by less than a {} can hold", known.format.title));
    }
    Ok(())
}

pub fn cannot_go_back(known: &Known) -> Fault {
    Fault::failed(format!("it has been edited, and riptool cannot make a {} of it", known.format.title))
        .hint(format!("take it out of the folder, or put a raw {} there", known.entry.name()))
}

/// The format that an output's extension names, if riptool can make its files.
pub fn builder_for(output: &Path) -> Option<&'static Format> {
    let extension = output.extension()?.to_string_lossy().to_ascii_lowercase();
    registry::all().find(|format| {
        format.builder.is_some() && format.contents.is_none() && format.extensions.contains(&extension.as_str())
    })
}

/// Makes one file of a format from one edited file.
pub fn build_file(
    input: &Entry,
    output: &Path,
    format: &Format,
    like: Option<&Entry>,
    options: &Options,
    force: bool,
) -> Result<()> {
    let (job, name) = (registry::job(options), output.file_name().unwrap_or_default().to_string_lossy());
    let like = like.map(registry::require).transpose()?;
    if let Some(like) = like.as_ref().filter(|like| like.format.name != format.name) {
        Err(Fault::usage(format!("--like wants a {}, and this is a {}", format.title, like.format.title)))
            .in_file(&like.entry)?;
    }
    let mut edits = edits_of(&name, like.as_ref().map(|like| &like.entry), &job);
    let make = |edits: &mut Edits| {
        let product = registry::product_in(input).filter(|&product| format.takes(product));
        let product = product.ok_or_else(|| {
            Fault::usage(format!("a {} cannot be made from such a file", format.title))
                .hint("several inputs need -o DIR")
        })?;
        registry::load(&job, input, product, format, None, edits)?;
        let Built::File(bytes) = build(format, edits)? else { bail!("a {} is no file of its own", format.title) };
        // What cannot be read back is not written.
        let folder = tempfile::tempdir()?;
        std::fs::write(folder.path().join(&*name), &bytes)?;
        let made = registry::require(&options.tree.resolve(&folder.path().join(&*name))?)?;
        ensure!(made.format.name == format.name, "the result would be taken for a {}", made.format.title);
        made.decode(&job, product).map(|_| bytes)
    };
    let files = [export::File::new(&*name, make(&mut edits).in_file(input)?)];
    refuse_twin(input, output, &files, force).in_file(input)?;
    write_named(input, output, &files)
}
