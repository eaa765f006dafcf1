//! A mesh, a component, a macro or a component's clips as a scene.

use std::collections::HashMap;

use anyhow::Result;
use glam::Vec3;

use super::assembly::{Assembly, Socket};
use super::meshes::{Geometry, Meshes};
use super::{equipment, motion};
use crate::binary::{limits, text};
use crate::formats::egosoft::files::ani::{self, Ani};
use crate::formats::egosoft::options::Options;
use crate::scene::{Clip, Node, Scene};
use crate::toolkit::Job;
use crate::toolkit::clips::Candidate;
use crate::vfs::Entry;

pub fn of_mesh(job: &Job, file: &Entry) -> Result<Scene> {
    let mut meshes = Meshes::new(job, file);
    // `--lod` leads from a part's finest mesh to a coarser one beside it.
    let part = file.stem().strip_suffix("-lod0").filter(|_| job.options.lod > 0 && job.options.batch.is_none());
    let beside = Geometry { folder: String::new(), file: file.clone() };
    let coarser = part.and_then(|part| meshes.find_lod(&beside, part)).inspect(|coarser| job.found(coarser));
    let mesh = meshes.read(coarser.as_ref().unwrap_or(file))?;
    meshes.scene.place(mesh, None, None);
    Ok(meshes.scene)
}

pub fn of_components(job: &Job, file: &Entry) -> Result<Scene> {
    if job.options.game::<Options>().loadout.is_some() && job.options.batch.is_none() {
        job.warn("--loadout is for a ship's macro, which lies in the folder `macros` beside this component");
    }
    with_clips(job, file, &job.clip_candidates(&[ani::NAME], Vec::new)?)
}

fn with_clips(job: &Job, file: &Entry, clips: &[Candidate]) -> Result<Scene> {
    let mut assembly = Assembly::new(job, file);
    for component in assembly.drafter.components.in_file(file)? {
        let blueprint = assembly.drafter.blueprint(&component.name, clips)?;
        assembly.place(blueprint, Socket::default())?;
    }
    assembly.finish()
}

/// A batch writes the components on their own as well, so a macro only borrows their parts.
pub fn of_macros(job: &Job, file: &Entry) -> Result<Scene> {
    job.borrowing(|| {
        let (mut assembly, clips) = (Assembly::new(job, file), job.clip_candidates(&[ani::NAME], Vec::new)?);
        for stored in assembly.macros.in_file(file)? {
            let ship = assembly.add_macro(&stored, Socket::default(), &clips, 0)?;
            if let Some(id) = &job.options.game::<Options>().loadout
                && let Some(loadout) = equipment::find(job, &assembly.drafter.meshes.install, &stored, id)?
            {
                equipment::fit(&mut assembly, &ship, &loadout)?;
            }
        }
        assembly.finish()
    })
}

/// On the component beside it that names it, or else as bare nodes.
pub fn of_clips(job: &Job, file: &Entry) -> Result<Scene> {
    let stored = file.shared(Ani::read)?;
    let source = format!("{}\"", text::fold(file.stem()));
    let names_it = |other: &Entry| {
        other.text().map(|text| text::fold(&text)).is_ok_and(|text| text.contains("<parts") && text.contains(&source))
    };
    let owner = file.parent().and_then(|folder| folder.crawl(0, &["xml"]).into_iter().find(names_it));
    if let Some(owner) = job.expect("component", &format!("for {}", file.stem()), owner) {
        return job.borrowing(|| with_clips(job, &owner, &[Candidate { entry: file.clone(), named: true }]));
    }
    let (mut scene, mut size) = (Scene::named(file.stem()), limits::SCENE_ITEMS.tally());
    let (mut nodes, mut clips) = (HashMap::new(), HashMap::new());
    for record in stored.records.iter().filter(|record| record.has_keys()) {
        let node =
            *nodes.entry(text::fold(&record.part)).or_insert_with(|| scene.add_node(Node::named(&record.part, None)));
        let clip = *clips.entry(text::fold(&record.clip)).or_insert_with_key(|name| {
            scene.clips.push(Clip::named(name));
            scene.clips.len() - 1
        });
        motion::motions(record, Vec3::ZERO, &mut size)?
            .into_iter()
            .for_each(|motion| scene.clips[clip].add(node, motion));
    }
    Ok(scene)
}
