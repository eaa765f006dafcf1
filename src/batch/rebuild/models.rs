//! An edited glTF back into an archive: the mesh and each clip, only where they differ from what was exported.

use anyhow::{Result, bail};

use super::assets::{build, edits_of};
use super::worklist::{Action, Worklist, content};
use crate::binary::Blob;
use crate::error::{Fault, InFile};
use crate::registry::{self, Known};
use crate::scene::{Clip, Scene};
use crate::toolkit::{Built, Edits, Format, Job, Product, Role, SideFile, SideKind};
use crate::vfs::Entry;

/// Blender ends a clip on a whole frame.
const FRAME_SECONDS: f32 = 1.0 / 23.0;

pub fn put_back(job: &Job, known: &Known, file: &Entry, work: &mut Worklist) -> Result<()> {
    let mut edits = edits_of(known.entry.name(), Some(&known.entry), job);
    registry::load(job, file, Product::Model, known.format, Some(known), &mut edits)?;
    let (exporting, steps) = (job.aside(job.options), work.steps.len());
    let old = registry::as_exported(&exporting, known)?;
    let mut warnings = job.notes().all_warnings();
    let (mut homes, mut beside) = (vec![known.entry.clone()], Vec::new());
    if known.format.role != Role::Attachment {
        homes = exporting.finish().absorbed;
        let as_it_was = Edits {
            scene: Some(old.clone()),
            before: edits.before.clone(),
            ..edits_of(&edits.name, Some(&known.entry), job)
        };
        let (before, (bytes, files)) = (parts(known.format, &as_it_was).ok(), parts(known.format, &edits)?);
        if before.as_ref().is_none_or(|before| before.0 != bytes) {
            warnings.append(&mut edits.warnings.borrow_mut());
            replace(work, &known.entry, bytes, file)?;
        }
        let looks = |files: &[SideFile]| {
            files.iter().filter(|one| one.kind == SideKind::Look).map(|one| one.bytes.clone()).collect::<Vec<_>>()
        };
        if before.is_some_and(|before| looks(&before.1) != looks(&files)) {
            warnings.push("its materials and textures stay as they are in the archive; edit their own files".into());
        }
        beside = files;
    }
    let new = edits.scene()?;
    let is_alone = known.format.role == Role::Attachment && new.clips.len() == 1;
    for clip in &new.clips {
        let was = old.clips.iter().find(|other| is_alone || other.name == clip.name);
        if was.is_some_and(|was| new.plays_like(clip, &old, was, FRAME_SECONDS)) {
            continue;
        }
        let made = beside.iter().find(|one| one.kind == SideKind::Clip(clip.name.clone()));
        match (homes.iter().find(|home| was.is_some_and(|was| home.stem() == was.name)), made, known.entry.parent()) {
            (Some(home), ..) => warnings.extend(replace_clip(job, home, new, clip, file, work)?),
            (None, Some(made), Some(folder)) if folder.find(&made.path).is_none() => {
                work.add_content(folder, &made.path, content(Blob::of_bytes(made.bytes.clone()), file), file)?
            }
            _ => warnings.push(format!("left out its clip {}, which has no place in the archive", clip.name)),
        }
    }
    if work.steps.len() == steps && warnings.is_empty() {
        warnings.push(format!("it differs from the original in nothing that a {} holds", known.format.title));
    }
    work.warnings.extend(warnings.into_iter().map(|warning| format!("{file}: {warning}")));
    Ok(())
}

fn parts(format: &Format, edits: &Edits) -> Result<(Vec<u8>, Vec<SideFile>)> {
    match build(format, edits)? {
        Built::File(bytes) => Ok((bytes, Vec::new())),
        Built::Model(bytes, beside) => Ok((bytes, beside)),
        Built::Records(_) => bail!("a {} is no file of its own", format.title),
    }
}

fn replace(work: &mut Worklist, entry: &Entry, bytes: Vec<u8>, file: &Entry) -> Result<()> {
    work.note(Action::Replaced, entry, std::slice::from_ref(file), Some(Product::Model));
    work.change(entry, Some(content(Blob::of_bytes(bytes), file)))
}

/// Gives the warnings.
fn replace_clip(
    job: &Job,
    home: &Entry,
    scene: &Scene,
    clip: &Clip,
    file: &Entry,
    work: &mut Worklist,
) -> Result<Vec<String>> {
    if home.path_from(&work.root).is_none() {
        let fault =
            Fault::failed(format!("its clip {} has been edited, and lies outside this archive, in {home}", clip.name));
        Err(fault.hint(format!("`riptool convert` makes a {} of it", home.name()))).in_file(file)?;
    }
    let edits = Edits {
        scene: Some(Scene { clips: vec![clip.clone()], ..scene.clone() }),
        ..edits_of(home.name(), Some(home), job)
    };
    replace(work, home, parts(registry::require(home)?.format, &edits)?.0, file)?;
    Ok(edits.warnings.take())
}
