use crate::builders::dry::{self, MATERIAL, pak};
use crate::builders::evil_islands::{node, res};
use crate::builders::{Files, files, fixtures, images};
use crate::support::{sandbox, with_file};

#[test]
fn every_hostile_name_is_written_safely_inside_the_output_with_a_warning() {
    let long = format!("{}.txt", "é".repeat(300));
    let names = [
        "../up",
        "/etc/root",
        "C:\\drive",
        "con.txt",
        "a<b>?",
        "dot.",
        "same",
        "SAME",
        "same",
        "dir",
        "dir/inner",
        "bell\x07\x1b[31m",
        "",
        &long,
        &"d/".repeat(400),
    ];
    let entries: Files =
        names.iter().enumerate().map(|(number, name)| (name.to_string(), number.to_string().into())).collect();
    let sandbox = with_file("in/a.pak", pak("UPAK", &entries));
    let run = sandbox.ok("extract in/a.pak deep/out --verbose");
    run.says("15 extracted")
        .says("written as _con.txt")
        .says("its path is absolute")
        .says("another entry has its name");

    let written = sandbox.tree("deep/out");
    let mut contents: Vec<u8> = written.values().map(|bytes| str::from_utf8(bytes).unwrap().parse().unwrap()).collect();
    contents.sort();
    assert_eq!((contents, sandbox.tree("").len()), ((0..15).collect(), 16));
    for name in ["__/up", "etc/root", "C_/drive", "a_b__", "dot_", "same", "dir", "dir~2/inner", "bell__[31m"] {
        assert!(written.contains_key(name), "{name} is not in {:?}", written.keys());
    }
    let shown = [run.stderr, sandbox.ok("list in/a.pak").stdout, sandbox.ok("list in/a.pak --json").stdout].concat();
    assert!(!shown.contains(['\x07', '\x1b']));
}

#[test]
fn an_input_is_never_overwritten() {
    let picture = images::encoded(image::ImageFormat::Jpeg, [9; 3]);
    let sandbox = sandbox(files([("a.png", picture.clone()), ("a.res", res(&files([("a.res", b"x".to_vec())])))]));
    sandbox.fails("convert a.png a.png", 1, "is an input");
    sandbox.fails("extract a.res . --force", 1, "is an input");
    sandbox.fails("convert . .", 2, "the output folder is the input folder");
    assert!(sandbox.read("a.png") == picture && sandbox.read("a.res").len() > 1);
}

#[test]
fn an_output_folder_inside_the_input_is_not_read_back() {
    let sandbox = sandbox(dry::data());
    for _ in 0..2 {
        sandbox.ok("convert . out/");
    }
    assert_eq!(sandbox.names("out"), ["Models/Banner.glb", "Textures/Banner.png"]);
}

#[test]
fn a_path_in_a_game_file_cannot_climb_out_of_its_root() {
    let sandbox = sandbox(fixtures::under("game/Data", dry::data()));
    sandbox.put("private/secret.dds", images::dds_of([1; 4]));
    for path in [
        "../../private/secret.dds",
        "Textures/../../../private/secret.dds",
        sandbox.path("private/secret.dds").to_str().unwrap(),
    ] {
        sandbox.put("game/Data/Materials/Banner.xml", MATERIAL.replace("Textures/Banner.dds", path));
        assert!(sandbox.model("game/Data/Models/Banner.mdl").names("images").is_empty(), "{path}");
    }
}

#[test]
fn nesting_is_refused_at_its_limit() {
    let archive = (0..12).fold(b"core".to_vec(), |inner, _| res(&files([("a.res", inner)])));
    let sandbox = with_file("a.res", archive);
    sandbox.fails("convert a.res out/", 1, "over the limit for archive nesting depth");
    sandbox.put("a.mob", (0..100).fold(Vec::new(), |inner, _| node(0xa000, inner)));
    sandbox.refuses("a.mob", "json", "over the limit for record nesting depth");
    sandbox.put("a.xml", format!("<components geometry='x'>{}", "<parts>".repeat(100_000)));
    sandbox.refuses("a.xml", "glb", "over the limit for XML nesting depth");
}

#[cfg(unix)]
mod unix {
    use std::os::unix::fs::symlink;

    use super::*;

    #[test]
    fn links_lead_neither_a_write_out_nor_a_walk_in_circles() {
        let sandbox = sandbox(
            [
                fixtures::under("in", dry::data()),
                files([("elsewhere/keep", b"mine".to_vec()), ("out/Models/other", vec![])]),
            ]
            .concat(),
        );
        for (target, link) in [
            ("in", "in/Models/loop"),
            ("", "in/up"),
            ("out", "in/back"),
            ("elsewhere", "out/Textures"),
            ("elsewhere/keep", "out/Models/Banner.glb"),
        ] {
            symlink(sandbox.path(target), sandbox.path(link)).unwrap();
        }
        sandbox.fails("convert in out/ --force", 1, "it is a link");
        assert_eq!(sandbox.tree("elsewhere"), files([("keep", b"mine".to_vec())]).into_iter().collect());
        assert_eq!(sandbox.names("out"), ["Models/Banner.glb", "Models/other"]);
    }

    #[test]
    fn a_failed_write_leaves_no_file_under_its_name() {
        let sandbox = with_file("a.res", res(&files([("small", vec![1; 10]), ("large", vec![2; 1 << 20])])));
        // A limit on file size fails a write half way, as a full disk does.
        let limited = format!("trap '' XFSZ; ulimit -f 64; exec '{}' extract a.res out", env!("CARGO_BIN_EXE_riptool"));
        let run =
            std::process::Command::new("sh").args(["-c", &limited]).current_dir(sandbox.path("")).output().unwrap();
        assert_eq!((run.status.code(), sandbox.names("out")), (Some(1), vec!["small".to_owned()]));
        sandbox.ok("extract a.res out").says("1 extracted, 1 kept");
    }

    #[test]
    fn a_closed_pipe_is_no_error() {
        let sandbox = with_file(
            "a.res",
            res(&(0..5000).map(|number| (format!("a rather long name {number}"), vec![])).collect()),
        );
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let run = std::process::Command::new(env!("CARGO_BIN_EXE_riptool"))
            .arg("list")
            .arg(sandbox.path("a.res"))
            .stdout(writer)
            .output()
            .unwrap();
        assert_eq!((run.status.code(), run.stderr), (Some(0), vec![]));
    }
}

#[test]
fn an_old_report_that_a_search_looks_into_is_no_input() {
    let sandbox = sandbox(files([("a.mdl", dry::Mdl::banner().bytes()), ("report.json", "{}".into())]));
    sandbox.ok("convert a.mdl out/ --report report.json");
    assert_eq!(sandbox.read_json("report.json")["counts"]["converted"], 1);
}
