//! Medal of Honor levels.

use super::{Files, W, files, images, mohaa, w};

pub const SKY: u32 = 0x4;
pub const NO_DRAW: u32 = 0x80;

pub struct Face {
    pub shader: u32,
    pub lightmap: i32,
    /// Positions and lightmap UVs.
    pub points: Vec<([f32; 3], [f32; 2])>,
    pub indices: Vec<u32>,
    /// The width and height of a patch.
    pub patch: Option<[u32; 2]>,
}

/// A square that faces up, over the first 17 by 17 texels of the first lightmap.
pub fn floor(shader: u32, [x, y, z]: [f32; 3], side: f32) -> Face {
    let point = |[u, v]: [f32; 2]| ([x + u * side, y + v * side, z], [u, v].map(|at| (at * 16.0 + 0.5) / 128.0));
    let points = [[0.0, 0.0], [0.0, 1.0], [1.0, 1.0], [1.0, 0.0]].map(point).to_vec();
    Face { shader, lightmap: 0, points, indices: vec![0, 1, 2, 0, 2, 3], patch: None }
}

/// A hump of 64 by 64 units whose middle row of control points is 64 high.
pub fn hump(shader: u32, x: f32) -> Face {
    let point =
        |at: usize| ([x + (at % 3) as f32 * 32.0, (at / 3) as f32 * 32.0, (at / 3 % 2) as f32 * 64.0], [0.01; 2]);
    Face { shader, lightmap: 0, points: (0..9).map(point).collect(), indices: vec![], patch: Some([3, 3]) }
}

/// Its first point is at (-128, 64, -10), and it rises by 2 with each cell along X and by 20 along Y.
/// `holes` are trees, nodes and their flags.
pub fn terrain(flags: u8, holes: &[(usize, usize, u16)]) -> Vec<u8> {
    let mut trees = [0x0123; 126];
    holes.iter().for_each(|&(tree, node, flag)| trees[tree * 63 + node] |= flag);
    let head = w().raw([flags, 2, 0, 0]).f32s(&[0.0, 0.0, 0.0, 4.0, 2.0, 0.0, 2.0, 4.0]).raw([-2i8 as u8, 1]);
    let heights: Vec<u8> = (0..81).map(|at| at % 9 + at / 9 * 10).collect();
    head.u16s(&[-10i16 as u16, 0, 0]).u16s(&[0xffff; 4]).u16s(&trees).raw(heights).fill(3, 0xcd).done()
}

#[derive(Default)]
pub struct Placed {
    pub model: &'static str,
    pub origin: [f32; 3],
    pub angles: [f32; 3],
    pub scale: f32,
    /// Greys.
    pub colors: Vec<u8>,
}

#[derive(Default)]
pub struct Level {
    pub version: u32,
    /// Names and surface flags.
    pub shaders: Vec<(&'static str, u32)>,
    /// The colour of a texel, by column and row.
    pub lightmap: Option<fn(usize, usize) -> [u8; 3]>,
    pub models: Vec<Vec<Face>>,
    /// Each is keys and values, with `|` between all.
    pub entities: Vec<String>,
    /// Origins, and the directions of spots.
    pub lights: Vec<([f32; 3], Option<[f32; 3]>)>,
    pub terrain: Vec<u8>,
    pub placed: Vec<Placed>,
}

impl Level {
    /// One floor of 256 by 256 units.
    pub fn new() -> Self {
        Self {
            version: 19,
            shaders: vec![("textures/yard", 0x1_0000), ("textures/sky/day", SKY), ("textures/common/caulk", NO_DRAW)],
            models: vec![vec![floor(0, [0.0; 3], 256.0)]],
            entities: vec!["classname|worldspawn".into()],
            ..Self::default()
        }
    }

