use super::{Files, W, files, w};

pub const ENTRY_TIME: u32 = 972_518_400;

pub fn cp1251(text: &str) -> Vec<u8> {
    encoding_rs::WINDOWS_1251.encode(text).0.into_owned()
}

/// Its hash chains are broken, as those of community packers are.
pub fn res(entries: &Files) -> Vec<u8> {
    let (mut data, mut rows, mut names) = (w(), w(), w());
    for (name, bytes) in entries {
        let name = cp1251(name);
        rows = rows
            .u32s(&[u32::MAX])
            .n32(bytes.len())
            .n32(16 + data.as_ref().len())
            .u32s(&[ENTRY_TIME])
            .n16(name.len())
            .n32(names.as_ref().len());
        data = data.raw(bytes).fill(bytes.len().next_multiple_of(16) - bytes.len(), 0);
        names = names.raw(name);
    }
    w().u32s(&[0x019c_e23c])
        .n32(entries.len())
        .n32(16 + data.as_ref().len())
        .n32(names.as_ref().len())
        .raw(data)
        .raw(rows)
        .raw(names)
        .done()
}

/// Masks are alpha, red, green, blue.
pub fn mmp(width: u32, height: u32, levels: u32, tag: u32, bits: u32, masks: [u32; 4], data: &[u8]) -> Vec<u8> {
    let channel = |w: W, mask: u32| w.u32s(&[mask, mask.trailing_zeros() % 32, mask.count_ones()]);
    w().raw("MMP\0").u32s(&[width, height, levels, tag, bits]).each(masks, channel).u32s(&[0]).raw(data).done()
}

/// `paint` takes y from the top.
pub fn mmp_565(side: u32, paint: impl Fn(u32, u32) -> [u8; 3]) -> Vec<u8> {
    let word =
        |[red, green, blue]: [u8; 3]| u16::from(red >> 3) << 11 | u16::from(green >> 2) << 5 | u16::from(blue >> 3);
    let words: Vec<u16> = (0..side * side).map(|index| word(paint(index % side, side - 1 - index / side))).collect();
    mmp(side, side, 1, 0x5650, 16, [0, 0xf800, 0x7e0, 0x1f], w().u16s(&words).as_ref())
}

/// A layer, whose clear stretches are packed in runs of four pixels. `paint` takes y from the top.
pub fn mmp_pnt3(side: u32, paint: impl Fn(u32, u32) -> [u8; 4]) -> Vec<u8> {
    let word = |[red, green, blue, alpha]: [u8; 4]| u32::from_le_bytes([blue, green, red, alpha]);
    let words: Vec<u32> = (0..side * side).map(|index| word(paint(index % side, side - 1 - index / side))).collect();
    let stretches = words.as_chunks::<4>().0.chunk_by(|a, b| (*a == [0; 4]) == (*b == [0; 4]));
    let packed =
        w().each(
            stretches,
            |w, fours| {
                if fours[0] == [0; 4] { w.n32(fours.len() * 16) } else { w.u32s(fours.as_flattened()) }
            },
        );
    mmp(side, side, packed.as_ref().len() as u32, u32::from_le_bytes(*b"PNT3"), 32, [0; 4], packed.as_ref())
}

/// A quest's archive. Its zone is `terrain`, with that one's own map.
pub fn quest(name: &str, terrain: &str) -> Vec<u8> {
    let zone = format!("#zone {name} gipat game\r\n#res\r\n{terrain} {terrain}-LMP\r\n#maps\r\n1 1\r\n");
    res(&files([(&format!("{name}\\map.txt"), zone.into())]))
}

#[derive(Clone, Default)]
pub struct Fig {
    pub positions: Vec<[[f32; 3]; 8]>,
    pub normals: Vec<[f32; 3]>,
    pub uvs: Vec<[f32; 2]>,
    /// Position, normal and UV numbers.
    pub corners: Vec<[u16; 3]>,
    pub indices: Vec<u16>,
    pub slot: u32,
}

impl Fig {
    /// Upright, facing -Y, with its top at `height` of each variant.
    pub fn triangle(height: impl Fn(usize) -> f32) -> Self {
        Self {
            positions: vec![
                [[0.0; 3]; 8],
                [[1.0, 0.0, 0.0]; 8],
                std::array::from_fn(|variant| [0.0, 0.0, height(variant)]),
            ],
            normals: vec![[0.0, -1.0, 0.0]],
            uvs: vec![[0.0, 0.75], [0.25, 0.75], [0.0, 1.0]],
            corners: vec![[0, 0, 0], [1, 0, 1], [2, 0, 2]],
            indices: vec![0, 1, 2],
            slot: 1,
        }
    }

