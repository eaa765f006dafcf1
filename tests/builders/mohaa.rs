use super::{Files, STILL, W, files, images, turn, w};

pub struct Bone {
    pub name: &'static str,
    pub parent: &'static str,
    pub kind: u32,
    pub values: Vec<f32>,
    pub references: Vec<&'static str>,
}

/// `values` leaves out the unused scale, and for a shoulder the unused quaternion.
pub fn bone(name: &'static str, parent: &'static str, kind: u32, values: &[f32], references: &[&'static str]) -> Bone {
    let values =
        [if kind == 2 { &STILL[..] } else { &[] }, values, &[1.0; 3], if kind == 5 { &[0.0] } else { &[] }].concat();
    Bone { name, parent, kind, values, references: references.to_vec() }
}

pub fn root() -> Bone {
    bone("origin", "worldbone", 1, &[], &[])
}

#[derive(Clone, Default)]
pub struct Vertex {
    /// Bones, weights and offsets.
    pub weights: Vec<(u32, f32, [f32; 3])>,
    pub morphs: Vec<(u32, [f32; 3])>,
}

pub fn on(bone: u32, offset: [f32; 3]) -> Vertex {
    Vertex { weights: vec![(bone, 1.0, offset)], morphs: vec![] }
}

/// Upright, facing +X, and clockwise from there.
pub fn triangle(bone: u32) -> Vec<Vertex> {
    vec![on(bone, [0.0; 3]), on(bone, [0.0, 0.0, 10.0]), on(bone, [0.0, 10.0, 0.0])]
}

/// Each three vertices are a triangle.
fn surface(name: &str, vertices: &[Vertex], is_old: bool) -> W {
    let vertex = |w: W, (number, vertex): (usize, &Vertex)| {
        let head =
            w.f32s(&[1.0, 0.0, 0.0, (number % 3 / 2) as f32, 1.0 - (number % 3 % 2) as f32]).n32(vertex.weights.len());
        let morphs = head.when(!is_old, |w| {
            w.n32(vertex.morphs.len()).each(&vertex.morphs, |w, (target, shift)| w.u32s(&[*target]).f32s(shift))
        });
        morphs.each(&vertex.weights, |w, (bone, weight, offset)| w.u32s(&[*bone]).f32s(&[*weight]).f32s(offset))
    };
    let (count, body) = (vertices.len(), w().each(vertices.iter().enumerate(), vertex));
    let collapse = 100 + 4 * count + body.as_ref().len();
    let header = w().raw("SKL ").fixed(name, 64).each(
        [count / 3, count, 0, 100, 100 + 4 * count, collapse, collapse + 8 * count, collapse + 4 * count],
        W::n32,
    );
    header.each(0..count, W::n32).raw(body).fill(8 * count, 0)
}

pub struct Skd {
    pub version: u32,
    pub bones: Vec<Bone>,
    pub surfaces: Vec<(&'static str, Vec<Vertex>)>,
    pub targets: Vec<&'static str>,
    /// Hit boxes that the header counts and the file lacks.
    pub phantom_boxes: usize,
}

impl Skd {
    pub fn new(bones: Vec<Bone>, surface: &'static str, vertices: Vec<Vertex>) -> Self {
        Self { version: 5, bones, surfaces: vec![(surface, vertices)], targets: vec![], phantom_boxes: 0 }
    }

    pub fn bytes(&self) -> Vec<u8> {
        let is_old = self.version < 5;
        let bones = w().each(&self.bones, |out, bone| {
            if is_old {
                let parent = self.bones.iter().position(|other| other.name == bone.parent).unwrap_or(0xffff);
                return out.n16(parent).fill(6, 0).fixed(bone.name, 64);
            }
            let suffixes = &["rot", "pos"][..[1, 2, 0, 0, 2, 0, 0][bone.kind as usize]];
            let (channels, references) = (
                w().each(suffixes, |w, suffix| w.cstring(&format!("{} {suffix}", bone.name))),
                w().each(&bone.references, |w, name| w.cstring(name)),
            );
            let channels_at = 84 + 4 * bone.values.len();
            let references_at = channels_at + channels.as_ref().len();
            let header = out
                .fixed(bone.name, 32)
                .fixed(bone.parent, 32)
                .u32s(&[bone.kind, 84])
                .each([channels_at, references_at, references_at + references.as_ref().len()], W::n32);
            header.f32s(&bone.values).raw(channels).raw(references)
        });
        let (surfaces, names) = (
            w().each(&self.surfaces, |w, (name, vertices)| w.raw(surface(name, vertices, is_old))),
            w().each(&self.targets, |w, name| w.cstring(name)),
        );
        let bones_at = [92, 140, 148, 152][self.version as usize - 3];
        let boxes_at = bones_at + bones.as_ref().len() + surfaces.as_ref().len();
        let names_at = boxes_at + 4 * self.phantom_boxes;
        let counts = [
            self.surfaces.len(),
            self.bones.len(),
            bones_at,
            bones_at + bones.as_ref().len(),
            names_at + names.as_ref().len(),
        ];
        let header = w()
            .raw(if is_old { "SKL " } else { "SKMD" })
            .u32s(&[self.version])
            .fixed("made.skd", 64)
            .each(counts, W::n32)
            .fill(40, 0);
        let mut header =
            header.each([self.phantom_boxes, boxes_at, self.targets.len(), names_at], W::n32).f32s(&[1.0]).done();
        header.truncate(bones_at);
        w().raw(header).raw(bones).raw(surfaces).raw(names).done()
    }
}

/// Ten frames a second.
#[derive(Default)]
pub struct Skc {
    pub loops: bool,
    /// The move in each frame.
    pub step: [f32; 3],
    /// Rotations are given as they act; they are stored conjugated.
    pub channels: Vec<(String, Vec<[f32; 4]>)>,
}

pub fn at([x, y, z]: [f32; 3]) -> [f32; 4] {
    [x, y, z, f32::NAN]
}

impl Skc {
    pub fn new(channels: &[(&str, &[[f32; 4]])]) -> Self {
        let stored =
            |name: &str, &[x, y, z, w]: &[f32; 4]| if name.contains(" rot") { [-x, -y, -z, w] } else { [x, y, z, w] };
        Self {
            channels: channels
                .iter()
                .map(|(name, values)| (name.to_string(), values.iter().map(|value| stored(name, value)).collect()))
                .collect(),
            ..Self::default()
        }
    }

    fn frames(&self) -> usize {
        self.channels.iter().map(|channel| channel.1.len()).max().unwrap()
    }

    fn travels(&self) -> u8 {
        let has = |name: &&str| self.channels.iter().any(|channel| channel.0 == *name);
        ["Bip01 pos", "Bip01 L Foot pos", "Bip01 R Foot pos"].iter().all(has).into()
    }

    fn timing(&self, w: W) -> W {
        w.f32s(&[0.1]).f32s(&self.step.map(|step| step * self.frames() as f32)).f32s(&[0.0])
    }

    fn frame(&self, w: W) -> W {
        w.fill(28, 0).f32s(&self.step).f32s(&[0.0])
    }

    pub fn bytes(&self) -> Vec<u8> {
        let (frames, count) = (self.frames(), self.channels.len());
        let values_at = |frame: usize| 48 + 48 * frames + 16 * count * frame;
        let header = self
            .timing(w().raw("SKAN").u32s(&[13, u32::from(self.loops) * 0x20]).n32(values_at(frames) + 32 * count))
            .each([count, values_at(frames), frames], W::n32);
        let records = header.each(0..frames, |w, frame| self.frame(w).n32(values_at(frame)));
        records
            .each(0..frames, |w, frame| {
                w.each(&self.channels, |w, (_, values)| w.f32s(&values[frame.min(values.len() - 1)]))
            })
            .each(&self.channels, |w, (name, _)| w.fixed(name, 32))
            .done()
    }

    /// Version 14, or the kind under `newanim/`. A value that repeats the one before gets no key.
    pub fn packed(&self, is_new_kind: bool) -> Vec<u8> {
        let (frames, count, flags) = (self.frames(), self.channels.len(), u32::from(self.loops) * 0x20);
        let names = w().each(&self.channels, |w, (name, _)| w.cstring(name));
        let keys = w().each(&self.channels, |w, (name, values)| {
            let width = [(" rot", 4), (" pos", 3), ("FK", 0), ("", 1)]
                .into_iter()
                .find(|kind| name.ends_with(kind.0))
                .unwrap()
                .1;
            let keys: Vec<usize> =
                (0..values.len()).filter(|&frame| frame == 0 || values[frame][..3] != values[frame - 1][..3]).collect();
            let width = if is_new_kind { 4 } else { width };
            w.n16(keys.len()).when(width > 0, |w| {
                w.each(keys.iter().enumerate(), |w, (key, &frame)| {
                    w.n16(frame).n16(key.saturating_sub(1)).f32s(&values[frame][..width])
                })
            })
        });
        let bounds = w().each(0..frames, |w, _| self.frame(w)).fill(24, 0);
        if is_new_kind {
            return huffman(
                self.timing(w().n32(count).u32s(&[flags]))
                    .n32(frames)
                    .n16(count)
                    .raw([self.travels(), 0, 0])
                    .raw(bounds)
                    .n32(frames)
                    .n16(count)
                    .raw(keys)
                    .n32(0)
                    .n32(count)
                    .raw(names),
            );
        }
        w().raw("SKAN")
            .n32(14)
            .raw(huffman(
                self.timing(w().n16(count).u32s(&[flags]))
                    .n32(frames)
                    .raw([self.travels(), 0, 0])
                    .raw(names)
                    .raw(bounds)
                    .raw(keys),
            ))
            .done()
    }
}

/// The table is the parser's own; a test there holds it against bytes that the game's coder wrote.
fn huffman(plain: W) -> Vec<u8> {
    const CODES: [u16; 256] = include!("../../src/formats/mohaa/files/huffman_codes.in");
    let bits: Vec<u8> = plain
        .done()
        .iter()
        .map(|&byte| CODES[usize::from(byte)])
        .flat_map(|code| (0..code.ilog2()).map(move |bit| (code >> bit & 1) as u8))
        .collect();
    bits.chunks(8).map(|bits| bits.iter().rev().fold(0, |byte, bit| byte << 1 | bit)).collect()
}

pub fn pose(lift: f32) -> Skc {
    Skc::new(&[("origin rot", &[STILL]), ("origin pos", &[at([0.0, 0.0, lift])])])
}

pub const TIK: &str = "TIKI\nsetup\n{\n\tscale 0.52 // centimetres\n\tpath models/vane\n\tskelmodel vane.skd\n\tsurface all shader vane\n}\nanimations\n{\n\tidle vane.skc\n\tspin spin.skc\n\t{\n\t\tclient { 0 sound creak }\n\t}\n}\n";

/// An install's root, with a weather vane.
pub fn main() -> Files {
    let spin = Skc::new(&[
        ("origin rot", &[0.0, 90.0, 180.0, 270.0].map(|degrees| turn(2, degrees))),
        ("origin pos", &[at([0.0; 3])]),
    ]);
    files([
        ("models/vane.tik", TIK.into()),
        ("models/vane/vane.skd", Skd::new(vec![root()], "fin", triangle(0)).bytes()),
        ("models/vane/vane.skc", pose(0.0).bytes()),
        ("models/vane/spin.skc", Skc { loops: true, ..spin }.bytes()),
        (
            "scripts/vane.shader",
            "vane\n{\n\tcull none\n\t{\n\t\tmap textures/vane.jpg\n\t\trgbGen lightingSpherical\n\t}\n}\n".into(),
        ),
        (
            "textures/vane.tga",
            images::tga(2, &[[200, 120, 40, 255], [90, 160, 140, 255], [90, 160, 140, 255], [200, 120, 40, 255]]),
        ),
    ])
}
