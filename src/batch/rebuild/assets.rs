//! A game's file from the edited files that were converted from it.

use anyhow::{Context, Result};

use super::worklist::{Action, Worklist, content};
use crate::binary::{Blob, texels};
use crate::error::{Fault, InFile};
use crate::registry::{self, Known};
use crate::toolkit::{Built, Edits, Format, Job, Product};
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
        Built::File(bytes) | Built::Model(bytes, _) => vec![(known.entry.clone(), bytes)],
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
    Fault::failed(format!("it has been edited, and riptool cannot make a {} of it", known.format.title)).hint(
        match known.format.offers(Product::Model) {
            true => "take it out of the folder; the models that go back are single MDL, ANI and XMF files".to_owned(),
            false => format!("take it out of the folder, or put a raw {} there", known.entry.name()),
        },
    )
}
