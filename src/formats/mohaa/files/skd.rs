//! SKD meshes, and the older SKB. A vertex has no position of its own, only an offset from each of its bones.

use anyhow::{Result, bail, ensure};
use glam::{Vec2, Vec3};
use serde::Serialize;
use smallvec::SmallVec;

use crate::binary::{Bulk, Reader, limits, pick};
use crate::error::Fault;

pub const EXTENSIONS: &[&str] = &["skd"];

const BONE_HEADER_SIZE: usize = 84;
const SURFACE_HEADER_SIZE: usize = 96;

#[derive(Serialize)]
pub struct Skd {
    version: u32,
    name: String,
    /// The cutoffs of the coarser levels of detail, which the game makes by collapsing vertices.
    lod_index: Option<[i32; 10]>,
    /// Their number.
    hit_boxes: u32,
    /// Version 6 only. The game draws the mesh without it.
    scale: Option<f32>,
    pub bones: Vec<Bone>,
    pub surfaces: Vec<Surface>,
    pub morph_targets: Vec<String>,
    /// The names of its morph targets are not where the header says. The game then draws it without them.
    #[serde(skip)]
    pub lost_morphs: bool,
}

#[derive(Clone, Serialize)]
pub struct Bone {
    pub name: String,
    /// `worldbone` for a root.
    pub parent: String,
    pub joint: Joint,
    /// From the parent, for the kinds that have no position channel.
    pub offset: Vec3,
    /// The rotation's channel, then the position's.
    pub channels: Vec<String>,
    /// The other bones that the joint goes by.
    pub references: Vec<String>,
}

#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Joint {
    Rotation,
    PosRot,
    IkShoulder,
    IkElbow,
    IkWrist,
    /// Bends part of the way towards another bone.
    /// `flip` 1 turns the parent's frame half around Y, and 2 the target's too.
    Hose {
        /// The share of the bend that it takes.
        bend_ratio: f32,
        /// Written in degrees, and compared with radians.
        bend_max: f32,
        /// 1 leaves out the spin around the bone, and 0 takes the whole turn.
        spin_ratio: f32,
        flip: i32,
    },
    /// Takes a rotation between those of two other bones.
    AvRot {
        /// The share of the second.
        weight: f32,
    },
}

#[derive(Serialize)]
pub struct Surface {
    pub name: String,
    pub indices: Bulk<u32>,
    pub vertices: Bulk<Vertex>,
}

pub struct Vertex {
    /// In the frame of the first weight's bone, as morph shifts are too.
    pub normal: Vec3,
    pub uv: Vec2,
    /// Target numbers, and shifts for a channel value of 1 out of 100.
    pub morphs: Vec<(usize, Vec3)>,
    pub weights: SmallVec<[Weight; 2]>,
}

#[derive(Clone, Copy)]
pub struct Weight {
    pub bone: usize,
    pub weight: f32,
    /// In the bone's frame.
    pub offset: Vec3,
}

impl Skd {
    pub fn read(bytes: &[u8]) -> Result<Self> {
        let is_old = bytes.starts_with(b"SKL ");
        let r = &mut Reader::new(if is_old { "SKB" } else { "SKD" }, bytes);
        r.magic(if is_old { b"SKL " } else { b"SKMD" })?;
        let version = r.u32()?;
        let known = if is_old { 3..=4 } else { 5..=6 };
        ensure!(
            known.contains(&version),
            Fault::unsupported(format!("mesh version {version} is not supported, only SKB 3 and 4 and SKD 5 and 6"))
        );
        let name = r.name(64)?;
        let (surface_count, bone_count) = (r.count("surfaces", SURFACE_HEADER_SIZE)?, r.count("bones", 72)?);
        limits::JOINTS.check(bone_count as u64)?;
        let [bones_at, surfaces_at, end] = r.array(Reader::size)?;
        let lod_index = r.when(version >= 4, |r| r.array(Reader::i32))?;
        let [hit_boxes, _boxes_at, target_count, targets_at] =
            r.when(!is_old, |r| r.array(Reader::size))?.unwrap_or_default();
        let scale = r.when(version == 6, Reader::f32)?;

        let bones = if is_old {
            old_bones(&mut r.at(bones_at)?, bone_count)?
        } else {
            r.at(bones_at)?.list("bones", bone_count, BONE_HEADER_SIZE, Bone::read)?
        };
        let r = &mut r.at(surfaces_at)?;
        let surfaces = r.list("surfaces", surface_count, SURFACE_HEADER_SIZE, |r| Surface::read(r, is_old))?;
        for weight in surfaces.iter().flat_map(|surface| surface.vertices.iter()).flat_map(|vertex| &vertex.weights) {
            pick(&bones, weight.bone, "bone")?;
        }
        // A few retail files count hit boxes that they lack, so that the offsets after the surfaces overshoot.
        let names = if end > bytes.len() || target_count == 0 { Ok(r.clone()) } else { r.at(targets_at) };
        let names = names.and_then(|mut r| r.list("morph targets", target_count, 1, Reader::cstring));
        let (lost_morphs, morph_targets) = (names.is_err(), names.unwrap_or_default());
        Ok(Self {
            version,
            name,
            lod_index,
            hit_boxes: hit_boxes as u32,
            scale,
            bones,
            surfaces,
            morph_targets,
            lost_morphs,
        })
    }