    pub fn bytes(&self) -> Vec<u8> {
        let mut lumps: Vec<W> = (0..28).map(|_| w()).collect();
        let mut add = |lump: usize, bytes: W| {
            let before = std::mem::take(&mut lumps[lump]);
            let start = before.as_ref().len();
            lumps[lump] = before.raw(bytes);
            start
        };
        add(0, w().each(&self.shaders, |w, (name, flags)| w.fixed(name, 64).u32s(&[*flags, 1, 0]).fixed("nomask", 64)));
        add(2, w().each(self.lightmap, |w, texel| w.each(0..128 * 128, |w, at| w.raw(texel(at % 128, at / 128)))));
        for faces in &self.models {
            let first = add(3, w()) / 108;
            for face in faces {
                let vertices = w().each(&face.points, |w, (at, light)| {
                    w.f32s(at)
                        .f32s(&[at[0] / 64.0, at[1] / 64.0])
                        .f32s(light)
                        .f32s(&[0.0, 0.0, 1.0])
                        .raw([64, 64, 64, 51])
                });
                let ranges =
                    [add(4, vertices) / 44, face.points.len(), add(5, w().u32s(&face.indices)) / 4, face.indices.len()];
                let head = w().u32s(&[face.shader, u32::MAX, 1 + u32::from(face.patch.is_some())]).each(ranges, W::n32);
                add(
                    3,
                    head.u32s(&[face.lightmap as u32]).fill(64, 0).u32s(&face.patch.unwrap_or_default()).f32s(&[0.0]),
                );
            }
            add(13, w().fill(24, 0).each([first, faces.len(), 0, 0], W::n32));
        }
        for entity in &self.entities {
            let words: Vec<&str> = entity.split('|').collect();
            add(
                14,
                w().raw("{\n")
                    .each(words.chunks(2), |w, pair| w.raw(format!("\"{}\" \"{}\"\n", pair[0], pair[1])))
                    .raw("}\n"),
            );
        }
        add(14, w().raw([0]));
        for (origin, aim) in &self.lights {
            let light = w().f32s(origin).f32s(&[1.0, 0.5, 0.0, 100.0]).u32s(&[7, 0, aim.is_some().into()]);
            add(19, light.f32s(&aim.unwrap_or_default()).f32s(&[aim.map_or(0.0, |_| 1.0)]));
        }
        add(22, w().raw(&self.terrain));
        for Placed { model, origin, angles, scale, colors } in &self.placed {
            let first = add(24, w().each(colors, |w, grey| w.fill(3, *grey)));
            add(25, w().fixed(model, 128).f32s(origin).f32s(angles).f32s(&[*scale]).n32(first).n32(colors.len()));
        }
        if self.version <= 18 {
            lumps.insert(13, w().fill(72, 0));
        }
        let (mut header, mut body) =
            (w().raw(if self.version > 19 { "EALA" } else { "2015" }).u32s(&[self.version, 7]), w());
        for lump in &lumps {
            let length = lump.as_ref().len();
            header = header.n32(12 + 8 * lumps.len() + body.as_ref().len()).n32(length);
            body = body.raw(lump).fill(length.next_multiple_of(4) - length, 0);
        }
        header.raw(body).done()
    }
}

/// A level as `maps/yard.bsp`, with the install that it needs.
pub fn install(level: &Level) -> Files {
    let tiles = [[200, 200, 200, 255], [160, 160, 160, 255], [160, 160, 160, 255], [200, 200, 200, 255]];
    [mohaa::main(), files([("maps/yard.bsp", level.bytes()), ("textures/yard.tga", images::tga(2, &tiles))])].concat()
}

/// A little of everything, with a shadow across its floor.
pub fn yard() -> Level {
    let mut level = Level {
        lightmap: Some(|x, _| if x < 8 { [120, 110, 90] } else { [30, 30, 40] }),
        lights: vec![([128.0, 128.0, 96.0], None)],
        terrain: terrain(0, &[(0, 40, 0x1000)]),
        placed: vec![Placed {
            model: "vane.tik",
            origin: [64.0, 200.0, 0.0],
            scale: 8.0,
            colors: vec![100; 3],
            ..Placed::default()
        }],
        ..Level::new()
    };
    level.terrain[36] = -8i8 as u8;
    level.models[0].extend([hump(0, 160.0), floor(1, [0.0, 0.0, 512.0], 256.0)]);
    level.models.push(vec![floor(0, [0.0; 3], 32.0)]);
    level.entities = [
        "classname|worldspawn|message|The yard|suncolor|70 60 50|sundirection|-60 45 0",
        "classname|script_object|targetname|lift|model|*1|origin|16 16 24",
        "classname|script_model|model|vane.tik|origin|200 200 0|angle|45|scale|8",
        "classname|light|origin|128 128 96|light|100",
        "classname|info_player_start|origin|32 128 0|angle|90",
    ]
    .map(String::from)
    .to_vec();
    level
}

/// An install whose `maps/yard.bsp` places `count` objects: static models, entities with a TIK, and brush models.
pub fn crowded(count: usize) -> Files {
    let mut level = Level::new();
    for number in 0..count {
        let [x, y] = [number % 100, number / 100].map(|step| step as f32 * 16.0);
        match number % 3 {
            0 => level.placed.push(Placed { model: "vane.tik", origin: [x, y, 0.0], scale: 1.0, ..Placed::default() }),
            1 => level.entities.push(format!("classname|script_model|model|vane.tik|origin|{x} {y} 0")),
            _ => {
                level.entities.push(format!("classname|script_object|model|*{}|origin|{x} {y} 8", level.models.len()));
                level.models.push(vec![floor(0, [0.0; 3], 8.0)]);
            }
        }
    }
    install(&level)
}
