//! Seeded property tests.
//! `PROPTEST_CASES` and `PROPTEST_RNG_SEED` make a longer or another run, which serves as fuzzing.

use proptest::collection::{btree_map, vec};
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::{Config, RngSeed};

use crate::builders::{
    Files, anark, dry, egosoft, emotion_fx, evil_islands as ei, files, fixtures, gzip, images, knight, mohaa, packages,
    riot, w,
};
use crate::glb::Glb;
use crate::support::sandbox;

pub fn config(cases: u32) -> Config {
    let asked = Config::default();
    let is_set = |name: &str| std::env::var_os(name).is_some();
    Config {
        cases: if is_set("PROPTEST_CASES") { asked.cases } else { cases },
        rng_seed: if is_set("PROPTEST_RNG_SEED") { asked.rng_seed } else { RngSeed::Fixed(2000) },
        failure_persistence: None,
        max_shrink_iters: 200,
        ..asked
    }
}

#[derive(Clone, Debug)]
pub enum Harm {
    Cut(Index),
    Byte(Index, u8),
    Word(Index, u32),
}

pub fn harm() -> impl Strategy<Value = Harm> {
    let word = prop_oneof![
        0..40u32,
        prop::sample::select(vec![u32::MAX, 0x7fff_ffff, 0x8000_0000, 0x7fc0_0000, 0x7f7f_ffff, 0x1000_0000, 0xffff]),
        any::<u32>()
    ];
    prop_oneof![1 => any::<Index>().prop_map(Harm::Cut), 3 => any::<(Index, u8)>().prop_map(|(at, byte)| Harm::Byte(at, byte)), 6 => (any::<Index>(), word).prop_map(|(at, word)| Harm::Word(at, word))]
}

pub fn harmed(mut bytes: Vec<u8>, harms: &[Harm]) -> Vec<u8> {
    for harm in harms.iter().take(if bytes.is_empty() { 0 } else { harms.len() }) {
        let size = bytes.len().max(1);
        match harm {
            Harm::Cut(at) => bytes.truncate(at.index(size)),
            Harm::Byte(at, byte) => bytes.iter_mut().skip(at.index(size)).take(1).for_each(|old| *old = *byte),
            Harm::Word(at, word) => {
                bytes.iter_mut().skip(at.index(size)).zip(word.to_le_bytes()).for_each(|(old, new)| *old = new)
            }
        }
    }
    bytes
}

/// Sets of files that belong together. Between them they reach every parser.
fn samples() -> Vec<Files> {
    let parts = [ei::part("hp", "", [0.0; 3]), ei::part("hd", "hp", [1.0; 3])];
    let track = ei::track(&[crate::builders::STILL; 2], &[[0.0; 3]], &[vec![[1.0; 3]; 3]]);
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
        ("a.pak", dry::pak("RLZ4", &dry::data())),
        ("a.7z", packages::seven_zip(&dry::data())),
        (
            "lzma.zip",
            packages::zip(
                &[packages::ZipEntry {
                    method: 14,
                    stored: packages::LZMA_OF_AB,
                    ..packages::stored(b"a", &b"ab".repeat(200))
                }],
                0,
            ),
        ),
        ("a.pk3", images::zip(&mohaa::main())),
        ("a.gz", gzip(&images::dds_blocks(4, 4, "DXT1", &[0; 8]))),
        ("a.jpg", images::encoded(image::ImageFormat::Jpeg, [1; 3])),
        ("a.ani", dry::ani(4, 1.0, &[], &[[0.0, 1.0]])),
        ("a.skd", mohaa::Skd::new(skeleton, "s", mohaa::triangle(5)).bytes()),
        ("a.skc", mohaa::pose(1.0).packed(false)),
        ("newanim/b.skc", mohaa::pose(1.0).packed(true)),
        (
            "old.xac",
            emotion_fx::Emotion { big: true }.actor(true, &[emotion_fx::Emotion { big: true }.effect_material("x")]),
        ),
    ]);
    let maps = knight::install().into_iter().filter(|file| !file.0.starts_with("Res")).collect();
    let figure = [ei::figure("unmoa", &parts), clips].concat();
    vec![
        figure,
        maps,
        crate::builders::garrison::files_of_mod(),
        loose,
        crate::builders::dry_scene::game(),
        crate::builders::mohaa_level::install(&crate::builders::mohaa_level::yard()),
        egosoft::game(),
        egosoft::carriers(),
        emotion_fx::paradox(),
        egosoft::catalogue("01", &egosoft::game()),
        emotion_fx::actors(),
        anark::interface(),
        riot::drakan::install(),
        riot::suffering::install(),
    ]
}

proptest! {
    #![proptest_config(config(48))]

    /// Each case damages a few files of every set, and converts them all in one batch.
    #[test]
    fn damage_gives_an_error_or_a_sound_model(damage in vec((any::<Index>(), vec(harm(), 1..4)), 33)) {
        let mut sets = samples();
        let count = sets.len();
        for (number, (which, harms)) in damage.iter().enumerate() {
            let set = &mut sets[number % count];
            let which = which.index(set.len());
            set[which].1 = harmed(std::mem::take(&mut set[which].1), harms);
        }
        let sandbox = sandbox(sets.into_iter().enumerate().flat_map(|(number, set)| fixtures::under(&format!("in/{number}"), set)).collect());
        let run = sandbox.run("convert in out/");
        prop_assert_eq!(run.status, i32::from(run.stderr.contains("error: in")), "{}", run.stderr);
        for (name, bytes) in sandbox.tree("out") {
            match name.rsplit('.').next() {
                Some("glb") => prop_assert!(!Glb::read(&bytes, String::new()).names("nodes").is_empty()),
                Some("json") => prop_assert!(serde_json::from_slice::<serde_json::Value>(&bytes).is_ok(), "{}", name),
                _ => prop_assert!(!name.contains(".riptool-part")),
            }
        }
    }
}

proptest! {
    #![proptest_config(config(12))]

    #[test]
    fn what_is_packed_extracts_to_the_same_files(entries in btree_map("(d[0-3]/){0,2}f[a-zа-я0-9 ]{0,9}[a-z]", vec(any::<u8>(), 0..70_000), 1..6)) {
        let sandbox = sandbox(fixtures::under("in", entries.clone().into_iter().collect()));
        for (number, archive) in ["a.res", "a.pak", "b.pak --compress", "a.cat"].into_iter().enumerate() {
            sandbox.ok(&format!("pack in {archive}"));
            sandbox.ok(&format!("extract {} out{number}", &archive[..5]));
            prop_assert!(sandbox.tree(&format!("out{number}")) == entries, "{}", archive);
        }
    }

    #[test]
    fn every_entry_is_extracted_whatever_its_name(names in vec(r"([aA./\\: *\x01]|con|\.\.|~2){0,7}", 1..40)) {
        let entries: Files = names.iter().enumerate().map(|(number, name)| (name.clone(), vec![number as u8])).collect();
        let sandbox = sandbox(files([("a.res", ei::res(&entries))]));
        sandbox.ok("extract a.res out/deep");
        let distinct: std::collections::BTreeSet<String> = sandbox.names("out/deep").iter().map(|name| name.to_lowercase()).collect();
        prop_assert_eq!((distinct.len(), sandbox.tree("").len()), (names.len(), names.len() + 1));
    }
}