    /// Only the bones, which a merged skeleton still needs of a mesh that is not shown.
    pub fn without_surfaces(&self) -> Self {
        Self {
            name: self.name.clone(),
            bones: self.bones.clone(),
            surfaces: Vec::new(),
            morph_targets: Vec::new(),
            ..*self
        }
    }

    pub fn channel_names(&self) -> Vec<String> {
        self.bones.iter().flat_map(|bone| &bone.channels).chain(&self.morph_targets).cloned().collect()
    }
}

/// Steps over a record of `size` bytes, and gives a way to read at offsets from its start, within it.
fn record<'a>(r: &mut Reader<'a>, size: usize, least: usize) -> Result<impl Fn(usize) -> Result<Reader<'a>> + use<'a>> {
    ensure!(size >= least, r.error(format_args!("has a record of only {size} bytes")));
    let record = r.take(size)?;
    Ok(move |offset: usize| record.at(record.position().saturating_add(offset)))
}

impl Bone {
    fn read(r: &mut Reader) -> Result<Self> {
        let header = &mut r.clone();
        let (name, parent, kind) = (header.name(32)?, header.name(32)?, header.u32()?);
        let [values_at, channels_at, references_at, size] = header.array(Reader::size)?;
        let at = record(r, size, BONE_HEADER_SIZE)?;
        let values = &mut at(values_at)?;
        let (joint, offset, channels, references) = match kind {
            0 => (Joint::Rotation, values.vec3()?, 1, 0),
            1 => (Joint::PosRot, Vec3::ZERO, 2, 0),
            2 => (Joint::IkShoulder, values.skip(16).and_then(|()| values.vec3())?, 0, 0),
            3 => (Joint::IkElbow, values.vec3()?, 0, 1),
            4 => (Joint::IkWrist, values.vec3()?, 2, 1),
            5 => {
                let ([bend_ratio, bend_max, spin_ratio], offset, _scale) =
                    (values.floats()?, values.vec3()?, values.vec3()?);
                (Joint::Hose { bend_ratio, bend_max, spin_ratio, flip: values.i32()? }, offset, 0, 1)
            }
            6 => (Joint::AvRot { weight: values.f32()? }, values.vec3()?, 0, 2),
            _ => bail!(header.error(format_args!("has the bone {name} of the unknown type {kind}"))),
        };
        let names = |offset: usize, count: usize| {
            if count == 0 { Ok(Vec::new()) } else { at(offset)?.list("names", count, 1, Reader::cstring) }
        };
        Ok(Self {
            channels: names(channels_at, channels)?,
            references: names(references_at, references)?,
            name,
            parent,
            joint,
            offset,
        })
    }
}

/// An SKB's bones all take their position and rotation from channels.
fn old_bones(r: &mut Reader, count: usize) -> Result<Vec<Bone>> {
    let stored = r.list("bones", count, 72, |r| Ok((r.i16()?, r.skip(6).and_then(|()| r.name(64))?)))?;
    let bone = |(parent, name): &(i16, String)| Bone {
        name: name.clone(),
        parent: stored.get(*parent as usize).map_or("worldbone", |parent| &parent.1).to_owned(),
        joint: Joint::PosRot,
        offset: Vec3::ZERO,
        channels: vec![format!("{name} rot"), format!("{name} pos")],
        references: Vec::new(),
    };
    Ok(stored.iter().map(bone).collect())
}

impl Surface {
    /// The collapse tables that follow the vertices only serve the game's own level of detail.
    fn read(r: &mut Reader, is_old: bool) -> Result<Self> {
        let header = &mut r.clone();
        let name = header.skip(4).and_then(|()| header.name(64))?;
        let [triangles, vertices, _, triangles_at, vertices_at, _collapse_at, size] = header.array(Reader::size)?;
        let at = record(r, size, SURFACE_HEADER_SIZE)?;
        Ok(Self {
            name,
            indices: at(triangles_at)?
                .list("triangles", triangles, 12, |r| r.array::<u32, 3>(Reader::u32))?
                .into_flattened()
                .into(),
            vertices: at(vertices_at)?.list("vertices", vertices, 24, |r| Vertex::read(r, is_old))?.into(),
        })
    }
}

impl Vertex {
    fn read(r: &mut Reader, is_old: bool) -> Result<Self> {
        let (normal, uv, weights) = (r.vec3()?, r.vec2()?, r.count("weights", 20)?);
        let morphs = r.when(!is_old, |r| r.counted("morphs", 16, |r| Ok((r.size()?, r.vec3()?))))?.unwrap_or_default();
        let weights = (0..weights)
            .map(|_| Ok(Weight { bone: r.size()?, weight: r.f32()?, offset: r.vec3()? }))
            .collect::<Result<_>>()?;
        Ok(Self { normal, uv, morphs, weights })
    }
}
