use serde_json::json;

use crate::builders::{dry, files, fixtures, images, knight, mohaa, turn};
use crate::support::{sandbox, with_file};

#[test]
fn the_bytes_do_not_depend_on_the_number_of_threads() {
    let sandbox = sandbox(fixtures::under("in", fixtures::all()));
    for jobs in [1, 7] {
        sandbox.ok(&format!("convert in out{jobs}/ --jobs {jobs} --report out{jobs}/report.json"));
    }
    assert!(sandbox.tree("out1") == sandbox.tree("out7"));
}

#[test]
fn an_install_in_capitals_under_an_awkward_folder_gives_the_same_models() {
    let shouting = fixtures::all().into_iter().map(|(name, bytes)| (name.to_uppercase(), bytes)).collect();
    let sandbox =
        sandbox([fixtures::under("plain", fixtures::all()), fixtures::under("Мои игры/2000 год", shouting)].concat());
    let outcome = |input: &str, out: &str| {
        sandbox.ok(&format!("convert {input} {out}/ --report {out}.json"));
        let records = sandbox.read_json(&format!("{out}.json"))["inputs"].as_array().unwrap().clone();
        let mut records: Vec<String> = records.iter().map(|record| record.to_string().to_lowercase()).collect();
        records.sort();
        records
    };
    assert_eq!(outcome("plain", "a"), outcome("Мои+игры/2000+год", "b"));
}

#[test]
fn a_rerun_keeps_what_is_there_and_finishes_the_rest() {
    let sandbox = sandbox(fixtures::under("in", dry::data()));
    sandbox.ok("convert in out/").says("2 converted, 1 merged into models, 1 skipped");
    let whole = sandbox.tree("out");
    sandbox.put("out/Models/Banner.glb", "edited");
    sandbox.remove("out/Textures/Banner.png");
    sandbox.put("out/Textures/.riptool-part-left", "half a file");
    sandbox.ok("convert in out/").says("1 converted, 1 merged into models, 1 kept");
    assert_eq!(sandbox.read("out/Models/Banner.glb"), b"edited");
    sandbox.ok("convert in out/ --force");
    assert!(sandbox.tree("out") == whole);
}

#[test]
fn the_report_says_what_became_of_every_input_and_a_failure_stops_nothing() {
    let sandbox = sandbox(fixtures::under("in", dry::data()));
    sandbox.add(files([("in/A.mdl", b"UMDL\xff".to_vec()), ("in/song.mod", b"a tracker's song".to_vec())]));
    sandbox.remove("in/Textures/Banner.dds");
    sandbox.fails("convert in out/ --report report.json", 1, "1 failed");
    insta::assert_snapshot!(String::from_utf8(sandbox.read("report.json")).unwrap());
}

#[test]
fn foreign_files_with_our_extensions_are_skipped_quietly() {
    let sandbox = sandbox(files([
        ("in/a.lnk", b"L\0\0\0\x01\x14\x02\0\0\0\0\0\xc0\0\0\0\0\0\0F".to_vec()),
        ("in/a.pdb", b"Microsoft C/C++ MSF 7.00\r\n\x1aDS\0\0\0".to_vec()),
        ("in/a.db", b"SQLite format 3\0".to_vec()),
        ("in/a.mp", b"\x14\x01\0\0t\0\0\0".to_vec()),
        ("in/a.reg", b"REGEDIT4\r\n".to_vec()),
        ("in/a.cam", vec![b'x'; 72]),
        ("in/a.xpm", b"/* XPM */".to_vec()),
        ("in/a.fig", b"#FIG 3.2\n".to_vec()),
        ("in/a.cat", b"<?xml version=\"1.0\"?>".to_vec()),
        ("in/a.odb", images::zip(&files([("content.xml", vec![])]))),
        ("in/a.mdl", vec![]),
        ("in/ours.dds", images::dds_of([9; 4])),
    ]));
    assert!(sandbox.ok("convert in out/").stderr.starts_with("1 converted, 11 skipped\n"));
}

