//! The material chunks of an XAC.

use anyhow::Result;
use glam::{Vec2, Vec4};
use serde::Serialize;
use serde_json::{Map, Value};

use crate::binary::{Reader, text};

#[derive(Default, Serialize)]
pub struct Material {
    pub name: String,
    pub lod: u32,
    pub standard: Option<Standard>,
    pub layers: Vec<Layer>,
    pub effect: Option<Effect>,
}

#[derive(Serialize)]
pub struct Standard {
    ambient: Vec4,
    pub diffuse: Vec4,
    pub specular: Vec4,
    pub emissive: Vec4,
    /// The exponent of the highlight.
    pub shine: f32,
    /// Multiplies `specular`.
    pub shine_strength: f32,
    pub opacity: f32,
    /// The index of refraction.
    refraction: f32,
    pub double_sided: bool,
    pub wireframe: bool,
}

#[derive(Serialize)]
pub struct Layer {
    /// Its strength, 0 to 1.
    pub amount: f32,
    pub offset: Vec2,
    pub tiling: Vec2,
    /// Radians.
    pub rotation: f32,
    /// The number of the material that it belongs to.
    pub material: usize,
    /// 1 ambient, 2 diffuse, 3 specular, 4 opacity, 5 bump, 6 glow, 10 reflection, 12 environment.
    pub map_type: u8,
    blend_mode: u8,
    /// A bare name without extension.
    pub texture: String,
}

#[derive(Serialize)]
pub struct Effect {
    file: String,
    technique: Option<String>,
    parameters: Map<String, Value>,
    /// Parameter names and file names.
    pub bitmaps: Vec<(String, String)>,
}

impl Material {
    /// In version 1 the layers are chunks of their own.
    pub fn read_standard(r: &mut Reader, version: u32) -> Result<Self> {
        let lod = r.when(version == 3, Reader::u32)?.unwrap_or(0);
        let ([ambient, diffuse, specular, emissive], [shine, shine_strength, opacity, refraction]) =
            (r.array(Reader::vec4)?, r.floats()?);
        let [double_sided, wireframe, _transparency, layers] = r.array(Reader::u8)?;
        let standard = Standard {
            ambient,
            diffuse,
            specular,
            emissive,
            shine,
            shine_strength,
            opacity,
            refraction,
            double_sided: double_sided != 0,
            wireframe: wireframe != 0,
        };
        let name = r.string()?;
        let layers = r.list("layers", if version == 1 { 0 } else { layers.into() }, 32, Layer::read)?;
        Ok(Self { name, lod, standard: Some(standard), layers, effect: None })
    }

    pub fn read_effect(r: &mut Reader, version: u32) -> Result<Self> {
        let lod = r.when(version == 3, Reader::u32)?.unwrap_or(0);
        let [integers, floats, colors] = r.array(Reader::size)?;
        let [flags, vectors] = r.when(version > 1, |r| r.array(Reader::size))?.unwrap_or_default();
        let bitmaps = r.size()?;
        let (name, file, technique) = (r.string()?, r.string()?, r.when(version > 1, Reader::string)?);
        type ReadValue = fn(&mut Reader) -> Result<Value>;
        let kinds: [(usize, ReadValue); 5] = [
            (integers, |r| Ok(r.i32()?.into())),
            (floats, |r| Ok(text::decimal(r.f32()?).into())),
            (colors, |r| Ok(r.floats::<4>()?.map(text::decimal).into())),
            (flags, |r| Ok(r.flag()?.into())),
            (vectors, |r| Ok(r.floats::<3>()?.map(text::decimal).into())),
        ];
        let mut parameters = Map::new();
        for (count, read) in kinds {
            parameters.extend(r.list("parameters", count, 5, |r| read(r).and_then(|value| Ok((r.string()?, value))))?);
        }
        let bitmaps = r.list("bitmaps", bitmaps, 8, |r| Ok((r.string()?, r.string()?)))?;
        Ok(Self { name, lod, effect: Some(Effect { file, technique, parameters, bitmaps }), ..Self::default() })
    }
}

impl Layer {
    pub fn read(r: &mut Reader) -> Result<Self> {
        Ok(Self {
            amount: r.f32()?,
            offset: r.vec2()?,
            tiling: r.vec2()?,
            rotation: r.f32()?,
            material: r.size16()?,
            map_type: r.u8()?,
            blend_mode: r.u8()?,
            texture: r.string()?,
        })
    }
}
