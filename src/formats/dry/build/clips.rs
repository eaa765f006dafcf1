//! Clips as ANI files.

use std::collections::{BTreeMap, HashMap, HashSet};

use anyhow::{Result, bail, ensure};

use crate::binary::names::{Distinct, safe};
use crate::binary::{limits, text, xml};
use crate::error::Fault;
use crate::formats::dry::files::ani::{Ani, Key, Track};
use crate::scene::{Axes, Clip, Motion, Scene};
use crate::toolkit::{Built, Edits, SideFile, SideKind};

/// `<stem>_<clip>.ani` for each clip that moves a bone. The scene is joined, and in the game's space.
pub fn beside_model(edits: &Edits, scene: &Scene, stem: &str) -> Result<Vec<SideFile>> {
    let (mut files, mut names, mut size) = (Vec::new(), Distinct::default(), limits::SCENE_ITEMS.tally());
    for clip in &scene.clips {
        let stored = ani(edits, scene, clip, Ani::empty(), &mut size)?;
        if !stored.tracks.is_empty() {
            let stem = names.claim(&safe(&format!("{stem}_{}", clip.name)));
            files.push(SideFile {
                path: format!("{stem}.ani"),
                bytes: stored.write(),
                kind: SideKind::Clip(clip.name.clone()),
            });
            files.extend(triggers(clip, &stem));
        }
    }
    Ok(files)
}

pub fn lone_clip(edits: &Edits, axes: Axes) -> Result<Built> {
    let scene = edits.scene()?.joined()?.mapped(axes.backwards());
    let original = edits.original.as_ref().map(|original| original.parse(Ani::read)).transpose()?;
    let stem = text::split_extension(&edits.name).0;
    let clip = choose(&scene, [Some(stem), edits.original.as_ref().map(|original| original.stem())])?;
    let stored = ani(edits, &scene, clip, original.unwrap_or_else(Ani::empty), &mut limits::SCENE_ITEMS.tally())?;
    ensure!(!stored.tracks.is_empty(), "its clip {} moves no bone, and an ANI cannot animate morphs", clip.name);
    Ok(Built::Model(stored.write(), triggers(clip, stem).into_iter().collect()))
}

/// The only clip, or the one that a file's stem names: `Walk` is found by `Walk.ani` and by `Fox_Walk.ani`.
fn choose<'a>(scene: &'a Scene, stems: [Option<&str>; 2]) -> Result<&'a Clip> {
    let ends_with = |whole: &str, end: &str| whole.strip_suffix(end).is_some_and(|start| start.ends_with(['_', '|']));
    let named = |stem: &str| {
        let (stem, clips) = (text::fold(stem), scene.clips.iter().map(|clip| (text::fold(&clip.name), clip)));
        let fitting = clips.filter(|(name, _)| *name == stem || ends_with(&stem, name) || ends_with(name, &stem));
        fitting.min_by_key(|(name, _)| name.len().abs_diff(stem.len())).map(|found| found.1)
    };
    match (&scene.clips[..], stems.into_iter().flatten().find_map(named)) {
        ([], _) => bail!("it has no clip"),
        ([clip], _) | (_, Some(clip)) => Ok(clip),
        (clips, None) => {
            let names: Vec<&str> = clips.iter().map(|clip| clip.name.as_str()).collect();
            let fault = Fault::failed(format!("it has several clips: {}", text::some_of(&names)));
            bail!(fault.hint(format!("name the output after one, such as {}.ani", safe(names[0]))))
        }
    }
}

/// `stored` keeps its version, its attribute tracks, and the tracks of bones that this scene does not have.
fn ani(edits: &Edits, scene: &Scene, clip: &Clip, mut stored: Ani, size: &mut limits::Tally) -> Result<Ani> {
    let mut motions: BTreeMap<usize, Vec<&Motion>> = BTreeMap::new();
    for channel in &clip.channels {
        match &channel.motion {
            Motion::Weights(tracks) if tracks.iter().all(|(_, track)| track.stays_at(0.0, 1e-6)) => {}
            Motion::Weights(_) => {
                edits.warn(format!("left out the morph animation of {}, which an ANI cannot hold", clip.name))
            }
            motion => motions.entry(channel.node).or_default().push(motion),
        }
    }
    let bones: HashSet<String> = scene.nodes.iter().map(|node| text::fold(&node.name)).collect();
    let (own, others): (Vec<Track>, Vec<Track>) =
        stored.tracks.into_iter().partition(|track| bones.contains(&text::fold(&track.bone)));
    let mut weights: HashMap<String, Vec<f32>> = own.into_iter().map(|track| (track.bone, track.weights)).collect();
    (stored.length, stored.tracks) = (clip.duration(), Vec::new());
    if stored.name.is_empty() {
        stored.name.clone_from(&clip.name);
    }
    for (node, motions) in motions {
        // A track has one list of times, and the engine runs on backwards before its first.
        let mut times = [vec![0.0], Motion::times(motions.iter().copied()), vec![stored.length]].concat();
        times.dedup();
        size.add(times.len())?;
        let key = |time: f32| {
            let mut key = Key { time, position: None, rotation: None, scale: None };
            for motion in &motions {
                match motion {
                    Motion::Translation(track) => key.position = track.sample(time),
                    Motion::Rotation(track) => key.rotation = track.sample(time),
                    Motion::Scale(track) => key.scale = track.sample(time),
                    Motion::Weights(_) => {}
                }
            }
            key
        };
        let mut track = Track::of(scene.nodes[node].name.clone(), times.into_iter().map(key).collect());
        track.weights = weights.remove(&track.bone).unwrap_or_default();
        stored.tracks.push(track);
    }
    stored.tracks.extend(others);
    Ok(stored)
}

fn triggers(clip: &Clip, stem: &str) -> Option<SideFile> {
    let line = |trigger: &serde_json::Value| {
        let word =
            |key: &str| xml::escaped(&trigger[key].as_str().map_or_else(|| trigger[key].to_string(), str::to_owned));
        format!("\t<trigger time=\"{}\" type=\"{}\" value=\"{}\" />\n", word("time"), word("type"), word("value"))
    };
    let lines: String = clip.extras["triggers"].as_array()?.iter().map(line).collect();
    let bytes = format!("<animation>\n{lines}</animation>\n").into();
    Some(SideFile { path: format!("{stem}.xml"), bytes, kind: SideKind::Look })
}
