//! ANM clips as animations of a figure's nodes and morph targets.

use std::collections::{BTreeMap, HashMap};

use anyhow::Result;
use glam::{Quat, Vec3};
use serde_json::json;

use super::documents;
use super::entries::{code_page, is_inside};
use super::figure::Figure;
use super::install::Install;
use super::part_tree::Part;
use crate::binary::limits;
use crate::formats::evil_islands::files::adb::Adb;
use crate::formats::evil_islands::files::anm::{TICK, Track};
use crate::scene;
use crate::scene::{Clip, Delta, MorphTarget, Motion, Scene, Transform};
use crate::toolkit::Job;
use crate::toolkit::clips::{Candidate, Fit};
use crate::vfs::{Entry, hash};

/// A drawn part's mesh in the scene.
pub struct Shape {
    pub part: usize,
    pub mesh: usize,
    /// The number of each vertex's position in the FIG, by which morph frames go.
    pub positions: Vec<usize>,
}

/// The tracks of one clip, by part.
struct Tracks(Vec<Option<Track>>);

impl Tracks {
    /// Reads the tracks of the parts that have nodes.
    fn of(figure: &Figure, nodes: &[Option<usize>], clip: &Entry) -> Result<(Self, Fit)> {
        let stored = documents::members(clip)?.len();
        let files: Vec<Option<Entry>> = figure.model.parts.iter().map(|part| clip.find_file(&part.name)).collect();
        let fit = Fit { bound: files.iter().flatten().count().min(stored), tracks: stored, bones: files.len() };
        let read = |(file, node): (Option<Entry>, &Option<usize>)| {
            node.and(file).map(|file| file.parse(Track::read)).transpose()
        };
        Ok((Self(files.into_iter().zip(nodes).map(read).collect::<Result<_>>()?), fit))
    }

    fn frames(&self) -> usize {
        self.0.iter().flatten().map(|track| track.rotations.len().max(track.translations.len())).max().unwrap_or(0)
    }

    /// Each part's local transform. `lift` scales the root's keys, which are those of a figure of middle height.
    fn pose(&self, figure: &Figure, frame: usize, lift: f32) -> Vec<Transform> {
        fn held<T: Copy>(keys: &[T], frame: usize) -> Option<T> {
            keys.get(frame).or(keys.last()).copied()
        }
        let mut world: Vec<Quat> = Vec::with_capacity(self.0.len());
        let local = |(part, track): (&Part, &Option<Track>)| {
            let key = track
                .as_ref()
                .and_then(|track| held(&track.rotations, frame))
                .filter(|key| key.length_squared().is_normal());
            let (key, above) = (
                key.map_or(Quat::IDENTITY, Quat::normalize),
                part.parent.map_or(Quat::IDENTITY, |parent| world[parent]),
            );
            world.push(key * above);
            // A child's translation keys only repeat the offsets of one variant.
            let lifted =
                track.as_ref().filter(|_| part.parent.is_none()).and_then(|track| held(&track.translations, frame));
            Transform::rigid(
                lifted.map_or(figure.guise.complexion.blend(&part.offsets), |key| key * lift),
                above.conjugate() * key * above,
            )
        };
        figure.model.parts.iter().zip(&self.0).map(local).collect()
    }
}

/// How many times as tall as one of middle height the figure is.
fn height_factor(job: &Job, install: &Install, figure: &Figure) -> f32 {
    let file = install.find(&format!("{}.adb", figure.model.name)).inspect(|file| job.found(file));
    let heights = file
        .and_then(|file| job.tolerate(file.shared(|bytes| Adb::read(bytes, code_page(&file)))))
        .map(|adb| adb.heights);
    let scale = heights.map(|[short, middle, tall]| (short + figure.guise.complexion.0.z * (tall - short)) / middle);
    scale.filter(|scale| scale.is_normal()).unwrap_or(1.0)
}

