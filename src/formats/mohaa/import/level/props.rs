//! The TIKs that a level places, each as one rigid mesh in its idle pose and in world units.

use std::collections::HashMap;

use anyhow::Result;

use super::faces::{VERTEX_COST, brightened};
use crate::binary::limits::Tally;
use crate::binary::text;
use crate::error::InFile;
use crate::formats::mohaa::import::install::Install;
use crate::formats::mohaa::import::outfit::{Outfit, shader_of};
use crate::formats::mohaa::import::palette::{Palette, Use};
use crate::formats::mohaa::import::playlist::Playlist;
use crate::formats::mohaa::import::rig::Rig;
use crate::formats::mohaa::import::{mesh, model, tiki};
use crate::scene::{Mesh, Scene, Space};
use crate::toolkit::{ClipChoice, Job, Options};
use crate::vfs::{Entry, hash};

pub struct Props<'a> {
    job: &'a Job<'a>,
    install: &'a Install,
    level: &'a Entry,
    pub palette: Palette<'a>,
    pub size: Tally,
    /// By folded path. None for a TIK that is missing or damaged.
    known: HashMap<String, Option<Prop>>,
}

struct Prop {
    file: Entry,
    /// Its number in the scene.
    mesh: usize,
    /// For each primitive.
    shaders: Vec<(String, Use)>,
    /// Its copies with baked light, by a hash of that light.
    lit: HashMap<u64, usize>,
}

/// Levels mostly leave out `models/`, and some double a slash.
fn full_path(name: &str) -> String {
    let parts: Vec<&str> = name.split(['/', '\\']).filter(|part| !part.is_empty()).collect();
    let is_full = parts.first().is_some_and(|first| first.eq_ignore_ascii_case("models"));
    format!("{}{}", if is_full { "" } else { "models/" }, parts.join("/"))
}

impl<'a> Props<'a> {
    pub fn new(job: &'a Job<'a>, install: &'a Install, level: &'a Entry, palette: Palette<'a>, size: Tally) -> Self {
        Self { job, install, level, palette, size, known: HashMap::new() }
    }

    /// The mesh of a TIK. With `light` for each of its vertices, it is a copy that wears that.
    pub fn mesh(&mut self, scene: &mut Scene, name: &str, light: &[[u8; 3]]) -> Result<Option<usize>> {
        let path = full_path(name);
        let key = text::fold(&path);
        if !self.known.contains_key(&key) {
            let file = self.job.expect("model", &path, self.install.find_near(&path, self.level));
            let prop = file.and_then(|file| self.job.tolerate(self.load(scene, &file).in_file(&file)));
            self.size.add(prop.as_ref().map_or(0, |prop| cost(&scene.meshes[prop.mesh])))?;
            self.known.insert(key.clone(), prop);
        }
        let Some(Some(prop)) = self.known.get_mut(&key) else { return Ok(None) };
        let plain = &scene.meshes[prop.mesh];
        if light.is_empty() {
            return Ok(Some(prop.mesh));
        } else if light.len()
            != plain.primitives.iter().map(|primitive| primitive.vertices.positions.len()).sum::<usize>()
        {
            self.job.warn(format!("{path} is not the model that the level was lit with, so it has no baked light"));
            return Ok(Some(prop.mesh));
        } else if let Some(&known) = prop.lit.get(&hash(light)) {
            return Ok(Some(known));
        }
        self.size.add(cost(plain))?;
        let (mut mesh, mut colors) = (plain.clone(), light.iter().map(|&stored| brightened(stored).extend(1.0)));
        for (primitive, (shader, usage)) in mesh.primitives.iter_mut().zip(&prop.shaders) {
            let look =
                self.palette.look(scene, shader, if *usage == Use::Bare { Use::Bare } else { Use::Baked }, &prop.file);
            let own = colors.by_ref().take(primitive.vertices.positions.len()).collect();
            primitive.material = Some(look.material);
            if look.takes_light {
                (primitive.vertices.colors, primitive.vertices.color_space) = (own, Space::Srgb);
            }
        }
        Ok(Some(*prop.lit.entry(hash(light)).or_insert(scene.add_mesh(mesh))))
    }

    fn load(&mut self, scene: &mut Scene, file: &Entry) -> Result<Prop> {
        let (job, install) = (self.job, self.install);
        // The clips and the cases that a model lacks are no concern of the level.
        let options = Options { clips: ClipChoice::None, ..job.options.clone() };
        let aside = job.aside(&options);
        let tik = tiki::load(job, install, file)?;
        let (outfit, scale) = (Outfit::choose(&aside, &tik, &[]), tik.scale());
        let meshes = model::meshes_of(job, install, &outfit, file)?;
        let rig = Rig::new(meshes.iter().map(|(_, mesh)| &**mesh))?;
        let playlist = Playlist::new(&aside, install, Some((&tik, file)), &meshes[0].0, &meshes[0].1);
        let pose = rig.solve(&playlist.rest(job, install, &rig, None));
        let (mut whole, mut shaders) = (Mesh::new(file.stem(), Vec::new()), Vec::new());
        for (part, stored) in &meshes {
            let posed = mesh::build("", stored, &rig, &pose).in_file(part)?;
            for (mut primitive, surface) in posed.primitives.into_iter().zip(&stored.surfaces) {
                let vertices = &mut primitive.vertices;
                vertices.reach_of(&primitive.indices).in_file(part)?;
                (vertices.influences, vertices.morphs) = Default::default();
                vertices.positions.iter_mut().for_each(|position| *position *= scale);
                primitive.hidden = outfit.why_hidden(&surface.name);
                let usage = if primitive.hidden.is_some() && !job.options.hidden { Use::Bare } else { Use::Lit };
                let (shader, usage) = shader_of(Some(&outfit), &surface.name, usage);
                self.palette.look(scene, shader, usage, part).dress(&mut primitive, 1.0);
                whole.primitives.push(primitive);
                shaders.push((shader.to_owned(), usage));
            }
        }
        Ok(Prop { file: meshes[0].0.clone(), mesh: scene.add_mesh(whole), shaders, lit: HashMap::new() })
    }
}

fn cost(mesh: &Mesh) -> usize {
    mesh.primitives.iter().map(|one| VERTEX_COST * (8 + one.vertices.positions.len()) + one.indices.len()).sum()
}
