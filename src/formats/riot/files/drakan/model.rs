//! Drakan's models and clips, each of which is several records of one id.

use anyhow::{Result, ensure};
use glam::Mat4;

use super::name::untagged;
use crate::binary::{Reader, limits, pick_range};
use crate::formats::riot::files::kind;
use crate::formats::riot::files::records::Field::*;
use crate::formats::riot::files::records::{
    BOUNDS, Clip, Face, Joint, Keys, Model, Piece, Ref, Shading, Track, details, matrix, string,
};
use crate::formats::riot::files::srsc::Records;

const FLAT: u32 = 0x01;
const SMOOTH: u32 = 0x02;
const SHINY: u32 = 0x08;
const ADDITIVE: u32 = 0x10;
const REFLECTS: u32 = 0x20;

pub fn model(file: &dyn Records, id: u16) -> Result<Model> {
    let (name, flags) = file.read(kind::MODEL, id, |r| Ok((untagged(string(r)?), r.u32()?)))?;
    let shading = match flags & (FLAT | SMOOTH) {
        FLAT => Shading::Flat,
        SMOOTH => Shading::Smooth,
        _ => Shading::Unlit,
    };
    let mut model = Model {
        name: Some(name),
        shading,
        additive: flags & ADDITIVE != 0 && shading != Shading::Unlit,
        shiny: flags & (SHINY | REFLECTS) != 0,
        details: [("flags".to_owned(), flags.into())].into_iter().collect(),
        materials: file.optional(0x0206, id, |r| r.counted("textures", 4, Ref::read))?.unwrap_or_default(),
        positions: file.read(0x0203, id, |r| r.counted16("vertices", 12, Reader::vec3))?.into(),
        faces: file.optional(0x0204, id, |r| r.counted16("polygons", 6, face))?.unwrap_or_default().into(),
        coarser: file.optional(0x0209, id, |r| r.u16())?.filter(|&coarser| coarser != 0),
        ..Model::default()
    };
    file.optional(kind::CHARACTER, id, |r| character(r, &mut model))?;
    Ok(model)
}

pub fn unnamed_joint(number: u32) -> String {
    format!("joint{number}")
}

fn face(r: &mut Reader) -> Result<Face> {
    let [flags, count, material] = r.array(Reader::u16)?;
    ensure!(count <= 4, r.error(format_args!("has a polygon of {count} corners")));
    Ok(Face {
        two_sided: flags & 2 != 0,
        material,
        corners: (0..count).map(|_| Ok((r.u16()?, r.vec2()?))).collect::<Result<_>>()?,
    })
}

fn read_matrix(r: &mut Reader) -> Result<Mat4> {
    Ok(matrix(r.array(Reader::vec3)?, r.vec3()?))
}

/// The channels and collision spheres that end the record are not needed.
fn character(r: &mut Reader, model: &mut Model) -> Result<()> {
    model.details.extend(details(r, BOUNDS)?);
    let lods = r.size16()?;
    model.details.insert("lod_names".into(), r.list("LOD names", lods.saturating_sub(1), 2, string)?.into());
    let nodes = r.counted16("nodes", 36, |r| Ok((r.name(32)?, r.size()?)))?;
    model.joints = r.counted16("joints", 60, |r| {
        let (inverse_bind, [piece, first_child, next_sibling]) = (read_matrix(r)?, r.array(Reader::size)?);
        Ok(Joint {
            name: String::new(),
            key: 0,
            inverse_bind,
            first_child,
            next_sibling,
            piece,
            weights: Joint::read_weights(r, lods)?,
        })
    })?;
    limits::JOINTS.check(model.joints.len() as u64)?;
    for (number, joint) in (0..).zip(&mut model.joints) {
        (joint.key, joint.name) = (number, unnamed_joint(number));
    }
    // A joint has the name of the node that points at it.
    for (name, joint) in nodes.into_iter().rev() {
        if let Some(joint) = model.joints.get_mut(joint) {
            joint.name = name;
        }
    }
    let piece = |r: &mut Reader| {
        let (distance, [_usage, _node, first_vertex, _vertices, first_face, faces]) =
            (r.f32()?, r.array(Reader::size)?);
        Ok(Piece { distance, first_vertex, faces: first_face..first_face.saturating_add(faces) })
    };
    model.lods = r.list("LODs", lods, 2, |r| r.counted16("meshes", 28, piece))?;
    model.clips = r.counted16("clips", 4, Ref::read)?;
    Ok(())
}

pub fn clip(file: &dyn Records, id: u16) -> Result<Clip> {
    let mut clip = file.read(kind::CLIP, id, |r| {
        let (name, duration) = (untagged(string(r)?), r.f32()?);
        let mut fields = details(r, &[("original_frames", Word), ("frames", Word)])?;
        let loops = r.u32()? & 1 == 0;
        fields.extend(details(
            r,
            &[("nodes", Word), ("channels", Word), ("unknown", Word), ("uses", Word), ("thresholds", Floats(3))],
        )?);
        Ok(Clip { name: Some(name), duration, loops, details: fields, tracks: Vec::new() })
    })?;
    let keys = file.read(0x0502, id, |r| r.counted16("keys", 52, |r| Ok((r.f32()?, read_matrix(r)?))))?;
    let mut size = limits::SCENE_ITEMS.tally();
    for (joint, [first, count]) in
        (0..).zip(file.read(0x0503, id, |r| r.counted16("tracks", 8, |r| r.array(Reader::size)))?)
    {
        let own = pick_range(&keys, if count == 0 { 0 } else { first }, count, "keys")?;
        size.add(own.len() * 16)?;
        clip.tracks.push(Track { joint, keys: Keys::Changes(own.to_vec()) });
    }
    Ok(clip)
}
