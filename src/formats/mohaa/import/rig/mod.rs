//! The skeleton of one or more meshes: its bones, and the rule by which each follows from the channels.

mod solving;

use anyhow::Result;
use foldhash::HashMap;
use glam::{Vec3, Vec4};

use crate::binary::{limits, text};
use crate::formats::mohaa::files::channels::is_dropped;
use crate::formats::mohaa::files::skc::{Channel, Skc};
use crate::formats::mohaa::files::skd;
use crate::formats::mohaa::files::skd::{Joint, Skd};
use crate::scene::parents_first;

pub struct Rig {
    pub bones: Vec<Bone>,
    /// By folded name.
    bone_numbers: HashMap<String, usize>,
    channel_numbers: HashMap<String, usize>,
    /// Every bone after all those that it goes by.
    order: Vec<usize>,
}

pub struct Bone {
    pub name: String,
    pub parent: Option<usize>,
    offset: Vec3,
    rule: Rule,
}

/// A joint with its names resolved. Rotations and positions are channel numbers; the other numbers are bones.
#[derive(Clone, Copy)]
enum Rule {
    /// The game has discarded a channel that the bone needs.
    AsParent,
    Driven {
        rotation: usize,
        position: Option<usize>,
    },
    /// `part` counts shoulder, elbow and wrist.
    Limb {
        limb: Limb,
        part: usize,
    },
    Hose {
        target: usize,
        bend_ratio: f32,
        bend_max: f32,
        spin_ratio: f32,
        flip: i32,
    },
    Between {
        first: usize,
        second: usize,
        weight: f32,
    },
}

/// Two bones that reach for a goal, which the wrist's channels give in model space.
#[derive(Clone, Copy)]
struct Limb {
    shoulder: usize,
    upper: f32,
    lower: f32,
    rotation: usize,
    position: usize,
}

