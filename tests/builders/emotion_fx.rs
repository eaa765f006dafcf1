use super::{Files, STILL, W, files, images, turn, w, w_in};

/// The writer of one EMotion FX file.
#[derive(Clone, Copy)]
pub struct Emotion {
    pub big: bool,
}

pub const LITTLE: Emotion = Emotion { big: false };

/// A name, a parent, a position and a scale.
pub type Node<'a> = (&'a str, i32, [f32; 3], [f32; 3]);
/// A node's name, its pose's position, and its rotation keys.
pub type Track<'a> = (&'a str, [f32; 3], &'a [(f32, [f32; 4])]);

impl Emotion {
    pub fn w(self) -> W {
        w_in(self.big)
    }

    pub fn file(self, magic: &str, chunks: &[Vec<u8>]) -> Vec<u8> {
        w().raw(magic).raw([b' ', 1, 0, self.big.into(), 1]).raw(chunks.concat()).done()
    }

    /// `excess` is by how much the stored length is wrong.
    pub fn chunk(self, id: u32, version: u32, excess: isize, body: W) -> Vec<u8> {
        self.w().u32s(&[id]).n32(body.as_ref().len().wrapping_add_signed(excess)).u32s(&[version]).raw(body).done()
    }

    fn origin(w: W) -> W {
        w.sized("Maya 8.5").sized("made.mb").sized("Jan 1 2007").sized("")
    }

    /// As one chunk, or as one for each node in the old way.
    pub fn nodes(self, nodes: &[Node], old: bool) -> Vec<u8> {
        let node = |w: W, &(name, parent, position, scale): &Node| {
            let w = w
                .f32s(&STILL)
                .f32s(&STILL)
                .f32s(&position)
                .f32s(&scale)
                .f32s(&[-1.0; 3])
                .fill(if old { 4 } else { 8 }, 0xff)
                .u32s(&[parent as u32]);
            w.when(!old, |w| w.n32(0))
                .raw([1, 0xcd, 0xcd, 0xcd])
                .f32s(&[-f32::MAX; 16])
                .when(!old, |w| w.f32s(&[1.0]))
                .sized(name)
        };
        let info =
            self.chunk(7, 2, 0, Self::origin(self.w().u32s(&[0, u32::MAX]).raw([3, 8, 0xcd, 0xcd]).f32s(&[0.0])));
        let each: Vec<u8> = nodes.iter().flat_map(|one| self.chunk(0, 3, 0, node(self.w(), one))).collect();
        [
            info,
            if old { each } else { self.chunk(11, 1, 0, self.w().n32(nodes.len()).n32(1).each(nodes, node)) },
            self.chunk(6, 1, 0, self.w().fill(20, 0xcd)),
        ]
        .concat()
    }

    /// Its colour is black. Layers are map types and textures; the chunk's length leaves them out.
    pub fn material(self, name: &str, layers: &[(u8, &str)], old: bool) -> Vec<u8> {
        let layer = |&(kind, texture): &(u8, &str)| {
            self.w().f32s(&[1.0, 0.0, 0.0, 1.0, 1.0, 0.0]).n16(0).raw([kind, 0]).sized(texture)
        };
        let head = self
            .w()
            .f32s(&[0.0; 16])
            .f32s(&[25.0, 0.0, 1.0, 1.5])
            .raw([0, 0, b'F', if old { 0xcd } else { layers.len() as u8 }])
            .sized(name);
        if old {
            return [
                self.chunk(3, 1, 0, head),
                layers.iter().flat_map(|one| self.chunk(4, 2, 0, layer(one))).collect(),
            ]
            .concat();
        }
        let layers = w().each(layers, |w, one| w.raw(layer(one)));
        self.chunk(3, 2, -(layers.as_ref().len() as isize), head.raw(layers))
    }

    pub fn effect_material(self, bitmap: &str) -> Vec<u8> {
        let head = self
            .w()
            .u32s(&[0, 1, 0, 1, 0, 2])
            .sized("fx")
            .sized("char.fx")
            .sized("Main")
            .f32s(&[0.5])
            .sized("Gloss")
            .raw([1])
            .sized("Lit");
        self.chunk(5, 2, 0, head.sized("NormalTex").sized("None").sized("DiffuseTex").sized(bitmap))
    }

