//! A small Evil Islands install: a knight who walks and salutes, on an island with trees.

use super::evil_islands::{self as ei, Fig, Ground, Object, Part};
use super::{Files, STILL, files, turn};

/// Cells of the knight's texture, four to a row.
pub(super) const FACE: usize = 0;
pub(super) const STEEL: usize = 1;
pub(super) const CREST: usize = 2;
pub(super) const CLOTH: usize = 3;
pub(super) const LEATHER: usize = 4;
pub(super) const SHIELD: usize = 5;
pub(super) const GOLD: usize = 6;
pub(super) const LEAVES: usize = 7;

pub(super) fn paint(x: u32, y: u32) -> [u8; 3] {
    let (cell, x, y) = ((y / 16 * 4 + x / 16) as usize, x % 16, y % 16);
    let grain = ((x * 7 + y * 13 + x * y) % 5 * 4) as u8;
    let is_cross = (7..9).contains(&x) && (2..14).contains(&y) || (5..7).contains(&y) && (3..13).contains(&x);
    let is_rim = x.min(y) == 0 || x.max(y) == 15;
    let [red, green, blue]: [u8; 3] = match cell {
        FACE if (7..9).contains(&y) && [4, 5, 10, 11].contains(&x) => [30, 40, 70],
        FACE if y == 12 && (6..10).contains(&x) => [150, 70, 60],
        FACE if y >= 5 && (2..14).contains(&x) && !((7..9).contains(&x) && y < 10) => [232, 180, 140],
        FACE | STEEL if is_rim => [120, 128, 140],
        FACE | STEEL => [186, 194, 206],
        CREST | SHIELD if is_cross => [236, 200, 70],
        SHIELD if is_rim => [236, 200, 70],
        SHIELD => [40, 80, 180],
        CREST | CLOTH => [190, 40, 40],
        LEATHER => [110, 72, 40],
        GOLD => [236, 200, 70],
        _ => [44, 130 + grain * 2, 52],
    };
    [red + grain, green + grain, blue + grain]
}

/// Fat widens a variant, muscle deepens it, and height stretches it.
pub(super) fn varied([x, y, z]: [f32; 3], varies: bool) -> [[f32; 3]; 8] {
    let factor = |variant: usize, bit: usize| if varies { 0.85 + 0.3 * (variant >> bit & 1) as f32 } else { 1.0 };
    std::array::from_fn(|variant| [x * factor(variant, 1), y * factor(variant, 0), z * factor(variant, 2)])
}

/// A box: its centre, its half size, how much of that is left at its top, and the cells of its front and other sides.
pub(super) type Block = ([f32; 3], [f32; 3], f32, [usize; 2]);

pub(super) fn blocks(blocks: &[Block], varies: bool) -> Fig {
    // Each side's normal, and the directions of its right and top as seen from outside.
    const SIDES: [[[f32; 3]; 3]; 6] = [
        [[0., -1., 0.], [1., 0., 0.], [0., 0., 1.]],
        [[0., 1., 0.], [-1., 0., 0.], [0., 0., 1.]],
        [[1., 0., 0.], [0., 1., 0.], [0., 0., 1.]],
        [[-1., 0., 0.], [0., -1., 0.], [0., 0., 1.]],
        [[0., 0., 1.], [1., 0., 0.], [0., 1., 0.]],
        [[0., 0., -1.], [1., 0., 0.], [0., -1., 0.]],
    ];
    let mut fig = Fig { normals: SIDES.map(|side| side[0]).to_vec(), slot: 1, ..Fig::default() };
    for (centre, half, taper, cells) in blocks {
        let first_position = fig.positions.len();
        for corner in 0..8 {
            let reach = |axis: usize| half[axis] * if axis < 2 && corner & 4 != 0 { *taper } else { 1.0 };
            fig.positions.push(varied(
                [0, 1, 2].map(|axis| centre[axis] + if corner >> axis & 1 == 1 { reach(axis) } else { -reach(axis) }),
                varies,
            ));
        }
        for (side, [normal, right, up]) in SIDES.into_iter().enumerate() {
            let (cell, first) = (cells[side.min(1)], fig.corners.len() as u16);
            for (across, upward) in [(-1.0, -1.0), (1.0, -1.0), (1.0, 1.0), (-1.0, 1.0)] {
                let corner: usize = (0..3)
                    .map(|axis| usize::from(normal[axis] + across * right[axis] + upward * up[axis] > 0.0) << axis)
                    .sum();
                fig.corners.push([first_position + corner, side, fig.uvs.len()].map(|number| number as u16));
                fig.uvs.push([
                    ((cell % 4) as f32 + 0.5 + across * 0.46) / 4.0,
                    1.0 - ((cell / 4) as f32 + 0.5 - upward * 0.46) / 4.0,
                ]);
            }
            fig.indices.extend([0, 1, 2, 0, 2, 3].map(|corner| first + corner));
        }
    }
    fig
}