impl Rig {
    /// Bones merge by name, and the first definition wins.
    pub fn new<'a>(meshes: impl Iterator<Item = &'a Skd>) -> Result<Self> {
        let mut rig = Self {
            bones: Vec::new(),
            bone_numbers: HashMap::default(),
            channel_numbers: HashMap::default(),
            order: Vec::new(),
        };
        let mut stored: Vec<&skd::Bone> = Vec::new();
        for bone in meshes.flat_map(|mesh| &mesh.bones) {
            rig.bone_numbers.entry(text::fold(&bone.name)).or_insert_with(|| {
                stored.push(bone);
                stored.len() - 1
            });
        }
        limits::JOINTS.check(stored.len() as u64)?;
        let mut parents: Vec<Option<usize>> = stored.iter().map(|bone| rig.bone(&bone.parent)).collect();
        parents_first(&parents).into_iter().for_each(|(index, parent)| parents[index] = parent);
        let limbs = rig.limbs(&stored);
        for (index, bone) in stored.iter().enumerate() {
            let rule = rig.rule(index, bone, &limbs);
            rig.bones.push(Bone { name: bone.name.clone(), parent: parents[index], offset: bone.offset, rule });
        }
        let mut placed = vec![false; stored.len()];
        (0..stored.len()).for_each(|bone| rig.place_in_order(bone, &mut placed));
        Ok(rig)
    }

    pub fn bone(&self, name: &str) -> Option<usize> {
        self.bone_numbers.get(&text::fold(name)).copied()
    }

    fn channel(&mut self, name: &str) -> usize {
        let next = self.channel_numbers.len();
        *self.channel_numbers.entry(text::fold(name)).or_insert(next)
    }

    /// The complete limbs, by shoulder.
    fn limbs(&mut self, stored: &[&skd::Bone]) -> HashMap<usize, Limb> {
        let of_kind = |kind: Joint| -> HashMap<usize, &skd::Bone> {
            stored
                .iter()
                .filter(|bone| bone.joint == kind)
                .filter_map(|bone| Some((self.bone(&bone.references[0])?, *bone)))
                .collect()
        };
        let (elbows, wrists) = (of_kind(Joint::IkElbow), of_kind(Joint::IkWrist));
        let limb = |shoulder: usize| {
            let (elbow, wrist) = (elbows.get(&shoulder)?, wrists.get(&shoulder)?);
            let (rotation, position) = (self.channel(&wrist.channels[0]), self.channel(&wrist.channels[1]));
            Some((
                shoulder,
                Limb { shoulder, upper: elbow.offset.length(), lower: wrist.offset.length(), rotation, position },
            ))
        };
        (0..stored.len()).filter_map(limb).collect()
    }

    fn rule(&mut self, index: usize, bone: &skd::Bone, limbs: &HashMap<usize, Limb>) -> Rule {
        let references: Vec<usize> = bone.references.iter().map_while(|name| self.bone(name)).collect();
        let part = [Joint::IkShoulder, Joint::IkElbow, Joint::IkWrist].iter().position(|joint| *joint == bone.joint);
        let limb =
            part.and_then(|part| Some((part, *limbs.get(if part == 0 { &index } else { references.first()? })?)));
        match (bone.joint, references.as_slice(), limb) {
            (.., Some((part, limb))) => Rule::Limb { limb, part },
            (Joint::Rotation | Joint::PosRot, ..) if bone.channels.iter().any(|name| is_dropped(name)) => {
                Rule::AsParent
            }
            (Joint::Rotation | Joint::PosRot, ..) => Rule::Driven {
                rotation: self.channel(&bone.channels[0]),
                position: bone.channels.get(1).map(|name| self.channel(name)),
            },
            (Joint::Hose { bend_ratio, bend_max, spin_ratio, flip }, &[target], _) => {
                Rule::Hose { target, bend_ratio, bend_max, spin_ratio, flip }
            }
            (Joint::AvRot { weight }, &[first, second], _) => Rule::Between { first, second, weight },
            // Gear has a thigh without its foot, as it is meant to be merged with a body.
            // The animator's own rotation serves.
            _ => Rule::Driven { rotation: self.channel(&format!("{} rotFK", bone.name)), position: None },
        }
    }

    /// Bones refer across the tree. The joint limit bounds the recursion, and a cycle is cut where it closes.
    fn place_in_order(&mut self, bone: usize, placed: &mut [bool]) {
        if std::mem::replace(&mut placed[bone], true) {
            return;
        }
        self.leaders(bone).for_each(|other| self.place_in_order(other, placed));
        self.order.push(bone);
    }

    /// The bones whose places a bone goes by.
    fn leaders(&self, bone: usize) -> impl Iterator<Item = usize> + use<> {
        let others = match self.bones[bone].rule {
            Rule::AsParent | Rule::Driven { .. } => [None, None],
            Rule::Limb { limb, .. } => [self.bones[limb.shoulder].parent, None],
            Rule::Hose { target, .. } => [Some(target), None],
            Rule::Between { first, second, .. } => [Some(first), Some(second)],
        };
        others.into_iter().chain([self.bones[bone].parent]).flatten()
    }

    /// The clip's channel for each of the rig's. Of two with one name the first counts.
    pub fn sources<'a>(&self, clip: &'a Skc) -> Vec<Option<&'a Channel>> {
        let mut sources = vec![None; self.channel_numbers.len()];
        for channel in clip.channels.iter().rev().filter(|channel| !channel.values.is_empty()) {
            if let Some(&number) = self.channel_numbers.get(&text::fold(&channel.name)) {
                sources[number] = Some(channel);
            }
        }
        sources
    }

    /// Whether these channels place the whole body: its roots and its feet. Many clips drive only the arms or the face.
    pub fn is_placed_by(&self, values: &[Option<Vec4>]) -> bool {
        let is_placed = |bone: &Bone| match bone.rule {
            Rule::Limb { limb, .. } => Some(values[limb.position].is_some()),
            Rule::Driven { rotation, .. } if bone.parent.is_none() => Some(values[rotation].is_some()),
            _ => None,
        };
        let anchors: Vec<bool> = self.bones.iter().filter_map(is_placed).collect();
        anchors.first() != Some(&false) && anchors.iter().filter(|placed| **placed).count() * 2 >= anchors.len()
    }

    /// Whether some limb has no goal to reach for.
    pub fn has_loose_limbs(&self, values: &[Option<Vec4>]) -> bool {
        self.bones.iter().any(|bone| matches!(bone.rule, Rule::Limb { limb, .. } if values[limb.position].is_none()))
    }

    pub fn channel_count(&self) -> usize {
        self.channel_numbers.len()
    }
}
