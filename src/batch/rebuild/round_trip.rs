//! Whether a file that is read and written again comes back as it was.

use anyhow::Result;

use super::archives::rewritten;
use super::assets::{build, edits_of};
use crate::batch::ledger::Digest;
use crate::binary::names::safe;
use crate::binary::rewriting::Changes;
use crate::registry::{self, Known};
use crate::scene::Asset;
use crate::toolkit::{Built, Job, Product};

/// None for a format that riptool does not write. An archive goes through a temporary file, since it may be huge.
pub fn round_trip(job: &Job, known: &Known) -> Result<Option<bool>> {
    let (entry, mut is_same) = (&known.entry, None);
    let container = entry.archive()?.and_then(|archive| registry::named(archive.listing.format));
    if container.is_some_and(|format| format.rewrite.is_some()) {
        let folder = tempfile::tempdir()?;
        let files = rewritten(entry, &Changes::default(), &folder.path().join(safe(entry.name())))?;
        let originals = files
            .iter()
            .rev()
            .skip(1)
            .filter_map(|file| entry.namesake(&file.extension()?.to_string_lossy()))
            .chain([entry.clone()]);
        let digests = originals.map(|file| Ok(Some(Digest::of_stream(file.stream()?)?))).collect::<Result<Vec<_>>>()?;
        is_same = Some(files.iter().map(|file| Digest::of_path(file)).eq(digests));
    }
    // A model is made anew from its scene, so it is never the same bytes.
    let takes = known.format.builder.and_then(|builder| builder.takes.first());
    let Some(&product) = takes.filter(|&&product| product != Product::Model) else { return Ok(is_same) };
    // JSON must do alone. Pictures, sounds and texts take their encoding from the file that they replace.
    let alone = product == Product::Json && is_same.is_none();
    let mut edits = edits_of(entry.name(), Some(entry).filter(|_| !alone), job);
    edits.thorough = true;
    match known.decode(job, product)? {
        Asset::Image(texture) => edits.image = Some(texture.pixels()?),
        Asset::Sound(sound) => edits.sound = Some(sound),
        Asset::Bytes(bytes) => edits.text = Some(String::from_utf8(bytes)?),
        Asset::Fields { document, .. } => edits.json = Some(document.value()?),
        Asset::Scene(_) | Asset::Tables(_) => return Ok(is_same),
    }
    let records = match build(known.format, &edits) {
        Ok(Built::File(bytes) | Built::Model(bytes, _)) => vec![(entry.clone(), bytes)],
        Ok(Built::Records(records)) => records,
        Err(error) => {
            job.warn(format!("it cannot be written again: {error:#}"));
            return Ok(Some(false));
        }
    };
    Ok(Some(
        is_same != Some(false) && records.iter().all(|(entry, bytes)| entry.bytes().is_ok_and(|old| old == *bytes)),
    ))
}