    /// Unused lanes hold not-a-number.
    fn blocks(&self, variants: &[usize]) -> (W, W) {
        let lanes = |value: &dyn Fn(usize) -> Option<f32>| [0, 1, 2, 3].map(|lane| value(lane).unwrap_or(f32::NAN));
        let positions = w().each(self.positions.chunks(4), |w, block| {
            w.each(0..3, |w, axis| {
                w.each(variants, |w, &variant| w.f32s(&lanes(&|lane| Some(block.get(lane)?[variant][axis]))))
            })
        });
        let normals = w().each(self.normals.chunks(4), |w, block| {
            w.each(0..3, |w, axis| w.f32s(&lanes(&|lane| Some(block.get(lane)?[axis])))).f32s(&[1.0; 4])
        });
        (positions, normals)
    }

    fn remap(&self) -> W {
        w().each(0..self.positions.len(), |w, index| w.n16(index).n16(index))
    }

    pub fn bytes(&self) -> Vec<u8> {
        let (positions, normals) = self.blocks(&[0, 1, 2, 3, 4, 5, 6, 7]);
        let counts = [
            self.positions.len().div_ceil(4),
            self.normals.len().div_ceil(4),
            self.uvs.len(),
            self.indices.len(),
            self.corners.len(),
            self.positions.len(),
        ];
        let header = w().raw("FIG8").each(counts, W::n32).u32s(&[0, 19, self.slot]).fill(320, 0);
        header
            .raw(positions)
            .raw(normals)
            .f32s(self.uvs.as_flattened())
            .u16s(&self.indices)
            .u16s(self.corners.as_flattened())
            .raw(self.remap())
            .done()
    }

    pub fn headerless(&self) -> Vec<u8> {
        let (positions, normals) = self.blocks(&[0, 1, 2, 4, 5, 6]);
        let points = w()
            .u32s(&[19, self.slot])
            .fill(240, 0)
            .n32(self.positions.len().div_ceil(4))
            .raw(positions)
            .n32(self.normals.len().div_ceil(4))
            .raw(normals);
        let corners = points
            .n32(self.uvs.len())
            .f32s(self.uvs.as_flattened())
            .n32(1)
            .fill(52, 7)
            .n32(self.corners.len())
            .u16s(self.corners.as_flattened());
        corners.n32(self.positions.len()).raw(self.remap()).n32(self.indices.len()).u16s(&self.indices).done()
    }
}

pub struct Part {
    pub name: &'static str,
    pub parent: &'static str,
    pub offsets: [[f32; 3]; 8],
    pub mesh: Fig,
}

pub fn part(name: &'static str, parent: &'static str, offset: [f32; 3]) -> Part {
    Part { name, parent, offsets: [offset; 8], mesh: Fig::triangle(|_| 1.0) }
}

pub fn lnk(parts: &[Part]) -> Vec<u8> {
    let name = |w: W, name: &str| if name.is_empty() { w.n32(0) } else { w.sized(format!("{name}\0")) };
    w().n32(parts.len()).each(parts, |w, part| name(name(w, part.name), part.parent)).done()
}

pub fn bon(part: &Part) -> Vec<u8> {
    w().f32s(part.offsets.as_flattened()).done()
}

/// `<name>.mod` and `<name>.bon`.
pub fn figure(name: &str, parts: &[Part]) -> Files {
    let meshes = parts
        .iter()
        .map(|part| (part.name.to_owned(), part.mesh.bytes()))
        .chain([(name.to_owned(), lnk(parts))])
        .collect();
    vec![
        (format!("{name}.mod"), res(&meshes)),
        (format!("{name}.bon"), res(&parts.iter().map(|part| (part.name.to_owned(), bon(part))).collect())),
    ]
}

/// Rotations are given as x, y, z, w.
pub fn track(rotations: &[[f32; 4]], translations: &[[f32; 3]], morph_frames: &[Vec<[f32; 3]>]) -> Vec<u8> {
    let keys = w()
        .n32(rotations.len())
        .each(rotations, |out, &[x, y, z, w]| out.f32s(&[w, x, y, z]))
        .n32(translations.len())
        .f32s(translations.as_flattened());
    keys.n32(morph_frames.len())
        .n32(morph_frames.first().map_or(0, Vec::len))
        .each(morph_frames, |w, frame| w.f32s(frame.as_flattened()))
        .done()
}

/// `size` is 88, 84 or 36. The one clip is a looping walk with a sword.
pub fn adb(heights: [f32; 3], size: usize) -> Vec<u8> {
    let record = w()
        .fixed("cwalk01", 16)
        .u32s(&[0xcdcd_cd03, 1 | 5 << 18 | 2 << 30, 2 | 5 << 22])
        .when(size == 88, |w| w.n32(100))
        .n32(19)
        .f32s(&[0.125]);
    w().raw("ADB\0")
        .n32(1)
        .raw("Knight\0")
        .fill(17, 0xcd)
        .f32s(&heights)
        .raw(record)
        .when(size > 36, |w| w.u32s(&[0, 0, 4, 14, 0, 0, 0, 0, 0, 0, 0, 0]))
        .done()
}

