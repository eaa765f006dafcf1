//! The benchmark's inputs, of any size.

use crate::builders::mohaa_level::{self, Level, floor};
use std::path::Path;

use md5::{Digest, Md5};

use crate::builders::dry::{self, Mdl};
use crate::builders::emotion_fx::LITTLE;
use crate::builders::mohaa::{self, Skc, Skd};
use crate::builders::{Files, STILL, evil_islands as ei, files, images, turn};

/// Bytes that no compressor or disk can take a short cut through.
fn noise(seed: usize, size: usize) -> Vec<u8> {
    let step = |state: &u64| Some(state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1));
    std::iter::successors(Some(seed as u64), step).map(|state| (state >> 56) as u8).take(size).collect()
}

/// Entries of half to one and a half times `mean_size`.
pub fn entries(count: usize, mean_size: usize) -> Files {
    let size = |number: usize| mean_size / 2 + number * 7919 % mean_size;
    (0..count).map(|number| (format!("entry{number:05}.bin"), noise(number, size(number)))).collect()
}

/// DXT1 with smooth colours and random detail.
fn texture(seed: usize, side: u32) -> Vec<u8> {
    let across = side as usize / 4;
    let mut blocks = noise(seed, across * across * 8);
    for (number, block) in blocks.as_chunks_mut::<8>().0.iter_mut().enumerate() {
        let color = ((number % across * 28 / across) << 11 | (number / across * 56 / across) << 5 | (seed % 28)) as u16;
        block[..4].copy_from_slice([color + 0x1082, color].map(u16::to_le_bytes).as_flattened());
    }
    images::dds_blocks(side, side, "DXT1", &blocks)
}

/// A skinned strip.
pub fn mesh(vertices: usize) -> Mdl {
    let vertex = |number: usize| dry::vertex((number / 2) as f32, (number % 2) as f32, (number % 2) as u8);
    let triangles = (0..vertices as u32 - 2).flat_map(|first| [first, first + 1 + first % 2, first + 2 - first % 2]);
    Mdl {
        vertices: (0..vertices).map(vertex).collect(),
        indices: triangles.collect(),
        geometries: vec![(vec![], vec![[0, 0, 3 * (vertices as u32 - 2)]])],
        ..Mdl::banner()
    }
}

fn wobble(key: usize) -> [f32; 4] {
    turn(1, (key * key % 90) as f32)
}

fn clip(bones: &[&str], keys: usize) -> Vec<u8> {
    let track: Vec<dry::Key> = (0..keys).map(|key| (key as f32 / 30.0, [0.0, key as f32, 0.0], wobble(key))).collect();
    dry::ani(1, keys as f32, &bones.iter().map(|bone| (*bone, track.clone())).collect::<Vec<_>>(), &[])
}

/// A Dry model and a Medal of Honor one, each with a clip of so many keys.
pub fn long_clips(keys: usize) -> Files {
    let turns: Vec<[f32; 4]> = (0..keys).map(wobble).collect();
    files([
        ("a.mdl", Mdl::banner().bytes()),
        ("a.ani", clip(&["Pole", "Top"], keys)),
        ("b.skd", Skd::new(vec![mohaa::root()], "fin", mohaa::triangle(0)).bytes()),
        ("b.skc", Skc::new(&[("origin rot", &turns)]).bytes()),
    ])
}

/// Dry models that each have their own skeleton, clip, material and texture, with one folder for each kind.
pub fn dry_game(models: usize, vertices: usize, texture_side: u32) -> Files {
    let model = |number: usize| {
        let (mut mesh, bones) = (mesh(vertices), [format!("Root{number}"), format!("Tip{number}")]);
        mesh.bones.iter_mut().zip(&bones).for_each(|(bone, name)| bone.0.clone_from(name));
        [
            (format!("Models/M{number}.mdl"), mesh.bytes()),
            (format!("Models/M{number}_Move.ani"), clip(&[&bones[0], &bones[1]], 30)),
            (format!("Materials/M{number}.xml"), dry::MATERIAL.replace("Banner", &format!("M{number}")).into()),
            (format!("Textures/M{number}.dds"), texture(number, texture_side)),
        ]
    };
    (0..models).flat_map(model).collect()
}

