//! An MDL as a scene: one mesh, and one node for each bone.

use anyhow::Result;

use super::motion::Rig;
use super::resources::Resources;
use super::wardrobe::{Look, Wardrobe};
use super::{geometry, motion, outfits};
use crate::binary::limits;
use crate::binary::vertex::Usage;
use crate::formats::dry::files::ani;
use crate::formats::dry::files::mdl::Mdl;
use crate::scene::{Node, Scene};
use crate::toolkit::Job;
use crate::toolkit::clips::Candidate;
use crate::vfs::Entry;

pub fn scene(job: &Job, entry: &Entry) -> Result<Scene> {
    let model = entry.parse(Mdl::read)?;
    let clips = job.clip_candidates(&[ani::NAME], || motion::clips_for(job, entry, &model.bone_names()))?;
    assemble(job, entry, &model, &clips)
}

pub fn assemble(job: &Job, entry: &Entry, model: &Mdl, clips: &[Candidate]) -> Result<Scene> {
    let mut scene = Scene::named(entry.stem());
    let nodes = add_skeleton(&mut scene, model, None);
    let skin = scene.add_skin(model.bones.iter().map(|bone| bone.offset));
    let looks = looks(job, entry, model, &mut scene)?;
    let mesh = geometry::mesh(job, entry.stem(), model, &mut limits::SCENE_ITEMS.tally(), |slot| looks[slot])?;
    let node = scene.place(mesh, None, skin);
    let rig = Rig { bones: model.bone_names(), nodes, morphs: Some((node, model.morphs.len())) };
    scene.clips = motion::bind(job, clips, &rig)?;
    Ok(scene)
}

/// Adds a node for each bone, and gives their numbers.
pub fn add_skeleton(scene: &mut Scene, model: &Mdl, holder: Option<usize>) -> Vec<usize> {
    let first = scene.nodes.len();
    for (index, bone) in model.bones.iter().enumerate() {
        let has_parent = bone.parent != index && bone.parent < model.bones.len();
        let parent = if has_parent { Some(first + bone.parent) } else { holder };
        scene.add_node(Node { transform: bone.transform, ..Node::named(&bone.name, parent) });
    }
    (first..scene.nodes.len()).collect()
}

/// One for each geometry.
fn looks(job: &Job, entry: &Entry, model: &Mdl, scene: &mut Scene) -> Result<Vec<Look>> {
    let resources = Resources::around(job, entry);
    let (mut wardrobe, count) = (Wardrobe::new(job, &resources), model.geometries.len());
    let mut is_rbfx = resources.is_rbfx || model.is_rbfx();
    let mut looks = wardrobe.given(scene, count, is_rbfx)?;
    if looks.is_empty() {
        let mut elements = model.vertex_buffers.iter().flat_map(|buffer| &buffer.layout.elements);
        if let Some(outfit) = outfits::of(job, &resources, entry, count) {
            is_rbfx |= outfit.is_rbfx;
            looks.extend(outfit.materials.iter().take(count).map(|path| wardrobe.named(scene, path, is_rbfx)));
        } else if elements.any(|element| element.usage == Usage::Uv) && !outfits::is_stock(entry) {
            job.missing("material", &format!("for {}", entry.stem()));
        }
    }
    looks.resize(count, None);
    Ok(looks.into_iter().map(|look| look.unwrap_or(Look::unknown(is_rbfx))).collect())
}