pub(super) fn knight() -> Vec<Part> {
    let part = |name, parent, offset, shape: &[Block]| Part {
        name,
        parent,
        offsets: varied(offset, true),
        mesh: blocks(shape, true),
    };
    let arm: &[Block] = &[([0., 0., -0.13], [0.07, 0.07, 0.15], 1.3, [STEEL; 2])];
    let (forearm, hand): (Block, Block) =
        (([0., 0., -0.11], [0.06, 0.06, 0.12], 1.0, [STEEL; 2]), ([0., 0., -0.28], [0.055; 3], 1.0, [LEATHER; 2]));
    let thigh: &[Block] = &[([0., 0., -0.17], [0.075, 0.08, 0.18], 1.2, [STEEL; 2])];
    let shin: &[Block] = &[
        ([0., 0., -0.15], [0.065, 0.07, 0.16], 1.1, [STEEL; 2]),
        ([0., -0.04, -0.35], [0.075, 0.13, 0.05], 0.9, [LEATHER; 2]),
    ];
    let shield = ([0.04, -0.1, -0.17], [0.17, 0.02, 0.22], 1.15, [SHIELD, LEATHER]);
    let (guard, blade) = (
        ([0., -0.08, -0.28], [0.02, 0.02, 0.11], 1.0, [GOLD; 2]),
        ([0., -0.42, -0.28], [0.008, 0.33, 0.035], 1.0, [STEEL; 2]),
    );
    vec![
        part(
            "hp",
            "",
            [0.; 3],
            &[
                ([0., 0., -0.03], [0.22, 0.14, 0.1], 0.85, [CLOTH; 2]),
                ([0., 0., 0.08], [0.2, 0.13, 0.03], 1.0, [GOLD, LEATHER]),
            ],
        ),
        part("bd", "hp", [0., 0., 0.1], &[([0., 0., 0.22], [0.19, 0.12, 0.22], 1.2, [CREST, CLOTH])]),
        part(
            "hd",
            "bd",
            [0., 0., 0.45],
            &[
                ([0., 0., 0.16], [0.15, 0.15, 0.16], 0.95, [FACE, STEEL]),
                ([0., 0.03, 0.37], [0.025, 0.11, 0.06], 1.3, [CLOTH; 2]),
            ],
        ),
        part("lh1", "bd", [0.31, 0., 0.4], arm),
        part("lh2", "lh1", [0., 0., -0.28], &[forearm, hand, shield]),
        part("rh1", "bd", [-0.31, 0., 0.4], arm),
        part("rh2", "rh1", [0., 0., -0.28], &[forearm, hand, guard, blade]),
        part("ll1", "hp", [0.1, 0., -0.06], thigh),
        part("ll2", "ll1", [0., 0., -0.34], shin),
        part("rl1", "hp", [-0.1, 0., -0.06], thigh),
        part("rl2", "rl1", [0., 0., -0.34], shin),
    ]
}

/// Each part swings about X: its mean angle, how far it swings, and where in the cycle it starts.
fn cycle(frames: usize, swings: &[(&str, f32, f32, f32)]) -> Vec<u8> {
    let wave = |frame: usize, phase: f32| ((frame as f32 / frames as f32 + phase).fract() * 4.0 - 2.0).abs() - 1.0;
    let track = |&(part, mean, swing, phase): &(&str, f32, f32, f32)| {
        (
            part.to_owned(),
            ei::track(
                &(0..=frames).map(|frame| turn(0, mean + swing * wave(frame, phase))).collect::<Vec<_>>(),
                &[],
                &[],
            ),
        )
    };
    let hips = ("hp".to_owned(), ei::track(&vec![STILL; frames + 1], &vec![[0.0, 0.0, 0.8]; frames + 1], &[]));
    ei::res(&swings.iter().map(track).chain([hips]).collect())
}

