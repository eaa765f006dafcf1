//! A clip on its own: on the model that fits it best, or else on bare joints.

use std::collections::HashMap;

use anyhow::Result;
use glam::Mat4;

use super::clips::{JointSet, joints_of};
use super::container::Container;
use super::database::Databases;
use super::install::Install;
use super::{model, skeleton};
use crate::binary::limits;
use crate::error::InFile;
use crate::formats::riot::files::kind;
use crate::formats::riot::files::records::{Clip, Joint, Model};
use crate::formats::riot::files::srsc::{Records, member_name};
use crate::scene::Scene;
use crate::toolkit::Job;
use crate::vfs::Entry;

/// Of all the joints of a clip and a model, the share that both must have.
const LEAST_LIKENESS: f32 = 0.8;

pub fn scene(job: &Job, record: &Entry) -> Result<Scene> {
    let (file, id) = Container::around(record)?;
    let (clip, name) = (file.generation.clip(&file, id)?, member_name(kind::CLIP, id));
    let databases = &Databases::around(job, &file, None);
    let found = if file.generation.has_global_ids() { likest(databases, &clip) } else { naming(databases, id) };
    let on_model = |record: Entry| {
        let (file, id) = Container::around(&record)?;
        let (mut model, lod) = model::at_lod(&file, id, job.options.lod).in_file(&record)?;
        add_joints(&mut model, &clip, &file)?;
        let databases = &Databases::around(job, &file, None);
        let scene = model::assemble(databases, &model, id, lod).in_file(&record)?;
        model::label(databases, &databases.own, id).iter().for_each(|label| job.label(format!("shown on {label}")));
        job.shown_on(&record);
        anyhow::Ok((model, scene))
    };
    let found = job.expect("model", &format!("for {name}"), found);
    let (model, mut scene) = match found.and_then(|record| job.tolerate(on_model(record))) {
        Some(assembled) => assembled,
        None => {
            let (mut model, mut scene) = (Model::default(), Scene::named(&name));
            add_joints(&mut model, &clip, &file)?;
            skeleton::add(&mut scene, &model);
            (model, scene)
        }
    };
    scene.clips = vec![skeleton::bind(name, &clip, &model, &scene)?];
    Ok(scene)
}

/// Gives each track that has no joint a root of its own, since a clip does not say what hangs from what.
fn add_joints(model: &mut Model, clip: &Clip, file: &Container) -> Result<()> {
    let mut known = joints_of(model);
    model.joints.extend(clip.tracks.iter().filter(|track| known.insert(track.joint)).map(|track| Joint {
        name: file.generation.joint_name(track.joint),
        key: track.joint,
        inverse_bind: Mat4::IDENTITY,
        first_child: 0,
        next_sibling: 0,
        piece: 0,
        weights: Vec::new(),
    }));
    limits::JOINTS.check(model.joints.len() as u64)
}

/// An install's skinned models.
#[derive(Default)]
struct Skeletons(Vec<(JointSet, Container, u16)>);

impl Skeletons {
    fn gather(install: &Install) -> Self {
        let in_file = |file: Container| {
            let ids = file.ids(kind::CHARACTER).into_iter();
            ids.filter_map(move |id| Some((joints_of(&file.generation.model(&file, id).ok()?), file.clone(), id)))
        };
        Self(install.containers("mdu").into_iter().flat_map(in_file).collect())
    }
}

/// Among equals, one of the clip's own database, and then the first.
fn likest(databases: &Databases, clip: &Clip) -> Option<Entry> {
    let tracks: JointSet = clip.tracks.iter().map(|track| track.joint).collect();
    let skeletons = databases.install.index(Skeletons::gather);
    let rated = skeletons.0.iter().rev().map(|(joints, file, id)| {
        let shared = joints.intersection(&tracks).count();
        (shared as f32 / (joints.len() + tracks.len() - shared) as f32, file, *id)
    });
    let (likeness, file, id) = rated
        .filter(|(likeness, ..)| *likeness >= LEAST_LIKENESS)
        .max_by_key(|(likeness, file, _)| (likeness.to_bits(), databases.own.holds(&file.file)))?;
    if likeness < 1.0 {
        let model = format!("{}/{}", file.file.name(), member_name(kind::MODEL, id));
        databases.job.warn(format!("no model has just its joints; it is shown on the likest, {model}"));
    }
    file.record(kind::MODEL, id)
}

/// By clip, the first model of one file that names it.
#[derive(Default)]
struct Namers(HashMap<u16, u16>);

fn naming(databases: &Databases, clip: u16) -> Option<Entry> {
    let file = databases.container_if_any(&databases.own, kind::MODEL)?;
    let namers = file.file.tree().assets.keep(&file.file, || {
        let ids = file.ids(kind::CHARACTER).into_iter().rev();
        let lists = ids.filter_map(|id| Some((file.generation.model(&file, id).ok()?.clips, id)));
        let pairs = lists.flat_map(|(clips, id)| clips.into_iter().map(move |clip| (clip, id)));
        (Namers(pairs.filter(|(clip, _)| clip.database == 0).map(|(clip, id)| (clip.id, id)).collect()), 64 << 10)
    });
    file.record(kind::MODEL, *namers.0.get(&clip)?)
}
