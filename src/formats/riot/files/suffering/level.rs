//! The Suffering's levels.

use anyhow::Result;
use glam::{Vec2, Vec3};
use serde_json::json;

use crate::binary::{Reader, limits};
use crate::formats::riot::files::records::Field::*;
use crate::formats::riot::files::records::{
    Cell, Dependency, Details, Layer, LevelHeader, Object, Ref, Settings, details, string,
};

const VISIBLE: u32 = 0x0001;
const NEVER_CREATED: u32 = 0x0008;
const HAS_DISTANCE: u32 = 0x0010;
const SCALED: u32 = 0x0100;
const HAS_MODEL: u32 = 0x8000;
/// A layer's flag: it has one normal for all its vertices.
const FLAT: u32 = 0x4;

pub fn header(r: &mut Reader) -> Result<LevelHeader> {
    let (name, mut fields) = (string(r)?, details(r, &[("width", Word), ("height", Word)])?);
    let databases = r.counted("databases", 2, |r| Ok(Dependency { number: None, path: string(r)? }))?;
    fields.extend(details(
        r,
        &[("unknown0", Word), ("unknown1", Word), ("unknown2", Word), ("editor_camera", Floats(12))],
    )?);
    Ok(LevelHeader { name, details: fields, databases })
}

/// Where a layer lies in its material's texture.
struct Atlas {
    material: Ref,
    /// The first texel and the one after the last, as shares of the texture.
    from: Vec2,
    to: Vec2,
}

pub fn layers(r: &mut Reader) -> Result<Vec<Layer>> {
    let mut size = limits::SCENE_ITEMS.tally();
    let definitions = r.counted("layers", 46, |r| {
        let mut layer = Layer::read_head(r)?;
        size.add(layer.vertex_count() * 6)?;
        let atlas = Ref::read(r)?.non_null().map(|material| atlas(r, material, &mut layer)).transpose()?;
        r.block("normals", if layer.flags & FLAT != 0 { 1 } else { layer.vertex_count() }, 4)?;
        layer.light = Some(Ref::read(r)?);
        Ok((layer, atlas))
    })?;
    r.skip(if definitions.is_empty() { 0 } else { 4 })?;
    let with_body = |(mut layer, atlas): (Layer, Option<Atlas>)| {
        let size = layer.size;
        layer
            .read_body(r, [6, 22], |r, number| {
                Ok(cell(r.u16()?, atlas.as_ref(), [number % size[0], number / size[0]], size))
            })
            .map(|()| layer)
    };
    definitions.into_iter().map(with_body).collect()
}

fn atlas(r: &mut Reader, material: Ref, layer: &mut Layer) -> Result<Atlas> {
    let [size, u0, u1, v0, v1] = r.array(Reader::u32)?;
    let patches = r.counted("blended patches", 32, |r| {
        let (extent, materials) = (r.array::<u32, 4>(Reader::u32)?, r.counted("materials", 4, Ref::read)?);
        let [columns, rows, count] = r.array(Reader::size)?;
        r.block("blend weights", columns.saturating_mul(rows), count)?;
        Ok(json!({ "extent": extent, "materials": materials }))
    })?;
    layer.details.insert(
        "atlas".into(),
        json!({ "material": material, "size": size, "texels": [u0, u1, v0, v1], "patches": patches }),
    );
    let share = |u: u32, v: u32| Vec2::new(u as f32, v as f32) / size as f32;
    Ok(Atlas { material, from: share(u0, v0), to: share(u1.saturating_add(1), v1.saturating_add(1)) })
}

/// A cell's own reference and UVs are those of the editor; the game draws the atlas.
fn cell(flags: u16, atlas: Option<&Atlas>, [column, row]: [usize; 2], [columns, rows]: [usize; 2]) -> Cell {
    let is_drawn = |triangle: u16| flags & (0x10 | 0x40) << triangle == 0;
    let uv = |corner: usize| {
        let share = Vec2::new((column + corner % 2) as f32 / columns as f32, (row + corner / 2) as f32 / rows as f32);
        atlas.map_or(Vec2::ZERO, |atlas| atlas.from + (atlas.to - atlas.from) * share)
    };
    Cell {
        other_diagonal: flags & 1 != 0,
        materials: [0, 1].map(|triangle| atlas.filter(|_| is_drawn(triangle)).map(|atlas| atlas.material)),
        uvs: [0, 1, 2, 3].map(uv),
    }
}

/// All the ids and classes come first.
pub fn objects(r: &mut Reader) -> Result<Vec<Object>> {
    r.counted16("objects", 44, |r| Ok((r.u32()?, Ref::read(r)?)))?
        .into_iter()
        .map(|(id, class)| object(r, id, class))
        .collect()
}

fn object(r: &mut Reader, id: u32, class: Ref) -> Result<Object> {
    let (position, flags) = (r.vec3()?, r.u32()?);
    let (draw_distance, links) =
        (r.when(flags & HAS_DISTANCE != 0, Reader::f32)?, r.counted16("links", 4, Reader::u32)?);
    let (degrees, scale) =
        (r.array(Reader::i16)?.map(i32::from), r.when(flags & SCALED != 0, Reader::vec3)?.unwrap_or(Vec3::ONE));
    let [words, fields] = r.array(Reader::size)?;
    let (words, field_numbers) =
        (r.list("words", words, 4, Reader::u32)?, r.list("field numbers", fields, 2, Reader::u16)?);
    let model = r.when(flags & HAS_MODEL != 0, Ref::read)?;
    let (bounding_sphere, bounding_box) = r.when(model.is_some(), |r| Ok((r.floats()?, r.floats()?)))?.unzip();
    let light = Ref::read(r)?;
    Ok(Object {
        id,
        class,
        model: model.and_then(Ref::non_null),
        visible: flags & (VISIBLE | NEVER_CREATED) == VISIBLE,
        position,
        degrees,
        scale,
        details: Details::new(),
        settings: Some(Settings {
            flags,
            draw_distance,
            links,
            words,
            field_numbers,
            bounding_sphere,
            bounding_box,
            light,
        }),
    })
}
