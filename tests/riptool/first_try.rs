//! What a new user does: a result, or a true answer.

use serde_json::json;

use crate::builders::packages::{stored, zip};
use crate::builders::{Files, dry, egosoft, files, fixtures, images, w};
use crate::support::{pixels, sandbox, with_file};

fn picture(red: u8) -> Vec<u8> {
    images::encoded(image::ImageFormat::Png, [red, 0, 0])
}

fn unreadable() -> Files {
    let others = files([
        ("mod.rar", b"Rar!\x1a\x07\x01\0....".to_vec()),
        ("game.iso", w().fill(32768, 0).raw("\x01CD001\x01").done()),
        ("big.z01", b"PK\x07\x08PK\x03\x04".to_vec()),
        ("big.zip", [b"the rest of an entry".to_vec(), zip(&[stored(b"a", b"b")], 1)].concat()),
        ("big.7z.001", b"7z\xbc\xaf\x27\x1c\0\x04".to_vec()),
        ("hull.xmf", b"version https://git-lfs.github.com/spec/v1\noid sha256:4d7a\nsize 12345\n".to_vec()),
    ]);
    [others, egosoft::catalogue("01", &files([("a.txt", b"text".to_vec())]))].concat()
}

#[test]
fn a_named_input_that_cannot_be_read_fails_and_says_what_to_do() {
    let sandbox = sandbox(unreadable());
    for (input, what, way_out) in [
        ("mod.rar", "a RAR archive", "7-Zip"),
        ("game.iso", "an ISO disc image", "mount"),
        ("big.z01", "part of a split archive", "parts together"),
        ("big.zip", "part of a split zip", "parts together"),
        ("big.7z.001", "part of a split archive", "parts together"),
        ("hull.xmf", "Git LFS pointer", "git lfs pull"),
        ("01.dat", "data file of a catalogue", "name 01.cat"),
    ] {
        for command in ["convert {} out/", "convert {} out.glb", "convert {}", "extract {} out/", "list {}", "check {}"]
        {
            let run = sandbox.run(&command.replace("{}", input));
            assert_eq!(run.says(input).says(what).status, 1, "{command} {input}");
            run.says(way_out);
        }
    }
    assert_eq!(sandbox.tree("").len(), unreadable().len());
}

#[test]
fn a_summary_counts_what_was_skipped_by_kind() {
    let sandbox = sandbox(fixtures::under("in", unreadable()));
    sandbox.add(files([("in/a.png", picture(1)), ("in/a.lua", b"x".to_vec()), ("in/b.LUA", b"y".to_vec())]));
    sandbox.ok("convert in out/ --report r.json").says("skipped: 2 .lua, 2 part of a split archive, 1 Git LFS pointer");
    assert_eq!(sandbox.read_json("r.json")["skipped"]["RAR archive"], 1);
    let run = sandbox.run("convert in/a.lua a.glb");
    assert!(run.status == 1 && !run.stderr.contains("damaged"));
}

#[test]
fn a_run_that_makes_nothing_is_no_success() {
    let sandbox = sandbox(files([("docs/readme.rtf", b"{\\rtf1".to_vec()), ("art/a.png", picture(1))]));
    sandbox.fails("convert docs out/", 1, "docs: nothing was converted");
    sandbox.fails("extract art out/", 1, "art: nothing was extracted");
    sandbox.fails("convert art out/ --include *.tga", 1, "see what --include");
    sandbox.fails("docs", 1, "nothing was converted");
    assert!(!sandbox.path("docs-converted").exists());
}

#[test]
fn a_lone_path_is_converted_into_a_new_folder_beside_it() {
    let sandbox = sandbox(fixtures::under("games/My Game", dry::data()));
    sandbox.ok("games/My+Game").says("My Game-converted").says("index.html");
    sandbox.ok("convert games/My+Game/").says("My Game-converted-2");
    let has = |name: &str| sandbox.path(&format!("games/My Game-{name}")).exists();
    assert_eq!(
        ["converted/index.html", "converted-2/index.html", "converted-2/Models/Banner.glb"].map(has),
        [true, false, true]
    );
    sandbox.ok("convert games/My+Game --update").says("2 kept");

    sandbox.put("Data.pak", dry::pak("UPAK", &dry::data()));
    sandbox.ok("Data.pak/Models/Banner.mdl");
    assert!(sandbox.path("Data.pak-converted/Banner.glb").exists());
    sandbox.ok("unpack Data.pak");
    assert_eq!(sandbox.tree("Data.pak-extracted").len(), dry::data().len());
    sandbox.fails("nonsense", 2, "unrecognized subcommand");
}

