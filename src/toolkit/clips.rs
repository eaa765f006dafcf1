//! Choosing the clips of a model, for every family: those the user gave, or those that fit its bones.

use std::collections::{HashMap, HashSet};

use anyhow::Result;

use super::{ClipChoice, Job};
use crate::binary::text;
use crate::error::{Fault, InFile};
use crate::scene::Clip;
use crate::vfs::Entry;

/// A clip file that may go with a model.
pub struct Candidate {
    pub entry: Entry,
    /// The user named this very file, so it need not fit well, and damage to it is an error.
    pub named: bool,
}

/// How well a clip's tracks bind to a model.
#[derive(Clone, Copy)]
pub struct Fit {
    pub bound: usize,
    pub tracks: usize,
    pub bones: usize,
}

impl Fit {
    /// The fewest bound tracks with which a clip can fit.
    pub(super) fn needed(tracks: usize) -> usize {
        tracks.div_ceil(3).max(1)
    }

    /// Most tracks bind, or most bones are driven: over half of a clip's tracks may be for IK targets and props.
    pub fn is_good(self) -> bool {
        self.bound >= Self::needed(self.tracks) && self.bound * 4 >= self.tracks.min(self.bones) * 3
    }
}

impl Job<'_> {
    /// The clips to try, in order: those of the `formats` named that were given with `--anim`,
    /// or else what `search` finds.
    pub fn clip_candidates(&self, formats: &[&str], search: impl FnOnce() -> Vec<Entry>) -> Result<Vec<Candidate>> {
        let mut candidates = Vec::new();
        match &self.options.clips {
            ClipChoice::None => {}
            ClipChoice::Search => {
                candidates.extend(search().into_iter().map(|entry| Candidate { entry, named: false }))
            }
            ClipChoice::Given(paths) => {
                for path in paths {
                    let before = candidates.len();
                    self.gather(path, formats, true, &mut candidates)?;
                    if candidates.len() == before {
                        self.no_clip_in(path, formats)?;
                    }
                }
            }
        }
        let mut seen = HashSet::new();
        candidates.retain(|candidate| seen.insert(candidate.entry.id()));
        Ok(candidates)
    }

    /// Whether a clip lies in the input of this batch, and so is written on its own if no model takes it.
    pub fn batch_comes_to(&self, clip: &Entry) -> bool {
        self.options.batch.as_ref().is_some_and(|batch| clip.lineage().any(|outer| outer == batch))
    }

    fn gather(&self, entry: &Entry, formats: &[&str], named: bool, candidates: &mut Vec<Candidate>) -> Result<()> {
        let known = if named { self.lookup.identify(entry)? } else { self.lookup.identify(entry).unwrap_or_default() };
        match known {
            Some(known) if formats.contains(&known.format) => candidates.push(Candidate { entry: known.entry, named }),
            _ if named || entry.is_dir() && !entry.is_link() => {
                let mut children = entry.children()?;
                // Clips that are only numbered go in the order of their numbers.
                children.sort_by_key(|child| child.name().parse::<u32>().ok());
                children.iter().try_for_each(|child| self.gather(child, formats, false, candidates))?;
            }
            _ => {}
        }
        Ok(())
    }

    fn no_clip_in(&self, path: &Entry, formats: &[&str]) -> Result<()> {
        let wanted: Vec<&str> = formats.iter().map(|format| self.lookup.title(format)).collect();
        if path.is_dir() || path.is_archive() || self.options.batch.is_some() {
            self.warn(format!("{path} holds no {}", wanted.join(" or ")));
            return Ok(());
        }
        Err(Fault::failed(format!("this {} is no {}", self.lookup.require(path)?.title, wanted.join(" or "))))
            .in_file(path)
    }

    /// Builds each candidate, and keeps the ones that fit.
    pub fn bind_clips(
        &self,
        candidates: &[Candidate],
        mut build: impl FnMut(&Entry) -> Result<(Clip, Fit)>,
    ) -> Result<Vec<Clip>> {
        let mut clips = Vec::new();
        for candidate in candidates {
            let Some((clip, fit)) = self.read_clip(candidate, build(&candidate.entry))? else { continue };
            if self.accept_clip(candidate, fit) {
                clips.push(clip);
            }
        }
        Ok(clips)
    }

    /// Damage to a clip that the user named is an error; to any other, a warning.
    pub fn read_clip<T>(&self, candidate: &Candidate, read: Result<T>) -> Result<Option<T>> {
        let read = read.in_file(&candidate.entry);
        if candidate.named { read.map(Some) } else { Ok(self.tolerate(read)) }
    }

    pub fn accept_clip(&self, candidate: &Candidate, fit: Fit) -> bool {
        let accepted = fit.is_good() || candidate.named && fit.bound > 0;
        if candidate.named && fit.bound < fit.tracks {
            self.warn(format!(
                "{} of the {} tracks of {} match nothing in the model",
                fit.tracks - fit.bound,
                fit.tracks,
                candidate.entry.name()
            ));
        }
        if accepted {
            self.absorb(&candidate.entry);
        }
        accepted
    }
}

/// Finds a model's nodes by name: in the same letter case first, then in any.
pub struct Names {
    exact: HashMap<String, usize>,
    folded: HashMap<String, usize>,
}

impl Names {
    /// Of equal names the first counts.
    pub fn new<'a>(names: impl IntoIterator<Item = &'a str>) -> Self {
        let (mut exact, mut folded) = (HashMap::new(), HashMap::new());
        for (index, name) in names.into_iter().enumerate() {
            exact.entry(name.to_owned()).or_insert(index);
            folded.entry(text::fold(name)).or_insert(index);
        }
        Self { exact, folded }
    }

    pub fn exact(&self, name: &str) -> Option<usize> {
        self.exact.get(name).copied()
    }

    pub fn find(&self, name: &str) -> Option<usize> {
        self.exact(name).or_else(|| self.folded.get(&text::fold(name)).copied())
    }
}
