//! A figure as a scene of its own, with its clips, and its variants as morph targets.

use anyhow::Result;
use glam::Vec3;
use serde_json::json;

use super::entries::is_inside;
use super::figure::Figure;
use super::guise::{Complexion, Guise};
use super::install::Install;
use super::painter::Painter;
use super::part_tree::Model;
use super::{motion, units};
use crate::binary::text;
use crate::error::Fault;
use crate::formats::evil_islands::files::anm;
use crate::formats::evil_islands::files::fig::Variants;
use crate::formats::evil_islands::options::Options;
use crate::scene::{Delta, Mesh, MorphTarget, Scene};
use crate::toolkit::Job;
use crate::toolkit::clips::Candidate;
use crate::vfs::Entry;

pub fn scene(job: &Job, entry: &Entry) -> Result<Scene> {
    let install = Install::around(job, entry);
    let model = Model::load(job, &install, entry)?;
    let namesake =
        || install.find(&format!("{}.anm", model.name)).filter(|_| !is_inside(entry, "mod")).into_iter().collect();
    let clips = job.clip_candidates(&[anm::NAME, anm::CLIP_NAME], namesake)?;
    assemble(job, &install, &model, &clips)
}

/// An ANM, or one clip of it, on the figure of its name.
pub fn animated_by(job: &Job, clips: &Entry) -> Result<Scene> {
    let install = Install::around(job, clips);
    let stem = clips.container_file().filter(|_| is_inside(clips, "anm")).unwrap_or(clips).stem();
    let Some(file) = job.expect("figure", &format!("{stem}.mod"), install.find_figure(stem)) else {
        let fault = Fault::unsupported(format!(
            "its figure {stem}.mod is not found, and a clip does not say how parts hang together"
        ));
        return Err(fault.hint("convert the figure with --anim, or convert this file to .json").into());
    };
    job.borrowing(|| {
        assemble(job, &install, &Model::load(job, &install, &file)?, &[Candidate { entry: clips.clone(), named: true }])
    })
}

/// The figure as the user's options want it.
fn guise(job: &Job, install: &Install, model: &Model) -> Result<Guise> {
    let options = job.options.game::<Options>();
    let mut guise = match &options.unit {
        Some(name) => as_prototype(job, install, model, name)?,
        None => Guise::plain(model),
    };
    guise.complexion = options.complexion.map_or(guise.complexion, Complexion);
    match &options.wanted_parts {
        Some(globs) if model.parts.iter().any(|part| globs.is_match(&part.key)) => {
            guise.outfit.choose(model, |name| globs.is_match(name))
        }
        Some(_) => job.warn("--parts matches none of its parts; `riptool list` shows them"),
        None => {}
    }
    Ok(guise)
}

/// In a batch, only the prototype's own figure is dressed.
fn as_prototype(job: &Job, install: &Install, model: &Model, name: &str) -> Result<Guise> {
    let is_batch = job.options.batch.is_some();
    if is_batch && !model.is_unit() {
        return Ok(Guise::plain(model));
    }
    if install.find(units::FILE).is_none() {
        let fault = Fault::failed(format!("--unit needs {}, which is not found", units::FILE));
        return Err(fault.hint("name the game's folder with --root").into());
    }
    let units = install.units(job);
    let Some(prototype) = units.prototype(name) else {
        let fault = Fault::failed(format!("{} has no prototype \"{name}\"", units::FILE));
        return Err(match units.names_like(&model.name, name).as_slice() {
            [] => fault.hint("convert that file to .json, and see its table of monsters"),
            names => fault.hint(format!("those of {} are {}", model.name, text::some_of(names))),
        }
        .into());
    };
    if prototype.race.figure != model.name {
        if is_batch {
            return Ok(Guise::plain(model));
        }
        job.warn(format!("the figure of {} is {}, not {}", prototype.name, prototype.race.figure, model.name));
    }
    job.label(&prototype.name);
    Ok(Guise::of_prototype(job, install, model, prototype))
}

fn assemble(job: &Job, install: &Install, model: &Model, clips: &[Candidate]) -> Result<Scene> {
    let install = &install.clone().knowing(job.options.game::<Options>().unit.as_deref().as_slice());
    let guise = guise(job, install, model)?;
    let figure = Figure::new(job, model, &guise, true);
    let mut scene = Scene::named(&model.name);
    scene.extras = json!({ "complexion": guise.complexion.0.to_array().map(text::decimal) });
    let nodes = figure.add_nodes(job, &mut scene);

    let (mut painter, mut shapes) = (Painter::new(job, install, job.chosen_texture()?), Vec::new());
    for (index, (part, accumulated)) in model.parts.iter().zip(accumulated_offsets(model)).enumerate() {
        let Some(fig) = figure.read_mesh(job, index)? else { continue };
        let material = painter.material(&mut scene, &figure, part, &fig)?;
        let (mut mesh, positions) = figure.mesh(part, &fig, material)?;
        add_variants(
            &mut mesh,
            &positions.iter().map(|&position| fig.positions[position]).collect::<Vec<_>>(),
            accumulated,
            guise.complexion,
        );
        let mesh = scene.add_mesh(mesh);
        if let Some(node) = nodes[index] {
            scene.nodes[node].mesh = Some(mesh);
        }
        shapes.push(motion::Shape { part: index, mesh, positions });
    }
    drop_idle_variants(&mut scene);
    motion::attach(job, install, &figure, &mut scene, &nodes, &shapes, clips)?;
    Ok(scene)
}

/// Each part's place in the rest pose, in each variant.
fn accumulated_offsets(model: &Model) -> Vec<Variants<Vec3>> {
    let mut places: Vec<Variants<Vec3>> = Vec::new();
    for part in &model.parts {
        places.push(std::array::from_fn(|variant| {
            part.offsets[variant] + part.parent.map_or(Vec3::ZERO, |parent| places[parent][variant])
        }));
    }
    places
}

/// A morph weight cannot move a node, so the shift of the part's joint goes into its deltas.
/// That is exact at rest only.
fn add_variants(mesh: &mut Mesh, positions: &[Variants<Vec3>], joint: Variants<Vec3>, complexion: Complexion) {
    for variant in 0..8 {
        mesh.targets.push(MorphTarget::named(format!(
            "fat{}_muscle{}_height{}",
            variant >> 1 & 1,
            variant & 1,
            variant >> 2
        )));
        let shift = |variants: &Variants<Vec3>| variants[variant] - complexion.blend(variants);
        let deltas = (0..).zip(positions).map(|(vertex, variants)| Delta {
            vertex,
            position: shift(variants) + shift(&joint),
            normal: Vec3::ZERO,
        });
        mesh.primitives[0].vertices.morphs.push(deltas.collect());
    }
}

/// Most scenery is the same in every variant.
fn drop_idle_variants(scene: &mut Scene) {
    let mut deltas = scene.meshes.iter().flat_map(|mesh| &mesh.primitives[0].vertices.morphs).flatten();
    if deltas.all(|delta| delta.position == Vec3::ZERO) {
        for mesh in &mut scene.meshes {
            mesh.targets.clear();
            mesh.primitives[0].vertices.morphs.clear();
        }
    }
}
