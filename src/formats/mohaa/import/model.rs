//! A TIK, a bare mesh or a bare clip as a scene.

use std::collections::HashMap;
use std::sync::Arc;

use anyhow::Result;
use serde_json::json;

use super::bake::Baker;
use super::catalogue::Catalogue;
use super::install::{Install, MODELS_DEPTH};
use super::outfit::{Outfit, shader_of};
use super::palette::{Palette, Use};
use super::playlist::Playlist;
use super::rig::Rig;
use super::{bind_pose, mesh, playlist, tiki};
use crate::binary::{limits, text};
use crate::error::{Fault, InFile};
use crate::formats::mohaa::files::channels::Kind;
use crate::formats::mohaa::files::skc::Skc;
use crate::formats::mohaa::files::skd::Skd;
use crate::formats::mohaa::files::tik::{METRES, Tik};
use crate::formats::mohaa::files::{skc, skd};
use crate::formats::mohaa::options;
use crate::scene::{Clip, Extras, Node, Scene};
use crate::toolkit::bone_index::BoneIndex;
use crate::toolkit::clips::{Candidate, Fit, Names};
use crate::toolkit::{ClipChoice, Job, Options};
use crate::vfs::Entry;

/// The game allows 12.
const MOST_MESHES: usize = 64;

struct Model<'a> {
    name: &'a str,
    install: &'a Install,
    meshes: Vec<(Entry, Arc<Skd>)>,
    outfit: Option<Outfit<'a>>,
    playlist: Playlist,
    textured: bool,
}

pub fn of_tik(job: &Job, file: &Entry) -> Result<Scene> {
    let install = &Install::around(job, file);
    let tik = tiki::load(job, install, file)?;
    let model = Model::of_tik(job, install, &tik, file)?;
    model.meshes.iter().for_each(|(mesh, _)| job.absorb(mesh));
    model.with_its_clips(job)
}

/// A bare mesh wears the shaders of a TIK that names it, and has that TIK's clips if it is its body.
pub fn of_mesh(job: &Job, file: &Entry) -> Result<Scene> {
    let (install, stored) = (&Install::around(job, file), file.shared(Skd::read)?);
    let user = Catalogue::user_of(install, file).inspect(|user| job.found(&user.tik));
    // What else that TIK lacks is no concern of this mesh.
    let aside = job.aside(job.options);
    let tik = user.as_ref().and_then(|user| Some((job.tolerate(tiki::load(&aside, install, &user.tik))?, user)));
    let outfit = tik.as_ref().map(|(tik, user)| Outfit::choose(job, tik, &user.cases));
    let is_body = outfit
        .as_ref()
        .and_then(|outfit| outfit.meshes().next())
        .is_some_and(|body| text::file_name(body).eq_ignore_ascii_case(file.name()));
    let playlist = Playlist::new(
        job,
        install,
        tik.as_ref().filter(|_| is_body).map(|(tik, user)| (tik, &user.tik)),
        file,
        &stored,
    );
    Model { name: file.stem(), install, meshes: vec![(file.clone(), stored)], outfit, playlist, textured: true }
        .with_its_clips(job)
}

/// A bare clip is shown on a model that lists it or that it fits.
pub fn of_clip(job: &Job, file: &Entry) -> Result<Scene> {
    let (install, channels) = (&Install::around(job, file), file.shared(Skc::read)?.channel_names());
    let options = Options { clips: ClipChoice::None, ..job.options.clone() };
    let aside = job.aside(&options);
    let user = Catalogue::user_of(install, file).and_then(|user| {
        // Thousands of clips are shown on the same soldier, whose TIK takes longer to read than any of them.
        let tik = file
            .tree()
            .assets
            .get(&user.tik, || tiki::load(&aside, install, &user.tik).map(|tik| (tik, 1 << 20)))
            .ok()?;
        Some((tik, user.tik))
    });
    let listed = user.as_ref().and_then(|(tik, file)| Model::of_tik(&aside, install, tik, file).ok());
    let unlisted = || Model::for_clip(&aside, install, file, &channels).filter(|model| model.is_driven_by(&channels));
    let Some(mut model) = listed.filter(|model| model.is_driven_by(&channels)).or_else(unlisted) else {
        let fault =
            Fault::unsupported("no mesh is found that it fits, and a clip does not say how its bones hang together");
        return Err(fault.hint("convert a mesh or TIK with --anim, or convert this file to .json").into());
    };
    model.name = file.stem();
    if job.options.batch.is_some() {
        model.strip_for(&channels);
    }
    model.meshes.iter().for_each(|(mesh, _)| job.found(mesh));
    job.borrowing(|| model.assemble(job, &[Candidate { entry: file.clone(), named: true }], None))
}

