use serde_json::json;

use crate::builders::STILL;
use crate::builders::dry::{self, Mdl, ani, bone, vertex};
use crate::glb::near;
use crate::support::{patched, sandbox, with_file};

#[test]
fn every_kind_of_model_is_mirrored_into_gltfs_space() {
    for magic in ["UMDL", "UMD2", "UMD3", "AMDL", "AMD2"] {
        let stored =
            Mdl { magic, centres: magic != "UMDL", morphs: vec![("Billow", 3, [1.0, 0.0, 0.5])], ..Mdl::banner() };
        let model = with_file("a.mdl", stored.bytes()).model("a.mdl");
        near(model.rest().spans([-1.0, 0.0, 0.0], [0.0, 2.0, 0.0]).facing(), [0.0, 0.0, -1.0]);
        model.morphed(0).has_corner([-2.0, 0.0, 0.5]);
        assert_eq!(model.json["meshes"][0]["weights"][0], if magic == "UMD3" { 0.25 } else { 0.0 });
        assert_eq!(model.floats::<4>(&model.attributes()["TANGENT"])[0], [-1.0, 0.0, 0.0, 1.0]);
    }
}

#[test]
fn strips_fans_lines_and_points_become_lists() {
    let geometries = [(3, 4), (5, 4), (1, 4), (4, 4), (2, 3), (0, 0)]
        .map(|(kind, count)| (vec![], vec![[kind, if kind == 5 { 4 } else { 0 }, count]]));
    let model = with_file(
        "a.mdl",
        Mdl { indices: vec![0, 1, 3, 2, 0, 1, 2, 3], geometries: geometries.to_vec(), ..Mdl::banner() }.bytes(),
    )
    .model("a.mdl");
    let shape = |primitive: &serde_json::Value| {
        json!([primitive["mode"], model.json["accessors"][primitive["indices"].as_u64().unwrap() as usize]["count"]])
    };
    let shapes: Vec<_> = model.json["meshes"][0]["primitives"].as_array().unwrap().iter().map(shape).collect();
    assert_eq!(json!(shapes), json!([[null, 6], [null, 6], [1, 4], [1, 6], [0, 3]]));
    assert!(model.rest().triangles.iter().all(|&[a, b, c]| (b - a).cross(c - a).z < 0.0));
}

#[test]
fn lod_chooses_a_range_and_stops_at_the_coarsest() {
    let sandbox =
        with_file("a.mdl", Mdl { geometries: vec![(vec![], vec![[0, 0, 6], [0, 3, 3]])], ..Mdl::banner() }.bytes());
    assert_eq!(
        ["", "--lod 1", "--lod 5"].map(|option| sandbox.model(&format!("a.mdl {option}")).rest().triangles.len()),
        [2, 1, 1]
    );
}

#[test]
fn bone_mappings_are_per_geometry_and_stored_offsets_are_kept() {
    // `Top` rests 1 above where it was bound, and comes before its parent. The second geometry swaps the two bones.
    let bones = vec![bone("Top", 1, [0.0, 3.0, 0.0], [0.0, 2.0, 0.0]), bone("Pole", 1, [0.0; 3], [0.0; 3])];
    let geometries = vec![(vec![1, 0], vec![[0, 0, 3]]), (vec![], vec![[0, 3, 3]])];
    let rest = with_file("a.mdl", Mdl { bones, geometries, ..Mdl::banner() }.bytes()).model("a.mdl").rest();
    let heights: Vec<f32> = rest.triangles.as_flattened().iter().map(|corner| corner.y).collect();
    assert_eq!(heights, [0.0, 3.0, 3.0, 1.0, 1.0, 2.0]);
}

#[test]
fn clips_that_fit_are_found_and_named_by_their_files() {
    let still = |bone| (bone, vec![(0.0, [0.0; 3], STILL), (1.0, [1.0; 3], STILL)]);
    let sandbox = sandbox(dry::data());
    sandbox.put("Animations/More/Many_Targets.ani", ani(4, 1.0, &["top", "Pole", "IK1", "IK2", "IK3"].map(still), &[]));
    sandbox.put("Models/Other.ani", ani(1, 1.0, &["Top", "Tail", "Wing", "Beak"].map(still), &[]));
    let model = sandbox.model("Models/Banner.mdl");
    assert_eq!(model.names("animations"), ["Banner_Wave", "Many_Targets"]);
    // A quarter turn about the engine's Y takes +X to -Z.
    model.pose("Banner_Wave", 1.0).has_corner([0.0, 3.0, -1.0]);

    let chosen = sandbox.model("Models/Banner.mdl --anim Models/Other.ani --anim Animations");
    assert_eq!(chosen.names("animations"), ["Other", "Many_Targets"]);
    assert!(chosen.stderr.contains("3 of the 4 tracks of Other.ani"));
}

