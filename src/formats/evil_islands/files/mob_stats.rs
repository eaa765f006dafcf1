//! The block of figures that a MOB keeps for each unit.

use anyhow::Result;
use serde::Serialize;

use crate::binary::Reader;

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
