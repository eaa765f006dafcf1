//! The few figures that describe an asset in `info`, the report and the gallery.

use std::collections::HashSet;

use serde::{Deserialize, Serialize};

use super::{Asset, Scene};
use crate::binary::text::counted;

#[derive(Clone, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
pub enum Summary {
    /// Triangles count once for every place they are drawn in.
    Model {
        triangles: usize,
        nodes: usize,
        bones: usize,
        materials: usize,
        textures: usize,
        morph_targets: usize,
        clips: Vec<String>,
    },
    Image {
        width: u32,
        height: u32,
    },
    Sound {
        channels: u16,
        rate: u32,
        bits: u16,
        seconds: f32,
    },
}

impl Asset {
    pub fn summary(&self) -> Option<Summary> {
        match self {
            Self::Scene(scene) => Some(model(scene)),
            Self::Image(texture) => Some(Summary::Image { width: texture.width, height: texture.height }),
            Self::Sound(sound) => Some(Summary::Sound {
                channels: sound.channels,
                rate: sound.rate,
                bits: sound.bits,
                seconds: sound.seconds(),
            }),
            Self::Fields { .. } | Self::Bytes(_) | Self::Tables(_) => None,
        }
    }
}

fn model(scene: &Scene) -> Summary {
    let drawn = scene.nodes.iter().filter_map(|node| scene.meshes.get(node.mesh?));
    let joints = scene.skins.iter().flat_map(|skin| &skin.joints).map(|joint| joint.node);
    let moved = scene.clips.iter().flat_map(|clip| &clip.channels).map(|channel| channel.node);
    // A figure of rigid parts has no skin: its bones are the parts that move.
    let bones: HashSet<usize> = if scene.skins.is_empty() { moved.collect() } else { joints.collect() };
    let textures: HashSet<u64> =
        scene.materials.iter().flat_map(|material| material.maps()).map(|map| map.id).collect();
    let targets: HashSet<&str> =
        scene.meshes.iter().flat_map(|mesh| &mesh.targets).map(|target| target.name.as_str()).collect();
    Summary::Model {
        triangles: drawn.flat_map(|mesh| &mesh.primitives).map(|primitive| primitive.triangle_count()).sum(),
        nodes: scene.nodes.len(),
        bones: bones.len(),
        materials: scene.materials.len(),
        textures: textures.len(),
        morph_targets: targets.len(),
        clips: scene.clips.iter().map(|clip| clip.name.clone()).collect(),
    }
}

impl std::fmt::Display for Summary {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Model { triangles, bones, textures, morph_targets, clips, .. } => {
                let counts =
                    [(*bones, "bone"), (*textures, "texture"), (*morph_targets, "morph target"), (clips.len(), "clip")];
                write!(f, "{}", counted(*triangles, "triangle"))?;
                counts
                    .iter()
                    .filter(|(count, _)| *count > 0)
                    .try_for_each(|(count, noun)| write!(f, ", {}", counted(*count, noun)))
            }
            Self::Image { width, height } => write!(f, "{width}x{height} pixels"),
            Self::Sound { channels, rate, bits, seconds } => {
                write!(f, "{seconds:.2} s, {rate} Hz, {bits} bits, {}", counted(usize::from(*channels), "channel"))
            }
        }
    }
}
