//! What the property tests damage, and the fuzzer starts from.

use super::{
    Files, anark, dry, egosoft, emotion_fx, evil_islands as ei, files, gzip, images, knight, mohaa, packages, riot, w,
};

/// Sets of files that belong together, each with its family. Between them they reach every parser.
pub fn all() -> Vec<(&'static str, Files)> {
    let parts = [ei::part("hp", "", [0.0; 3]), ei::part("hd", "hp", [1.0; 3])];
    let track = ei::track(&[super::STILL; 2], &[[0.0; 3]], &[vec![[1.0; 3]; 3]]);
    let clips = files([
        ("unmoa.anm", ei::res(&files([("c", ei::res(&files([("hp", track)])))]))),
        ("unmoa.adb", ei::adb([1.0; 3], 84)),
    ]);
    let skeleton = (0..7)
        .map(|kind| {
            mohaa::bone(
                ["a", "b", "c", "d", "e", "f", "g"][kind],
                "b",
                kind as u32,
                &[1.0; 6][..[3, 0, 3, 3, 3, 6, 4][kind]],
                &["c", "a"],
            )
        })
        .collect();
    let loose = files([
        ("old.fig", parts[0].mesh.headerless()),
        ("runs.mmp", ei::mmp(4, 2, 8, 0x3354_4e50, 32, [0; 4], w().u32s(&[16, 16]).as_ref())),
        ("a.reg", ei::reg("s", &[(0x80, "k", w().n16(1).n32(5))])),
        ("units.udb", ei::units("unmoa", &["skin"])),
    ]);
    let text = b"ab".repeat(200);
    let lzma = packages::ZipEntry { method: 14, stored: packages::LZMA_OF_AB, ..packages::stored(b"a", &text) };
    let packages = files([
        ("a.7z", packages::seven_zip(&dry::data())),
        ("lzma.zip", packages::zip(&[lzma], 0)),
        ("a.pk3", images::zip(&mohaa::main())),
        ("a.gz", gzip(&images::dds_blocks(4, 4, "DXT1", &[0; 8]))),
        ("a.jpg", images::encoded(image::ImageFormat::Jpeg, [1; 3])),
    ]);
    let rare_dry = files([
        ("a.pak", dry::pak("RLZ4", &dry::data())),
        ("a.ani", dry::ani(4, 1.0, &[], &[[0.0, 1.0]])),
        ("b.mdl", dry::Mdl { magic: "UMD3", ..dry::Mdl::banner() }.bytes()),
    ]);
    let joints = files([
        ("a.skd", mohaa::Skd::new(skeleton, "s", mohaa::triangle(5)).bytes()),
        ("a.skc", mohaa::pose(1.0).packed(false)),
        ("newanim/b.skc", mohaa::pose(1.0).packed(true)),
    ]);
    let big = emotion_fx::Emotion { big: true };
    let maps = knight::install().into_iter().filter(|file| !file.0.starts_with("Res")).collect();
    vec![
        ("evil_islands", [ei::figure("unmoa", &parts), clips].concat()),
        ("evil_islands", maps),
        ("evil_islands", super::garrison::files_of_mod()),
        ("evil_islands", loose),
        ("standard", [packages, images::pictures()].concat()),
        ("dry", super::dry_scene::game()),
        ("dry", rare_dry),
        ("mohaa", super::mohaa_level::install(&super::mohaa_level::yard())),
        ("mohaa", joints),
        ("egosoft", [egosoft::game(), egosoft::carriers()].concat()),
        ("egosoft", egosoft::catalogue("01", &egosoft::game())),
        ("emotion_fx", emotion_fx::paradox()),
        ("emotion_fx", emotion_fx::actors()),
        ("emotion_fx", files([("old.xac", big.actor(true, &[big.effect_material("x")]))])),
        ("anark", anark::interface()),
        ("riot", riot::drakan::install()),
        ("riot", riot::suffering::install()),
    ]
}
