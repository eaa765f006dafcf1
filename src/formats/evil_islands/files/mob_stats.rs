//! The block of figures that a MOB keeps for each unit.

use anyhow::Result;
use serde::Serialize;

use crate::binary::Reader;
use crate::binary::fields::Field;

#[derive(Serialize)]
pub struct UnitStats {
    hp: i32,
    max_hp: i32,
    mana: i32,
    max_mana: i32,
    r#move: f32,
    actions: f32,
    /// Run, walk, sneak, crawl.
    speeds: [f32; 4],
    vision_arc: f32,
    peripheral_skill: f32,
    peripheral_arc: f32,
    attack_distance: f32,
    ai_stand: u8,
    ai_lie: u8,
    range: f32,
    attack: f32,
    defence: f32,
    weight: f32,
    damage_min: f32,
    damage_range: f32,
    /// Piercing, slashing, bludgeoning, thermal, chemical, electric, general.
    damage_kinds: [f32; 7],
    absorption: i32,
    /// Like `detection`: sight, infra, life, hearing, smell, tracking.
    senses: [f32; 6],
    detection: [f32; 6],
    science: u8,
    stealing: u8,
    tame: u8,
    /// Elemental, senses, astral.
    magic_skills: [u8; 3],
}

impl UnitStats {
    /// The game then takes everything from the unit's prototype.
    pub fn is_blank(&self) -> bool {
        self.r#move == 0.0 && self.actions == 0.0 && self.max_hp == 0
    }

    pub fn write(stats: &Field) -> Result<Vec<u8>> {
        // Names with their types, and for a list its length. `_` is two bytes of padding.
        const LAYOUT: &str = "hp:i max_hp:i mana:i max_mana:i move:f actions:f speeds:f4 vision_arc:f peripheral_skill:f \
            peripheral_arc:f attack_distance:f ai_stand:b ai_lie:b _ range:f attack:f defence:f weight:f damage_min:f \
            damage_range:f damage_kinds:f7 absorption:i senses:f6 detection:f6 science:b stealing:b tame:b \
            magic_skills:b3 _";
        let parts = || LAYOUT.split_whitespace().map(|part| part.split_once(':'));
        stats.only(&parts().flatten().map(|part| part.0).collect::<Vec<_>>())?;
        let write = |part: Option<(&str, &str)>| {
            let Some((name, kind)) = part else { return Ok(vec![0; 2]) };
            let one = |value: &Field| match &kind[..1] {
                "i" => value.i32(),
                "f" => value.f32(),
                _ => value.u8(),
            };
            kind[1..].parse().map_or_else(|_| one(&stats.get(name)?), |count| stats.get(name)?.each(Some(count), one))
        };
        Ok(parts().map(write).collect::<Result<Vec<_>>>()?.concat())
    }

    pub fn read(r: &mut Reader) -> Result<Self> {
        Ok(Self {
            hp: r.i32()?,
            max_hp: r.i32()?,
            mana: r.i32()?,
            max_mana: r.i32()?,
            r#move: r.f32()?,
            actions: r.f32()?,
            speeds: r.floats()?,
            vision_arc: r.f32()?,
            peripheral_skill: r.f32()?,
            peripheral_arc: r.f32()?,
            attack_distance: r.f32()?,
            ai_stand: r.u8()?,
            ai_lie: r.u8()?,
            range: r.skip(2).and_then(|()| r.f32())?,
            attack: r.f32()?,
            defence: r.f32()?,
            weight: r.f32()?,
            damage_min: r.f32()?,
            damage_range: r.f32()?,
            damage_kinds: r.floats()?,
            absorption: r.i32()?,
            senses: r.floats()?,
            detection: r.floats()?,
            science: r.u8()?,
            stealing: r.u8()?,
            tame: r.u8()?,
            magic_skills: r.array(Reader::u8)?,
        })
    }
}
