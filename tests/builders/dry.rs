use super::{Files, STILL, W, files, images, turn, w};

#[derive(Clone, Copy)]
pub struct Vertex {
    pub position: [f32; 3],
    pub normal: [f32; 3],
    pub tangent: [f32; 4],
    pub weights: [f32; 4],
    pub joints: [u8; 4],
}

/// It faces -Z, which is towards the viewer in the engine's left-handed space.
pub fn vertex(x: f32, y: f32, joint: u8) -> Vertex {
    Vertex {
        position: [x, y, 0.0],
        normal: [0.0, 0.0, -1.0],
        tangent: [1.0, 0.0, 0.0, 1.0],
        weights: [1.0, 0.0, 0.0, 0.0],
        joints: [joint, 9, 9, 9],
    }
}

/// A name, a parent, a position in the parent, and where the bone was when the mesh was bound.
pub type Bone = (String, u32, [f32; 3], [f32; 3]);

pub fn bone(name: &str, parent: u32, position: [f32; 3], bound_at: [f32; 3]) -> Bone {
    (name.to_owned(), parent, position, bound_at)
}

#[derive(Clone)]
pub struct Mdl {
    pub magic: &'static str,
    pub vertices: Vec<Vertex>,
    pub indices: Vec<u32>,
    /// Bone mappings, and for each LOD a primitive type, a first index and a count.
    pub geometries: Vec<(Vec<u32>, Vec<[u32; 3]>)>,
    /// Names, and one moved vertex each.
    pub morphs: Vec<(&'static str, u32, [f32; 3])>,
    pub bones: Vec<Bone>,
    pub centres: bool,
    /// Only UMDL and AMDL get one.
    pub second_uv: bool,
}

impl Mdl {
    /// A banner of 1 by 2, whose upper edge hangs from the bone `Top`.
    pub fn banner() -> Self {
        Self {
            magic: "UMDL",
            vertices: vec![vertex(0.0, 0.0, 0), vertex(0.0, 2.0, 1), vertex(1.0, 2.0, 1), vertex(1.0, 0.0, 0)],
            indices: vec![0, 1, 2, 0, 2, 3],
            geometries: vec![(vec![], vec![[0, 0, 6]])],
            morphs: vec![],
            bones: vec![bone("Pole", 0, [0.0; 3], [0.0; 3]), bone("Top", 0, [0.0, 2.0, 0.0], [0.0, 2.0, 0.0])],
            centres: true,
            second_uv: false,
        }
    }

