//! The Suffering's models and clips, each of which is several records of one id.

use anyhow::{Result, ensure};
use glam::{Quat, Vec2, Vec3};
use serde_json::Value;

use super::joint_names;
use crate::binary::{Reader, limits};
use crate::formats::riot::files::kind;
use crate::formats::riot::files::records::Field::*;
use crate::formats::riot::files::records::{
    BOUNDS, Clip, Face, Joint, Keys, Model, Piece, Ref, Track, details, matrix,
};
use crate::formats::riot::files::srsc::Records;
use crate::plain::Transform;

const HAS_DISTANCE: u32 = 0x2_0000;
const TRACKS: u16 = 0x0502;
const FRAMES_A_SECOND: f32 = 30.0;
/// The kinds of track: with no keys, with a translation in each key, and with one translation for all.
const STILL: u32 = 0;
const MOVING: u32 = 0x80;
const TURNING: u32 = 0xc0;

pub fn model(file: &dyn Records, id: u16) -> Result<Model> {
    let mut model = file.read(kind::MODEL, id, |r| {
        let flags = r.clone().u32()?;
        let mut fields = details(r, &[("flags", Word), ("extra_count", Word)])?;
        fields.extend(r.when(flags & HAS_DISTANCE != 0, |r| details(r, &[("distance", Float)]))?.unwrap_or_default());
        Ok(Model { details: fields, materials: r.counted("materials", 4, Ref::read)?, ..Model::default() })
    })?;
    file.optional(0x0203, id, |r| {
        model.positions = r.counted16("vertices", 16, Reader::vec3)?.into();
        let normal =
            |r: &mut Reader| r.array(Reader::i8).map(|[x, y, z, _]| Vec3::from([x, y, z].map(f32::from)) / 127.0);
        r.list("normals", model.positions.len(), 4, normal).map(|normals| model.normals = normals.into())
    })?;
    model.faces = file.optional(0x0204, id, faces)?.unwrap_or_default().into();
    file.optional(kind::CHARACTER, id, |r| character(r, &mut model))?;
    if !model.joints.is_empty() {
        // The first list is that of the finest level of detail.
        let copies = |r: &mut Reader| {
            r.u32().and_then(|lods| r.when(lods > 0, |r| r.counted("copies", 4, |r| r.array(Reader::u16))))
        };
        model.copies = file.optional(0x0211, id, copies)?.flatten().unwrap_or_default().into();
    }
    Ok(model)
}

/// All the faces come first, and then the UVs of all their corners.
fn faces(r: &mut Reader) -> Result<Vec<Face>> {
    let mut faces = r.counted16("faces", 12, |r| {
        let [flags, count, material] = r.array(Reader::u16)?;
        ensure!(count == 3, r.error(format_args!("has a face of {count} corners")));
        Ok(Face {
            two_sided: flags & 2 != 0,
            material,
            corners: r.array::<u16, 3>(Reader::u16)?.iter().map(|&vertex| (vertex, Vec2::ZERO)).collect(),
        })
    })?;
    r.skip((r.position().next_multiple_of(4) - r.position()).min(r.remaining()))?;
    faces.iter_mut().flat_map(|face| &mut face.corners).try_for_each(|corner| r.vec2().map(|uv| corner.1 = uv))?;
    Ok(faces)
}

/// The collision spheres and channels that end the record are not needed.
fn character(r: &mut Reader, model: &mut Model) -> Result<()> {
    model.details.extend(details(r, BOUNDS)?);
    let (lods, _vertices) = (r.count("LODs", 20)?, r.u32()?);
    model.joints = r.counted("joints", 60, |r| {
        let (key, translation) = (r.u32()?, r.vec3()?);
        let (inverse_bind, [first_child, next_sibling]) =
            (matrix(r.array(Reader::vec3)?, translation), r.array(Reader::size)?);
        Ok(Joint {
            name: joint_names::of(key),
            key,
            inverse_bind,
            first_child,
            next_sibling,
            piece: 0,
            weights: Joint::read_weights(r, lods)?,
        })
    })?;
    limits::JOINTS.check(model.joints.len() as u64)?;
    model.lods = r.list("LODs", lods, 20, |r| {
        let (distance, [first_vertex, _vertices, first_face, faces]) = (r.f32()?, r.array(Reader::size)?);
        Ok(vec![Piece { distance, first_vertex, faces: first_face..first_face.saturating_add(faces) }])
    })?;
    model.clips.extend(Ref::read(r)?.non_null());
    Ok(())
}

pub fn clip(file: &dyn Records, id: u16) -> Result<Clip> {
    let mut clip = file.read(kind::CLIP, id, |r| {
        let (duration, loops) = (r.f32()?, r.u32()? & 1 == 0);
        let details = details(
            r,
            &[("track_count", Word), ("blend_time", Float), ("playback_rate", Float), ("unknown", Floats(2))],
        )?;
        Ok(Clip { name: None, duration, loops, details, tracks: Vec::new() })
    })?;
    clip.tracks = file.read(TRACKS, id, tracks)?;
    let event = |r: &mut Reader| {
        details(r, &[("kind", Word), ("time", Float), ("joint", Word), ("value", Word)]).map(Value::from)
    };
    clip.details.insert(
        "events".into(),
        file.optional(0x0505, id, |r| r.counted("events", 16, event))?.unwrap_or_default().into(),
    );
    Ok(clip)
}

/// The hashes that a clip's tracks bind by.
pub fn clip_joints(file: &dyn Records, id: u16) -> Result<Vec<u32>> {
    Ok(file.read(TRACKS, id, track_headers)?.into_iter().map(|([joint, ..], _)| joint).collect())
}

/// A joint, the offset of its keys, and their kind and count; then the translation of keys that have none.
fn track_headers(r: &mut Reader) -> Result<Vec<([u32; 3], Vec3)>> {
    r.counted("tracks", 24, |r| Ok((r.array(Reader::u32)?, r.vec3()?)))
}

fn tracks(r: &mut Reader) -> Result<Vec<Track>> {
    let headers = track_headers(r)?;
    let (data, mut size) = (Reader::new("the key data", r.sized()?), limits::SCENE_ITEMS.tally());
    let track = |([joint, offset, packed], translation): ([u32; 3], Vec3)| {
        let (kind, count) = (packed >> 24, packed as usize & 0xff_ffff);
        ensure!([STILL, MOVING, TURNING].contains(&kind), "a track is of the unknown kind {kind:#x}");
        let key = |r: &mut Reader| {
            // A rotation is stored without its W, which is never negative.
            let (frame, axis) = (r.u16()?, Vec3::from(r.array(Reader::i16)?.map(f32::from)) / 32767.0);
            let rotation = Quat::from_vec4(axis.extend((1.0 - axis.length_squared()).max(0.0).sqrt()));
            Ok((
                f32::from(frame) / FRAMES_A_SECOND,
                Transform::rigid(r.when(kind == MOVING, Reader::vec3)?.unwrap_or(translation), rotation),
            ))
        };
        let keys = if kind == STILL { Vec::new() } else { data.at(offset as usize)?.list("keys", count, 8, key)? };
        size.add(keys.len() * 16).map(|()| Track { joint, keys: Keys::Local(keys) })
    };
    headers.into_iter().map(track).collect()
}