/// Height, tile word, and the liquid's height in a tile that has any.
pub struct Ground<'a> {
    pub height: &'a dyn Fn(usize, usize) -> u16,
    pub tile: &'a dyn Fn(usize, usize) -> u16,
    pub water: &'a dyn Fn(usize, usize) -> bool,
    pub water_level: u16,
}

/// The one liquid material, the displacement of every vertex, and an animated tile with its count of frames.
pub struct Details {
    pub kind: u32,
    pub color: [f32; 4],
    pub glow: f32,
    pub shift: [u8; 2],
    pub animated: Option<[u16; 2]>,
}

impl Details {
    pub const PLAIN: Self = Self { kind: 3, color: [1.0, 1.0, 1.0, 0.75], glow: 0.0, shift: [0; 2], animated: None };
}

pub fn terrain(name: &str, ground: &Ground) -> Vec<u8> {
    terrain_with(name, ground, Details::PLAIN)
}

/// The greatest altitude is 16; pages are 128 pixels of 4 by 4 tiles. Tile 15 is the water's.
pub fn terrain_with(name: &str, ground: &Ground, Details { kind, color, glow, shift, animated }: Details) -> Vec<u8> {
    let material = w().u32s(&[kind]).f32s(&color).f32s(&[glow, 1.0, 0.0]).fill(12, 0);
    let header = w().u32s(&[0xce4a_f672]).f32s(&[16.0]).u32s(&[1, 1, 1, 128, 16, 32]).n16(1).n32(animated.iter().len());
    let header = header.raw(material).u32s(&[0; 16]).u16s(animated.as_slice().as_flattened());
    let height = |x: usize, y: usize| f32::from((ground.height)(x.min(32), y.min(32))) / 65534.0 * 16.0;
    let normal = |x: usize, y: usize| {
        let slope =
            [height(x.saturating_sub(1), y) - height(x + 1, y), height(x, y.saturating_sub(1)) - height(x, y + 1), 2.0];
        let [x, y, z] = slope.map(|part| part / slope.iter().map(|part| part * part).sum::<f32>().sqrt() * 1000.0);
        (z as u32) << 22 | ((x + 1000.0) as u32) << 11 | (y + 1000.0) as u32
    };
    let tiles =
        |word: &dyn Fn(usize, usize) -> u16| (0..256).map(|index| word(index % 16, index / 16)).collect::<Vec<_>>();
    let sector = w().u32s(&[0xcf4b_f774]).raw([3]);
    let sector = sector.each(0..1089, |w, index| {
        w.raw(shift).u16s(&[(ground.height)(index % 33, index / 33)]).u32s(&[normal(index % 33, index / 33)])
    });
    let sector =
        sector.each(0..1089, |w, _| w.raw([9, 9]).u16s(&[ground.water_level]).u32s(&[1000 << 22 | 1000 << 11 | 1000]));
    // Dry tiles keep a liquid's tile word.
    let sector = sector
        .u16s(&tiles(ground.tile))
        .u16s(&[15; 256])
        .u16s(&tiles(&|x, y| if (ground.water)(x, y) { 0 } else { 0xffff }));
    res(&files([(&format!("{name}.mp"), header.done()), (&format!("{name}000000.sec"), sector.done())]))
}

pub fn node(id: u32, payload: impl AsRef<[u8]>) -> Vec<u8> {
    w().u32s(&[id]).n32(payload.as_ref().len() + 8).raw(payload).done()
}

pub fn text_list(id: u32, texts: &[&str]) -> Vec<u8> {
    node(id, w().n32(texts.len()).each(texts, |w, text| w.raw(node(id, text))))
}

#[derive(Clone, Copy)]
pub struct Object<'a> {
    pub kind: u32,
    pub name: &'a str,
    pub figure: &'a str,
    pub texture: &'a str,
    pub second: &'a str,
    pub position: [f32; 3],
    pub rotation: [f32; 4],
    pub complexion: [f32; 3],
    pub parts: &'a [&'a str],
}

pub fn object<'a>(name: &'a str, figure: &'a str, texture: &'a str, position: [f32; 3]) -> Object<'a> {
    let (kind, second) = (54, "default0");
    Object { kind, name, figure, texture, second, position, rotation: super::STILL, complexion: [0.5; 3], parts: &[] }
}

