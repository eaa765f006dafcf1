//! Animated models in a scene: their bones are the scene's own nodes, and their clips move those.

use std::collections::{HashMap, HashSet};

use anyhow::Result;
use glam::Mat4;

use super::models::Model;
use crate::binary::limits;
use crate::formats::dry::files::prefab::{Attributes, WEIGHT_BYTES};
use crate::formats::dry::files::{ani, json};
use crate::formats::dry::import::model::add_skeleton;
use crate::formats::dry::import::motion::{self, Rig};
use crate::formats::dry::import::resources::Resources;
use crate::scene::{Clip, Hidden, Joint, Node, Scene, Skin};
use crate::toolkit::Job;
use crate::toolkit::clips::Names;
use crate::vfs::Entry;

/// Looking for a file costs about as much as this many keys.
const SEARCH_WEIGHT: usize = 64;

/// The node that a component is on.
#[derive(Clone, Copy)]
pub struct Holder {
    pub node: usize,
    pub hidden: Option<Hidden>,
    /// Where the nodes below it start among [`Rigs::named`].
    pub first_below: usize,
}

#[derive(Default)]
pub struct Rigs {
    /// The nodes that the engine would have under their names, each before those below it.
    pub named: Vec<usize>,
    /// With the node that each is on, and its model.
    placed: Vec<(usize, Entry, Rig)>,
    /// The paths of the clips that a node's components play.
    playing: HashMap<usize, Vec<String>>,
}

impl Rigs {
    /// A bone is the first node of its name below the model. Where there is none at all, the skeleton is made.
    pub fn place(&mut self, scene: &mut Scene, holder: Holder, model: Model) {
        let (bones, below) = (&model.stored.bones, &self.named[holder.first_below..]);
        let names = Names::new(below.iter().map(|&node| scene.nodes[node].name.as_str()));
        let mut found: Vec<Option<usize>> = bones.iter().map(|bone| Some(below[names.find(&bone.name)?])).collect();
        if found.iter().all(Option::is_none) {
            let made = add_skeleton(scene, &model.stored, Some(holder.node));
            self.named.extend(&made);
            found = made.into_iter().map(Some).collect();
        }
        // A skin may name a node only once.
        let mut taken = HashSet::new();
        let mut joints: Vec<Joint> = Vec::new();
        for (bone, node) in bones.iter().zip(found) {
            let mut stand_in = |parent| scene.add_node(Node::named(&bone.name, Some(parent)));
            joints.push(match node {
                Some(node) if taken.insert(node) => Joint { node, inverse_bind: bone.offset },
                Some(node) => Joint { node: stand_in(node), inverse_bind: bone.offset },
                None => Joint { node: stand_in(holder.node), inverse_bind: Mat4::IDENTITY },
            });
        }
        let nodes = joints.iter().map(|joint| joint.node).collect();
        joints.extend(model.has_loose_vertices.then_some(Joint { node: holder.node, inverse_bind: Mat4::IDENTITY }));
        let skin = (!joints.is_empty()).then_some(scene.skins.len());
        scene.skins.extend(skin.map(|_| Skin { joints }));
        let node = Node { mesh: Some(model.mesh), skin, hidden: holder.hidden, ..Node::named("", Some(holder.node)) };
        let morphs = Some((scene.add_node(node), model.stored.morphs.len()));
        self.placed.push((holder.node, model.file, Rig { bones: model.stored.bone_names(), nodes, morphs }));
    }

    /// The lists of playing clips are laid out anew in each version of the engine, but a reference says its type.
    pub fn note_clips(&mut self, node: usize, attributes: &Attributes) {
        let items = ["Animations", "Animation States"].into_iter().flat_map(|name| json::items(attributes.get(name)));
        let paths = items.filter_map(|item| json::string(item).strip_prefix("Animation;"));
        self.playing.entry(node).or_default().extend(paths.filter(|path| !path.is_empty()).map(str::to_owned));
    }

    /// The clips that the scene plays. One with a single figure, as a character's prefab is, gets all that fit it.
    /// A clip that several models play moves them together.
    pub fn clips(&self, job: &Job, resources: &Resources) -> Result<Vec<Clip>> {
        let is_alone = self.placed.windows(2).all(|pair| pair[0].0 == pair[1].0);
        let (mut clips, mut numbers) = (Vec::<Clip>::new(), HashMap::new());
        let mut size = limits::SCENE_ITEMS.tally();
        for (node, model, rig) in &self.placed {
            let paths = self.playing.get(node).map_or(&[][..], Vec::as_slice);
            size.add(paths.len() * SEARCH_WEIGHT)?;
            let search = || {
                let playing = paths.iter().filter_map(|path| job.expect("clip", path, resources.all.find_file(path)));
                playing
                    .chain(is_alone.then(|| motion::clips_for(job, model, &rig.bones)).into_iter().flatten())
                    .collect()
            };
            for candidate in job.clip_candidates(&[ani::NAME], search)? {
                size.add(1 + candidate.entry.size() as usize / WEIGHT_BYTES)?;
                let file = candidate.entry.id();
                for clip in job.borrowing(|| motion::bind(job, &[candidate], rig))? {
                    let number = *numbers.entry(file).or_insert(clips.len());
                    match clips.get_mut(number) {
                        Some(known) => known.channels.extend(clip.channels),
                        None => clips.push(clip),
                    }
                }
            }
        }
        Ok(clips)
    }
}
