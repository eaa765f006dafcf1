//! Evil Islands' people and creatures: their rows in the databases, and their records on maps.

use super::evil_islands::{Object, chunk, database, node, text_list};
use super::w;

pub const PERSON: u32 = 50;
pub const MONSTER: u32 = 51;

fn text(id: u8, text: &str) -> Vec<u8> {
    chunk(id, w().cstring(text))
}

fn texts(id: u8, texts: &[&str]) -> Vec<u8> {
    chunk(id, w().each(texts, |w, one| w.raw(text(1, one))))
}

fn number(id: u8, number: i32) -> Vec<u8> {
    chunk(id, number.to_le_bytes())
}

/// A race has its figure's name.
#[derive(Clone, Copy, Default)]
pub struct Race<'a> {
    pub figure: &'a str,
    pub kind: u32,
    pub textures: [&'a [&'a str]; 2],
    pub shift: f32,
}

#[derive(Clone, Copy, Default)]
pub struct Prototype<'a> {
    pub name: &'a str,
    pub race: &'a str,
    pub skin: i32,
    pub hair: i32,
    pub muscle_fat_height: [f32; 3],
    pub own_weapon: i32,
    pub wears: &'a [&'a str],
    pub weapon: &'a str,
}

pub fn prototype<'a>(name: &'a str, race: &'a str) -> Prototype<'a> {
    Prototype { name, race, hair: -1, muscle_fat_height: [0.5; 3], own_weapon: 8, ..Prototype::default() }
}

/// `units.udb`.
pub fn units(races: &[Race], prototypes: &[Prototype]) -> Vec<u8> {
    let race = |race: &Race| {
        vec![
            text(0, race.figure),
            number(1, race.kind as i32),
            text(30, race.figure),
            texts(31, race.textures[0]),
            texts(32, race.textures[1]),
            chunk(33, race.shift.to_le_bytes()),
        ]
    };
    let prototype = |own: &Prototype| {
        let complexion = (5..).zip(own.muscle_fat_height).flat_map(|(id, value)| chunk(id, value.to_le_bytes()));
        vec![
            text(0, own.name),
            text(1, own.race),
            number(3, own.skin),
            number(4, own.hair),
            complexion.collect(),
            number(18, own.own_weapon),
            texts(32, own.wears),
            text(33, own.weapon),
        ]
    };
    database(&[(2, races.iter().map(race).collect()), (3, prototypes.iter().map(prototype).collect())])
}

/// A name, and then the kind, the number, the pattern and the order of wearing.
pub type Design<'a> = (&'a str, [i32; 4]);

/// `items.idb`. A material is a name and a code.
pub fn items(materials: &[(&str, &str)], weapons: &[Design], armours: &[Design]) -> Vec<u8> {
    let design = |(name, numbers): &Design, fields: &[u8]| {
        [text(0, name)].into_iter().chain(fields.iter().zip(numbers).map(|(id, value)| number(*id, *value))).collect()
    };
    database(&[
        (1, materials.iter().map(|(name, code)| vec![text(0, name), text(2, code)]).collect()),
        (2, weapons.iter().map(|weapon| design(weapon, &[2, 5, 6])).collect()),
        (3, armours.iter().map(|armour| design(armour, &[2, 5, 6, 24])).collect()),
    ])
}

#[derive(Clone, Copy, Default)]
pub struct Unit<'a> {
    pub prototype: &'a str,
    pub armours: &'a [&'a str],
    pub weapons: &'a [&'a str],
    pub imports: bool,
    pub health: u32,
}

pub fn unit(prototype: &str) -> Unit<'_> {
    Unit { prototype, health: 100, ..Unit::default() }
}

impl Unit<'_> {
    pub fn placed_as(self, object: Object) -> Vec<u8> {
        let fields = [
            node(0xbbbb_000a, [u8::from(self.imports)]),
            node(0xbbbb_0002, self.prototype),
            text_list(0xbbbb_0009, self.armours),
            text_list(0xbbbb_0008, self.weapons),
            node(0xbbbb_0004, w().u32s(&[self.health; 2]).fill(164, 0)),
            object.fields(),
        ];
        node(0xbbbb_0000, fields.concat())
    }
}
