//! One file of a game's format from one edited file, with the files that go beside a model.

use std::path::Path;

use anyhow::{Result, bail, ensure};

use super::assets::{build, edits_of};
use crate::batch::ledger::Digest;
use crate::batch::output::write_named;
use crate::batch::single::refuse_twin;
use crate::binary::text;
use crate::error::{Fault, InFile};
use crate::export;
use crate::registry;
use crate::toolkit::{Built, Edits, Format, Job, Options, SideFile, SideKind};
use crate::vfs::{Entry, real_path};

/// The format that an output's extension names, if riptool can make its files.
pub fn builder_for(output: &Path) -> Option<&'static Format> {
    let extension = output.extension()?.to_string_lossy().to_ascii_lowercase();
    registry::all().find(|format| {
        format.builder.is_some() && format.contents.is_none() && format.extensions.contains(&extension.as_str())
    })
}

/// Gives the paths of the files written beside it, and the warnings.
pub fn build_file(
    input: &Entry,
    output: &Path,
    format: &Format,
    like: Option<&Entry>,
    options: &Options,
    force: bool,
) -> Result<(Vec<String>, Vec<String>)> {
    let (job, name) = (registry::job(options), output.file_name().unwrap_or_default().to_string_lossy());
    let like = like.map(registry::require).transpose()?;
    if let Some(like) = like.as_ref().filter(|like| like.format.name != format.name) {
        Err(Fault::usage(format!("--like wants a {}, and this is a {}", format.title, like.format.title)))
            .in_file(&like.entry)?;
    }
    let mut edits = edits_of(&name, like.as_ref().map(|like| &like.entry), &job);
    let place = real_path(output).in_file(output.display())?;
    edits.folders = place.parent().into_iter().flatten().map(|part| part.to_string_lossy().into_owned()).collect();
    let (bytes, mut beside) = make(&job, input, format, &mut edits).in_file(input)?;

    let on_disk = |file: &SideFile| Digest::of_path(&place.with_file_name(&file.path));
    // An unchanged file may be the very texture that was read.
    beside.retain(|file| on_disk(file) != Some(Digest::of(&[&file.bytes])));
    let stays = |file: &mut SideFile| !force && file.kind == SideKind::Look && on_disk(file).is_some();
    let kept: Vec<String> = beside.extract_if(.., stays).map(|file| file.path).collect();
    if !kept.is_empty() {
        edits.warn(format!("kept {} beside it, with other content; --force replaces them", text::some_of(&kept)));
    }
    let written = beside.iter().map(|file| file.path.clone()).collect();
    let beside = beside.into_iter().map(|file| export::File::new(file.path, file.bytes));
    let files: Vec<export::File> = beside.chain([export::File::new(&*name, bytes)]).collect();
    refuse_twin(input, output, &files, force).in_file(input)?;
    write_named(input, output, &files)?;
    Ok((written, [job.finish().all_warnings(), edits.warnings.take()].concat()))
}

fn make(job: &Job, input: &Entry, format: &Format, edits: &mut Edits) -> Result<(Vec<u8>, Vec<SideFile>)> {
    let product = registry::product_in(input).filter(|&product| format.takes(product));
    let product = product.ok_or_else(|| {
        Fault::usage(format!("a {} cannot be made from such a file", format.title)).hint("several inputs need -o DIR")
    })?;
    registry::load(job, input, product, format, None, edits)?;
    let (bytes, beside) = match build(format, edits)? {
        Built::File(bytes) => (bytes, Vec::new()),
        Built::Model(bytes, beside) => (bytes, beside),
        Built::Records(_) => bail!("a {} is no file of its own", format.title),
    };
    // What cannot be read back is not written.
    let (folder, plain) = (tempfile::tempdir()?, Options::new(&job.options.tree));
    std::fs::write(folder.path().join(&edits.name), &bytes)?;
    let made = registry::require(&plain.tree.resolve(&folder.path().join(&edits.name))?)?;
    ensure!(made.format.name == format.name, "the result would be taken for a {}", made.format.title);
    made.decode(&job.aside(&plain), product).map(|_| (bytes, beside))
}
