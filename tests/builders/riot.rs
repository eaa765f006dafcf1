use super::{Files, W, files, images, w, zlib};

/// A type, an id, a group and a body.
pub type Record = (u16, u16, u16, W);

/// Container 0x0101 has a longer header, and bodies on 8-byte boundaries.
pub fn srsc(container: u16, version: u32, mut records: Vec<Record>) -> Vec<u8> {
    records.push((0x0402, 0, 0, w().u32s(&[version]).when(container > 0x100, |w| w.n32(1).raw("WI"))));
    let (start, alignment) = if container > 0x100 { (16, 8) } else { (12, 1) };
    let (mut bodies, mut directory) = (w(), w());
    for (kind, id, group, body) in &records {
        let size = body.as_ref().len();
        directory = directory.u16s(&[*kind, *id, *group]).n32(start + bodies.as_ref().len()).n32(size);
        bodies = bodies.raw(body).fill(size.next_multiple_of(alignment) - size, 0);
    }
    w().raw("SRSC")
        .u16s(&[container])
        .n32(start + bodies.as_ref().len())
        .n16(records.len())
        .fill(start - 12, 0)
        .raw(bodies)
        .raw(directory)
        .done()
}

/// Padded to an even length.
pub fn text(w: W, text: &str) -> W {
    w.n16(text.len().next_multiple_of(2)).fixed(text, text.len().next_multiple_of(2))
}

/// Upright, facing -Z, and clockwise from there.
const QUAD: [([f32; 3], [f32; 2]); 4] =
    [([0., 0., 0.], [1., 0.]), ([1., 0., 0.], [0., 0.]), ([1., 2., 0.], [0., 1.]), ([0., 2., 0.], [1., 1.])];
const IDENTITY: [f32; 9] = [1., 0., 0., 0., 1., 0., 0., 0., 1.];

pub mod drakan {
    use super::*;

    /// Two pixels wide.
    pub fn texture(id: u16, bits: u16, alpha_bits: u32, key: u32, pixels: &[u8], compressed: bool) -> Record {
        let pitch = usize::from(bits) / 4;
        let header = w()
            .n32(2)
            .n32(pixels.len() / pitch)
            .n32(pitch)
            .u16s(&[bits])
            .u32s(&[alpha_bits, key, 0, 0, 0])
            .raw([0, if alpha_bits > 0 { 2 } else { 0 }])
            .fill(10, 0);
        (0x0040, id, 0, if compressed { header.n32(6).sized(zlib(pixels)) } else { header.n32(0).raw(pixels) })
    }

    pub fn sound(id: u16, name: &str, bits: u16, samples: &[u8]) -> Record {
        (
            0x0302,
            id,
            0,
            text(w(), name)
                .n32(0)
                .u16s(&[1, bits])
                .u32s(&[11025, 0, 0, 5])
                .n32(samples.len())
                .n32(6)
                .sized(zlib(samples)),
        )
    }

    /// A quad with the texture `texture` of database `database`, in its second slot.
    /// With a skeleton its top hangs from `lid`.
    pub fn model(id: u16, name: &str, [texture, database]: [u16; 2], skeleton: bool) -> Vec<Record> {
        let joint = |w: W, y: f32, child: u32, first: u32| {
            w.f32s(&IDENTITY)
                .f32s(&[0.0, -y, 0.0])
                .u32s(&[0, child, 0])
                .n16(2)
                .each(first..first + 2, |w, vertex| w.u32s(&[vertex]).f32s(&[1.0]))
        };
        let nodes = w().fill(64, 0).n16(1).n16(2).fixed("lid", 32).n32(1).fixed("base", 32).n32(0).n16(2);
        let character = joint(joint(nodes, 0.0, 1, 0), 1.0, 0, 2)
            .n16(1)
            .f32s(&[0.0])
            .u32s(&[1, 0, 0, 4, 0, 1])
            .n16(1)
            .u16s(&[7, 0])
            .n16(0)
            .n16(0);
        let records = [
            (0x0200, text(w(), name).u32s(&[0x8002])),
            (0x0206, w().n32(2).n32(0).u16s(&[texture, database])),
            (0x0203, w().n16(4).each(QUAD, |w, corner| w.f32s(&corner.0))),
            (0x0204, w().n16(1).u16s(&[0x8000, 4, 1]).each(0..4, |w, corner| w.n16(corner).f32s(&QUAD[corner].1))),
            if skeleton { (0x0208, character) } else { (0x0209, w().n16(0).f32s(&[0.0])) },
        ];
        records.into_iter().map(|(kind, body)| (kind, id, 1, body)).collect()
    }