    /// Each three points are a triangle, and a submesh of its own, that faces -Z.
    pub fn mesh(self, node: u32, points: &[[f32; 3]], is_collision: bool) -> Vec<u8> {
        let count = points.len();
        let layer = |w: W, kind: u32, size: u32| w.u32s(&[kind, size]).raw([1, 0, 0xcd, 0xcd]);
        let head = self.w().u32s(&[node]).each([count, count, count, count / 3, 4], W::n32).raw([
            is_collision.into(),
            0xcd,
            0xcd,
            0xcd,
        ]);
        let layers = layer(layer(head, 5, 4).each(0..count, W::n32), 0, 12).f32s(points.as_flattened());
        let layers = layer(layer(layers, 1, 12).each(points, |w, _| w.f32s(&[0.0, 0.0, -1.0])), 3, 8)
            .each(points, |w, point| w.f32s(&point[..2]));
        self.chunk(1, 1, 0, layers.each(0..count / 3, |w, _| w.u32s(&[3, 3, 0, 1, 0, 1, 2, 0])))
    }

    /// One bone for each vertex.
    pub fn skin(self, version: u32, node: u32, bones: &[u16]) -> Vec<u8> {
        let influence = |w: W, &bone: &u16| w.f32s(&[1.0]).u16s(&[bone, 0xcdcd]);
        let head = self
            .w()
            .u32s(&[node])
            .when(version > 2, |w| w.n32(2))
            .when(version > 1, |w| w.n32(bones.len()))
            .raw([0, 0xcd, 0xcd, 0xcd]);
        let body = if version == 1 {
            head.each(bones, |w, bone| influence(w.raw([1]), bone))
        } else {
            head.each(bones, influence).each(0..bones.len(), |w, first| w.n32(first).n32(1))
        };
        self.chunk(2, version, 0, body)
    }

    /// Moves one vertex by (0, 0, -2).
    pub fn morph(self, name: &str, node: u32, vertex: u32) -> Vec<u8> {
        let target = self.w().u32s(&[1, 0]).f32s(&[0.0, 1.0]).u32s(&[0, 1, 0, 0]).sized(name);
        self.chunk(
            12,
            1,
            0,
            target.u32s(&[node]).f32s(&[-2.0, 0.0]).n32(1).u16s(&[0xffff, 0xffff, 0]).fill(6, 128).u32s(&[vertex]),
        )
    }

    /// A triangle whose top hangs from the node `arm`. The mesh's own node is far off, which must not matter.
    pub fn actor(self, old: bool, more: &[Vec<u8>]) -> Vec<u8> {
        let nodes = [
            ("hip", -1, [0.0; 3], [1.0; 3]),
            ("arm", 0, [0.0, 1.0, 0.0], [1.0; 3]),
            ("body", -1, [50.0, 0.0, 0.0], [1.0; 3]),
        ];
        let mesh = self.mesh(2, &[[0.0; 3], [0.0, 2.0, 0.0], [1.0, 0.0, 0.0]], false);
        self.file(
            "XAC",
            &[
                self.nodes(&nodes, old),
                self.material("cloth", &[(2, "Cloth")], old),
                mesh,
                self.skin(if old { 2 } else { 3 }, 2, &[0, 1, 0]),
                more.concat(),
            ],
        )
    }

