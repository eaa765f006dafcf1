//! Edited glTF in `rebuild`.

use serde_json::{Value, json};

use super::refused;
use crate::builders::gltf::Doc;
use crate::builders::{dry, egosoft};
use crate::support::{Sandbox, sandbox, with_file};

const BANNER: &str = "edits/Models/Banner.glb";

fn converted(options: &str) -> Sandbox {
    let sandbox = with_file("Data.pak", dry::pak("UPAK", &dry::data()));
    sandbox.ok(&format!("convert Data.pak edits/ {options}"));
    sandbox
}

fn edit(sandbox: &Sandbox, name: &str, change: impl FnOnce(&mut Doc)) {
    let mut doc = Doc::opened(&sandbox.read(name));
    change(&mut doc);
    sandbox.put(name, doc.glb());
}

fn changes(sandbox: &Sandbox) -> Value {
    let report = sandbox.ok("rebuild Data.pak edits new/Data.pak --json").json();
    report["changes"].as_array().unwrap().iter().map(|one| json!([one["action"], one["entry"]])).collect()
}

#[test]
fn a_model_that_was_only_saved_again_leaves_the_archive_as_it_is() {
    let sandbox = converted("");
    sandbox.remove("edits/.riptool-record.json");
    assert_eq!(changes(&sandbox), json!([]));
    edit(&sandbox, BANNER, |doc| doc.json["materials"][0]["doubleSided"] = false.into());
    sandbox.ok("rebuild Data.pak edits new/Data.pak").says("its materials and textures stay");
    assert!(sandbox.read("new/Data.pak") == sandbox.read("Data.pak"));
}

#[test]
fn an_edited_mesh_replaces_the_model_and_not_its_clip() {
    let sandbox = converted("");
    edit(&sandbox, BANNER, |doc| {
        doc.attribute("POSITION", "VEC3", &[0., 0., 0., 0., 2., 0., -3., 2., 0., -3., 0., 0.])
    });
    assert_eq!(changes(&sandbox), json!([["replaced", "Models/Banner.mdl"]]));
    let model = sandbox.model("new/Data.pak/Models/Banner.mdl");
    model.pose("Banner_Wave", 1.0).spans([-3.0, 0.0, -3.0], [0.0, 3.0, 0.0]);
    assert_eq!(sandbox.json("new/Data.pak/Models/Banner.mdl")["magic"], "UMDL");
}

#[test]
fn an_edited_clip_replaces_its_own_entry_and_a_new_one_is_added() {
    let sandbox = converted("");
    edit(&sandbox, BANNER, |doc| {
        doc.channel("Banner_Wave", 0, "translation", "LINEAR", &[0., 1.], &[0., 0., 0., 5., 0., 0.]);
        doc.channel("Droop", 1, "translation", "LINEAR", &[0., 1.], &[0., 2., 0., 0., 1., 0.]);
    });
    assert_eq!(
        changes(&sandbox),
        json!([["replaced", "Models/Banner_Wave.ani"], ["added", "Models/Banner_Droop.ani"]])
    );
    let model = sandbox.model("new/Data.pak/Models/Banner.mdl");
    model.pose("Banner_Wave", 1.0).has_corner([5.0, 3.0, 0.0]);
    model.pose("Banner_Droop", 1.0).spans([-1.0, 0.0, 0.0], [0.0, 1.0, 0.0]);
}

#[test]
fn a_gltf_goes_back_as_a_glb_does() {
    let sandbox = converted("--model-format gltf");
    assert_eq!(changes(&sandbox), json!([]));
    super::edit_json(&sandbox, "edits/Models/Banner.gltf", |json| json["nodes"][1]["translation"] = json!([0, 5, 0]));
    assert_eq!(changes(&sandbox)[0], json!(["replaced", "Models/Banner.mdl"]));
    sandbox.model("new/Data.pak/Models/Banner.mdl").rest().spans([-1.0, 0.0, 0.0], [0.0, 5.0, 0.0]);
}

#[test]
fn a_part_of_a_ship_goes_back_and_the_whole_ship_does_not() {
    const PART: &str = "assets/units/glider_data/part_tip-lod0";
    let sandbox = sandbox(egosoft::catalogue("01", &egosoft::game()));
    sandbox.ok("convert 01.cat edits/");
    sandbox.ok(&format!("convert 01.cat/{PART}.xmf edits/{PART}.glb"));
    edit(&sandbox, &format!("edits/{PART}.glb"), |doc| doc.json["nodes"][0]["scale"] = json!([4, 1, 1]));
    sandbox.ok("rebuild 01.cat edits out/01.cat").says("1 replaced");
    let part = sandbox.model(&format!("out/01.cat/{PART}.xmf"));
    assert_eq!(part.rest().spans([-4.0, 0.0, 0.0], [0.0, 0.0, 3.0]).triangles.len(), 1);
    assert_eq!(part.names("materials"), ["hull.paint"]);

    edit(&sandbox, "edits/assets/units/glider.glb", |_| ());
    refused(&sandbox, "01.cat", &["glider.glb", "single MDL, ANI and XMF files"]);
}

#[test]
fn a_damaged_gltf_stops_the_rebuild() {
    let sandbox = converted("");
    edit(&sandbox, BANNER, |doc| doc.json["accessors"][0]["count"] = 999.into());
    refused(&sandbox, "Data.pak", &["Banner.glb", "in accessor 0"]);
}