    /// Clip 7 tips `lid` a quarter about X in one second. Its key turns about the joint, so it has that pivot in it.
    pub fn clip() -> Vec<Record> {
        let keys = w()
            .n16(2)
            .f32s(&[0.0])
            .f32s(&IDENTITY)
            .f32s(&[0.0; 3])
            .f32s(&[1.0])
            .f32s(&[1., 0., 0., 0., 0., 1., 0., -1., 0., 0., 1., -1.]);
        vec![
            (0x0501, 7, 0, text(w(), "Open").f32s(&[1.0]).u32s(&[2, 2, 1, 2, 0, 0, 1]).fill(12, 0)),
            (0x0502, 7, 0, keys),
            (0x0503, 7, 0, w().n16(2).u32s(&[0, 1, 0, 2])),
        ]
    }

    pub fn class(id: u16, model: u16) -> Record {
        let values = text(w(), "Chest")
            .n16(0)
            .u16s(&[model, 0, 0x11, 0])
            .n32(3)
            .n32(7)
            .u32s(&[-5i32 as u32, 2 << 16 | 3, 2 << 16 | 5])
            .fixed("Oak", 8)
            .f32s(&[0.5, 1.5]);
        (
            0x0102,
            id,
            0,
            values
                .each([(1, "Health"), (0xa, "Wood"), (0x3002, "Sizes")], |w, (kind, name)| text(w.u32s(&[kind]), name)),
        )
    }

    /// One cell with a hole for its second triangle, two chests and an unseen one.
    pub fn level() -> Vec<u8> {
        level_with(u32::MAX)
    }

    /// With this reference for the second triangle.
    pub fn level_with(second: u32) -> Vec<u8> {
        let header = text(text(w(), "Yard").u32s(&[8, 8, 1]).u16s(&[4, 0]), r"..\..\COMMON\props\Props");
        let body = w()
            .each(0..4, |w, _| w.raw([0, 1]).n16(32768 + 1024))
            .n16(0)
            .u16s(&[1, 4])
            .u32s(&[second])
            .u16s(&[0, 0xffff, 0xffff, 0, 0, 0, 0xffff, 0xffff]);
        let layers = text(w().u32s(&[1, 9, 1, 1, 0, 3, 5]).f32s(&[2048.0]), "lawn")
            .fill(28, 0)
            .n32(1)
            .sized(zlib(body.as_ref()));
        let object = |w: W, (id, x, flags, heading): (u32, f32, u32, u16)| {
            w.u32s(&[id])
                .u16s(&[3, 4])
                .n32(9)
                .f32s(&[x * 2048.0, 0.0, 0.0])
                .u32s(&[flags])
                .u16s(&[0, 0, 0, heading, 0])
                .u32s(&[0, 0])
        };
        let objects = w().n16(3).each([(10, 1.0, 1, 90), (11, 6.0, 1, 180), (12, 99.0, 0, 0)], object);
        srsc(0x100, 0x100, vec![(0x0000, 0, 0, header), (0x0001, 0, 0, layers), (0x0020, 0, 0, objects)])
    }

    pub fn strings() -> Vec<u8> {
        let mut key: u32 = 0x5fdd_390d;
        let secret = w().each(*b"Zur\xfcck, over eleven letters\0", |w, byte| {
            let next = key.rotate_left(3);
            w.raw([byte ^ std::mem::replace(&mut key, next) as u8])
        });
        let riff = |form: &str| w().raw("RIFF").n32(4).raw(form);
        srsc(
            0x100,
            1,
            vec![
                (0x0400, 5, 0, secret),
                (0x0401, 1, 0, riff("DMSG")),
                (0x0401, 0x100, 0, riff("DLS ")),
                (0x0401, 0x1001, 0, w().u32s(&[-600i32 as u32])),
            ],
        )
    }

