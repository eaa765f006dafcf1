//! One output of a batch, against what is on disk already.
//!
//! An output is out of date exactly when converting it now would give other bytes. That covers changed inputs,
//! companions and options alike, and companions that have appeared or gone.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

use anyhow::Result;

use super::gallery::Gallery;
use super::ledger::{Digest, Ledger, Row};
use super::plan::Output;
use super::sharing::Sharing;
use super::{Folder, Record, Status};
use crate::binary::pick;
use crate::export;
use crate::registry::Known;
use crate::scene::{Asset, Effort};
use crate::toolkit::{Job, Product};
use crate::vfs::Entry;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum State {
    Written,
    /// Kept, and what would be written now.
    Current,
    /// Kept as riptool wrote it, from what has changed since.
    OutOfDate,
    /// Kept with the user's changes.
    Edited {
        out_of_date: bool,
    },
    /// Kept, and not what would be written now; no record says why.
    Unrecorded,
}

pub struct Delivery {
    pub state: State,
    /// What is known of the files on disk.
    pub row: Row,
    pub thumbnail: Option<String>,
}

impl Delivery {
    /// Adds to an input's record what is true of this output on disk.
    pub fn describe(self, record: &mut Record) {
        let (out_of_date, edited, remark) = match self.state {
            State::Written | State::Current => (false, false, None),
            State::OutOfDate => (true, false, Some("its output is out of date; --update rewrites it")),
            State::Edited { out_of_date: false } => (false, true, None),
            State::Edited { out_of_date: true } => {
                (true, true, Some("its output is out of date, but has been edited; only --force replaces it"))
            }
            State::Unrecorded => (
                true,
                false,
                Some(
                    "its output is out of date or has been edited, and no record says which; only --force replaces it",
                ),
            ),
        };
        if self.state == State::Written && record.status == Status::Kept {
            record.status = Status::Converted;
        }
        record.out_of_date |= out_of_date;
        record.edited |= edited;
        let Row { summary, warnings, .. } = if edited { Row::default() } else { self.row };
        for warning in remark.map(str::to_owned).into_iter().chain(warnings) {
            record.warnings.extend((!record.warnings.contains(&warning)).then_some(warning));
        }
        record.summary = record.summary.take().or(summary);
        record.thumbnail = record.thumbnail.take().or(self.thumbnail);
    }
}

pub struct Deliverer<'a> {
    pub ledger: Ledger,
    pub gallery: Option<&'a Gallery>,
    pub sharing: Option<Sharing>,
    /// Every file that is, or should be, on disk for this run, by path from the output's root.
    pub written: Mutex<BTreeMap<String, Digest>>,
    pub root: &'a Folder,
    /// Rewrite what is out of date.
    pub update: bool,
    pub inputs: &'a [Entry],
}