    /// Layout 1 is a chunk for each track; 2 and 3 are one chunk, with a length past the file's end;
    /// 3 has short quaternions.
    pub fn xsm(self, layout: u32, tracks: &[Track]) -> Vec<u8> {
        let quat = |w: W, parts: [f32; 4]| {
            if layout == 3 { w.u16s(&parts.map(|part| (part * 32767.0) as i16 as u16)) } else { w.f32s(&parts) }
        };
        let track = |w: W, &(name, position, keys): &Track| {
            let poses = w.each([STILL; 4], quat).f32s(&position).f32s(&[1.0; 3]).f32s(&[9.0; 3]).f32s(&[1.0; 3]);
            poses
                .each([0, keys.len(), 0, 0], W::n32)
                .when(layout > 1, |w| w.f32s(&[0.01]))
                .sized(name)
                .each(keys, |w, &(time, key)| quat(w, key).f32s(&[time]))
        };
        let info = self.chunk(
            201,
            layout.min(2),
            0,
            Self::origin(self.w().when(layout > 1, |w| w.f32s(&[1.0, 0.1])).n32(30).raw([3, 8, 0, 0])),
        );
        let each: Vec<u8> = tracks.iter().flat_map(|one| self.chunk(200, 1, 0, track(self.w(), one))).collect();
        self.file(
            "XSM",
            &[
                info,
                if layout == 1 {
                    each
                } else {
                    self.chunk(202, layout - 1, 400, self.w().n32(tracks.len()).each(tracks, track))
                },
            ],
        )
    }

    /// Turns the arm a quarter about X in one second, and lifts the hip by its pose alone.
    pub fn bow(self, layout: u32) -> Vec<u8> {
        self.xsm(
            layout,
            &[
                ("hip", [0.0, 5.0, 0.0], &[]),
                ("arm", [0.0, 1.0, 0.0], &[(0.0, STILL), (1.0, turn(0, 90.0)), (1.0, turn(0, 90.0))]),
            ],
        )
    }

    pub fn xpm(self, target: &str, keys: &[(f32, u16)]) -> Vec<u8> {
        let track = self
            .w()
            .n32(1)
            .f32s(&[0.0, 0.0, 1.0])
            .n32(0)
            .n32(keys.len())
            .sized(target)
            .each(keys, |w, &(time, amount)| w.f32s(&[time]).u16s(&[amount, 0xcdcd]));
        self.file(
            "XPM",
            &[self.chunk(101, 1, 0, Self::origin(self.w().n32(30).raw([3, 8, 0, 0]))), self.chunk(102, 1, 0, track)],
        )
    }
}

pub fn actors() -> Files {
    files([
        ("puppet.xac", LITTLE.actor(false, &[LITTLE.morph("pout", 2, 2)])),
        ("puppet_bow.xsm", LITTLE.bow(3)),
        ("puppet_bow.xpm", LITTLE.xpm("pout", &[(0.0, 0), (2.0, 0xffff)])),
        ("cloth.dds", images::dds_of([150, 60, 170, 255])),
    ])
}

/// A Paradox game: a soldier whose list gives him a motion and a spear, and a motion that is not his.
pub fn paradox() -> Files {
    let list = r#"objectTypes = {
        EMFXActorType = { name = "Soldier" actorfile = "gfx\anims\Soldier.xac" scale = 6.3
            # move = "gfx\anims\other.xsm"
            attach = { name = "Spear" node = "arm" attachId = 3 } }
        EMFXActorType = { name = "Guard" actorfile = "gfx\\anims\\soldier.xac"
            animation = { name = "idle" file ="gfx\anims\BOW.xsm" } }
        EMFXActorType = { name = "Spear" actorfile = "gfx\anims\spear.xac" scale = 2.0 }
    }"#;
    let spear = [
        LITTLE.nodes(&[("joint1", -1, [0.0; 3], [1.0; 3])], false),
        LITTLE.mesh(0, &[[0.0; 3], [0.0, 3.0, 0.0], [0.5, 0.0, 0.0]], false),
        LITTLE.skin(3, 0, &[0; 3]),
    ];
    let keys = [(0.0, STILL), (1.0, turn(0, 90.0))];
    let tracks = ["arm", "ik1", "ik2", "ik3"].map(|name| (name, [0.0, 1.0, 0.0], &keys[..]));
    files([
        ("interface/avatars.gfx", list.into()),
        ("gfx/anims/soldier.xac", LITTLE.actor(false, &[])),
        ("gfx/anims/spear.xac", LITTLE.file("XAC", &spear)),
        ("gfx/anims/bow.xsm", LITTLE.xsm(2, &tracks)),
        ("gfx/anims/other.xsm", LITTLE.bow(2)),
    ])
}