/// The meshes that the TIK `file` has in an outfit: at least one.
pub fn meshes_of(job: &Job, install: &Install, outfit: &Outfit, file: &Entry) -> Result<Vec<(Entry, Arc<Skd>)>> {
    let files =
        outfit.meshes().take(MOST_MESHES).filter_map(|path| job.expect("mesh", path, install.find_near(path, file)));
    let meshes: Vec<_> =
        files.map(|mesh| mesh.shared(Skd::read).map(|stored| (mesh, stored))).collect::<Result<_>>()?;
    if meshes.is_empty() {
        let cause = outfit
            .meshes()
            .next()
            .map_or("it names no mesh".to_owned(), |path| format!("its mesh {path} is not found"));
        return Err(Fault::unsupported(cause)
            .hint("--root names an install to look in; the TIK itself converts to .json")
            .into());
    }
    Ok(meshes)
}

impl<'a> Model<'a> {
    fn of_tik(job: &Job, install: &'a Install, tik: &'a Tik, file: &'a Entry) -> Result<Self> {
        let outfit = Outfit::choose(job, tik, &[]);
        let meshes = meshes_of(job, install, &outfit, file)?;
        let (body, stored) = &meshes[0];
        let playlist = Playlist::new(job, install, Some((tik, file)), body, stored);
        Ok(Self { name: file.stem(), install, meshes, outfit: Some(outfit), playlist, textured: true })
    }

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
        let channels = Names::new(channels.iter().map(String::as_str));
        self.meshes.iter().flat_map(|(_, mesh)| mesh.channel_names()).any(|name| channels.find(&name).is_some())
    }

    /// A batch writes thousands of clips, so each gets only an untextured body, a face, or both.
    fn strip_for(&mut self, channels: &[String]) {
        let has_face = channels.iter().any(|channel| Kind::of(channel) == Kind::Weight)
            && self.meshes.iter().any(|(_, mesh)| !mesh.morph_targets.is_empty());
        let has_body = !has_face || channels.iter().any(|channel| channel.to_lowercase().contains("arm"));
        let bare = |(file, mesh): &(Entry, Arc<Skd>)| (file.clone(), Arc::new(mesh.without_surfaces()));
        let is_kept = |number: usize, mesh: &Skd| has_body && number == 0 || has_face && !mesh.morph_targets.is_empty();
        self.meshes = self
            .meshes
            .iter()
            .enumerate()
            .map(|(number, mesh)| if is_kept(number, &mesh.1) { mesh.clone() } else { bare(mesh) })
            .collect();
        self.textured = false;
    }

    fn with_its_clips(&self, job: &Job) -> Result<Scene> {
        let clips = job.clip_candidates(&[skc::NAME], || self.playlist.files(job))?;
        self.assemble(job, &clips, clips.first().filter(|clip| clip.named))
    }

    fn assemble(&self, job: &Job, clips: &[Candidate], posed_by: Option<&Candidate>) -> Result<Scene> {
        job.lod(1);
        let rig = &Rig::new(self.meshes.iter().map(|(_, mesh)| &**mesh))?;
        let rest = &self.playlist.rest(
            job,
            self.install,
            rig,
            posed_by.or(clips.first().filter(|_| self.playlist.is_empty())),
        );
        let world = rig.solve(rest);
        let meetings: Vec<_> = self.meshes.iter().flat_map(|(_, mesh)| mesh::meetings(mesh, rig)).collect();
        let bind = bind_pose::fit(&world, &meetings);

        let mut scene = Scene { extras: self.extras(), ..Scene::named(self.name) };
        scene.nodes = rig
            .bones
            .iter()
            .zip(rig.locals(&world))
            .map(|(bone, transform)| Node { transform, ..Node::named(&bone.name, bone.parent) })
            .collect();
        let skin = scene.add_skin(bind.iter().map(|place| place.matrix().inverse()));
        let scale = self.outfit.as_ref().map(|outfit| outfit.tik.scale());
        scene.unit = scale.map(|scale| scale * METRES);
        let (mut palette, mut faces) = (Palette::new(job, self.install), Vec::new());
        for (file, stored) in self.meshes.iter().filter(|(_, stored)| !stored.surfaces.is_empty()) {
            if stored.lost_morphs {
                job.warn(format!("the morph targets of {} are not where it says, so it has none", file.name()));
            }
            let mut mesh = mesh::build(file.stem(), stored, rig, &bind).in_file(file)?;
            for (primitive, surface) in mesh.primitives.iter_mut().zip(&stored.surfaces) {
                let usage = if self.textured { Use::Lit } else { Use::Bare };
                let (shader, usage) = shader_of(self.outfit.as_ref(), &surface.name, usage);
                palette.look(&mut scene, shader, usage, file).dress(primitive, scale.unwrap_or(1.0));
                primitive.hidden = self.outfit.as_ref().and_then(|outfit| outfit.why_hidden(&surface.name));
            }
            mesh.extras["surfaces"] = stored.surfaces.iter().map(|surface| surface.name.as_str()).collect();
            let node = scene.place(mesh, None, skin);
            faces.extend((!stored.morph_targets.is_empty()).then_some((node, stored.morph_targets.as_slice())));
        }
        palette.finish();
        let points =
            scene.meshes.iter().flat_map(|mesh| &mesh.primitives).flat_map(|primitive| &primitive.vertices.positions);
        let size = points.map(|point| point.length()).filter(|length| length.is_finite()).fold(0.0, f32::max);
        scene.clips = self.clips(
            job,
            clips,
            &Baker { rig, rest, faces, size, root_motion: job.options.game::<options::Options>().root_motion },
        )?;
        Ok(scene)
    }

    fn clips(&self, job: &Job, files: &[Candidate], baker: &Baker) -> Result<Vec<Clip>> {
        let aliases: HashMap<u64, &Vec<String>> =
            self.playlist.clips.iter().map(|(file, aliases)| (file.id(), aliases)).collect();
        let in_folder = matches!(job.options.clips, ClipChoice::Given(_)) && files.iter().any(|file| !file.named);
        job.bind_clips(files, |file| {
            let stored = file.shared(Skc::read)?;
            limits::SCENE_ITEMS.check(
                8 * (stored.frames.len()
                    * (baker.rig.bones.len() + baker.faces.iter().map(|face| face.1.len()).sum::<usize>()))
                    as u64,
            )?;
            let (mut clip, bound) = baker.bake(file.stem(), &stored);
            if let Some(aliases) = aliases.get(&file.id()).filter(|aliases| !aliases.is_empty()) {
                clip.extras["aliases"] = json!(aliases);
            }
            // A head or a hand rightly uses few of a clip's channels, so only a whole folder of clips is sifted.
            let tracks = if in_folder || bound == 0 { stored.channel_names().len() } else { bound };
            Ok((clip, Fit { bound, tracks, bones: baker.rig.channel_count() }))
        })
    }

    fn extras(&self) -> Extras {
        let Some(outfit) = self.outfit.as_ref().filter(|_| self.textured) else { return Extras::Null };
        let tik = outfit.tik;
        let aliases: serde_json::Map<_, _> =
            tik.animations.iter().map(|animation| (animation.alias.clone(), animation.path.as_str().into())).collect();
        let origin: Option<Vec<f64>> =
            tik.origin.as_ref().map(|origin| origin.iter().copied().map(text::decimal).collect());
        json!({
            "scale": text::decimal(tik.scale.unwrap_or(1.0)),
            "origin": origin,
            "hidden_surfaces": outfit.hidden_surfaces(),
            "aliases": aliases,
        })
    }
}