impl Deliverer<'_> {
    /// What the record calls a part or clip of the batch.
    pub fn name_of(&self, entry: &Entry) -> Option<String> {
        self.inputs.iter().find_map(|input| {
            Some(entry.path_from(input)?).map(|path| if path.is_empty() { input.name().into() } else { path })
        })
    }

    /// `has_picture` tells, once the input is read, whether another's thumbnail serves for it.
    pub fn deliver(
        &self,
        job: &Job,
        known: &Known,
        output: &Output,
        out: &Folder,
        has_picture: impl Fn() -> bool,
    ) -> Result<Delivery> {
        let delivery = self.compare_and_write(job, known, output, out, has_picture)?;
        if let Some(sharing) =
            self.sharing.as_ref().filter(|_| output.product == Product::Image && output.further.is_none())
        {
            sharing.place(known.entry.id(), out.relative(&output.name));
        }
        let mut written = self.written.lock().unwrap_or_else(PoisonError::into_inner);
        written.extend(delivery.row.files.iter().map(|(name, digest)| (out.relative(name), *digest)));
        let kept = delivery.thumbnail.clone().filter(|path| !written.contains_key(path));
        drop(written);
        if let Some((digest, path)) = kept.and_then(|path| Some((Digest::of_path(&self.root.path_of(&path))?, path))) {
            self.note_written(path, digest);
        }
        Ok(delivery)
    }

    fn note_written(&self, path: String, digest: Digest) {
        self.written.lock().unwrap_or_else(PoisonError::into_inner).insert(path, digest);
    }

    fn store_shared(&self, files: &[export::File]) -> Result<()> {
        for (sharing, file) in self.sharing.iter().cycle().zip(files) {
            let (path, digest) = sharing.store(file)?;
            self.ledger.set(path.clone(), Row { files: [(file.name.clone(), digest)].into(), ..Row::default() });
            self.note_written(path, digest);
        }
        Ok(())
    }

    fn compare_and_write(
        &self,
        job: &Job,
        known: &Known,
        output: &Output,
        out: &Folder,
        has_picture: impl Fn() -> bool,
    ) -> Result<Delivery> {
        let (path, kept) = (out.relative(&output.name), out.keeps(&output.name));
        let recorded = self.ledger.get(&path);
        let on_disk = |name: &str| Digest::of_path(&out.path_of(name));
        let is_there = |row: &Row| row.files.iter().all(|(name, digest)| on_disk(name) == Some(*digest));
        let source = source(known, output, job.options.effort)?;
        if let Some(row) =
            recorded.clone().filter(|row| kept && source.is_some() && row.source == source && is_there(row))
            && let Some(thumbnail) = self.kept_thumbnail(&row, &path)
        {
            return Ok(Delivery { state: State::Current, row, thumbnail });
        }

        let asset = match output.further {
            Some(number) => Asset::Image(pick(&known.more_images(job.options.effort)?, number, "picture")?.1.clone()),
            None => known.decode(job, output.product)?,
        };
        let [files, shared] = match (&asset, &self.sharing) {
            (Asset::Scene(scene), Some(sharing)) => sharing.files(scene, &output.name, out)?,
            _ => [export::files(&asset, &output.name, job.options.effort)?, Vec::new()],
        };
        let mut row = Row {
            files: files.iter().map(|file| (file.name.clone(), Digest::of(&file.pieces))).collect(),
            source,
            holds: job.notes().absorbed.iter().filter_map(|part| self.name_of(part)).collect(),
            summary: asset.summary(),
            warnings: job.notes().all_warnings(),
            pictured: false,
        };
        let is_edited = |name: &str, old: &Row| {
            on_disk(name).is_some_and(|found| [old, &row].iter().all(|known| known.files.get(name) != Some(&found)))
        };
        let state = match &recorded {
            _ if !kept => State::Written,
            _ if is_there(&row) => State::Current,
            None => State::Unrecorded,
            Some(old) if row.files.keys().chain(old.files.keys()).any(|name| is_edited(name, old)) => {
                State::Edited { out_of_date: old.files != row.files }
            }
            Some(_) if self.update => State::Written,
            Some(_) => State::OutOfDate,
        };
        if matches!(state, State::Written | State::Current) {
            self.store_shared(&shared)?;
        }
        match state {
            State::Written => {
                // The user may have deleted a `.gltf` and kept the images that they painted.
                let stays = |name: &str| out.keeps(name) && recorded.as_ref().is_some_and(|old| is_edited(name, old));
                files.iter().filter(|file| !stays(&file.name)).try_for_each(|file| out.write_file(file))?;
            }
            State::Current => row.pictured = recorded.is_some_and(|old| old.pictured && old.files == row.files),
            _ => {
                let row = recorded.unwrap_or_default();
                let thumbnail = self.kept_thumbnail(&row, &path).flatten().filter(|_| state == State::OutOfDate);
                return Ok(Delivery { state, row, thumbnail });
            }
        }
        self.ledger.set(path.clone(), row.clone());
        let thumbnail = match (self.kept_thumbnail(&row, &path), &self.gallery) {
            _ if has_picture() => None,
            (None, Some(gallery)) => gallery.draw(known, &asset, &path)?.map(|(drawn, digest)| {
                self.note_written(drawn.clone(), digest);
                row.pictured = true;
                self.ledger.set(path, row.clone());
                drawn
            }),
            (kept, _) => kept.flatten(),
        };
        Ok(Delivery { state, row, thumbnail })
    }

    /// None where a picture is wanted and has yet to be drawn.
    fn kept_thumbnail(&self, row: &Row, path: &str) -> Option<Option<String>> {
        self.gallery.as_ref().map_or(Some(None), |gallery| gallery.kept(path, row).map(Some))
    }
}

/// An image that is a file of its own depends on nothing else, so a rerun need not decode it. A record of a database may.
fn source(known: &Known, output: &Output, effort: Effort) -> Result<Option<Digest>> {
    if output.product != Product::Image || known.format.extensions.is_empty() {
        return Ok(None);
    }
    let recipe = format!("{} {} {:?}", env!("CARGO_PKG_VERSION"), effort == Effort::Small, output.further);
    Ok(Some(Digest::of(&[known.entry.bytes()?, recipe.into_bytes()])))
}
