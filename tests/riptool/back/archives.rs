use std::collections::BTreeMap;

use super::{png, refused};
use crate::builders::evil_islands::{ENTRY_TIME, mmp_565, res};
use crate::builders::{Files, dry, egosoft, files, fixtures, gzip, images, packages, riot, w};
use crate::support::{sandbox, with_file};

fn entries() -> Files {
    files([("z.bin", vec![1; 40_000]), ("sub/a.bin", b"second".to_vec()), ("m.bin", b"third".to_vec())])
}

/// With the name of each archive.
fn every_kind(entries: &Files) -> Vec<(&'static str, Files)> {
    let one = |name: &'static str, bytes: Vec<u8>| (name, files([(name, bytes)]));
    vec![
        one("a.res", res(entries)),
        one("a.pak", dry::pak("UPAK", entries)),
        one("a.pak", dry::pak("ULZ4", entries)),
        one("a.pak", dry::pak("RLZ4", entries)),
        one("a.pk3", images::zip(entries)),
        ("a.cat", egosoft::catalogue("a", entries)),
    ]
}

#[test]
fn with_nothing_changed_every_fixture_comes_back_byte_for_byte() {
    let all = fixtures::all();
    let is_archive = |name: &str| {
        [".res", ".mpr", ".pak", ".pk3", ".cat", ".txd", ".mdu", ".sdu", ".xdu", ".rrc", ".lvl"]
            .iter()
            .any(|ending| name.ends_with(ending))
    };
    let sandbox = sandbox(all.clone());
    let archives: Vec<_> = all.iter().filter(|file| is_archive(&file.0)).collect();
    assert!(archives.len() > 12);
    for (number, (name, bytes)) in archives.into_iter().enumerate() {
        let (input, file) = (name.replace(' ', "+"), name.rsplit('/').next().unwrap());
        for command in ["convert", "extract"] {
            sandbox.run(&format!("{command} {input} {command}{number}/"));
            sandbox.ok(&format!("rebuild {input} {command}{number} new/{file}")).says("nothing differs");
            assert!(sandbox.read(&format!("new/{file}")) == *bytes, "{name} after {command}");
        }
    }
}

#[test]
fn entries_are_replaced_added_removed_and_otherwise_kept() {
    for (name, archive) in every_kind(&entries()) {
        let sandbox = sandbox(archive.clone());
        sandbox.add(files([("edits/sub/a.bin", vec![7; 70_000]), ("edits/sub/new.bin", b"fourth".to_vec())]));
        let changes = sandbox.ok(&format!("rebuild {name} edits new/{name} --remove M.* --json")).json();
        let said = |step: &serde_json::Value| {
            format!("{} {}", step["action"].as_str().unwrap(), step["entry"].as_str().unwrap())
        };
        let said: Vec<String> = changes["changes"].as_array().unwrap().iter().map(said).collect();
        assert_eq!(said, ["removed m.bin", "replaced sub/a.bin", "added sub/new.bin"], "{name}");
        sandbox.ok(&format!("extract new/{name} out"));
        let expected =
            files([("z.bin", vec![1; 40_000]), ("sub/a.bin", vec![7; 70_000]), ("sub/new.bin", b"fourth".to_vec())]);
        assert!(sandbox.tree("out") == BTreeMap::from_iter(expected), "{name}");
        assert!(archive.iter().all(|(name, bytes)| sandbox.read(name) == *bytes));
    }
}

#[test]
fn a_changed_package_is_what_its_own_tool_would_write() {
    let mut changed = entries();
    changed[1].1 = b"longer than before".to_vec();
    for magic in ["UPAK", "ULZ4"] {
        let sandbox = with_file("a.pak", dry::pak(magic, &entries()));
        sandbox.put("edits/sub/a.bin", changed[1].1.clone());
        sandbox.ok("rebuild a.pak edits b.pak");
        assert!(sandbox.read("b.pak") == dry::pak(magic, &changed), "{magic}");
    }
}

#[test]
fn a_res_keeps_its_order_alignment_and_times_also_when_nested() {
    let outer = |text: &str| {
        let inner = res(&files([("b.bin", text.into()), ("a.bin", b"kept".to_vec())]));
        res(&files([("z.res", inner), ("y.bin", b"last".to_vec())]))
    };
    let sandbox = with_file("a.res", outer("old"));
    sandbox.put("edits/z.res/b.bin", "a text of more than sixteen bytes");
    let time = std::time::UNIX_EPOCH + std::time::Duration::from_secs(ENTRY_TIME.into());
    std::fs::File::options().write(true).open(sandbox.path("edits/z.res/b.bin")).unwrap().set_modified(time).unwrap();
    assert!(sandbox.ok("rebuild a.res edits b.res").stdout.contains("z.res/b.bin"));
    assert_eq!(sandbox.read("b.res"), outer("a text of more than sixteen bytes"));
}