fn island() -> Vec<u8> {
    let height = |x: usize, y: usize| {
        let hill = |cx: f32, cy: f32, size: f32| {
            (1.0 - ((x as f32 - cx).powi(2) + (y as f32 - cy).powi(2)) / (size * size)).max(0.0)
        };
        (hill(16.0, 16.0, 14.5) * 9000.0 + hill(20.0, 21.0, 8.0).powi(2) * 16000.0) as u16
    };
    let at_tile = |x: usize, y: usize| height(x * 2 + 1, y * 2 + 1);
    let tile = |x, y| [6200, 15000].iter().filter(|&&level| at_tile(x, y) > level).count() as u16;
    ei::terrain(
        "island",
        &Ground { height: &height, tile: &tile, water: &|x, y| at_tile(x, y) < 7000, water_level: 3200 },
    )
}

fn island_page(x: u32, y: u32) -> [u8; 3] {
    let color: [u8; 3] = [[214, 196, 140], [84, 156, 64], [132, 128, 120]]
        .get((y / 32 * 4 + x / 32) as usize)
        .copied()
        .unwrap_or([48, 124, 200]);
    color.map(|channel| channel + ((x * 5 + y * 11 + x * y) % 7 * 3) as u8)
}

pub fn install() -> Files {
    let walk = [
        ("ll1", -5., 32., 0.),
        ("ll2", 22., 20., 0.25),
        ("rl1", -5., 32., 0.5),
        ("rl2", 22., 20., 0.75),
        ("lh1", -8., 14., 0.5),
        ("rh1", -10., 26., 0.),
        ("rh2", -35., 10., 0.),
    ];
    let clips = files([
        ("cwalk01", cycle(16, &walk)),
        ("cidle01", cycle(24, &[("bd", 0., 2., 0.), ("rh2", -30., 3., 0.)])),
        ("uspecial01", cycle(20, &[("rh1", -55., 55., 0.)])),
    ]);
    let crown = |z: f32, half: f32| ([0., 0., z], [half, half, 0.8], 0.15, [LEAVES; 2]);
    let tree = Part {
        mesh: blocks(&[([0., 0., 0.4], [0.2, 0.2, 0.6], 0.8, [LEATHER; 2]), crown(1.7, 1.1), crown(2.6, 0.8)], false),
        ..ei::part("tree", "", [0.0; 3])
    };
    let figures = [
        ei::figure("unmoknight", &knight()),
        ei::figure("nafltr1", &[tree]),
        files([("unmoknight.anm", ei::res(&clips))]),
    ]
    .concat();

    let places = [[9., 14.], [11., 19.], [13., 23.], [8., 18.], [23., 13.], [24., 16.], [21., 10.], [15., 17.]];
    let mut objects: Vec<Vec<u8>> = places
        .iter()
        .enumerate()
        .map(|(number, &[x, y])| ei::object(&format!("Tree{number}"), "nafltr1", "knight00", [x, y, 0.0]).bytes())
        .collect();
    objects.push(
        Object {
            complexion: [4.0; 3],
            rotation: turn(2, 20.0),
            ..ei::object("Giant", "unmoknight", "default0", [15.0, 10.0, 0.0])
        }
        .bytes(),
    );
    objects.push(ei::light("Campfire", [17.0, 9.0, 2.2]));
    files([
        ("Res/figures.res", ei::res(&figures)),
        (
            "Res/textures.res",
            ei::res(&files([
                ("knight00.mmp", ei::mmp_565(64, paint)),
                ("island000.mmp", ei::mmp_565(128, island_page)),
            ])),
        ),
        (
            "Res/database.res",
            ei::res(&files([
                ("units.udb", ei::units("unmoknight", &["Knight00"])),
                ("unmoknight.adb", ei::adb([1.5, 1.75, 2.0], 88)),
            ])),
        ),
        ("Res/texts.res", ei::res(&files([("unit Knight", ei::cp1251("Рыцарь\r\nСторожит остров.\r\n"))]))),
        ("Maps/island.mpr", island()),
        ("Maps/island.mob", ei::mob("GlobalVars (\n)\n", &objects)),
        (
            "Camera/arrival.cam",
            ei::cam(&[(1200.0, [16.0, -20.0, 6.0], turn(0, -90.0)), (1260.0, [16.0, 2.0, 4.0], turn(0, -100.0))]),
        ),
    ])
}