    pub fn install() -> Files {
        let chime: Vec<u8> = (0..2200)
            .map(|step| if step / 12 % 2 == 0 { 128 + (2200 - step) / 30 } else { 128 - (2200 - step) / 30 } as u8)
            .collect();
        let group = (0x0201, 1, 0, text(w(), "Furniture"));
        let sequence = text(text(w(), "Intro").u32s(&[1, 0, 0, 1]), "Chest")
            .u32s(&[1, 1, 0, 10, 2])
            .n16(8)
            .f32s(&[0.5])
            .u32s(&[1, 256])
            .f32s(&[1.0, 2.0])
            .n16(6)
            .f32s(&[1.0])
            .n32(1);
        files([
            ("Common/Props/Props.db", "version 1\r\ndependencies 1\r\n2 ..\\Absent\\Absent\r\n".into()),
            (
                "Common/Props/Props.txd",
                srsc(
                    0x100,
                    0x204,
                    vec![texture(1, 24, 0, u32::MAX, &[150, 90, 40, 110, 60, 20, 110, 60, 20, 150, 90, 40], true)],
                ),
            ),
            (
                "Common/Props/Props.mod",
                srsc(0x100, 0x10a, [group].into_iter().chain(model(2, "Chest", [1, 0], true)).collect()),
            ),
            ("Common/Props/Props.adb", srsc(0x100, 0x100, clip())),
            ("Common/Props/Props.odb", srsc(0x100, 0x102, vec![class(3, 2)])),
            ("Common/Props/Props.sdb", srsc(0x100, 0x100, vec![sound(4, "Chime", 8, &chime)])),
            ("Common/Props/Props.ssd", srsc(0x100, 0x100, vec![(0x0311, 6, 0, sequence)])),
            ("Levels/Yard/Yard.lvl", level()),
            ("Music.rrc", strings()),
        ])
    }
}

pub mod suffering {
    use super::*;

    /// 4 by 8: a red block below a block of DXT1's transparent index.
    pub fn texture(id: u16, alpha: u32) -> Record {
        (
            0x0040,
            id,
            0,
            w().u32s(&[4, 8, 2, 4, alpha, u32::MAX, 0, 0, 2, 0, 1, 0])
                .raw(images::dxt1_block(0xf800))
                .u32s(&[0, u32::MAX]),
        )
    }

    pub fn class(id: u16, model: u32, code: u32, words: &[u32]) -> Record {
        (
            0x0102,
            id,
            0,
            w().u32s(&[model, 0, 0])
                .n16(1)
                .fill(64, 0)
                .u32s(&[code])
                .n16(0)
                .n32(words.len())
                .n32(words.len())
                .u32s(words)
                .n32(0),
        )
    }

    /// One triangle.
    /// Its third vertex is a copy of the unused fourth, from which it takes the weight of the second joint.
    pub fn model(id: u16, material: u32, joints: [&str; 2]) -> Vec<Record> {
        let joint = |w: W, name: &str, y: f32, child: u32, vertices: &[u32]| {
            w.u32s(&[crc32fast::hash(name.as_bytes())])
                .f32s(&[0.0, -y, 0.0])
                .f32s(&IDENTITY)
                .u32s(&[child, 0])
                .n16(vertices.len())
                .each(vertices, |w, &vertex| w.u32s(&[vertex]).f32s(&[1.0]))
        };
        let skeleton =
            joint(joint(w().fill(64, 0).u32s(&[1, 4, 2]), joints[0], 0.0, 1, &[0, 1]), joints[1], 1.0, 0, &[3])
                .f32s(&[0.0])
                .u32s(&[0, 4, 0, 1, 0])
                .fill(16, 0);
        let records = [
            (0x0200, w().u32s(&[0x2_0000, 0]).f32s(&[30.0]).u32s(&[1, material, 0, 0])),
            (
                0x0203,
                w().n16(4)
                    .each([0, 1, 2, 2], |w, corner| w.f32s(&QUAD[corner].0))
                    .each(0..4, |w, _| w.raw([0, 0, 0x81, 0])),
            ),
            (
                0x0204,
                w().n16(1).u16s(&[2, 3, 0, 0, 1, 2]).fill(2, 0xcd).each(0..3, |w, corner| w.f32s(&QUAD[corner].1)),
            ),
            (0x0211, w().u32s(&[1, 1]).u16s(&[3, 2])),
            (0x0208, skeleton),
        ];
        records.into_iter().map(|(kind, body)| (kind, id, 0, body)).collect()
    }

