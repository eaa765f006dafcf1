use serde_json::json;

use crate::builders::anark::{self, bgf, bsg, hash};
use crate::builders::files;
use crate::glb::near;
use crate::support::{patched, sandbox, with_file};

#[test]
fn every_section_comes_out_with_names_in_both_byte_orders() {
    assert_eq!([hash("Scene"), hash("Layer")], [0x068c_6274, 0x81a3_c24f]);
    for big in [false, true] {
        let file = with_file("a.bgf", bgf(big)).json("a.bgf");
        let unknown = format!("{:#010x}", hash("a parameter of its own") & 0x7ff_ffff);
        assert_eq!(
            file["elements"][1]["attributes"],
            json!([{ "name": "fov", "value": 45.0 }, { "name": unknown, "value": 2.5 }])
        );
        assert_eq!(
            json!([file["width"], file["elements"][3]["name"], file["contracts"][0]["events"]]),
            json!([1280, "dial", ["onPress"]])
        );
        let event = &file["logic"][0]["events"][0];
        assert_eq!(
            json!([event["name"], event["actions"][0]["command"], file["parameters"][0]]),
            json!(["onPress", "COMMAND_PLAY", { "name": "float", "value": 6.5 }])
        );
        assert_eq!(
            json!([file["slides"][0]["name"], file["animations"][1]["attribute"]]),
            json!(["SixteenByteSlide", "rotation.z"])
        );
    }
    assert_eq!(
        sandbox(anark::interface()).json("hud.bgp")["states"][0]["transitions"][0],
        json!({ "to_state": "Docked", "event": "onDock", "actions": [] })
    );
}

#[test]
fn a_scene_graph_gets_its_camera_light_and_animations_from_the_bgf() {
    for big in [false, true] {
        let model = sandbox(files([("a.bgf", bgf(big)), ("a.bsg", bsg(big))])).model("a.bsg");
        near(model.pose("SixteenByteSlide", 1.0).node("dial"), [10.0, 20.0, -15.0]);
        let turns = model.floats::<4>(&model.json["animations"][0]["samplers"][1]["output"]);
        near(
            [
                turns[0][3],
                turns[turns.len() - 1][2],
                model.json["cameras"][0]["perspective"]["yfov"].as_f64().unwrap() as f32,
            ],
            [1.0, 1.0, 0.785],
        );
        assert_eq!(
            model.json["extensions"]["KHR_lights_punctual"]["lights"][0]["color"],
            json!([1.0, 0.033104762, 1.0])
        );
    }
    assert_eq!(with_file("a.bsg", bsg(false)).model("a.bsg").names("nodes"), ["AK1", "AK2", "AK3", "AK4"]);
}

#[test]
fn a_section_that_does_not_end_where_it_should_is_named() {
    const STRING_COUNT: usize = 36 + 6 * 4;
    with_file("a.bgf", patched(bgf(false), STRING_COUNT, 1)).refuses(
        "a.bgf",
        "json",
        "the strings section does not end where it should",
    );
}
