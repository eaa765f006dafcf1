//! A mod for the knight's island: people who are dressed from the databases, on a quest's map.

use super::evil_islands::{self as ei, Fig, Object, Part};
use super::evil_islands_units::{PERSON, Prototype, Race, Unit, items, prototype, unit, units};
use super::knight::{self, Block, CLOTH, CREST, FACE, GOLD, LEATHER, LEAVES, SHIELD, STEEL, blocks, paint, varied};
use super::{Files, files, turn};

const BODY: [&str; 13] = ["hp", "bd", "hd", "hr", "lh1", "lh2", "rh1", "rh2", "rh3", "ll1", "ll2", "rl1", "rl2"];

/// The knight's body, without his helmet, sword and shield, and with all that it can wear.
fn man() -> Vec<Part> {
    let part = |name, parent, offset, slot, shape: &[Block]| Part {
        name,
        parent,
        offsets: varied(offset, true),
        mesh: Fig { slot, ..blocks(shape, true) },
    };
    let forearm: Block = ([0., 0., -0.11], [0.06, 0.06, 0.12], 1.0, [STEEL; 2]);
    let hand = |z: f32| ([0., 0., z], [0.055; 3], 1.0, [SHIELD; 2]);
    let (guard, blade) = (
        ([0., -0.08, 0.], [0.02, 0.02, 0.11], 1.0, [GOLD; 2]),
        ([0., -0.42, 0.], [0.008, 0.33, 0.035], 1.0, [SHIELD; 2]),
    );
    let own = [
        part("hd", "bd", [0., 0., 0.45], 1, &[([0., 0., 0.16], [0.15, 0.15, 0.16], 0.95, [FACE, SHIELD])]),
        part("hr.01", "hd", [0.; 3], 1, &[([0., 0.02, 0.3], [0.16, 0.16, 0.06], 0.9, [LEAVES; 2])]),
        part("hd.armor01", "hd", [0.; 3], 2, &[([0., 0., 0.36], [0.18, 0.18, 0.13], 0.3, [STEEL; 2])]),
        part("bd.armor01", "bd", [0.; 3], 1, &[([0., 0., 0.22], [0.21, 0.15, 0.23], 1.3, [CREST, CREST])]),
        part("lh2", "lh1", [0., 0., -0.28], 1, &[forearm, hand(-0.28)]),
        part("rh2", "rh1", [0., 0., -0.28], 1, &[forearm]),
        part("rh3", "rh2", [0., 0., -0.28], 1, &[hand(0.0)]),
        part("rh3.sword01", "rh3", [0.; 3], 2, &[guard, blade]),
    ];
    knight::knight().into_iter().filter(|part| !["hd", "lh2", "rh2"].contains(&part.name)).chain(own).collect()
}

/// Some cells of a picture of 32 pixels, each in the colour of one of the knight's.
fn layer(cells: &[(usize, usize)]) -> Vec<u8> {
    ei::mmp_pnt3(32, |x, y| {
        let Some(&(_, like)) = cells.iter().find(|(cell, _)| *cell as u32 == y / 8 * 4 + x / 8) else { return [0; 4] };
        let [red, green, blue] = paint(like as u32 % 4 * 16 + x % 8 * 2, like as u32 / 4 * 16 + y % 8 * 2);
        [red, green, blue, 255]
    })
}

fn skin(x: u32, y: u32) -> [u8; 4] {
    match (y / 8 * 4 + x / 8) as usize {
        FACE if y == 4 && [2, 5].contains(&x) => [30, 40, 70, 255],
        FACE if y == 6 && [3, 4].contains(&x) => [150, 70, 60, 255],
        LEAVES => [90, 56, 30, 255],
        _ => [232, 180, 140, 255],
    }
}

fn person(name: &str, unit: Unit, [x, y]: [f32; 2]) -> Vec<u8> {
    let object = ei::object(name, "unhuma", "default0", [x, y, 0.0]);
    unit.placed_as(Object { kind: PERSON, parts: &BODY, rotation: turn(2, 15.0), ..object })
}

/// Without the terrain, which is the game's.
pub fn files_of_mod() -> Files {
    let guard = Prototype {
        skin: 3,
        hair: 1,
        wears: &["tunic.wool", "boots.hide", "plate.steel", "helm.steel"],
        weapon: "sword.steel",
        ..prototype("Island Guard", "unhuma")
    };
    let cook =
        Prototype { wears: &["tunic.wool"], weapon: "", name: "Island Cook", muscle_fat_height: [0., 1., 0.], ..guard };
    let armours = [("helm", [0, 1, 0, 0]), ("plate", [1, 1, 0, 0]), ("tunic", [3, 2, 0, 0]), ("boots", [5, 2, 0, 0])];
    let materials = [("steel", "st"), ("wool", "cw"), ("hide", "le")];
    let layers = files([
        ("unhumaskin_03.mmp", ei::mmp_pnt3(32, skin)),
        ("unhumash_02.cw.0.mmp", layer(&[(CREST, CLOTH), (CLOTH, CLOTH), (GOLD, GOLD)])),
        ("unhumabt_02.le.0.mmp", layer(&[(LEATHER, LEATHER)])),
        ("unhumapl_01.st.0.mmp", layer(&[(CREST, STEEL), (STEEL, STEEL)])),
        ("unhumahl_01.st.0.mmp", layer(&[(STEEL, STEEL)])),
        ("unhumasw_01.st.0.mmp", layer(&[(GOLD, GOLD), (SHIELD, STEEL)])),
    ]);
    let off_duty = Unit { imports: true, armours: &["tunic.wool"], weapons: &["sword.steel"], ..unit("Island Guard") };
    let people = [
        person("Sentry", unit("Island Guard"), [14.0, 8.0]),
        person("Sleeper", off_duty, [16.0, 8.0]),
        person("Cook", unit("Island Cook"), [18.0, 8.0]),
    ];
    files([
        ("Res/figures.res", ei::res(&ei::figure("unhuma", &man()))),
        ("Res/redress.res", ei::res(&layers)),
        (
            "Res/database_res/units.udb",
            units(&[Race { figure: "unhuma", kind: PERSON, ..Race::default() }], &[guard, cook]),
        ),
        ("Res/database_res/items.idb", items(&materials, &[("sword", [0, 1, 0, 0])], &armours)),
        ("Maps/watch.mq", ei::quest("watch", "island")),
        ("Maps/watch.mob", ei::mob("", &people)),
    ])
}

/// The game and its mod, with `count` trees and dressed people on `Mods/garrison/Maps/island_crowd.mob`.
pub fn crowded_island(count: usize) -> Files {
    let object = |number: usize| {
        let (name, [x, y]) = (format!("Object{number}"), [number % 97, number % 89].map(|step| step as f32 / 3.1));
        match number % 8 {
            0 => person(&name, unit("Island Guard"), [x, y]),
            1 => person(&name, unit("Island Cook"), [x, y]),
            _ => ei::object(&name, "nafltr1", "knight00", [x, y, 0.0]).bytes(),
        }
    };
    let crowd = files([("Maps/island_crowd.mob", ei::mob("", &(0..count).map(object).collect::<Vec<_>>()))]);
    [knight::install(), super::fixtures::under("Mods/garrison", [files_of_mod(), crowd].concat())].concat()
}
