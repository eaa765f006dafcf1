//! A model's clips: those that it names, and those of any database that have just its joints.

use std::collections::{BTreeSet, HashMap, HashSet};

use anyhow::Result;

use super::container::Container;
use super::database::Databases;
use super::install::Install;
use super::skeleton;
use crate::formats::riot::files::records::Model;
use crate::formats::riot::files::srsc::{Records, member_name};
use crate::formats::riot::files::{kind, suffering};
use crate::scene::{Clip, Scene};
use crate::toolkit::clips::Fit;
use crate::vfs::Entry;

pub const FORMAT: &str = "riot-clip";

/// The hashes of joints' names.
pub type JointSet = BTreeSet<u32>;

pub fn joints_of(model: &Model) -> JointSet {
    model.joints.iter().map(|joint| joint.key).collect()
}

/// The files and ids of an install's clips.
#[derive(Default)]
struct ByJoints(HashMap<JointSet, Vec<(Container, u16)>>);

impl ByJoints {
    fn gather(install: &Install) -> Self {
        let mut index = Self::default();
        for file in install.containers("adu") {
            for id in file.ids(kind::CLIP) {
                let Ok(joints) = suffering::clip_joints(&file, id) else { continue };
                index.0.entry(joints.into_iter().collect()).or_default().push((file.clone(), id));
            }
        }
        index
    }
}

fn search(databases: &Databases, model: &Model) -> Vec<Entry> {
    let named = model.clips.iter().filter_map(|&clip| databases.resolve(&databases.own, kind::CLIP, clip));
    let mut clips: Vec<Entry> = named.map(|target| target.record).collect();
    if databases.generation.has_global_ids() && !model.joints.is_empty() {
        let index = databases.install.index(ByJoints::gather);
        let alike = index.0.get(&joints_of(model)).into_iter().flatten();
        let (own, others): (Vec<_>, Vec<_>) = alike.partition(|(file, _)| databases.own.holds(&file.file));
        clips.extend(own.into_iter().chain(others).filter_map(|(file, id)| file.record(kind::CLIP, *id)));
    }
    clips
}

pub fn of(databases: &Databases, model: &Model, scene: &Scene) -> Result<Vec<Clip>> {
    let (job, joints) = (databases.job, joints_of(model));
    let (mut clips, mut ids) = (Vec::new(), HashSet::new());
    for candidate in job.clip_candidates(&[FORMAT], || search(databases, model))? {
        let read = Container::around(&candidate.entry)
            .and_then(|(file, id)| Ok((file.generation.clip(&file, id)?, file.file, id)));
        let Some((stored, file, id)) = job.read_clip(&candidate, read)? else { continue };
        let bound = stored.tracks.iter().filter(|track| joints.contains(&track.joint)).count();
        if job.accept_clip(&candidate, Fit { bound, tracks: stored.tracks.len(), bones: model.joints.len() }) {
            // Ids repeat between databases.
            let name = member_name(kind::CLIP, id);
            let name = if ids.insert(id) { name } else { format!("{name} ({})", file.stem()) };
            let mut clip = skeleton::bind(name, &stored, model, scene)?;
            clip.extras["database"] = file.stem().into();
            clips.push(clip);
        }
    }
    Ok(clips)
}