    /// The first track has no keys; the second tips its joint a quarter about X in 30 frames.
    pub fn clip(id: u16, joints: [&str; 2]) -> Vec<Record> {
        let track = |w: W, (name, packed): (&str, u32)| {
            w.u32s(&[crc32fast::hash(name.as_bytes()), 0, packed]).f32s(&[0.0, 1.0, 0.0])
        };
        let tracks = w()
            .n32(2)
            .each([(joints[0], 0), (joints[1], 0xc0 << 24 | 2)], track)
            .sized(w().u16s(&[0, 0, 0, 0, 30, 23170, 0, 0]));
        vec![
            (0x0501, id, 0, w().f32s(&[1.0]).u32s(&[1, 2]).f32s(&[0.2, 1.0, 0.0, 0.0])),
            (0x0502, id, 0, tracks),
            (0x0505, id, 0, w().u32s(&[0, 0])),
        ]
    }

    pub const SIMPLE: u32 = 0xad99_e79b;
    pub const ADVANCED: u32 = 0x7e3a_d512;
    pub const LAYERED: u32 = 0x0365_6e9f;
    pub const POINT_LIGHT: u32 = 0x7dff_d694;
    pub const PLAYER: u32 = 0xc8bc_44e1;

    /// 4 by 4 of DXT5 in one 565 colour.
    pub fn plain_texture(id: u16, color: u16, alpha: u8) -> Record {
        let header = w().u32s(&[4, 4, 4, 8, 4, u32::MAX, 0, 0, 3, 0, 1, 0]);
        (0x0040, id, 0, header.raw([alpha, alpha]).fill(6, 0).raw(images::dxt1_block(color)))
    }

    /// An advanced material with a texture of `Skins`, and with some words changed.
    pub fn advanced(id: u16, texture: u32, mode: u32, changes: &[(usize, u32)]) -> Record {
        let mut words = [0; 19];
        for &(field, word) in
            [(1, 8 << 16 | texture), (2, mode), (4, 0xff_ffff), (6, 1f32.to_bits())].iter().chain(changes)
        {
            words[field] = word;
        }
        class(id, 0, ADVANCED, &words)
    }

    /// Of other materials of `Cast`.
    pub fn layered(id: u16, fallback: u32, layers: &[u32]) -> Record {
        let head = [0, if fallback == 0 { 0 } else { 7 << 16 | fallback }, (layers.len() as u32) << 16 | 3];
        class(id, 0, LAYERED, &head.into_iter().chain(layers.iter().map(|layer| 7 << 16 | layer)).collect::<Vec<_>>())
    }

    /// A light that is on, with model 4 of `Cast` as its icon. `shape` is its fields from the tenth on.
    pub fn light(id: u16, code: u32, color: u32, shape: [f32; 3]) -> Record {
        class(id, 7 << 16 | 4, code, &[&[color, 0, 0, 0, 0, 0, 0, 1, 0][..], &shape.map(f32::to_bits)].concat())
    }

    /// Its tracks have these names and objects, and a key that shows the object and one that plays a sound.
    pub fn sequence(id: u16, tracks: &[(&str, u32)]) -> Record {
        let head = w().u32s(&[1, 2, 0, 0, 0, 9]).n32(tracks.len());
        (
            0x0311,
            id,
            0,
            head.each(tracks, |w, (name, object)| {
                text(w, name).u32s(&[1, *object, 0, 2]).n16(6).u32s(&[0, 1]).n16(3).f32s(&[0.5]).u16s(&[1, 7, 10000, 0])
            }),
        )
    }

    /// Blue, green, red and alpha for each vertex of model 4.
    pub fn baked(id: u16, colors: &[[u8; 4]]) -> Record {
        (0x0052, id, 0, w().u32s(&[7 << 16 | 4, 1]).n32(colors.len()).raw(colors.as_flattened()))
    }

    /// An object of a class of `Cast`. With flag 0x8000 it names model 4 itself.
    #[derive(Clone, Copy, Default)]
    pub struct Object {
        pub class: u16,
        pub x: f32,
        pub flags: u32,
        pub pitch: i16,
        /// Field numbers and values.
        pub own: &'static [(u16, u32)],
        /// A record of `Cast.ldu`.
        pub light: u16,
    }

    pub fn object(class: u16, x: f32) -> Object {
        Object { class, x, flags: 1, ..Object::default() }
    }

