use std::io::Read;

use crate::builders::packages::{LZMA_OF_AB, ZipEntry, deflate64_of_1004_x, seven_zip, stored, zip};
use crate::builders::{Files, files, w};
use crate::support::{sandbox, with_file};

fn sample() -> Files {
    files([
        ("Мод/a.bin", b"first".to_vec()),
        ("Мод/b.bin", vec![7; 100_000]),
        ("Мод/c.bin", b"last".to_vec()),
        ("Мод/none", vec![]),
    ])
}

fn program(archive: &[u8]) -> Vec<u8> {
    w().raw(b"MZ\x90\0").fill(3000, 0x90).raw(archive).done()
}

#[test]
fn a_solid_7z_unpacks_alone_and_after_a_program() {
    let archive = seven_zip(&sample());
    let sandbox = sandbox(files([("mod.exe", program(&archive)), ("mod.7z", archive)]));
    for name in ["mod.7z", "mod.exe"] {
        sandbox.ok(&format!("extract {name} {name}.out/"));
        assert!(sandbox.tree(&format!("{name}.out")).into_iter().eq(sample()), "{name}");
    }
}

#[test]
fn a_7z_too_large_for_memory_gives_each_of_its_thousands_of_entries() {
    let many: Files = (0..3000u32).map(|number| (format!("{number:04}"), number.to_le_bytes().repeat(1500))).collect();
    let sandbox = with_file("many.7z", seven_zip(&many));
    sandbox.ok("extract many.7z out/");
    assert!(sandbox.tree("out").into_iter().eq(many));
}

#[test]
fn damage_in_a_solid_block_costs_only_the_entries_that_it_reaches() {
    // The block's data starts after the 32 bytes of the header and the 3 of its first chunk.
    let (mut wrong_byte, mut wrong_chunk) = (seven_zip(&sample()), seven_zip(&sample()));
    wrong_byte[35] = b'F';
    wrong_chunk[35 + 3 * (0x8000 + 3) - 3] = 3;
    let sandbox = sandbox(files([("byte.7z", wrong_byte), ("chunk.7z", wrong_chunk)]));
    sandbox.fails("extract byte.7z a/", 1, "byte.7z/Мод/a.bin: checksum mismatch");
    assert_eq!(sandbox.names("a"), ["Мод/b.bin", "Мод/c.bin", "Мод/none"]);
    sandbox.ok("extract byte.7z a/ --no-verify");
    assert_eq!(sandbox.read("a/Мод/a.bin"), b"First");
    sandbox.fails("extract chunk.7z b/", 1, "chunk.7z/Мод/b.bin: the 7z data is damaged");
    assert_eq!(sandbox.names("b"), ["Мод/a.bin", "Мод/none"]);
}

#[test]
fn zips_unpack_from_deflate64_bzip2_and_lzma_also_after_a_program() {
    let (ab, x, mut bzip2) = (b"ab".repeat(200), vec![b'x'; 1004], Vec::new());
    bzip2::read::BzEncoder::new(&ab[..], Default::default()).read_to_end(&mut bzip2).unwrap();
    let entries = [
        ZipEntry { method: 9, stored: &deflate64_of_1004_x(), ..stored(b"9", &x) },
        ZipEntry { method: 12, stored: &bzip2, ..stored(b"12", &ab) },
        ZipEntry { method: 14, flags: 2, stored: LZMA_OF_AB, ..stored(b"14", &ab) },
    ];
    let signed = [program(&zip(&entries, 0)), b"a certificate".to_vec()].concat();
    let sandbox = sandbox(files([("a.zip", zip(&entries, 0)), ("setup.exe", signed)]));
    for name in ["a.zip", "setup.exe"] {
        sandbox.ok(&format!("extract {name} {name}.out/"));
        assert!(sandbox.tree(&format!("{name}.out")).into_values().eq([ab.clone(), ab.clone(), x.clone()]), "{name}");
    }
}

#[test]
fn an_entry_that_cannot_be_unpacked_is_a_failure() {
    let entries = [
        stored(b"plain", b"1"),
        ZipEntry { method: 93, ..stored(b"zstd", b"2") },
        ZipEntry { flags: 1, ..stored(b"secret", b"3") },
    ];
    let sandbox = with_file("a.zip", zip(&entries, 0));
    let run = sandbox.run("extract a.zip out/");
    run.says("a.zip/zstd: the entry is packed in a way")
        .says("a.zip/secret: the entry is encrypted")
        .says("1 extracted, 2 failed");
    assert_eq!((run.status, sandbox.names("out")), (1, vec!["plain".to_owned()]));
}

#[test]
fn zip_names_are_in_code_page_437_unless_they_or_the_user_say_otherwise() {
    let unicode = w().u16s(&[0x7075, 7]).raw([1]).u32s(&[crc32fast::hash(b"_")]).raw("ł").done();
    let entries = [
        stored(b"\x81\xa5", b""),
        ZipEntry { flags: 0x800, ..stored("é".as_bytes(), b"") },
        ZipEntry { extra: unicode, ..stored(b"_", b"") },
    ];
    let sandbox = with_file("a.zip", zip(&entries, 0));
    let names = |options: &str| {
        let listed = sandbox.ok(&format!("list a.zip --json {options}")).json();
        listed["entries"]
            .as_array()
            .unwrap()
            .iter()
            .map(|row| row["name"].as_str().unwrap())
            .collect::<Vec<_>>()
            .join(" ")
    };
    assert_eq!(names(""), "é üÑ ł");
    assert_eq!(names("--encoding 852"), "é üą ł");
    assert_eq!(names("--encoding 1251 --encoding 866"), "é ł Бе");
}

#[test]
fn an_empty_7z_is_sound() {
    let sandbox = with_file("a.7z", w().raw(b"7z\xbc\xaf\x27\x1c\0\x04\x8d\x9b\xd5\x0f").fill(20, 0).done());
    sandbox.ok("extract a.7z out/").says("0 extracted");
}
