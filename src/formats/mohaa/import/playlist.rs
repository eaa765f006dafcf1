//! Which clips a model gets, and which pose it rests in.

use std::collections::HashMap;

use glam::Vec4;

use super::install::Install;
use super::rig::Rig;
use crate::binary::text;
use crate::formats::mohaa::files::skc;
use crate::formats::mohaa::files::skc::Skc;
use crate::formats::mohaa::files::skd::Skd;
use crate::formats::mohaa::files::tik::Tik;
use crate::toolkit::bone_index::BoneIndex;
use crate::toolkit::clips::Candidate;
use crate::toolkit::{ClipChoice, Job};
use crate::vfs::Entry;

/// In a batch, a model that lists more clips than this keeps only a sample:
/// hundreds of soldiers list the same hundreds.
const MOST_IN_BATCH: usize = 24;
const SAMPLE_SIZE: usize = 12;
/// The sample has the first clip with each of these words in its alias.
const SAMPLE_WORDS: [&str; 8] = ["walk", "run", "crouch", "jump", "shoot", "reload", "pain", "death"];
/// The pose that the game's people were authored in.
const HUMAN_POSE: &str = "models/human/allied_pilot/allied_pilot.skc";

/// The clips that go with a model unasked.
#[derive(Default)]
pub struct Playlist {
    /// Each file once, with its aliases.
    pub clips: Vec<(Entry, Vec<String>)>,
    idle: Option<Entry>,
    namesake: Option<Entry>,
}

impl Playlist {
    /// `tik` is a TIK and its file; `mesh` is its first mesh.
    pub fn new(job: &Job, install: &Install, tik: Option<(&Tik, &Entry)>, mesh: &Entry, stored: &Skd) -> Self {
        let path = install.path_of(mesh).map(|path| format!("{}.skc", text::split_extension(&path).0));
        let mut list = Self {
            namesake: path.and_then(|path| install.find_clip(&path, mesh)).or_else(|| mesh.namesake("skc")),
            ..Self::default()
        };
        let searching = matches!(job.options.clips, ClipChoice::Search);
        let mut numbers: HashMap<u64, usize> = HashMap::new();
        for (animation, tik_file) in
            tik.iter().flat_map(|(tik, file)| tik.animations.iter().map(move |animation| (animation, file)))
        {
            let is_idle = list.idle.is_none() && animation.alias.eq_ignore_ascii_case("idle");
            if !searching && !is_idle {
                continue;
            }
            let Some(file) = install.find_clip(&animation.path, tik_file) else {
                if searching {
                    job.missing("clip", &animation.path);
                }
                continue;
            };
            list.idle = list.idle.take().or(is_idle.then(|| file.clone()));
            let number = *numbers.entry(file.id()).or_insert_with(|| {
                list.clips.push((file, Vec::new()));
                list.clips.len() - 1
            });
            list.clips[number].1.push(animation.alias.clone());
        }
        let beside = if tik.is_none() && searching { beside(mesh, stored) } else { Vec::new() };
        let unlisted = list
            .namesake
            .iter()
            .filter(|_| list.idle.is_none())
            .chain(beside.iter().filter(|file| Some(*file) != list.namesake.as_ref()));
        let unlisted: Vec<Entry> = unlisted.filter(|file| !numbers.contains_key(&file.id())).cloned().collect();
        list.clips.extend(unlisted.into_iter().map(|file| (file, Vec::new())));
        let first = list.idle.as_ref().or(list.namesake.as_ref());
        list.clips.sort_by_key(|(file, _)| Some(file) != first);
        list
    }

    pub fn is_empty(&self) -> bool {
        self.clips.is_empty()
    }

    /// A clip is left out only if the batch will come to it, and so write it on its own.
    pub fn files(&self, job: &Job) -> Vec<Entry> {
        let keeps_all = job.options.all_clips || self.clips.len() <= MOST_IN_BATCH;
        let with_word = |word: &&str| {
            self.clips.iter().position(|(_, aliases)| aliases.iter().any(|alias| alias.to_lowercase().contains(word)))
        };
        let mut sample: Vec<usize> = Vec::new();
        for number in [0].into_iter().chain(SAMPLE_WORDS.iter().filter_map(with_word)).chain(0..SAMPLE_SIZE) {
            if sample.len() < SAMPLE_SIZE && !sample.contains(&number) {
                sample.push(number);
            }
        }
        let is_kept =
            |(number, file): &(usize, &Entry)| keeps_all || sample.contains(number) || !job.batch_comes_to(file);
        self.clips.iter().map(|(file, _)| file).enumerate().filter(is_kept).map(|(_, file)| file.clone()).collect()
    }

    /// The channel values of the rest pose: frame 0 of the first clip that the user named, else of the TIK's `idle`,
    /// the mesh's namesake, or the human pose. A clip that drives only part of the body lies over the next of these.
    pub fn rest(&self, job: &Job, install: &Install, rig: &Rig, given: Option<&Candidate>) -> Vec<Vec4> {
        let human = rig.bone("Bip01").and_then(|_| install.tree.find_file(HUMAN_POSE));
        let files = given.map(|given| &given.entry).into_iter().chain(&self.idle).chain(&self.namesake).chain(&human);
        let mut values: Vec<Option<Vec4>> = vec![None; rig.channel_count()];
        // Any other clip is still far better than no pose at all.
        for file in files.chain(self.clips.iter().map(|(file, _)| file).take(MOST_IN_BATCH)) {
            let Some(clip) = job.tolerate(file.shared(Skc::read)) else { continue };
            job.found(file);
            values
                .iter_mut()
                .zip(rig.sources(&clip))
                .for_each(|(value, source)| *value = value.or(source.and_then(|source| source.value(0))));
            if rig.is_placed_by(&values) {
                break;
            }
        }
        if !rig.is_placed_by(&values) && values.iter().all(Option::is_none) {
            job.warn(
                "no clip gives it a pose, so its bones are left unturned and it may look wrong; \
                 --anim or --root can supply one",
            );
        } else if rig.has_loose_limbs(&values) {
            job.warn("no clip says where its feet stand, so its legs may look wrong; --anim or --root can supply one");
        }
        values.into_iter().map(Option::unwrap_or_default).collect()
    }
}

/// The clips in a mesh's folder that fit it, and are not the namesake of another mesh.
fn beside(mesh: &Entry, stored: &Skd) -> Vec<Entry> {
    let names =
        |file: &Entry| Ok(if mesh_of(file).is_some() { Vec::new() } else { file.shared(Skc::read)?.channel_names() });
    mesh.parent()
        .map(|folder| BoneIndex::under(folder, 0, skc::EXTENSIONS, names).clips_for(&stored.channel_names()))
        .unwrap_or_default()
}

/// The mesh that has a clip's stem.
pub fn mesh_of(clip: &Entry) -> Option<Entry> {
    clip.namesake("skd").or_else(|| clip.namesake("skb"))
}

pub fn human_mesh(install: &Install) -> Option<Entry> {
    install.tree.find_file(&HUMAN_POSE.replace(".skc", ".skd"))
}
