//! Finding the clips of a model, and binding them to it. Only bone names link them.

use std::collections::HashSet;

use anyhow::Result;

use super::resources::Resources;
use crate::binary::text;
use crate::formats::dry::files::ani;
use crate::formats::dry::files::ani::{Ani, AttributeTrack};
use crate::formats::dry::files::mdl::Mdl;
use crate::scene::{Clip, Key, Motion, Track};
use crate::toolkit::Job;
use crate::toolkit::bone_index::BoneIndex;
use crate::toolkit::clips::{Candidate, Fit, Names};
use crate::vfs::Entry;

const BESIDE_DEPTH: usize = 2;
const FOLDER_DEPTH: usize = 4;

/// Folders to crawl, with how deep: the file's own, then those called one of `names` on the way up to a root.
pub fn places(job: &Job, file: &Entry, names: &[&str]) -> Vec<(Entry, usize)> {
    let resources = Resources::around(job, file);
    let steps = file.ancestors().position(|folder| resources.near.contains(folder)).unwrap_or(0);
    // Another package of the game may hold more of the same folder.
    let own_path = file.ancestors().nth(steps).and_then(|root| file.parent()?.path_from(root)).unwrap_or_default();
    let beside =
        file.parent().cloned().into_iter().chain(resources.near.iter().filter_map(|root| root.find(&own_path)));
    let holders = file.ancestors().take(steps.max(1) + 1).chain(&resources.near);
    let named = holders
        .flat_map(|holder| names.iter().filter_map(|name| holder.find(name)))
        .chain(job.options.roots.iter().cloned());
    let mut seen = HashSet::new();
    beside
        .map(|folder| (folder, BESIDE_DEPTH))
        .chain(named.map(|folder| (folder, FOLDER_DEPTH)))
        .filter(|place| seen.insert((place.0.id(), place.1)))
        .collect()
}

pub fn clips_for(job: &Job, entry: &Entry, model: &Mdl) -> Vec<Entry> {
    let bones = model.bone_names();
    let places = if bones.is_empty() { Vec::new() } else { places(job, entry, &["Animations", "Anims", "Anim"]) };
    let clips = places.iter().flat_map(|(folder, depth)| {
        BoneIndex::under(folder, *depth, ani::EXTENSIONS, |file| Ok(file.shared(Ani::read)?.bone_names()))
            .clips_for(&bones)
    });
    // The same clip in two packages is taken from the nearer one.
    let mut seen = HashSet::new();
    clips
        .filter(|clip| seen.insert(clip.lineage().take(2).map(|entry| text::fold(entry.name())).collect::<Vec<_>>()))
        .collect()
}

/// The bones are the scene's first nodes. `morphs` is the mesh's node and its number of targets.
pub fn bind(job: &Job, files: &[Candidate], bones: &[String], morphs: Option<(usize, usize)>) -> Result<Vec<Clip>> {
    let names = Names::new(bones.iter().map(String::as_str));
    job.bind_clips(files, |file| {
        let stored = file.shared(Ani::read)?;
        if let Some(track) = &stored.unread_track {
            job.warn(format!(
                "{}: attribute tracks from {track} on have a value type that cannot be read; the bone tracks are kept",
                file.name()
            ));
        }
        let (mut clip, mut fit) =
            (Clip::named(file.stem()), Fit { bound: 0, tracks: stored.tracks.len(), bones: bones.len() });
        for (node, keys) in stored.tracks.iter().filter_map(|track| Some((names.find(&track.bone)?, &track.keys))) {
            fit.bound += 1;
            clip.add(
                node,
                Motion::Translation(played(
                    keys.iter().filter_map(|key| Some((key.time, key.position?))),
                    stored.length,
                )),
            );
            clip.add(
                node,
                Motion::Rotation(played(
                    keys.iter().filter_map(|key| Some((key.time, key.rotation?.normalize()))),
                    stored.length,
                )),
            );
            clip.add(
                node,
                Motion::Scale(played(keys.iter().filter_map(|key| Some((key.time, key.scale?))), stored.length)),
            );
        }
        if let Some((node, targets)) = morphs {
            let weights: Vec<_> = stored
                .attribute_tracks
                .iter()
                .filter_map(|track| morph_weights(track, stored.length))
                .filter(|(target, _)| *target < targets)
                .collect();
            fit = Fit { bound: fit.bound + weights.len(), tracks: fit.tracks + weights.len(), ..fit };
            clip.add(node, Motion::Weights(weights));
        }
        Ok((clip, fit))
    })
}

/// The keys as the engine plays them: up to the clip's length, and no further.
fn played<T: Key>(keys: impl Iterator<Item = (f32, T)>, length: f32) -> Track<T> {
    let mut track: Track<T> = keys.collect();
    if let Some(last) = track.sample(length).filter(|_| length >= 0.0) {
        track.0.retain(|key| key.0 < length - 1e-4);
        track.0.push((length, last));
    }
    track
}

/// A track named `…/Morphs/<number>`. Splines are taken as straight lines between their keys.
fn morph_weights(track: &AttributeTrack, length: f32) -> Option<(usize, Track<f32>)> {
    const STEP_SECONDS: f32 = 1e-3;
    let target = track.name.rsplit_once("Morphs/")?.1.parse().ok()?;
    let mut keys: Vec<(f32, f32)> = Vec::new();
    for (time, value) in &track.keys {
        let held = keys
            .last()
            .filter(|last| track.interpolation == ani::STEP && last.0 < time - STEP_SECONDS)
            .map(|last| (time - STEP_SECONDS, last.1));
        keys.extend(held.into_iter().chain([(*time, *value.first()?)]));
    }
    Some((target, played(keys.into_iter(), length)))
}