#[test]
fn a_clip_alone_gets_its_model_or_bare_nodes() {
    assert_eq!(sandbox(dry::data()).model("Models/Banner_Wave.ani").rest().triangles.len(), 2);
    let sandbox = with_file("wave.ani", dry::wave());
    near(sandbox.model("wave.ani").pose("wave", 0.5).node("Top"), [0.0, 2.5, 0.0]);
    assert_eq!(sandbox.json("wave.ani")["tracks"][0]["keys"][1]["position"], json!([0.0, 3.0, 0.0]));
}

#[test]
fn newer_clips_drive_morphs_and_end_at_their_length() {
    for version in 2..=4 {
        let sandbox = sandbox(dry::data());
        sandbox.put(
            "a.ani",
            ani(
                version,
                1.0,
                &[("Top", vec![(0.0, [0.0, 2.0, 0.0], STILL), (4.0, [0.0, 6.0, 0.0], STILL)])],
                &[[0.0, 0.0], [1.0, 1.0]],
            ),
        );
        sandbox.model("Models/Banner.mdl --anim a.ani").pose("a", 9.0).spans([-1.0, 0.0, 0.0], [0.0, 3.0, 0.5]);
    }
    with_file("new.ani", ani(5, 1.0, &[], &[])).refuses("new.ani", "json", "version 5");
}

#[test]
fn damaged_models_are_refused_with_the_cause() {
    let sandbox = with_file("buffers.mdl", patched(Mdl::banner().bytes(), 4, 4_000_000_000));
    sandbox.refuses("buffers.mdl", "glb", "declares 4000000000 vertex buffers at byte 0x4");
    sandbox.put("index.mdl", Mdl { vertices: vec![vertex(0.0, 0.0, 0)], ..Mdl::banner() }.bytes());
    sandbox.refuses("index.mdl", "glb", "vertex 3, but there are 1");
    sandbox.put("range.mdl", Mdl { indices: vec![0], ..Mdl::banner() }.bytes());
    sandbox.refuses("range.mdl", "json", "6 indices");
}

#[test]
fn an_index_buffer_that_was_never_sized_is_sound() {
    let empty = Mdl { vertices: vec![], indices: vec![], geometries: vec![(vec![], vec![[0; 3]])], ..Mdl::banner() };
    // The index size follows the header, the vertex buffer and two counts.
    assert_eq!(with_file("a.mdl", patched(empty.bytes(), 32, 0)).model("a.mdl").names("nodes")[0], "Pole");
}

#[test]
fn of_two_tracks_for_a_bone_the_later_counts() {
    let sandbox = sandbox(dry::data());
    sandbox.put("a.ani", ani(1, 1.0, &[5.0, 7.0].map(|y| ("Top", vec![(0.0, [0.0, y, 0.0], STILL)])), &[]));
    near(sandbox.model("Models/Banner.mdl --anim a.ani").pose("a", 0.0).node("Top"), [0.0, 7.0, 0.0]);
}

#[test]
fn triggers_go_into_a_clips_extras_in_seconds() {
    let xml = r#"<animation><trigger normalizedtime="0.75" type="String" value="Left"/>
        <trigger time="0.5" type="String" value="Right"/><metadata name="Looped" type="Bool" value="true"/></animation>"#;
    let json = json!({ "triggers": [
        { "normalizedTime": 0.75, "type": "String", "value": "Left" }, { "time": 0.5, "type": "String", "value": "Right" },
    ] });
    for (name, text) in [("a.xml", xml.to_owned()), ("a.json", json.to_string())] {
        let sandbox =
            with_file("a.ani", ani(1, 2.0, &[("Top", vec![(0.0, [0.0; 3], STILL), (2.0, [1.0; 3], STILL)])], &[]));
        sandbox.put(name, text);
        assert_eq!(
            sandbox.model("a.ani").json["animations"][0]["extras"]["triggers"],
            json!([{ "time": 0.5, "type": "String", "value": "Right" }, { "time": 1.5, "type": "String", "value": "Left" }])
        );
    }
}
