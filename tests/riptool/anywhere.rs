//! A game gives the same result wherever it lies.

use std::collections::{BTreeMap, BTreeSet};

use crate::builders::packages::seven_zip;
use crate::builders::{Files, fixtures, images};
use crate::support::{Sandbox, sandbox};

/// Each family's fixtures, as the folder of a game.
fn games() -> Vec<(String, Files)> {
    let all = fixtures::all();
    let names: BTreeSet<&str> = all.iter().filter_map(|file| Some(file.0.split_once('/')?.0)).collect();
    let inside = |name: &str| {
        all.iter()
            .filter_map(|(path, bytes)| Some((path.strip_prefix(&format!("{name}/"))?.to_owned(), bytes.clone())))
            .collect()
    };
    names.into_iter().map(|name| (name.to_owned(), inside(name))).collect()
}

/// Scripts and tables are copied out of an archive, but not from a folder.
fn assets(sandbox: &Sandbox, folder: &str) -> BTreeMap<String, Vec<u8>> {
    sandbox
        .tree(folder)
        .into_iter()
        .filter(|file| [".glb", ".png", ".wav"].iter().any(|ending| file.0.ends_with(ending)))
        .collect()
}

#[test]
fn a_zip_or_7z_gives_what_its_folder_gives() {
    for (name, game) in games() {
        let sandbox = sandbox(fixtures::under("a/b/Game", game.clone()));
        sandbox.put("c/d/Game.zip", images::zip(&game));
        sandbox.put("e/f/Game.7z", seven_zip(&fixtures::under("Game", game)));
        for (out, options) in [("plain", ""), ("merged", "--merge")] {
            for (kind, input) in [("folder", "a/b/Game"), ("zip", "c/d/Game.zip"), ("7z", "e/f/Game.7z")] {
                sandbox.ok(&format!("convert {input} {out}/{kind}/ {options}"));
            }
            let expected = assets(&sandbox, &format!("{out}/folder"));
            assert!(!expected.is_empty(), "{name}");
            for other in ["zip", "7z/Game"] {
                assert!(assets(&sandbox, &format!("{out}/{other}")) == expected, "{name} from its {other} {options}");
            }
        }
    }
}

/// The home folder has the rule of a drive's root.
#[test]
fn a_home_folder_that_the_user_names_is_a_game_like_any() {
    for (name, game) in games() {
        let sandbox = sandbox(fixtures::under("a/b/Game", game));
        sandbox.ok("convert a/b/Game plain/");
        assert_eq!(sandbox.run_at_home(Some("a/b/Game"), "convert a/b/Game home/").status, 0);
        assert!(sandbox.outputs("home") == sandbox.outputs("plain"), "{name}");
    }
}