/// Small models of four families, each with companions to be found among those of all the others.
pub fn crowded_folders(models: usize) -> Files {
    let others = |number: usize| {
        let bone = format!("bone{number}");
        let nodes = LITTLE.nodes(&[(&bone, -1, [0.0; 3], [1.0; 3])], false);
        let mesh = LITTLE.mesh(0, &[[0.0; 3], [0.0, 2.0, 0.0], [1.0, 0.0, 0.0]], false);
        let material = LITTLE.material("cloth", &[(2, &format!("m{number}"))], false);
        let tik =
            format!("TIKI\nsetup {{ path models\nskelmodel m{number}.skd }}\nanimations {{ idle m{number}.skc }}");
        let figure = ei::figure(&format!("st{number}"), &[ei::part("wall", "", [0.0; 3])]);
        let rest = [
            (format!("emotion/m{number}.xac"), LITTLE.file("XAC", &[nodes, material, mesh])),
            (format!("emotion/m{number}.xsm"), LITTLE.xsm(2, &[(&bone, [0.0; 3], &[(0.0, STILL), (1.0, wobble(3))])])),
            (format!("emotion/m{number}.dds"), images::dds_of([9; 4])),
            (format!("main/models/m{number}.tik"), tik.into()),
            (format!("main/models/m{number}.skd"), Skd::new(vec![mohaa::root()], "fin", mohaa::triangle(0)).bytes()),
            (format!("main/models/m{number}.skc"), mohaa::pose(1.0).bytes()),
            (format!("Res/st{number}.mmp"), ei::mmp_565(2, |_, _| [9; 3])),
        ];
        figure.into_iter().map(|(name, bytes)| (format!("Res/{name}"), bytes)).chain(rest)
    };
    let dry = dry_game(models, 4, 4).into_iter().map(|(name, bytes)| (format!("Data/{name}"), bytes));
    dry.chain((0..models).flat_map(others)).collect()
}

/// 5 GB in 91,000 entries, one of them of 1 GB. The data is zeros, and takes no room until extracted.
pub fn write_catalogue(stem: &Path, per_folder: usize) -> std::io::Result<()> {
    const SMALL: usize = 44_000;
    let digest_of = |blocks: usize| {
        let digest = (0..blocks).fold(Md5::new(), |digest, _| digest.chain_update([0; SMALL]));
        u128::from_be_bytes(digest.finalize().into())
    };
    let (small, large) = (digest_of(1), 22_728);
    let row = |number: usize| {
        format!(
            "assets/units/size_xl/ship_{:03}_data/part_{number:05}-lod0.xmf {SMALL} 1543536000 {small:032x}\n",
            number / per_folder
        )
    };
    let first = format!("movies/intro.bin {} 1543536000 {:032x}\n", large * SMALL, digest_of(large));
    std::fs::write(stem.with_extension("cat"), first + &(1..91_000).map(row).collect::<String>())?;
    std::fs::File::create(stem.with_extension("dat"))?.set_len((large + 90_999) as u64 * SMALL as u64)
}

/// A level of floor tiles, each under 17 by 17 texels of a lightmap that is nothing but edges.
pub fn level(triangles: usize) -> Files {
    let tile = |number: usize| floor(0, [(number % 256 * 64) as f32, (number / 256 * 64) as f32, 0.0], 64.0);
    let models = vec![(0..triangles / 2).map(tile).collect()];
    mohaa_level::install(&Level {
        models,
        lightmap: Some(|x, y| [((x * 37 + y * y * 11) % 128) as u8; 3]),
        ..Level::new()
    })
}