    /// A flat layer of one cell, and objects with ids from 20.
    pub fn level(objects: &[Object]) -> Vec<u8> {
        let header = text(text(w(), "Cell").u32s(&[8, 8, 1]), r"..\..\Common\Cast\Cast").fill(60, 0);
        let body = w().each(0..4, |w, _| w.fill(4, 0).n16(32768)).fill(22, 0);
        let patch = w().u32s(&[1, 0, 1, 0, 1, 1, 7 << 16 | 1, 2, 2, 1]).fill(4, 255);
        let layer = text(w().u32s(&[1, 9, 1, 1, 0, 0, 0]).f32s(&[-2048.0]), "floor")
            .u32s(&[4, 7 << 16 | 1, 8, 0, 3, 0, 3])
            .raw(patch)
            .raw([0, 127, 0, 0])
            .n32(0);
        let object = |w: W, &Object { x, flags, pitch, own, light, .. }: &Object| {
            w.f32s(&[x, 0.0, 0.0])
                .u32s(&[flags])
                .u16s(&[0, pitch as u16, 90, 0])
                .u32s(&[own.len() as u32; 2])
                .each(own, |w, field| w.u32s(&[field.1]))
                .each(own, |w, field| w.u16s(&[field.0]))
                .when(flags & 0x8000 != 0, |w| w.u16s(&[4, 7]).fill(64, 0))
                .u16s(&[light, if light == 0 { 0 } else { 7 }])
        };
        let objects = w()
            .n16(objects.len())
            .each((20..).zip(objects), |w, (id, object)| w.u32s(&[id]).u16s(&[object.class, 7]))
            .each(objects, object);
        srsc(
            0x101,
            0x13a,
            vec![
                (0x0000, 0, 0, header),
                (0x0001, 0, 0, layer.n32(1).sized(zlib(body.as_ref()))),
                (0x0020, 0, 0, objects),
            ],
        )
    }

    /// `Cast`, with id 7, takes its texture from `Skins`, with id 8. The two depend on each other.
    pub fn install() -> Files {
        let joints = ["Hip", "L_Hand"];
        let sound = w().fill(44, 0).u16s(&[2, 16]).u32s(&[22050, 0, 8]);
        let classes = vec![
            layered(1, 5, &[6, 5]),
            class(2, 7 << 16 | 4, PLAYER, &[]),
            class(3, 0, 0xd065_16a1, &[0; 4]),
            light(4, POINT_LIGHT, 0xff_8000, [4.0, 0.0, 0.0]),
            class(5, 0, SIMPLE, &[0, 8 << 16 | 3, 2]),
            advanced(6, 4, 3, &[(12, 4)]),
        ];
        // A class's model, scenery that names its own, an object that is never created, and a light.
        let scenery = Object { flags: 0x8001, light: 1, ..object(3, 4.0) };
        let objects = [object(2, 2.0), scenery, Object { flags: 9, ..object(2, 99.0) }, object(4, 50.0)];
        let greeting = w().n16(14).each("Hallå\0\0".encode_utf16(), |w, unit| w.u16s(&[unit]));
        files([
            ("Common/Cast/Cast.db", "version 1.1\r\nid 7\r\ndvd_resident 0\r\ndependencies 2\r\n..\\01 Skins\\Skins\r\n..\\Gone\\Gone\r\nshared".into()),
            ("Common/Cast/Cast.mdu", srsc(0x101, 0x12d, model(4, 7 << 16 | 1, joints))),
            ("Common/Cast/Cast.adu", srsc(0x101, 0x112, clip(5, joints).into_iter().chain(clip(6, ["Hip", "Tail"])).collect())),
            ("Common/Cast/Cast.odu", srsc(0x101, 0x117, classes)),
            ("Common/Cast/Cast.sdu", srsc(0x101, 0x119, vec![(0x0302, 1, 0, sound), (0x0303, 1, 0, w().u16s(&[1, 0xffff, 0x7fff, 0x8000]))])),
            ("Common/Cast/Cast.xdu", srsc(0x101, 0x105, vec![(0x0400, 1, 0, greeting)])),
            ("Common/01 Skins/Skins.db", "version 1.1\r\nid 8\r\ndependencies 1\r\n..\\cast\\CAST\r\n".into()),
            ("Common/01 Skins/Skins.tdu", srsc(0x101, 0x213, vec![texture(3, 1), texture(4, 0)])),
            ("Common/Cast/Cast.ldu", srsc(0x101, 0x101, vec![baked(1, &[[0, 64, 200, 254]; 4])])),
            ("Levels/Cell/Cell.lvl", level(&objects)),
            ("Levels/Cell/Cell.qdu", srsc(0x101, 0x116, vec![sequence(1, &[("Warden", 20), ("Lamp", 23)])])),
        ])
    }
}
