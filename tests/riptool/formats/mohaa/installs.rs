use crate::builders::fixtures::under;
use crate::builders::{Files, files, images, mohaa};
use crate::support::sandbox;

fn shader(image: &str) -> Vec<u8> {
    format!("vane {{ {{ map textures/{image}.tga }} }}").into()
}

fn inks() -> Files {
    [1, 2, 3].map(|red| (format!("textures/{red}.tga"), images::tga(1, &[[red, 0, 0, 255]]))).to_vec()
}

#[test]
fn of_two_scripts_in_a_pak_the_first_stored_wins_and_in_it_the_last_definition() {
    let scripts =
        files([("scripts/z.shader", [shader("1"), shader("2")].join(&b'\n')), ("scripts/a.shader", shader("3"))]);
    let pak = images::zip(&[scripts.clone(), inks(), mohaa::main()].concat());
    assert_eq!(sandbox(files([("main/pak0.pk3", pak)])).model("main/pak0.pk3/models/vane.tik").color()[0], 2);
    // Loose files go by name, even in a zip.
    let zip = images::zip(&[scripts, inks(), mohaa::main()].concat());
    assert_eq!(sandbox(files([("mod.zip", zip)])).model("mod.zip/models/vane.tik").color()[0], 3);
}

#[test]
fn a_pk3dir_is_a_pak_among_the_others() {
    let patch = |image: &str| [files([("scripts/vane.shader", shader(image))]), inks()].concat();
    let sandbox = sandbox(under("main/a.pk3dir", mohaa::main()));
    sandbox.put("main/b.pk3", images::zip(&patch("1")));
    assert_eq!(sandbox.model("main/a.pk3dir/models/vane.tik").color()[0], 1);
    sandbox.add(under("main/c.pk3dir", patch("2")));
    assert_eq!(sandbox.model("main/models/vane.tik").color()[0], 2);
    sandbox.ok("convert main out/ --merge");
    assert_eq!(sandbox.names("out/models"), ["vane.glb"]);
}

#[test]
fn a_zip_of_the_game_gives_what_its_folder_does() {
    let (models, rest): (Files, Files) = mohaa::main().into_iter().partition(|file| file.0.starts_with("models"));
    let paks = files([("Pak0.pk3", images::zip(&models)), ("Pak1.pk3", images::zip(&rest))]);
    let game = under("Game/main", paks.clone());
    let sandbox = sandbox(game.clone());
    sandbox.ok("convert Game/main folder/ --merge");
    let expected = sandbox.read("folder/models/vane.glb");
    for (zip, inside, contents) in [("top.zip", "Game/main/", game), ("bare.zip", "", paks)] {
        sandbox.put(zip, images::zip(&contents));
        sandbox.ok(&format!("convert {zip}/{inside}Pak0.pk3/models/vane.tik {zip}.glb"));
        assert!(sandbox.read(&format!("{zip}.glb")) == expected, "{zip}");
    }
    sandbox.ok("convert top.zip merged/ --merge");
    assert!(sandbox.read("merged/Game/main/models/vane.glb") == expected);
    sandbox.add(under("mod", models));
    for zip in ["top.zip", "bare.zip"] {
        assert_eq!(sandbox.model(&format!("mod/models/vane.tik --root {zip}")).color(), [90, 160, 140, 255]);
    }
}
