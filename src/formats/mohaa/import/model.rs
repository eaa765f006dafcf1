//! A TIK or a bare mesh as a scene.

use std::sync::Arc;

use anyhow::Result;
use foldhash::HashMap;
use glam::Vec4;
use serde_json::json;

use super::bake::Baker;
use super::catalogue::Catalogue;
use super::install::Install;
use super::outfit::{Outfit, shader_of};
use super::palette::{Palette, Use};
use super::playlist::Playlist;
use super::rig::Rig;
use super::{bind_pose, mesh, tiki};
use crate::binary::{limits, text};
use crate::error::{Fault, InFile};
use crate::formats::mohaa::files::skc;
use crate::formats::mohaa::files::skc::Skc;
use crate::formats::mohaa::files::skd::Skd;
use crate::formats::mohaa::files::tik::{METRES, Tik};
use crate::formats::mohaa::options;
use crate::scene::{Clip, Extras, Node, Scene, Transform};
use crate::toolkit::clips::{Candidate, Fit};
use crate::toolkit::{ClipChoice, Job};
use crate::vfs::Entry;

/// The game allows 12.
const MOST_MESHES: usize = 64;

pub struct Model<'a> {
    pub name: &'a str,
    pub install: &'a Install,
    pub meshes: Vec<(Entry, Arc<Skd>)>,
    pub outfit: Option<Outfit<'a>>,
    pub playlist: Playlist,
    pub textured: bool,
}

/// A model at rest, ready for its clips.
pub struct Figure {
    pub scene: Scene,
    rig: Rig,
    rest: Vec<Vec4>,
    /// The node of each mesh that has morph targets, with their names.
    faces: Vec<(usize, Vec<String>)>,
    size: f32,
}

#[derive(Default)]
struct BindPose(Vec<Transform>);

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
    pub fn of_tik(job: &Job, install: &'a Install, tik: &'a Tik, file: &'a Entry) -> Result<Self> {
        let outfit = Outfit::choose(job, tik, &[]);
        let meshes = meshes_of(job, install, &outfit, file)?;
        let (body, stored) = &meshes[0];
        let playlist = Playlist::new(job, install, Some((tik, file)), body, stored);
        Ok(Self { name: file.stem(), install, meshes, outfit: Some(outfit), playlist, textured: true })
    }

    fn with_its_clips(&self, job: &Job) -> Result<Scene> {
        let clips = job.clip_candidates(&[skc::NAME], || self.playlist.files(job))?;
        let posed_by = clips.first().filter(|clip| clip.named || self.playlist.is_empty());
        let mut figure = self.figure(job, posed_by)?;
        figure.scene.clips = self.clips(job, &clips, &figure)?;
        Ok(figure.scene)
    }

    pub fn figure(&self, job: &Job, posed_by: Option<&Candidate>) -> Result<Figure> {
        job.lod(1);
        let rig = Rig::new(self.meshes.iter().map(|(_, mesh)| &**mesh))?;
        let rest = self.playlist.rest(job, self.install, &rig, posed_by);
        let world = rig.solve(&rest);
        let files: Vec<(&Entry, usize)> = self.meshes.iter().map(|(file, mesh)| (file, mesh.surfaces.len())).collect();
        let bind = job.options.tree.assets.keep((files, bytemuck::cast_slice::<Vec4, u32>(&rest)), || {
            let meetings: Vec<_> = self.meshes.iter().flat_map(|(_, mesh)| mesh::meetings(mesh, &rig)).collect();
            (BindPose(bind_pose::fit(&world, &meetings)), size_of_val(&world[..]))
        });
        let bind = &bind.0;

        let mut scene = Scene { extras: self.extras(), ..Scene::named(self.name) };
        scene.nodes = rig
            .bones
            .iter()
            .enumerate()
            .map(|(index, bone)| Node {
                transform: rig.local(index, &rest, &world),
                ..Node::named(&bone.name, bone.parent)
            })
            .collect();
        let skin = scene.add_skin(bind.iter().map(|place| place.matrix().inverse()));
        let scale = self.outfit.as_ref().map(|outfit| outfit.tik.scale());
        scene.unit = scale.map(|scale| scale * METRES);
        let (mut palette, mut faces) = (Palette::new(job, self.install), Vec::new());
        for (file, stored) in self.meshes.iter().filter(|(_, stored)| !stored.surfaces.is_empty()) {
            if stored.lost_morphs {
                job.warn(format!("the morph targets of {} are not where it says, so it has none", file.name()));
            }
            let mut mesh = mesh::build(file.stem(), stored, &rig, bind).in_file(file)?;
            for (primitive, surface) in mesh.primitives.iter_mut().zip(&stored.surfaces) {
                let usage = if self.textured { Use::Lit } else { Use::Bare };
                let (shader, usage) = shader_of(self.outfit.as_ref(), &surface.name, usage);
                palette.look(&mut scene, shader, usage, file).dress(primitive, scale.unwrap_or(1.0));
                primitive.hidden = self.outfit.as_ref().and_then(|outfit| outfit.why_hidden(&surface.name));
            }
            mesh.extras["surfaces"] = stored.surfaces.iter().map(|surface| surface.name.as_str()).collect();
            let node = scene.place(mesh, None, skin);
            faces.extend((!stored.morph_targets.is_empty()).then(|| (node, stored.morph_targets.clone())));
        }
        palette.finish();
        let points =
            scene.meshes.iter().flat_map(|mesh| &mesh.primitives).flat_map(|primitive| &primitive.vertices.positions);
        let size = points.map(|point| point.length()).filter(|length| length.is_finite()).fold(0.0, f32::max);
        Ok(Figure { scene, rig, rest, faces, size })
    }

    pub fn clips(&self, job: &Job, files: &[Candidate], figure: &Figure) -> Result<Vec<Clip>> {
        let Figure { rig, rest, faces, size, .. } = figure;
        let baker =
            Baker { rig, rest, faces, size: *size, root_motion: job.options.game::<options::Options>().root_motion };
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