#[test]
fn inputs_that_want_one_name_each_get_their_own() {
    let picture = images::encoded(image::ImageFormat::Png, [1; 3]);
    let sandbox = sandbox(files([
        ("in/x.dds", images::dds_of([2; 4])),
        ("in/X.tga", images::tga(1, &[[3; 4]])),
        ("in/x.png", picture.clone()),
    ]));
    sandbox.ok("convert in out/");
    assert_eq!(sandbox.names("out"), ["X.tga.png", "x.dds.png", "x.png"]);
    assert_eq!(sandbox.read("out/x.png"), picture);
}

#[test]
fn filters_go_by_path_or_name_and_through_archives() {
    let sandbox = sandbox(fixtures::under("in", knight::install()));
    sandbox.ok("convert in a/ --include *.MMP --exclude island*");
    assert_eq!(sandbox.names("a"), ["Res/textures.res/knight00.png"]);
    sandbox.ok("extract in b/ --include res/database.res");
    assert_eq!(sandbox.names("b"), ["Res/database.res/units.udb", "Res/database.res/unmoknight.adb"]);
}

#[test]
fn a_gltf_has_its_buffer_and_images_beside_it() {
    let sandbox = with_file("Data.pak", dry::pak("UPAK", &dry::data()));
    sandbox.ok("convert Data.pak/Models/Banner.mdl one/my+flag#1.gltf");
    assert_eq!(sandbox.names("one"), ["my flag#1.bin", "my flag#1.gltf", "my flag#1.gltf-0-Banner.png"]);
    let document = sandbox.read_json("one/my flag#1.gltf");
    assert_eq!(
        document["buffers"],
        json!([{ "byteLength": sandbox.read("one/my flag#1.bin").len(), "uri": "my%20flag%231.bin" }])
    );
    sandbox.ok("convert Data.pak all --model-format gltf");
    assert_eq!(sandbox.names("all/Models"), ["Banner.bin", "Banner.gltf", "Banner.gltf-0-Banner.png"]);
}

#[test]
fn root_adds_a_place_to_look() {
    let (textures, rest) = dry::data().into_iter().partition(|file| file.0.starts_with("Textures"));
    let sandbox = sandbox([fixtures::under("game", rest), fixtures::under("elsewhere/art", textures)].concat());
    assert!(sandbox.model("game/Models/Banner.mdl").stderr.contains("not found: texture Textures/Banner.dds"));
    assert_eq!(sandbox.model("game/Models/Banner.mdl --root elsewhere/art").color(), [200, 30, 30, 255]);
}

#[test]
fn models_share_a_thumbnail_only_where_they_look_alike() {
    let (sandbox, folders) = (sandbox(files([])), ["a", "copy", "posed", "painted", "bent"]);
    for folder in folders {
        mohaa::main().into_iter().for_each(|(name, bytes)| sandbox.put(&format!("in/{folder}/{name}"), bytes));
    }
    let pose = mohaa::Skc::new(&[("origin rot", &[turn(0, 40.0)])]);
    sandbox.put("in/posed/models/vane/vane.skc", pose.bytes());
    sandbox.put("in/painted/textures/vane.tga", images::tga(2, &[[0, 0, 255, 255]; 4]));
    let mut bent = mohaa::triangle(0);
    bent[1] = mohaa::on(0, [0.0, 9.0, 4.0]);
    sandbox.put("in/bent/models/vane/vane.skd", mohaa::Skd::new(vec![mohaa::root()], "fin", bent).bytes());
    sandbox.ok("convert in out/ --gallery --report report.json");
    let report = sandbox.read_json("report.json");
    let [first, copy, others @ ..] = folders.map(|folder| {
        let mut rows = report["inputs"].as_array().unwrap().iter();
        let row = rows.find(|row| row["input"] == format!("{folder}/models/vane.tik")).unwrap();
        sandbox.read(&format!("out/{}", row["thumbnail"].as_str().unwrap()))
    });
    assert!(first == copy && others.iter().all(|other| *other != first));
}
