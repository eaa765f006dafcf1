//! Seeded property tests that hold each writer against its reader.

use proptest::collection::{btree_map, vec};
use proptest::prelude::*;

use super::png;
use crate::builders::evil_islands::{self as ei, chunk, node};
use crate::builders::{Files, dry, egosoft, files, fixtures, images, riot, w};
use crate::properties::{config, harm, harmed};
use crate::support::sandbox;

fn payload() -> impl Strategy<Value = Vec<u8>> {
    prop_oneof![vec(any::<u8>(), 0..14), vec(any::<u8>(), 4), vec(any::<u8>(), 12), vec(0..3u8, 0..200)]
}

#[test]
fn every_writable_fixture_comes_back_identical() {
    let report = sandbox(fixtures::under("in", fixtures::all())).ok("check in --round-trip --json").json();
    let trips = report["round_trip"].as_object().unwrap();
    assert!(trips.len() >= 12, "{trips:?}");
    assert!(trips.values().all(|trip| trip["written"] == trip["identical"]), "{trips:?}");
}

proptest! {
    #![proptest_config(config(12))]

    #[test]
    fn json_gives_back_whatever_bytes_the_fields_hold(
        nodes in vec((prop_oneof![0xb002..0xb016u32, 0xbb01..0xbb10u32, 0xaa02..0xaa09u32], payload()), 0..40),
        rows in vec(vec((0..60u8, payload()), 0..20), 1..4),
        words in any::<[u32; 3]>(),
        clip in vec(any::<u8>(), 88),
    ) {
        let object = node(0xb001, nodes.iter().flat_map(|(id, payload)| node(*id, payload)).collect::<Vec<u8>>());
        let rows: Vec<Vec<Vec<u8>>> = rows.iter().map(|row| row.iter().map(|(id, payload)| chunk(*id, payload)).collect()).collect();
        let originals = files([
            ("a.mob", ei::mob("", &[object])),
            ("units.udb", ei::database(&[(2, rows.clone()), (3, rows)])),
            ("a.adb", [&ei::adb(words.map(f32::from_bits), 88)[..44], &clip].concat()),
            ("a.reg", ei::reg("s", &[(0x81, "k", w().n16(3).u32s(&words))])),
        ]);
        let sandbox = sandbox(originals.clone());
        for (name, bytes) in originals {
            sandbox.ok(&format!("convert {name} a.json"));
            sandbox.ok(&format!("convert a.json new/{name}"));
            prop_assert_eq!(sandbox.read(&format!("new/{name}")), bytes, "{}", name);
        }
    }

    #[test]
    fn pixels_of_32_bits_are_read_as_they_were_written(pixels in vec(any::<[u8; 4]>(), 16)) {
        let masks = [0xff00_0000, 0xff_0000, 0xff00, 0xff];
        let sandbox = sandbox(files([
            ("a.png", png(4, &pixels)),
            ("a.mmp", ei::mmp(1, 1, 1, 0x8888, 32, masks, &[0; 4])),
            ("a.dds", images::dds_of([0; 4])),
            ("a.tga", images::tga(1, &[[1; 4]])),
        ]));
        for name in ["a.mmp", "a.dds", "a.tga"] {
            sandbox.ok(&format!("convert a.png new/{name} --like {name}"));
            prop_assert_eq!(&sandbox.pixels(&format!("new/{name}")), &pixels, "{}", name);
        }
    }

    #[test]
    fn a_rebuilt_archive_holds_the_old_entries_under_the_new(
        old in btree_map("(d/)?f[a-d]", vec(any::<u8>(), 0..40_000), 1..6),
        new in btree_map("(d/)?f[a-d]", vec(any::<u8>(), 0..40_000), 1..4),
    ) {
        let entries: Files = old.clone().into_iter().rev().collect();
        let sandbox = sandbox(fixtures::under("edits", new.clone().into_iter().collect()));
        sandbox.add(files([("a.res", ei::res(&entries)), ("a.pak", dry::pak("ULZ4", &entries)), ("a.pk3", images::zip(&entries))]));
        sandbox.add(egosoft::catalogue("a", &entries));
        for name in ["a.res", "a.pak", "a.pk3", "a.cat"] {
            sandbox.ok(&format!("rebuild {name} edits new/{name}"));
            sandbox.ok(&format!("extract new/{name} out/{name}/"));
            prop_assert!(sandbox.tree(&format!("out/{name}")) == old.clone().into_iter().chain(new.clone()).collect(), "{}", name);
        }
    }

    /// `Sandbox::run` fails on a panic.
    #[test]
    fn a_damaged_file_is_written_again_or_refused(harms in vec(vec(harm(), 1..3), 60)) {
        let sound = [riot::drakan::install(), riot::suffering::install(), images::pictures(), files([
            ("a.mob", ei::mob("a", &[ei::light("b", [0.0; 3])])),
            ("units.udb", ei::units("a", &["b"])),
            ("a.mmp", ei::mmp_565(4, |_, _| [9; 3])),
            ("b.mmp", ei::mmp_pnt3(4, |_, y| [y as u8; 4])),
            ("a.res", ei::res(&images::pictures())),
            ("a.pak", dry::pak("ULZ4", &images::pictures())),
            ("a.pk3", images::zip(&images::pictures())),
        ])].concat();
        let damaged = sound.into_iter().zip(harms.iter().cycle()).map(|((name, bytes), harms)| (name, harmed(bytes, harms)));
        prop_assert!(sandbox(fixtures::under("in", damaged.collect())).run("check in --round-trip").status <= 1);
    }
}