pub fn attach(
    job: &Job,
    install: &Install,
    figure: &Figure,
    scene: &mut Scene,
    nodes: &[Option<usize>],
    shapes: &[Shape],
    files: &[Candidate],
) -> Result<()> {
    if files.is_empty() {
        return Ok(());
    }
    let lift = height_factor(job, install, figure);
    let (mut frame_targets, mut size) = (HashMap::new(), limits::SCENE_ITEMS.tally());
    for file in files {
        let clips =
            if is_inside(&file.entry, "anm") { Ok(vec![file.entry.clone()]) } else { documents::members(&file.entry) };
        for entry in job.read_clip(file, clips)?.unwrap_or_default() {
            let Some((tracks, mut fit)) = job.read_clip(file, Tracks::of(figure, nodes, &entry))? else { continue };
            // A mod may strip a figure of most parts, and keep its clips.
            if file.entry.stem().eq_ignore_ascii_case(&figure.model.name) {
                fit.tracks = fit.bound;
            }
            if !job.accept_clip(file, fit) {
                continue;
            }
            let mut clip =
                Clip { extras: json!({ "loop": entry.name().starts_with(['c', 'C']) }), ..Clip::named(entry.name()) };
            size.add(tracks.frames() * nodes.len() / 4)?;
            let poses: Vec<Vec<Transform>> =
                (0..tracks.frames()).map(|frame| tracks.pose(figure, frame, lift)).collect();
            for (part, node) in nodes.iter().enumerate().filter_map(|(part, node)| Some((part, (*node)?))) {
                clip.add_transforms(
                    node,
                    &poses
                        .iter()
                        .enumerate()
                        .map(|(frame, pose)| (frame as f32 * TICK, pose[part]))
                        .collect::<Vec<_>>(),
                );
            }
            for shape in shapes {
                let (Some(track), Some(node)) = (&tracks.0[shape.part], nodes[shape.part]) else { continue };
                size.add(track.morph_frames.len() * shape.positions.len())?;
                clip.add(node, morph_frames(scene, shape, track, entry.name(), &mut frame_targets));
            }
            scene.clips.push(clip);
        }
    }
    Ok(())
}

/// Each distinct frame becomes a morph target, whose weight is 1 at that frame and 0 at its neighbours.
fn morph_frames(
    scene: &mut Scene,
    shape: &Shape,
    track: &Track,
    clip: &str,
    known: &mut HashMap<(usize, u64), usize>,
) -> Motion {
    let mesh = &mut scene.meshes[shape.mesh];
    let mut weights: BTreeMap<usize, BTreeMap<usize, f32>> = BTreeMap::new();
    for (frame, shifts) in
        track.morph_frames.iter().enumerate().filter(|(_, shifts)| shifts.iter().any(|shift| *shift != Vec3::ZERO))
    {
        let target = *known.entry((shape.mesh, hash(bytemuck::cast_slice::<Vec3, u32>(shifts)))).or_insert_with(|| {
            let deltas = (0..).zip(&shape.positions).filter_map(|(vertex, &position)| {
                Some(Delta { vertex, position: *shifts.get(position)?, normal: Vec3::ZERO })
            });
            mesh.primitives[0].vertices.morphs.push(deltas.collect());
            mesh.targets.push(MorphTarget::named(format!("{clip}.{frame}")));
            mesh.targets.len() - 1
        });
        let keys = weights.entry(target).or_default();
        for neighbour in [frame.saturating_sub(1), (frame + 1).min(track.morph_frames.len() - 1)] {
            keys.entry(neighbour).or_insert(0.0);
        }
        keys.insert(frame, 1.0);
    }
    let timed = |keys: BTreeMap<usize, f32>| -> scene::Track<f32> {
        keys.into_iter().map(|(frame, weight)| (frame as f32 * TICK, weight)).collect()
    };
    Motion::Weights(weights.into_iter().map(|(target, keys)| (target, timed(keys))).collect())
}

/// How a unit stands on a map: in the first frame of its idle clip.
pub struct Stance {
    /// Each part's place, and the shifts of its positions. Empty for a unit without clips.
    pub parts: Vec<(Transform, Vec<Vec3>)>,
    pub height_factor: f32,
}

impl Stance {
    pub fn of(job: &Job, install: &Install, figure: &Figure, nodes: &[Option<usize>]) -> Self {
        let height_factor = height_factor(job, install, figure);
        let file = install.find(&format!("{}.anm", figure.model.name)).inspect(|file| job.found(file));
        let first_from = |prefix: &&str| file.as_ref()?.children_from(prefix).into_iter().next();
        let idle = ["cidle", "c", ""].iter().find_map(first_from);
        let parts = idle.and_then(|clip| job.tolerate(Tracks::of(figure, nodes, &clip))).map(|(tracks, _)| {
            let shifts = tracks.0.iter().map(|track| track.as_ref()?.morph_frames.first().cloned());
            tracks.pose(figure, 0, height_factor).into_iter().zip(shifts.map(Option::unwrap_or_default)).collect()
        });
        Self { parts: parts.unwrap_or_default(), height_factor }
    }
}
