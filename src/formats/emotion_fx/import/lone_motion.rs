//! A motion on its own: on the actor that a list gives it or that fits it, or else as bare nodes.

use anyhow::Result;

use super::actor;
use super::listing::Listing;
use super::motion::{FOLDER_DEPTH, MOST_STEPS, Match, bind, is_telling, shaping_nodes};
use crate::error::InFile;
use crate::formats::emotion_fx::files::xac;
use crate::formats::emotion_fx::files::xac::Xac;
use crate::formats::emotion_fx::files::xsm::Xsm;
use crate::scene::{Node, Scene};
use crate::toolkit::Job;
use crate::toolkit::bone_index::BoneIndex;
use crate::toolkit::clips::Candidate;
use crate::vfs::Entry;

pub fn scene(job: &Job, file: &Entry) -> Result<Scene> {
    let stored = file.shared(Xsm::read)?;
    let motions = [Candidate { entry: file.clone(), named: true }];
    let folders = file.ancestors().take(MOST_STEPS).enumerate().map(|(steps, folder)| (folder.clone(), steps.min(1)));
    let actor_in = |(folder, depth): (Entry, usize)| {
        BoneIndex::under(&folder, depth, xac::EXTENSIONS, |file| Ok(file.parse(Xac::read)?.node_names()))
            .model_for(file, &stored.node_names())
    };
    let is_its =
        |actor: &Entry| actor.parse(Xac::read).is_ok_and(|own| is_telling(actor, file, &stored, &shaping_nodes(&own)));
    let folders = folders.chain(job.options.roots.iter().map(|root| (root.clone(), FOLDER_DEPTH)));
    let listed = Listing::around(job, file).actor_for(file);
    let how = if listed.is_some() { Match::Listed } else { Match::ByNames };
    let found = listed.or_else(|| folders.filter_map(actor_in).find(is_its));
    let on_actor = |actor_file: Entry| {
        let mut actor = actor_file.parse(Xac::read)?;
        // What a batch has left over can be thousands of motions, so there each gets only the skeleton.
        actor.meshes.retain(|mesh| {
            mesh.lod == 0 && !mesh.is_collision && job.options.batch.as_ref().is_none_or(|batch| batch == file)
        });
        job.shown_on(&actor_file);
        actor::assemble(job, &actor_file, &actor, &motions, how).in_file(&actor_file)
    };
    if let Some(scene) = job
        .expect("actor", &format!("for {}", file.stem()), found)
        .and_then(|actor| job.tolerate(job.borrowing(|| on_actor(actor))))
    {
        return Ok(scene);
    }
    let mut scene = Scene::named(file.stem());
    scene.nodes =
        stored.tracks.iter().map(|track| Node { transform: track.pose, ..Node::named(&track.node, None) }).collect();
    scene.clips = job.borrowing(|| bind(job, &motions, &scene, Match::ByNames))?;
    Ok(scene)
}
