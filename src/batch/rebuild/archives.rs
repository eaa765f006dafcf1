//! Writing the changed archives, innermost first. Each is read back and compared before it is used.

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use globset::GlobSet;

use super::finding::Finder;
use super::worklist::{Step, Worklist};
use crate::batch::Walk;
use crate::batch::ledger::Digest;
use crate::binary::names::{TEMPORARY_PREFIX, safe};
use crate::binary::rewriting::{Changes, Content, Rewriting};
use crate::binary::{Blob, Listing, Member, text};
use crate::error::{Fault, InFile};
use crate::registry;
use crate::scene::{Asset, Transparency};
use crate::toolkit::Options;
use crate::vfs::{Entry, real_path};

/// What was changed and the warnings, or every edit that cannot be put back.
pub type Outcome = Result<(Vec<Step>, Vec<String>), Vec<Fault>>;

/// The walk's input is the original.
pub fn rebuild(
    walk: &Walk,
    options: &Options,
    edits: &Entry,
    remove: Option<&GlobSet>,
    output: &Path,
) -> Result<Outcome> {
    let original = &walk.inputs[0];
    let target = real_path(output).in_file(output.display())?;
    if original.is_dir() || original.archive()?.is_none() {
        let what = if original.is_dir() { "folder" } else { registry::require(original)?.format.title };
        Err(Fault::failed(format!("this {what} is not an archive"))
            .hint("`riptool convert EDITED FILE` makes a single file"))
        .in_file(original)?;
    }
    if !edits.acts_as_folder() {
        Err(Fault::failed("it is no folder").hint("name the folder that `convert` or `extract` wrote"))
            .in_file(edits)?;
    }
    ensure!(!target.is_dir(), Fault::usage(format!("{} is a folder; name the archive to write", output.display())));

    let mut finder = Finder::new(walk, options, edits);
    if let Some(globs) = remove {
        finder.remove(original, globs)?;
        if finder.work.steps.is_empty() {
            Err(Fault::failed("--remove matches none of its entries").hint("`riptool list --recursive` shows them"))
                .in_file(original)?;
        }
    }
    finder.find_all()?;
    if !finder.faults.is_empty() {
        return Ok(Err(finder.faults));
    }
    let mut work = finder.work;

    let near = target.ancestors().skip(1).find(|folder| folder.is_dir()).context("the output has no folder")?;
    let scratch = tempfile::Builder::new()
        .prefix(TEMPORARY_PREFIX)
        .tempdir_in(near)
        .map_err(|cause| Fault::unwritable("write into", near, cause.kind().into()))?;
    write_inner(&mut work, scratch.path())?;
    let name = target.file_name().context("the output has no name")?;
    let files = rewritten(original, &work.archives.remove(original).unwrap_or_default(), &scratch.path().join(name))?;
    work.warnings.extend(read_back(&work.steps, &files[files.len() - 1], options)?);

    let targets: Vec<PathBuf> =
        files.iter().map(|file| target.with_file_name(file.file_name().unwrap_or_default())).collect();
    let is_input = |path: &&PathBuf| {
        options.tree.has_read(path) || path.canonicalize().is_ok_and(|real| options.tree.has_read(&real))
    };
    if let Some(input) = targets.iter().find(is_input) {
        Err(Fault::failed(format!("{} is an input, and is not overwritten", input.display()))
            .hint("choose another output name"))?;
    }
    for (file, target) in files.iter().zip(&targets) {
        let placed = target.parent().map_or(Ok(()), fs::create_dir_all).and_then(|()| fs::rename(file, target));
        placed.map_err(|cause| Fault::unwritable("write", target, cause))?;
    }
    Ok(Ok((work.steps, work.warnings)))
}

/// Each archive inside the original that has changes becomes a change to the one around it.
fn write_inner(work: &mut Worklist, scratch: &Path) -> Result<()> {
    for number in 0.. {
        let inner = work.archives.keys().filter(|archive| **archive != work.root);
        let Some(archive) = inner.max_by_key(|archive| archive.lineage().count()).cloned() else { break };
        let changes = work.archives.remove(&archive).unwrap_or_default();
        let folder = scratch.join(format!("{TEMPORARY_PREFIX}{number}"));
        fs::create_dir(&folder)?;
        let times = changes
            .members
            .values()
            .flatten()
            .chain(changes.added.iter().map(|added| &added.1))
            .map(|content| content.modified);
        let modified = times.max().or(archive.member().and_then(|member| member.modified)).unwrap_or(0);
        let files = rewritten(&archive, &changes, &folder.join(safe(archive.name())))?;
        for file in files.iter().rev().skip(1) {
            let data = archive
                .namesake(&file.extension().unwrap_or_default().to_string_lossy())
                .context("its data file is gone")?;
            work.change(&data, Some(Content { data: Blob::of_file(file)?, modified }))?;
        }
        work.change(&archive, Some(Content { data: Blob::of_file(&files[files.len() - 1])?, modified }))?;
    }
    Ok(())
}

