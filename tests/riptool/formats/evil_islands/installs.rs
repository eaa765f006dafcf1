//! Where an install lies, and what else lies in it.

use crate::builders::evil_islands::Fig;
use crate::builders::fixtures::under;
use crate::builders::{files, images, knight, w};
use crate::support::{Sandbox, sandbox};

/// The GLBs of a batch, by file name.
fn models(sandbox: &Sandbox, input: &str, out: &str) -> Vec<(String, Vec<u8>)> {
    let run = sandbox.ok(&format!("convert {input} {out}/"));
    assert!(!run.stderr.contains("not found"), "{input}: {}", run.stderr);
    let models = sandbox.tree(out).into_iter().filter(|(path, _)| path.ends_with(".glb"));
    models.map(|(path, bytes)| (path.rsplit('/').next().unwrap().to_owned(), bytes)).collect()
}

#[test]
fn a_zip_of_the_game_gives_the_models_of_its_folder() {
    let sandbox = sandbox(under("a/b/game", knight::install()));
    sandbox.put("c/d/flat.zip", images::zip(&knight::install()));
    sandbox.put("e/f/topped.zip", images::zip(&under("Evil Islands", knight::install())));
    let expected = models(&sandbox, "a/b/game", "plain");
    assert!(expected.len() >= 5);
    for (number, input) in ["c/d/flat.zip", "e/f/topped.zip", "e/f/topped.zip --merge"].into_iter().enumerate() {
        assert!(models(&sandbox, input, &format!("out{number}")) == expected, "{input}");
    }
}

#[test]
fn a_zipped_mod_falls_back_on_the_game_around_it() {
    let (maps, game) = knight::install().into_iter().partition(|(name, _)| name.ends_with("island.mob"));
    let sandbox = sandbox(under("game", game));
    sandbox.put("game/Mods/mine.zip", images::zip(&under("mine", maps)));
    let map = sandbox.model("game/Mods/mine.zip/mine/Maps/island.mob");
    assert!(map.names("images").starts_with(&["island000", "knight00"]) && !map.stderr.contains("not found"));
}

#[test]
fn sound_files_of_other_kinds_are_skipped_and_not_called_damaged() {
    let mut four_variants = Fig::triangle(|_| 1.0).bytes();
    four_variants[3] = b'4';
    let sandbox =
        sandbox(files([("in/1.mp", w().u32s(&[0x114, 0x74]).fill(99, 7).done()), ("in/a.fig", four_variants)]));
    assert!(!sandbox.run("convert in out/ --verbose").says("0 converted, 2 skipped").stderr.contains("damaged"));
    sandbox.refuses("in/1.mp", "json", "a saved character of a network game");
    sandbox.refuses("in/a.fig", "glb", "4 variants are not supported");
}
