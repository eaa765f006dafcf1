use serde_json::json;

use super::materials::{RED, dressed};
use crate::builders::dry::{self, MATERIAL, Mdl, ani, bone, pak};
use crate::builders::fixtures::under;
use crate::builders::{Files, STILL, files, images};
use crate::support::{as_saved, sandbox};

#[test]
fn materials_come_from_a_list_before_a_prefab_before_a_name() {
    let sandbox = dressed(MATERIAL);
    let name = || sandbox.model("Models/Banner.mdl").names("materials").concat();
    sandbox.add(["Xml", "Json", "Listed"].map(|name| (format!("Materials/{name}.xml"), MATERIAL.into())).to_vec());
    assert_eq!(name(), "Banner");
    let attributes = r#"<attribute name="Model" value="Model;models/banner.mdl"/><attribute name="Material" value="Material;Materials/Xml.xml"/>"#;
    sandbox.put(
        "Scenes/Yard.xml",
        format!(r#"<scene><node><component type="StaticModel">{attributes}</component></node></scene>"#),
    );
    assert_eq!(name(), "Xml");
    let attributes = json!([{ "name": "Model", "value": "Model;Models/Banner.mdl" }, { "name": "Material", "value": "Material;Materials/Json.xml" }]);
    sandbox.put(
        "Objects/Banner.prefab",
        json!({ "components": [{ "_typeName": "StaticModel", "attributes": attributes }] }).to_string(),
    );
    assert_eq!(name(), "Json");
    sandbox.put("Models/Banner.txt", "Materials/Listed.xml\n");
    assert_eq!(name(), "Listed");
}

#[test]
fn text_companions_read_the_same_however_they_were_saved() {
    let sandbox = dressed("");
    let material =
        format!("<?xml version=\"1.0\"?>\n<!-- R&D -- old -->\n{}", MATERIAL.replace("\"Textures/", "\" TEXTURES\\"));
    for (list, material) in as_saved(" materials\\CLOTH.xml\n").into_iter().zip(as_saved(&material)) {
        sandbox.add(files([("Models/BANNER.TXT", list), ("Materials/Cloth.xml", material)]));
        assert_eq!(sandbox.model("Models/Banner.mdl").color(), RED);
    }
}

#[test]
fn companions_are_found_inside_a_package_and_in_the_one_beside_it() {
    let (textures, rest) = dry::data().into_iter().partition(|file| file.0.starts_with("Textures"));
    let model = sandbox(files([("Data.pak", pak("ULZ4", &rest)), ("CoreData.pak", pak("UPAK", &textures))]))
        .model(r"Data.pak/models\BANNER.mdl");
    assert_eq!((model.color(), model.names("animations")), ([200, 30, 30, 255], vec!["Banner_Wave"]));
}

/// In Urho3D's JSON, whose attributes are an object.
fn prefab(model: &str, material: &str) -> Vec<u8> {
    let attributes = json!({ "Model": format!("Model;{model}"), "Material": format!("Material;{material}") });
    json!({ "id": 2, "components": [{ "type": "StaticModel", "id": 3, "attributes": attributes }] }).to_string().into()
}

/// A root in which nothing lies where the engine's samples keep it.
fn scattered(model: &str) -> Files {
    let mut stored = Mdl::banner();
    stored.bones.push(bone("Tip", 1, [0.0; 3], [0.0; 3]));
    let tracks = ["Pole", "Top", "Tip"].map(|bone| (bone, vec![(0.0, [0.0; 3], STILL), (1.0, [1.0; 3], STILL)]));
    files([
        (model, stored.bytes()),
        ("Things/Standard.json", prefab(model, "Cloth/Red.xml")),
        ("Cloth/Red.xml", MATERIAL.into()),
        ("Moves/Wind/Gust.ani", ani(1, 1.0, &tracks, &[])),
        ("Textures/Banner.dds", images::dds_of(RED)),
    ])
}

#[test]
fn a_root_of_any_name_holds_models_at_any_depth() {
    for (root, model) in [
        ("Data", "a/b/c/d/e/f/g/Flag.mdl"),
        ("Stuff", "Pack/Meshes/Flag/Flag.mdl"),
        ("Data", "a/b/c/d/Models/Flag.mdl"),
    ] {
        let sandbox = sandbox(under(root, scattered(model)));
        sandbox.put("CoreData/Readme.txt", "");
        let model = sandbox.model(&format!("{root}/{model}"));
        assert_eq!(
            (model.names("materials"), model.color(), model.names("animations")),
            (vec!["Red"], RED, vec!["Gust"])
        );
    }
}

#[test]
fn another_games_prefab_does_not_dress_a_model_of_the_same_path() {
    let sandbox = sandbox(under("games/theirs", scattered("Meshes/Flag.mdl")));
    sandbox.put("games/ours/Meshes/Flag.mdl", Mdl::banner().bytes());
    assert!(sandbox.model("games/ours/Meshes/Flag.mdl").stderr.contains("not found: material for Flag"));
}

#[test]
fn a_stock_shape_takes_no_material_from_a_scene() {
    for (name, material) in [("Box", "default"), ("Crate", "Red")] {
        let model = sandbox(scattered(&format!("Models/{name}.mdl"))).model(&format!("Models/{name}.mdl"));
        assert_eq!((model.names("materials"), model.stderr.contains("not found")), (vec![material], false));
    }
}

#[test]
fn a_namesake_beside_a_model_counts_only_if_it_is_a_material() {
    let sandbox = dressed("");
    sandbox.remove("Materials/Banner.xml");
    for (text, material) in [(MATERIAL, "Banner"), ("<model><metadata/></model>", "default")] {
        sandbox.put("Models/Banner.xml", text);
        assert_eq!(sandbox.model("Models/Banner.mdl").names("materials"), [material]);
    }
}

#[test]
fn a_zip_of_a_game_gives_the_models_that_its_folder_gives() {
    let (core, rest): (Files, Files) =
        scattered("Models/Flag.mdl").into_iter().partition(|file| !file.0.starts_with("Models"));
    let loose = [under("Data", rest.clone()), under("CoreData", core.clone())].concat();
    let packed = files([("Data.pak", pak("ULZ4", &rest)), ("CoreData.pak", pak("UPAK", &core))]);
    let program =
        files([("Game.exe", [b"MZ".repeat(40), pak("UPAK", &[rest.clone(), core.clone()].concat())].concat())]);
    for (game, root) in [(loose, "Data"), (packed, "Data.pak"), (program, "Game.exe")] {
        let sandbox = sandbox(under("game", game.clone()));
        sandbox.add(files([("a/flat.zip", images::zip(&game)), ("b/top.zip", images::zip(&under("Game", game)))]));
        let converted = [("game", ""), ("a/flat.zip", ""), ("b/top.zip", "Game/")].map(|(input, top)| {
            sandbox.ok(&format!("convert {input} out/{input}/ --merge"));
            sandbox.read(&format!("out/{input}/{top}{root}/Models/Flag.glb"))
        });
        assert!(converted[0] == converted[1] && converted[0] == converted[2], "{root}");
        assert_eq!(sandbox.model(&format!("a/flat.zip/{root}/Models/Flag.mdl")).color(), RED);
    }
    let apart =
        sandbox(files([("Data.zip", images::zip(&rest)), ("CoreData.zip", images::zip(&under("CoreData", core)))]));
    assert_eq!(apart.model("Data.zip/Models/Flag.mdl").color(), RED);
}