#[test]
fn a_riot_container_keeps_its_order_groups_and_alignment() {
    for container in [0x100, 0x101] {
        let file =
            |body: &str| riot::srsc(container, 1, vec![(0x0777, 9, 3, w().raw(body)), (0x0777, 2, 4, w().raw("kept"))]);
        let sandbox = with_file("a.rrc", file("old"));
        sandbox.ok("extract a.rrc edits");
        let name = sandbox.tree("edits").into_iter().find(|file| file.1 == b"old").unwrap().0;
        sandbox.put(&format!("edits/{name}"), "eleven long");
        sandbox.ok("rebuild a.rrc edits b.rrc");
        assert_eq!(sandbox.read("b.rrc"), file("eleven long"));
    }
}

#[test]
fn a_picture_goes_back_into_the_gzip_wrapper_of_a_catalogue() {
    let sandbox = sandbox(egosoft::catalogue("a", &files([("hull.gz", gzip(&images::dds_of([9; 4])))])));
    sandbox.ok("convert a.cat edits/");
    sandbox.put("edits/hull.png", png(2, &[[1, 2, 3, 4]; 4]));
    sandbox.ok("rebuild a.cat edits b.cat");
    let mut plain = Vec::new();
    std::io::Read::read_to_end(&mut flate2::read::GzDecoder::new(&sandbox.read("b.dat")[..]), &mut plain).unwrap();
    assert_eq!(plain, images::dds_of([1, 2, 3, 4]));
}

#[test]
fn the_original_is_never_overwritten() {
    for (name, archive) in every_kind(&entries()) {
        let sandbox = sandbox(archive.clone());
        sandbox.put("edits/m.bin", "new");
        sandbox.fails(&format!("rebuild {name} edits ./{name}"), 1, "is not overwritten");
        assert!(archive.iter().all(|(name, bytes)| sandbox.read(name) == *bytes));
    }
}

#[test]
fn what_cannot_go_back_is_refused_and_nothing_is_written() {
    let sandbox = with_file("a.res", res(&files([("a.mmp", mmp_565(2, |_, _| [8; 3]))])));
    sandbox.add(files([("edits/a.png", png(1, &[[9; 4]])[..30].to_vec()), ("edits/日本.bin", vec![1])]));
    refused(&sandbox, "a.res", &["a.png"]);
    sandbox.remove("edits/a.png");
    refused(&sandbox, "a.res", &["日本.bin", "1251"]);
    sandbox.fails("rebuild a.res edits b.res --remove nothing*", 1, "matches none");

    let sandbox = with_file("a.pak", dry::pak("UPAK", &dry::data()));
    sandbox.ok("convert a.pak edits/");
    sandbox.put("edits/Models/Banner.glb", "saved by Blender");
    refused(&sandbox, "a.pak", &["Banner.glb", "its JSON is malformed"]);

    let sandbox = with_file("a.7z", packages::seven_zip(&entries()));
    sandbox.put("edits/m.bin", "new");
    refused(&sandbox, "a.7z", &["cannot write"]);
}

#[test]
fn a_packed_or_rebuilt_pk3_opens_in_another_zip_reader() {
    let sandbox = sandbox(fixtures::under("in", entries()));
    sandbox.ok("pack in a.pk3");
    sandbox.put("edits/m.bin", "new");
    sandbox.ok("rebuild a.pk3 edits b.pk3");
    for (name, third) in [("a.pk3", "third"), ("b.pk3", "new")] {
        let mut zip = zip::ZipArchive::new(std::io::Cursor::new(sandbox.read(name))).unwrap();
        let mut text = |name: &str| std::io::read_to_string(zip.by_name(name).unwrap()).unwrap();
        assert_eq!(
            (text("m.bin").as_str(), text("sub/a.bin").as_str(), text("z.bin").len()),
            (third, "second", 40_000)
        );
    }
}

#[test]
fn entries_whose_names_were_changed_on_the_way_out_are_found_again() {
    let names =
        ["a.bin", "A.BIN", "a~2.bin", "con.bin", "x:y", "dot.", ".hidden", &"long".repeat(80), &"LONG".repeat(80)];
    let archive =
        dry::pak("UPAK", &(0..).zip(names).map(|(number, name)| (name.to_owned(), vec![number, 0])).collect());
    let sandbox = with_file("a.pak", archive);
    sandbox.ok("extract a.pak all");
    for (name, bytes) in sandbox.tree("all") {
        sandbox.put(&format!("{}/{name}", bytes[0]), [bytes[0], 1]);
        let changes = sandbox.ok(&format!("rebuild a.pak {} b.pak --json", bytes[0])).json()["changes"].clone();
        assert_eq!(
            (&changes[0]["action"], &changes[0]["entry"]),
            (&"replaced".into(), &names[usize::from(bytes[0])].into())
        );
    }
}
