//! Finding the clips of a model, and binding them to it. Only bone names link them.

use std::collections::{BTreeMap, HashSet};

use anyhow::Result;
use serde_json::json;

use super::resources::Resources;
use super::{inherit, outfits};
use crate::binary::text;
use crate::formats::dry::files::ani;
use crate::formats::dry::files::ani::{Ani, AttributeTrack};
use crate::formats::dry::files::triggers::{Time, Trigger, Triggers};
use crate::scene::{Clip, Key, Motion, Track};
use crate::toolkit::Job;
use crate::toolkit::bone_index::BoneIndex;
use crate::toolkit::clips::{Candidate, Fit, Names};
use crate::vfs::Entry;

const BESIDE_DEPTH: usize = 2;
const FOLDER_DEPTH: usize = 4;
const TELLING_BONES: usize = 3;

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

pub fn clips_for(job: &Job, model: &Entry, bones: &[String]) -> Vec<Entry> {
    let fitting = |(folder, depth): (Entry, usize)| {
        BoneIndex::under(&folder, depth, ani::EXTENSIONS, |file| Ok(file.shared(Ani::read)?.bone_names()))
            .clips_for(bones)
    };
    let places = if bones.is_empty() { Vec::new() } else { places(job, model, &["Animations", "Anims", "Anim"]) };
    let mut clips: Vec<Entry> = places.into_iter().flat_map(fitting).collect();
    if clips.is_empty() {
        clips.extend(whole_root(job, model, bones).into_iter().flat_map(fitting));
    }
    // The same clip in two packages is taken from the nearer one.
    let mut seen = HashSet::new();
    clips.retain(|clip| seen.insert(clip.lineage().take(2).map(|entry| text::fold(entry.name())).collect::<Vec<_>>()));
    clips
}

/// The last place to look: every branch of the file's resource root, if it has bones enough to tell a rig by.
pub fn whole_root(job: &Job, file: &Entry, bones: &[String]) -> Option<(Entry, usize)> {
    let resources = (bones.len() >= TELLING_BONES).then(|| Resources::around(job, file))?;
    let proven = || outfits::use_of(&resources, file).map(|(root, _)| root.clone());
    Some((resources.certain.clone().or_else(proven)?, Resources::ROOT_DEPTH))
}

/// What a clip can move.
pub struct Rig {
    pub bones: Vec<String>,
    /// One for each bone.
    pub nodes: Vec<usize>,
    /// The mesh's node, and its number of targets.
    pub morphs: Option<(usize, usize)>,
}

pub fn bind(job: &Job, files: &[Candidate], rig: &Rig) -> Result<Vec<Clip>> {
    let names = Names::new(rig.bones.iter().map(String::as_str));
    job.bind_clips(files, |file| {
        let stored = file.shared(Ani::read)?;
        let mut clip = Clip::named(file.stem());
        let mut fit = Fit { bound: 0, tracks: stored.tracks.len(), bones: rig.bones.len() };
        // Of two tracks for one bone, the later counts.
        let bound = stored.tracks.iter().filter_map(|track| Some((rig.nodes[names.find(&track.bone)?], &track.keys)));
        for (node, keys) in bound.inspect(|_| fit.bound += 1).collect::<BTreeMap<_, _>>() {
            let (keys, length) = (keys.iter(), stored.length);
            let positions = keys.clone().filter_map(|key| Some((key.time, key.position?)));
            let rotations = keys.clone().filter_map(|key| Some((key.time, key.rotation?.normalize())));
            clip.add(node, Motion::Translation(played(positions, length)));
            clip.add(node, Motion::Rotation(played(rotations, length)));
            clip.add(node, Motion::Scale(played(keys.filter_map(|key| Some((key.time, key.scale?))), length)));
        }
        if let Some((node, targets)) = rig.morphs {
            let weights = stored.attribute_tracks.iter().filter_map(|track| morph_weights(track, stored.length));
            let weights: Vec<_> = weights.filter(|(target, _)| *target < targets).collect();
            fit = Fit { bound: fit.bound + weights.len(), tracks: fit.tracks + weights.len(), ..fit };
            clip.add(node, Motion::Weights(weights));
        }
        if fit.bound > 0 {
            warn_of_attributes(job, file, &stored);
            add_triggers(job, file, stored.length, &mut clip);
        }
        Ok((clip, fit))
    })
}

fn warn_of_attributes(job: &Job, file: &Entry, stored: &Ani) {
    let name = file.name();
    if let Some(track) = &stored.unread_track {
        job.warn(format!(
            "{name}: attribute tracks from {track} on have a value type that cannot be read; the bone tracks are kept"
        ));
    }
    let tracks = stored.attribute_tracks.iter().map(|track| &track.name);
    let others: Vec<_> = tracks.filter(|track| !track.contains("Morphs/")).collect();
    if !others.is_empty() {
        job.warn(format!("{name}: glTF cannot animate {}", text::some_of(&others)));
    }
}

fn add_triggers(job: &Job, file: &Entry, length: f32, clip: &mut Clip) {
    let Some(file) = file.namesake("xml").or_else(|| file.namesake("json")) else { return };
    let Some(stored) = job.tolerate(inherit::read(job, &file, Triggers::read)) else { return };
    let seconds = |trigger: &Trigger| match trigger.time {
        Time::Seconds(seconds) => seconds,
        Time::Share(share) => share * length,
    };
    let mut triggers: Vec<&Trigger> = stored.0.iter().collect();
    triggers.sort_by(|a, b| seconds(a).total_cmp(&seconds(b)));
    if !triggers.is_empty() {
        job.found(&file);
        let written =
            |one: &Trigger| json!({ "time": text::decimal(seconds(one)), "type": one.kind, "value": one.value });
        clip.extras["triggers"] = triggers.into_iter().map(written).collect();
    }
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
