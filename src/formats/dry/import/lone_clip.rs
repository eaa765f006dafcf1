//! A clip on its own: with the model that fits it, or else as bare nodes.

use anyhow::Result;

use super::model;
use super::motion::{Rig, bind, places, whole_root};
use crate::error::InFile;
use crate::formats::dry::files::ani::Ani;
use crate::formats::dry::files::mdl;
use crate::formats::dry::files::mdl::Mdl;
use crate::scene::{Node, Scene};
use crate::toolkit::Job;
use crate::toolkit::bone_index::BoneIndex;
use crate::toolkit::clips::Candidate;
use crate::vfs::Entry;

pub fn scene(job: &Job, entry: &Entry) -> Result<Scene> {
    let bones = entry.shared(Ani::read)?.bone_names();
    let clips = [Candidate { entry: entry.clone(), named: true }];
    let above = entry.ancestors().nth(1).map(|folder| (folder.clone(), 0));
    let model_in = |(folder, depth): (Entry, usize)| {
        BoneIndex::under(&folder, depth, mdl::EXTENSIONS, |file| Ok(file.parse(Mdl::read)?.bone_names()))
            .model_for(entry, &bones)
    };
    let mut places = places(job, entry, &["Models"]);
    places.splice(1..1, above);
    let found = places.into_iter().find_map(model_in).or_else(|| model_in(whole_root(job, entry, &bones)?));
    if let Some(file) = job.expect("model", &format!("for {}", entry.stem()), found)
        && let Some(scene) =
            job.tolerate(job.borrowing(|| model::assemble(job, &file, &file.parse(Mdl::read)?, &clips)).in_file(&file))
    {
        job.shown_on(&file);
        return Ok(Scene { has_whole_clips: true, ..scene });
    }
    let mut scene = Scene { has_whole_clips: true, ..Scene::named(entry.stem()) };
    scene.nodes = bones.iter().map(|bone| Node::named(bone, None)).collect();
    let rig = Rig { nodes: (0..bones.len()).collect(), bones, morphs: None };
    scene.clips = job.borrowing(|| bind(job, &clips, &rig))?;
    scene.rest_at_first_key();
    Ok(scene)
}
