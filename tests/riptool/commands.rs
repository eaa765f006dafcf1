//! What the user sees.

use crate::builders::{dry, fixtures};
use crate::support::{Sandbox, sandbox};

fn transcript(sandbox: &Sandbox, commands: &[&str]) -> String {
    let one = |command: &&str| {
        let run = sandbox.run(command);
        format!("$ riptool {command}\n{}{}[exit {}]\n\n", run.stdout, run.stderr, run.status)
    };
    // Paths of companions come with the system's separator.
    commands.iter().map(one).collect::<String>().replace('\\', "/")
}

#[test]
fn help() {
    let commands =
        ["", "extract", "convert", "list", "info", "check", "pack", "rebuild", "preview", "formats", "completions"]
            .map(|command| format!("{command} --help"));
    insta::assert_snapshot!(transcript(&sandbox(vec![]), &commands.each_ref().map(|command| command.trim())));
}

#[test]
fn summaries() {
    let commands = [
        "list evil-islands/Res/figures.res",
        "info evil-islands/Res/figures.res/unmoknight.mod",
        "info evil-islands/Res/database.res/unmoknight.adb",
        "info dry/Data.pak --json",
        "check .",
        "convert dry/Data.pak/Models/Banner.mdl banner.glb",
        "extract dry/Data.pak out",
        "extract dry/Data.pak out",
        "pack out out.pak",
        "formats",
    ];
    insta::assert_snapshot!(transcript(&sandbox(fixtures::all()), &commands));
}

#[test]
fn errors() {
    let sandbox = sandbox(fixtures::all());
    sandbox.put("song.mod", "Tracker music");
    let commands = [
        "convert song.mod song.glb",
        "convert absent.fig a.glb",
        "convert dry/Data.pak/Models/Absent.mdl a.glb",
        "convert dry/Data.pak a.glb",
        "convert dry/Data.pak/Models/Banner.mdl a.png",
        "convert dry/Data.pak/Models/Banner.mdl a.obj",
        "convert dry/Data.pak/Models/Banner.mdl a.glb --anim emotion-fx/puppet_bow.xsm",
        "convert dry/Data.pak out --complexion 1,2",
        "convert dry a.glb",
        "extract emotion-fx/puppet.xac out",
        "preview dry/Data.pak/Models/Banner.mdl a.png --anim Dance",
    ];
    insta::assert_snapshot!(transcript(&sandbox, &commands));
    assert_eq!(sandbox.tree("").len(), fixtures::all().len() + 1);
}

#[test]
fn quiet_prints_nothing_and_check_writes_nothing() {
    let sandbox = sandbox(dry::data());
    let run = sandbox.ok("check . --quiet --json");
    assert_eq!((run.stderr.as_str(), &run.json()["counts"]["checked"], sandbox.tree("").len()), ("", &3.into(), 4));
}

#[test]
fn a_compiled_script_is_identified() {
    let sandbox = crate::support::with_file(
        "a.pak",
        dry::pak("UPAK", &crate::builders::files([("game.asc", b"ASBC\x01\x02".to_vec())])),
    );
    assert_eq!(sandbox.ok("info a.pak/game.asc --json").json()["format"], "dry-asc");
}

#[test]
fn completions_name_the_commands() {
    for shell in ["bash", "zsh", "fish", "powershell"] {
        assert!(sandbox(vec![]).ok(&format!("completions {shell}")).stdout.contains("preview"));
    }
}
