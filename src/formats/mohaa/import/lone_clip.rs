//! A clip on its own.

use std::sync::Arc;

use anyhow::Result;

use super::catalogue::Catalogue;
use super::install::{Install, MODELS_DEPTH};
use super::model::{Figure, Model};
use super::playlist::{self, Playlist};
use super::tiki;
use crate::error::Fault;
use crate::formats::mohaa::files::channels::Kind;
use crate::formats::mohaa::files::skc::Skc;
use crate::formats::mohaa::files::skd::{self, Skd};
use crate::formats::mohaa::options;
use crate::scene::Scene;
use crate::toolkit::bone_index::BoneIndex;
use crate::toolkit::clips::{Candidate, Names};
use crate::toolkit::{ClipChoice, Job, Notes, Options};
use crate::vfs::Entry;

/// The figure that a batch shows thousands of clips on, which is made once.
struct Mannequin(Figure, Notes);

/// Which of a model's meshes a clip needs.
#[derive(Clone, Copy, Hash)]
struct Parts {
    body: bool,
    face: bool,
}

/// A bare clip is shown on a model that lists it or that it fits.
pub fn scene(job: &Job, file: &Entry) -> Result<Scene> {
    let (install, channels) = (&Install::around(job, file), file.shared(Skc::read)?.channel_names());
    let options = Options { clips: ClipChoice::None, ..job.options.clone() };
    let aside = job.aside(&options);
    let user = Catalogue::user_of(install, file).and_then(|user| {
        // Thousands of clips are shown on the same soldier, whose TIK takes longer to read than any of them.
        let tik = file
            .tree()
            .assets
            .get((&user.tik, &job.options.game::<options::Options>().cases), || {
                tiki::load(&aside, install, &user.tik).map(|tik| (tik, 1 << 20))
            })
            .ok()?;
        Some((tik, user.tik))
    });
    let listed = user.as_ref().and_then(|(tik, file)| Model::of_tik(&aside, install, tik, file).ok());
    let unlisted = || Model::for_clip(&aside, install, file, &channels).filter(|model| model.is_driven_by(&channels));
    let listed = listed.filter(|model| model.is_driven_by(&channels));
    let tik = user.as_ref().filter(|_| listed.is_some()).map(|(_, tik)| tik);
    let Some(mut model) = listed.or_else(unlisted) else {
        let fault =
            Fault::unsupported("no mesh is found that it fits, and a clip does not say how its bones hang together");
        return Err(fault.hint("convert a mesh or TIK with --anim, or convert this file to .json").into());
    };
    let (owner, clip) = (tik.unwrap_or(&model.meshes[0].0).clone(), [Candidate { entry: file.clone(), named: true }]);
    job.shown_on(&owner);
    model.meshes.iter().for_each(|(mesh, _)| job.found(mesh));
    let parts = job.options.batch.as_ref().map(|_| model.parts_for(&channels));
    let is_posed_by_clip = model.playlist.is_empty();
    let mut make = || {
        parts.into_iter().for_each(|parts| model.strip_to(parts));
        let own = job.aside(job.options);
        let figure = model.figure(&own, clip.first().filter(|_| is_posed_by_clip))?;
        let vertices = figure.scene.meshes.iter().flat_map(|mesh| &mesh.primitives).map(|one| &one.vertices);
        let bytes: usize =
            vertices.map(|own| own.positions.len() * 96 + own.morphs.iter().map(Vec::len).sum::<usize>() * 28).sum();
        Ok((Mannequin(figure, own.finish()), bytes + (64 << 10)))
    };
    let Mannequin(figure, notes) = &*match parts.filter(|_| !is_posed_by_clip) {
        Some(parts) => file.tree().assets.get((&owner, install.id, parts), make)?,
        None => make()?.0.into(),
    };
    job.repeat(notes);
    let clips = job.borrowing(|| model.clips(job, &clip, figure))?;
    Ok(Scene { name: file.stem().to_owned(), clips, ..figure.scene.clone() })
}

impl<'a> Model<'a> {
    /// For a clip that no TIK lists: its namesake, a mesh beside it that fits, or the pilot or dog that it is for.
    fn for_clip(job: &Job, install: &'a Install, clip: &Entry, channels: &[String]) -> Option<Self> {
        let names = |mesh: &Entry| Ok(mesh.shared(Skd::read)?.channel_names());
        let under = |folder: &Entry, depth: usize| {
            BoneIndex::under(folder, depth, skd::EXTENSIONS, names).model_for(clip, channels)
        };
        let drives = |bone: &str| channels.iter().any(|channel| channel.to_lowercase().starts_with(bone));
        // Dogs have all the bone names of people, and their clips lie among the people's.
        let biped = || match drives("bip01 tail") {
            true => install.tree.0.iter().find_map(|layer| under(&layer.find("models")?, MODELS_DEPTH)),
            false => playlist::human_mesh(install).filter(|_| drives("bip01 ")),
        };
        let file = playlist::mesh_of(clip).or_else(|| under(clip.parent()?, 0)).or_else(biped)?;
        let stored = file.shared(Skd::read).ok()?;
        let playlist = Playlist::new(job, install, None, &file, &stored);
        Some(Self { name: "", install, meshes: vec![(file, stored)], outfit: None, playlist, textured: true })
    }

    fn is_driven_by(&self, channels: &[String]) -> bool {
        let mut own = self
            .meshes
            .iter()
            .flat_map(|(_, mesh)| mesh.bones.iter().flat_map(|bone| &bone.channels).chain(&mesh.morph_targets));
        let names = std::cell::LazyCell::new(|| Names::new(channels.iter().map(String::as_str)));
        // The first name mostly tells.
        own.clone().take(1).any(|name| channels.contains(name)) || own.any(|name| names.find(name).is_some())
    }

    fn parts_for(&self, channels: &[String]) -> Parts {
        let face = self.meshes.iter().any(|(_, mesh)| !mesh.morph_targets.is_empty())
            && channels.iter().any(|channel| Kind::of(channel) == Kind::Weight);
        Parts { body: !face || channels.iter().any(|channel| channel.to_lowercase().contains("arm")), face }
    }

    /// A batch writes thousands of clips, so each gets only an untextured body, a face, or both.
    fn strip_to(&mut self, parts: Parts) {
        for (number, (_, mesh)) in self.meshes.iter_mut().enumerate() {
            if !(parts.body && number == 0 || parts.face && !mesh.morph_targets.is_empty()) {
                *mesh = Arc::new(mesh.without_surfaces());
            }
        }
        self.textured = false;
    }
}
