use std::time::{Duration, UNIX_EPOCH};

use crate::builders::dry::{self, pak};
use crate::builders::egosoft::catalogue;
use crate::builders::evil_islands::{ENTRY_TIME, res};
use crate::builders::{Files, files, fixtures, images};
use crate::support::{patched, sandbox, with_file};

fn sample() -> Files {
    let large = (0..100_000u32).map(|index| (index / 7 % 251) as u8).collect();
    files([("Models/large one.bin", large), ("empty", vec![]), ("Текст (кожа)", b"text".to_vec())])
}

#[test]
fn every_archive_gives_its_entries_back() {
    let (first, rest) = (sample()[..1].to_vec(), sample()[1..].to_vec());
    let plain = pak("UPAK", &sample());
    let archives = [
        res(&sample().into_iter().map(|(name, bytes)| (name.replace('/', "\\"), bytes)).collect()),
        images::zip(&sample()),
        pak("ULZ4", &sample()),
        pak("RPAK", &sample()),
        pak("RLZ4", &sample()),
        plain[..plain.len() - 4].to_vec(),
        [b"MZ a program".to_vec(), pak("ULZ4", &sample())].concat(),
        [pak("UPAK", &first), pak("ULZ4", &rest)].concat(),
    ];
    for (number, archive) in archives.into_iter().enumerate() {
        let sandbox = with_file("archive.bin", archive);
        sandbox.ok("extract archive.bin out");
        assert!(sandbox.tree("out") == sample().into_iter().collect(), "archive {number}");
    }
    let sandbox = sandbox(catalogue("ext_01", &sample()));
    sandbox.ok("extract ext_01.cat out");
    assert!(sandbox.tree("out") == sample().into_iter().collect());
}

#[test]
fn entries_keep_their_times_and_nested_archives_open_on_request() {
    let sandbox = with_file("in/outer.res", res(&files([("inner.pk3", images::zip(&files([("a", b"1".to_vec())])))])));
    sandbox.ok("extract in flat");
    sandbox.ok("extract in/outer.res deep --recursive");
    let time = |name: &str| sandbox.path(name).metadata().unwrap().modified().unwrap();
    assert_eq!(time("flat/outer.res/inner.pk3"), UNIX_EPOCH + Duration::from_secs(ENTRY_TIME.into()));
    assert_eq!(time("deep/inner.pk3/a"), UNIX_EPOCH + Duration::from_secs(1_011_700_800));
}

#[test]
fn a_wrong_checksum_fails_that_entry_alone() {
    assert_eq!(dry::checksum(b"<AutoloadRootFile/>"), 0x0a6d_0bbe);
    let entries = files([("good", b"fine".to_vec()), ("bad", b"SPOILT".to_vec())]);
    let spoil = |(name, bytes): (String, Vec<u8>)| match bytes.windows(6).position(|run| run == b"SPOILT") {
        Some(offset) => (name, patched(bytes, offset, 0)),
        None => (name, bytes),
    };
    for (input, archive) in [("a.pak", files([("a.pak", pak("UPAK", &entries))])), ("a.cat", catalogue("a", &entries))]
    {
        let sandbox = sandbox(archive.into_iter().map(spoil).collect());
        sandbox.fails(&format!("extract {input} out"), 1, &format!("{input}/bad: checksum mismatch"));
        assert_eq!(sandbox.names("out"), ["good"]);
        sandbox.fails(&format!("check {input}"), 1, "checksum mismatch");
        sandbox.ok(&format!("extract {input} out --no-verify"));
        assert_eq!(sandbox.read("out/bad"), b"\0\0\0\0LT");
    }
    with_file("a.pak", patched(pak("UPAK", &entries), 8, 1)).fails("check a.pak", 1, "the package lists 00000001");
}

#[test]
fn a_catalogue_needs_all_of_its_data_file() {
    let sandbox = sandbox(catalogue("ext_01", &sample()));
    sandbox.put("ext_01.dat", "short");
    sandbox.fails("extract ext_01.cat out", 1, "its entries come to 100004 bytes, but ext_01.dat has only 5");
    sandbox.remove("ext_01.dat");
    sandbox.fails(
        "list ext_01.cat",
        1,
        "error: ext_01.cat: its data file ext_01.dat is missing\n  hint: a catalogue needs",
    );
}

#[test]
fn pack_writes_packages_and_catalogues_as_the_games_tools_do() {
    let sandbox = sandbox(fixtures::under("in", sample()));
    sandbox.ok("pack in a.pak");
    assert!(sandbox.read("a.pak") == pak("UPAK", &sample()));
    sandbox.ok("pack in b.pak --compress");
    assert!(sandbox.read("b.pak") == pak("ULZ4", &sample()));
    sandbox.ok("pack in c.cat");
    let index = String::from_utf8(sandbox.read("c.cat")).unwrap();
    assert!(
        index.starts_with("Models/large one.bin 100000 ") && index.ends_with(" 1cb251ec0d568de6a929b520c4aed8d1\n"),
        "{index}"
    );
}

#[test]
fn the_game_finds_every_name_in_a_packed_res_by_its_signed_hash() {
    let names: Vec<String> = (0..300).map(|number| format!("Dir/Gipat {number} (кожа)")).collect();
    let sandbox = sandbox(names.iter().map(|name| (format!("in/{name}"), name.clone().into())).collect());
    sandbox.ok("pack in a.res");
    let archive = sandbox.read("a.res");
    let word = |offset: usize| u32::from_le_bytes(archive[offset..offset + 4].try_into().unwrap()) as usize;
    let row = |slot: usize| word(8) + 22 * slot;
    for name in &names {
        let stored = crate::builders::evil_islands::cp1251(&name.replace('/', "\\"));
        let hash: i32 = stored.iter().map(|byte| i32::from(byte.to_ascii_lowercase() as i8)).sum();
        let mut chain =
            std::iter::successors(Some(hash as usize % 300), |&slot| Some(word(row(slot))).filter(|&next| next < 300));
        let slot = chain.find(|&slot| archive[row(300) + word(row(slot) + 18)..].starts_with(&stored)).unwrap();
        assert_eq!(
            (word(row(slot) + 8) % 16, &archive[word(row(slot) + 8)..][..word(row(slot) + 4)]),
            (0, name.as_bytes())
        );
    }
}

#[test]
fn what_an_archive_cannot_hold_is_an_error_and_nothing_is_left() {
    let sandbox = with_file("in/日本語", "x");
    sandbox.fails("pack in out/a.res", 1, "日本語 cannot be written in windows-1251");
    std::fs::create_dir(sandbox.path("none")).unwrap();
    sandbox.fails("pack none out/a.res", 1, "cannot be empty");
    sandbox.fails("pack in out/a.7z", 2, "use one of");
    sandbox.fails("pack in out/a.res --compress", 2, "cannot be compressed");
    assert!(sandbox.names("out").is_empty());
}