#[test]
fn several_inputs_and_wildcards_go_to_one_folder() {
    let sandbox = sandbox(files([("a.png", picture(1)), ("B [1].PNG", picture(2)), ("more/a.png", picture(3))]));
    sandbox.put("Data.pak", dry::pak("UPAK", &dry::data()));
    sandbox.ok("convert *.png more/?.png Data.pak/Models/*.mdl -o one");
    assert_eq!(sandbox.names("one"), ["B [1].png", "Banner.glb", "a.png", "a~2.png"]);
    sandbox.ok("convert a.png Data.pak two/");
    assert_eq!(
        sandbox.names("two"),
        ["Data.pak/Materials/Banner.xml", "Data.pak/Models/Banner.glb", "Data.pak/Textures/Banner.png", "a.png"]
    );
    sandbox.ok("convert *[1].png");
    assert_eq!(sandbox.names("converted"), ["B [1].png"]);
    sandbox.fails("convert a.png Data.pak more/", 2, "-o DIR");
    sandbox.fails("convert *.png all.png", 2, "several inputs cannot become one file");
    sandbox.fails("convert *.tga -o out", 1, "*.tga: no file or folder matches");
    sandbox.fails("extract Data.pak a.png -o raw", 1, "a.png: this PNG image is not an archive");
    assert_eq!(sandbox.tree("raw/Data.pak").len(), dry::data().len());
}

#[test]
fn the_second_match_of_a_wildcard_is_not_overwritten() {
    let sandbox = sandbox(files([("a.png", picture(1)), ("b.png", picture(2)), ("copy.png", picture(1))]));
    sandbox.fails("convert a.png b.png", 1, "--force");
    assert_eq!(pixels(&sandbox.read("b.png"))[0], [2, 0, 0, 255]);
    sandbox.ok("convert a.png copy.png");
    sandbox.ok("convert a.png b.png --force");
    assert_eq!(pixels(&sandbox.read("b.png"))[0], [1, 0, 0, 255]);
}

#[test]
fn a_quote_that_a_backslash_swallowed_is_mended_or_explained() {
    let sandbox = with_file("a.png", picture(1));
    sandbox.ok("convert a.png my+out\"+--gallery");
    assert_eq!(sandbox.names("my out"), ["a.png", "index.html"]);
    sandbox.fails("convert a.png my+out\"+--root+C:/my game", 2, "swallowed its closing quote");
}

#[test]
fn an_output_that_cannot_be_written_is_one_error() {
    let sandbox = sandbox(fixtures::under("in", fixtures::all()));
    sandbox.put("file", "");
    let run = sandbox.run("convert in file/out/");
    assert_eq!((run.status, run.stderr.matches("error:").count()), (1, 1), "{}", run.stderr);
    assert!(!run.stderr.contains(r"\\?\"), "{}", run.stderr);

    sandbox.put("out/evil-islands", "a file where a folder must go");
    let run = sandbox.run("convert in out/ --report r.json");
    assert_eq!((run.status, run.stderr.matches("error:").count()), (1, 1), "{}", run.stderr);
    assert!(sandbox.read_json("r.json")["counts"]["failed"].as_u64() > Some(1) && !run.stderr.contains(r"\\?\"));
}

#[test]
fn text_in_a_windows_code_page_finds_its_file() {
    for (stored, name) in [(&b"\xd4\xeb\xe0\xe3"[..], "флаг"), (b"\xb3\xb9ka", "łąka"), (b"\xc6\xec\xd6\xc4", "旗帜")]
    {
        let sandbox = sandbox(dry::data());
        let (before, after) = dry::MATERIAL.split_once("Banner.dds").unwrap();
        sandbox.put("Materials/Banner.xml", w().raw(before).raw(stored).raw(".dds").raw(after).done());
        sandbox.put(&format!("Textures/{name}.dds"), images::dds_of([1, 2, 3, 255]));
        assert_eq!(json!(sandbox.model("Models/Banner.mdl").color()), json!([1, 2, 3, 255]), "{name}");
    }
}