    pub fn bytes(&self) -> Vec<u8> {
        let (is_rbfx, long) = (self.magic == "UMD3", self.vertices.len() > 0xffff);
        // Position, normal, colour, UV, tangent, weights, joints. rbfx stores weights as bytes.
        let elements = [0x003, 0x103, 0x506, 0x402, 0x304, if is_rbfx { 0x606 } else { 0x604 }, 0x705];
        let layout = if self.magic.ends_with('L') {
            w().u32s(&[0x38f | u32::from(self.second_uv) << 4])
        } else {
            w().n32(7).u32s(&elements)
        };
        let vertex = |w: W, v: &Vertex| {
            let w = w
                .f32s(&v.position)
                .f32s(&v.normal)
                .raw([255, 128, 0, 255])
                .f32s(&[v.position[0], 1.0 - v.position[1] / 2.0])
                .when(self.second_uv, |w| w.f32s(&[0.5, 0.5]))
                .f32s(&v.tangent);
            if is_rbfx { w.raw(v.weights.map(|weight| (weight * 255.0) as u8)) } else { w.f32s(&v.weights) }
                .raw(v.joints)
        };
        let lod = |w: W, &[kind, first, count]: &[u32; 3]| w.f32s(&[0.0]).u32s(&[kind, 0, 0, first, count]);
        let morph = |w: W, (name, vertex, shift): &(&str, u32, [f32; 3])| {
            w.cstring(name).when(is_rbfx, |w| w.f32s(&[0.25])).u32s(&[1, 0, 131, 1, *vertex]).f32s(shift).fill(24, 0)
        };
        let bone = |w: W, (name, parent, position, [x, y, z]): &Bone| {
            w.cstring(name)
                .u32s(&[*parent])
                .f32s(position)
                .f32s(&[1., 0., 0., 0., 1., 1., 1.])
                .f32s(&[1., 0., 0., -x, 0., 1., 0., -y, 0., 0., 1., -z])
                .raw([3])
                .fill(28, 0)
        };
        let buffers = w()
            .raw(self.magic)
            .when(is_rbfx, |w| w.n32(2))
            .n32(1)
            .n32(self.vertices.len())
            .raw(layout)
            .u32s(&[0, 0])
            .each(&self.vertices, vertex);
        let buffers = buffers
            .n32(1)
            .n32(self.indices.len())
            .n32(if long { 4 } else { 2 })
            .each(&self.indices, |w, &index| if long { w.u32s(&[index]) } else { w.n16(index as usize) });
        let meshes = buffers.n32(self.geometries.len()).each(&self.geometries, |w, (mapping, lods)| {
            w.n32(mapping.len()).u32s(mapping).n32(lods.len()).each(lods, lod)
        });
        let model = meshes
            .n32(self.morphs.len())
            .each(&self.morphs, morph)
            .n32(self.bones.len())
            .each(&self.bones, bone)
            .fill(24, 0);
        model
            .when(self.centres, |w| w.fill(12 * self.geometries.len(), 0))
            .when(self.magic.starts_with('A'), |w| w.u32s(&[1, 0xdead_beef]).raw([0]))
            .done()
    }
}

/// A time, a position and a rotation.
pub type Key = (f32, [f32; 3], [f32; 4]);

/// Version 1 is UANI. `morph` is the keys of a track for morph 0.
pub fn ani(version: u32, length: f32, tracks: &[(&str, Vec<Key>)], morph: &[[f32; 2]]) -> Vec<u8> {
    let key = |out: W, &(time, position, [x, y, z, w]): &Key| out.f32s(&[time]).f32s(&position).f32s(&[w, x, y, z]);
    let weights = vec![1.0; [0, 0, 0, 1, 3, 3][version as usize]];
    let head = if version == 1 { w().raw("UANI") } else { w().raw("UAN2").u32s(&[version]) }
        .cstring("Take 001")
        .f32s(&[length]);
    let clip = head
        .n32(tracks.len())
        .each(tracks, |w, (bone, keys)| w.cstring(bone).raw([0x83]).f32s(&weights).n32(keys.len()).each(keys, key));
    let attribute = |w: W| {
        w.cstring("Mesh/@AnimatedModel#0/Morphs/0")
            .raw([3, 1])
            .f32s(&[0.5])
            .when(version >= 3, |w| w.f32s(&[1.0]))
            .n32(morph.len())
            .f32s(morph.as_flattened())
    };
    clip.when(version > 1, |w| w.n32(usize::from(!morph.is_empty())).when(!morph.is_empty(), attribute)).done()
}

/// Lifts the banner's top by 1 and turns it a quarter about Y, in one second.
pub fn wave() -> Vec<u8> {
    ani(1, 1.0, &[("Top", vec![(0.0, [0.0, 2.0, 0.0], STILL), (1.0, [0.0, 3.0, 0.0], turn(1, 90.0))])], &[])
}

pub fn checksum(bytes: &[u8]) -> u32 {
    bytes.iter().fold(0, |sum, &byte| u32::from(byte).wrapping_add(sum << 6).wrapping_add(sum << 16).wrapping_sub(sum))
}

pub fn pak(magic: &str, entries: &Files) -> Vec<u8> {
    let block = |w: W, block: &[u8]| {
        let packed = lz4_flex::block::compress(block);
        w.n16(block.len()).n16(packed.len()).raw(packed)
    };
    let stored: Vec<Vec<u8>> = entries
        .iter()
        .map(
            |(_, bytes)| {
                if magic.ends_with("LZ4") { w().each(bytes.chunks(32768), block).done() } else { bytes.clone() }
            },
        )
        .collect();
    let (directory_last, data) = (magic.starts_with('R'), stored.concat());
    let mut offset =
        if directory_last { 24 } else { 12 + entries.iter().map(|(name, _)| name.len() + 13).sum::<usize>() };
    let directory = w().each(entries.iter().zip(&stored), |w, ((name, bytes), stored)| {
        offset += stored.len();
        w.cstring(name).n32(offset - stored.len()).n32(bytes.len()).u32s(&[checksum(bytes)])
    });
    let head = w()
        .raw(magic)
        .n32(entries.len())
        .u32s(&[checksum(&entries.iter().flat_map(|entry| entry.1.clone()).collect::<Vec<_>>())]);
    let body = if directory_last {
        head.n32(0).n32(24 + data.len()).n32(0).raw(data).raw(directory)
    } else {
        head.raw(directory).raw(data)
    };
    let length = body.as_ref().len() + 4;
    body.n32(length).done()
}

pub const MATERIAL: &str = "<material>\n\t<technique name=\"Techniques/Diff.xml\" />\n\t<texture unit=\"diffuse\" name=\"Textures/Banner.dds\" />\n\t<cull value=\"none\" />\n</material>\n";

/// A resource root.
pub fn data() -> Files {
    let cloth: Vec<[u8; 4]> = (0..64)
        .map(|index| if (index % 8 + index / 8) % 4 < 2 { [200, 30, 30, 255] } else { [250, 240, 220, 255] })
        .collect();
    files([
        ("Models/Banner.mdl", Mdl { morphs: vec![("Billow", 3, [0.0, 0.0, 0.5])], ..Mdl::banner() }.bytes()),
        ("Models/Banner_Wave.ani", wave()),
        ("Materials/Banner.xml", MATERIAL.into()),
        ("Textures/Banner.dds", images::dds_pixels(8, &cloth)),
    ])
}