/// Writes an archive with its changes and proves it. Gives its files, the archive's own last.
pub fn rewritten(archive: &Entry, changes: &Changes, path: &Path) -> Result<Vec<PathBuf>> {
    let write = || {
        let opened = archive.archive()?.context("it is not an archive")?;
        let format = registry::named(opened.listing.format).context("its format is unknown")?;
        let refusal = || {
            Fault::unsupported(format!("riptool cannot write a {}", format.title))
                .hint("unpack it, and rebuild the game's archives in it")
        };
        let rewrite = format.rewrite.ok_or_else(refusal)?;
        let data_path =
            format.pack.and_then(|packer| packer.data_extension).map(|extension| path.with_extension(extension));
        let (mut file, mut data) = (File::create_new(path)?, data_path.as_ref().map(File::create_new).transpose()?);
        let settings = &archive.tree().settings;
        let (original, listing, code_page, name_page) =
            (archive.blob()?, &opened.listing, settings.code_page, settings.name_page);
        rewrite(Rewriting {
            original,
            listing,
            changes,
            archive: &mut file,
            data: data.as_mut(),
            code_page,
            name_page,
        })?;
        drop((file, data));

        let open = format.open.context("its format is no archive")?;
        let written =
            open(&archive.tree().fresh().resolve(path)?).and_then(|written| compare(listing, changes, &written));
        written
            .map_err(|error| Fault { file: None, ..Fault::of(&error) })
            .context("the result does not read back as it should")?;
        anyhow::Ok(data_path.into_iter().chain([path.to_owned()]).collect())
    };
    write().in_file(archive)
}

/// Every entry that should be there is, with its bytes, and no other. A format may order them as it likes.
fn compare(old: &Listing, changes: &Changes, new: &Listing) -> Result<()> {
    let digest = |listing: &Listing, member: &Member| {
        listing.unpacked(member).ok().and_then(|stream| Digest::of_stream(stream).ok())
    };
    let mut order: Vec<&Member> = new.members.iter().collect();
    order.sort_by(|a, b| text::compare_folded(&a.name, &b.name));
    let mut count = 0;
    for slot in changes.slots(old).filter(|slot| !slot.dropped) {
        let expected = match slot.new {
            Some(content) => Some(Digest::of_stream(content.data.reader()?)?),
            None => slot.old.and_then(|member| digest(old, member)),
        };
        let start = order.partition_point(|member| text::compare_folded(&member.name, slot.name).is_lt());
        let mut namesakes =
            order[start..].iter().take_while(|member| text::compare_folded(&member.name, slot.name).is_eq());
        let is_it =
            |member: &&Member| digest(new, member) == expected && (slot.new.is_none() || new.verify(member).is_ok());
        // A wrapper's one member is named after its file.
        ensure!(if new.wrapper { order.iter().any(is_it) } else { namesakes.any(is_it) }, "{} differs", slot.name);
        count += 1;
    }
    ensure!(count == new.members.len(), "it has {} entries, and not {count}", new.members.len());
    Ok(())
}

/// Each asset that was encoded must decode again, in its place. Gives the warnings.
fn read_back(steps: &[Step], archive: &Path, options: &Options) -> Result<Vec<String>> {
    let mut warnings = Vec::new();
    let encoded: Vec<_> = steps.iter().filter_map(|step| Some((step, step.decodes_to?))).collect();
    let options = Options::new(&options.tree.fresh());
    for (step, product) in encoded {
        let root = options.tree.resolve(archive)?;
        let decoded = registry::require(root.find(&step.entry).as_ref().unwrap_or(&root))
            .and_then(|known| known.decode(&registry::job(&options), product));
        let asset = decoded
            .map_err(|error| Fault { file: None, ..Fault::of(&error) })
            .context("what it becomes does not read back")
            .in_file(step.from.join(" and "))?;
        if step.has_alpha && matches!(asset, Asset::Image(texture) if texture.transparency == Transparency::None) {
            warnings.push(format!(
                "{}: its transparency is lost, as the original's pixel format has none",
                step.from.join(" and ")
            ));
        }
    }
    options.tree.forget();
    Ok(warnings)
}
