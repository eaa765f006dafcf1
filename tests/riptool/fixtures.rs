use std::path::Path;

use crate::builders::{fixtures, write_all};
use crate::glb::{Glb, near};
use crate::support::{sandbox, tree};

#[test]
fn the_committed_fixtures_are_what_their_builders_make() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("fixtures");
    if std::env::var_os("UPDATE_FIXTURES").is_some() {
        std::fs::remove_dir_all(&folder).ok();
        write_all(&folder, &fixtures::all());
    }
    let (committed, made) = (tree(&folder), fixtures::all());
    let differing: Vec<&String> =
        made.iter().filter(|(name, bytes)| committed.get(name) != Some(bytes)).map(|(name, _)| name).collect();
    assert!(
        differing.is_empty() && committed.len() == made.len(),
        "{differing:?} differ; UPDATE_FIXTURES=1 writes them again"
    );
}

#[test]
fn every_fixture_converts_and_the_knight_is_textured_and_walks() {
    let sandbox = sandbox(fixtures::under("fixtures", fixtures::all()));
    let run = sandbox.ok("convert fixtures out/");
    insta::assert_snapshot!(format!("{}\n{}", run.stderr, sandbox.names("out").join("\n")));

    let knight = Glb::read(&sandbox.read("out/evil-islands/Res/figures.res/unmoknight.glb"), String::new());
    assert_eq!(knight.names("animations"), ["cidle01", "cwalk01", "uspecial01"]);
    assert_eq!(knight.names("images"), ["knight00"]);
    // At the start of the walk the left thigh, 0.34 long, is turned 27 degrees to the back.
    near(knight.pose("cwalk01", 0.0).node("ll2"), [0.1, 0.74 - 0.34 * 0.8910, -0.34 * 0.4540]);
}
