//! Drakan's levels.

use anyhow::Result;
use glam::{Vec2, Vec3};

use super::class;
use crate::binary::{Reader, limits};
use crate::formats::riot::files::records::Field::*;
use crate::formats::riot::files::records::{
    Cell, Dependency, Layer, LevelHeader, Object, Ref, WORLD_UNITS, details, string,
};

const VISIBLE: u32 = 0x001;
const SCALED: u32 = 0x100;
/// From here up a cell's reference means a hole, or ground that is solid but unseen. A null one is not drawn either.
const FIRST_UNDRAWN: u32 = 0xffff_fffe;

pub fn header(r: &mut Reader) -> Result<LevelHeader> {
    let database = |r: &mut Reader| Ok(Dependency { number: Some(r.take(4)?.u16()?), path: string(r)? });
    Ok(LevelHeader {
        name: string(r)?,
        details: details(r, &[("width", Word), ("height", Word)])?,
        databases: r.counted("databases", 6, database)?,
    })
}

pub fn layers(r: &mut Reader) -> Result<Vec<Layer>> {
    let mut size = limits::SCENE_ITEMS.tally();
    let mut layers = r.counted("layers", 58, |r| {
        let mut layer = Layer::read_head(r)?;
        size.add(layer.vertex_count() * 6)?;
        layer.details = details(
            r,
            &[
                ("light_direction", Float),
                ("light_ascension", Float),
                ("light_colour", Word),
                ("ambient_colour", Word),
                ("drop_off", Word),
            ],
        )?;
        layer.details.insert("visible_layers".into(), r.counted("visible layers", 4, Reader::u32)?.into());
        Ok(layer)
    })?;
    r.skip(if layers.is_empty() { 0 } else { 4 })?;
    layers.iter_mut().try_for_each(|layer| layer.read_body(r, [4, 26], |r, _| cell(r)))?;
    Ok(layers)
}

fn cell(r: &mut Reader) -> Result<Cell> {
    let (flags, materials) =
        (r.u16()?, r.array(Reader::u32)?.map(|word| (1..FIRST_UNDRAWN).contains(&word).then(|| Ref::of_word(word))));
    let [u, v] = r.array(|r| r.array::<u16, 4>(Reader::u16))?;
    // The corners are stored in the order c, d, b, a.
    Ok(Cell {
        other_diagonal: flags & 1 != 0,
        materials,
        uvs: [3, 2, 0, 1].map(|stored| Vec2::new(u[stored].into(), v[stored].into()) / 65535.0),
    })
}

pub fn object(r: &mut Reader) -> Result<Object> {
    let (id, class, mut own) = (r.u32()?, Ref::read(r)?, details(r, &[("lighting_layer", Word)])?);
    let (position, flags) = (r.vec3()? / WORLD_UNITS, r.clone().u32()?);
    own.extend(details(r, &[("flags", Word), ("initial_events", Short)])?);
    own.insert("links".into(), r.counted16("links", 2, Reader::u16)?.into());
    let (degrees, scale) =
        (r.array(Reader::u16)?.map(i32::from), r.when(flags & SCALED != 0, Reader::vec3)?.unwrap_or(Vec3::ONE));
    let [words, count] = r.array(Reader::size)?;
    let words = r.list("words", words, 4, Reader::u32)?;
    own.insert("field_numbers".into(), r.list("field numbers", count, 2, Reader::u16)?.into());
    own.insert("fields".into(), class::fields(r, count, &words)?.into());
    Ok(Object {
        id,
        class,
        model: None,
        visible: flags & VISIBLE != 0,
        position,
        degrees,
        scale,
        details: own,
        settings: None,
    })
}