impl Object<'_> {
    pub fn fields(&self) -> Vec<u8> {
        let [x, y, z, real] = self.rotation;
        let texts = [(0xb004, self.name), (0xb006, self.figure), (0xb007, self.texture), (0xb008, self.second)]
            .map(|(id, text)| node(id, cp1251(text)));
        let numbers = [(0xb009, &self.position[..]), (0xb00a, &[real, x, y, z]), (0xb00c, &self.complexion)]
            .map(|(id, values)| node(id, w().f32s(values)));
        [text_list(0xb00d, self.parts), node(0xb003, self.kind.to_le_bytes()), texts.concat(), numbers.concat()]
            .concat()
    }

    pub fn bytes(&self) -> Vec<u8> {
        node(0xb001, self.fields())
    }
}

pub fn light(name: &str, position: [f32; 3]) -> Vec<u8> {
    node(
        0xaa01,
        [
            node(0xaa03, name),
            node(0xaa04, w().f32s(&position)),
            node(0xaa07, w().f32s(&[1.0, 0.5, 0.25])),
            node(0xaa02, w().f32s(&[4.0])),
        ]
        .concat(),
    )
}

pub fn mob(script: &str, objects: &[Vec<u8>]) -> Vec<u8> {
    let mut key: u32 = 0x7da7;
    let enciphered = w().u32s(&[key]).each(cp1251(script), |w, byte| {
        let shifted = (key.wrapping_mul(13) << 4).wrapping_add(key) << 8;
        key = key.wrapping_add(shifted.wrapping_sub(key).wrapping_mul(4)).wrapping_add(2_531_011);
        w.raw([byte ^ (key >> 16) as u8])
    });
    let weather = node(0xabd0, node(0xabd3, 9.5f32.to_le_bytes()));
    let sections = [node(0xc000, []), node(0xacce_eccb, enciphered), node(0xb000, objects.concat()), weather];
    [node(0xa000, sections.concat()), node(0x3141_5926, w().u32s(&[1, 1]).fill(152, 0))].concat()
}

pub fn chunk(id: u8, payload: impl AsRef<[u8]>) -> Vec<u8> {
    let size = payload.as_ref().len();
    if size < 128 { w().raw([id, size as u8 * 2]) } else { w().raw([id]).n32(size * 2 + 1) }.raw(payload).done()
}

/// Tables by id, as rows of field chunks.
pub fn database(tables: &[(u8, Vec<Vec<Vec<u8>>>)]) -> Vec<u8> {
    let tables = w().each(tables, |out, (id, rows)| {
        out.raw(chunk(*id, w().each(rows, |w, fields| w.raw(chunk(1, fields.concat())))))
    });
    w().raw(chunk(1, tables)).raw([0, 0, 2, 12, 2, 8, 1, 0, 0, 0]).done()
}

/// One race with its skins, and one monster of it that wears the last.
pub fn units(model: &str, skins: &[&str]) -> Vec<u8> {
    let race = vec![
        chunk(0, "Folk\0\0\0\0"),
        chunk(30, format!("{model}\0")),
        chunk(31, w().each(skins, |w, skin| w.raw(chunk(1, format!("{skin}\0"))))),
    ];
    let complexion = (5..8).map(|id| chunk(id, w().f32s(&[1.0])));
    let monster =
        [chunk(0, "Guard\0"), chunk(1, "Folk\0"), chunk(3, w().n32(skins.len() - 1)), chunk(4, w().u32s(&[u32::MAX]))]
            .into_iter()
            .chain(complexion)
            .collect();
    database(&[(2, vec![race]), (3, vec![monster])])
}

/// One section of keys, as type, name and value. The table lists them in reverse, as a hash table may.
pub fn reg(section: &str, keys: &[(u8, &str, W)]) -> Vec<u8> {
    let records: Vec<W> =
        keys.iter().map(|(kind, name, value)| w().raw([*kind]).n16(name.len()).raw(name).raw(value)).collect();
    let start = |key: usize| {
        4 + section.len() + 6 * keys.len() + records[..key].iter().map(|record| record.as_ref().len()).sum::<usize>()
    };
    let head = w().u32s(&[0x45ab_3efb]).n16(1).u16s(&[0xffff]).n32(12).n16(keys.len()).n16(section.len()).raw(section);
    head.each((0..keys.len()).rev(), |w, key| w.u16s(&[0xffff]).n32(start(key))).each(&records, W::raw).done()
}

pub fn cam(keys: &[(f32, [f32; 3], [f32; 4])]) -> Vec<u8> {
    w().each(keys, |out, &(time, position, [x, y, z, w])| {
        out.f32s(&[time]).u32s(&[0x0012_fe40]).f32s(&position).f32s(&[w, x, y, z])
    })
    .done()
}
