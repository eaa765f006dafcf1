use serde_json::{Value, json};

use super::gltf::through_mdl;
use crate::builders::dry::{self, Mdl};
use crate::builders::gltf::Doc;
use crate::builders::{files, turn, w};
use crate::glb::near;
use crate::support::{Sandbox, sandbox, with_file};

fn text(sandbox: &Sandbox, name: &str) -> String {
    String::from_utf8(sandbox.read(name)).unwrap()
}

fn column<'a>(list: &'a Value, key: &str) -> Vec<&'a Value> {
    list.as_array().unwrap().iter().map(|item| &item[key]).collect()
}

#[test]
fn a_triangle_has_the_bytes_that_the_engine_reads() {
    let sandbox = with_file("in.glb", Doc::triangle().glb());
    sandbox.ok("convert in.glb M.mdl");
    let vertex = |w: crate::builders::W, position: [f32; 3]| w.f32s(&position).f32s(&[0., 0., 1.]);
    let buffer =
        w().raw("UMD2").u32s(&[1, 3, 2, 0x003, 0x103, 0, 0]).each([[0.; 3], [-2., 0., 0.], [0., 1., 0.]], vertex);
    let geometry = buffer.u32s(&[1, 3, 2]).u16s(&[0, 2, 1]).u32s(&[1, 0, 1]).f32s(&[0.]).u32s(&[0, 0, 0, 0, 3]);
    let expected = geometry.u32s(&[0, 0]).f32s(&[-2., 0., 0., 0., 1., 0.]).f32s(&[-2. / 3., 1. / 3., 0.]).done();
    assert_eq!(sandbox.read("M.mdl"), expected);
}

#[test]
fn a_rigged_model_comes_with_its_clips_materials_and_textures() {
    let sandbox = with_file("in.glb", Doc::rigged().glb());
    sandbox.ok("convert in.glb Game/Data/Models/Boat.mdl");
    let names = ["Boat.mdl", "Boat.txt", "Boat_Wave.ani", "Materials/cloth.red.xml", "Textures/canvas.png"];
    assert_eq!(sandbox.names("Game/Data/Models"), names);
    assert_eq!(text(&sandbox, "Game/Data/Models/Boat.txt"), "Models/Materials/cloth.red.xml\n");
    let material = text(&sandbox, "Game/Data/Models/Materials/cloth.red.xml");
    assert!(
        material.contains("Techniques/Diff.xml") && material.contains("\"Models/Textures/canvas.png\""),
        "{material}"
    );

    let model = sandbox.model("Game/Data/Models/Boat.mdl");
    assert_eq!(model.color(), [200, 30, 30, 255]);
    model.pose("Boat_Wave", 0.5).spans([0.0; 3], [2.0, 1.5, 0.0]);
    model.morphed(0).has_corner([2.0, 0.0, 0.5]);

    // Blender's armature object is no bone. The second vertex is the one that the morph moves.
    let stored = sandbox.json("Game/Data/Models/Boat.mdl");
    assert_eq!(
        json!([column(&stored["bones"], "name"), column(&stored["bones"], "parent")]),
        json!([["Mast", "Tip"], [0, 0]])
    );
    assert_eq!(
        json!([stored["bones"][0]["radius"], stored["bones"][0]["bounds"]]),
        json!([2.0, [[-2.0, 0.0, 0.0], [0.0, 0.0, 0.0]]])
    );
    assert_eq!(
        json!([stored["vertex_buffers"][0]["morph_range"], stored["morphs"][0]["name"]]),
        json!([[1, 1], "Billow"])
    );

    assert_eq!(stored["bones"][1]["bounds"], json!([[-0.001, -0.001, -0.001], [0.001, 0.001, 0.001]]));

    let keys = &sandbox.json("Game/Data/Models/Boat_Wave.ani")["tracks"][0]["keys"];
    assert_eq!(json!(column(keys, "time")), json!([0.0, 0.25, 0.75, 1.0]));
    assert!((keys[3]["rotation"][1].as_f64().unwrap() + 0.5f64.sqrt()).abs() < 1e-5, "{keys}");
}

#[test]
fn a_material_that_is_there_is_kept_unless_forced() {
    let sandbox = sandbox(files([("in.glb", Doc::rigged().glb()), ("Materials/cloth.red.xml", b"tuned".into())]));
    sandbox.ok("convert in.glb M.mdl").says("kept Materials/cloth.red.xml");
    assert_eq!(text(&sandbox, "Materials/cloth.red.xml"), "tuned");
    sandbox.ok("convert in.glb M.mdl --force");
    assert!(text(&sandbox, "Materials/cloth.red.xml").starts_with("<material>"));
}

#[test]
fn colours_become_srgb_and_names_safe() {
    let mut doc = Doc::rigged();
    doc.attribute("COLOR_0", "VEC3", &[0.2140; 9]);
    doc.json["animations"][0]["name"] = "../Arm|Wave".into();
    doc.json["materials"][0] = json!({
        "name": "../a;b&c", "alphaMode": "MASK", "doubleSided": true, "normalTexture": { "index": 0 },
        "pbrMetallicRoughness": { "baseColorFactor": [0.21404114, 1, 0, 1], "baseColorTexture": { "index": 0 }, "metallicFactor": 0 },
    });
    let sandbox = with_file("in.glb", doc.glb());
    sandbox.ok("convert in.glb out/M.mdl");
    assert_eq!(
        sandbox.names("out"),
        ["M.mdl", "M.txt", "M_.._Arm_Wave.ani", "Materials/.._a_b&c.xml", "Textures/canvas.png"]
    );
    let material = text(&sandbox, "out/Materials/.._a_b&c.xml");
    for part in ["DiffNormal.xml", "psdefines=\"VERTEXCOLOR ALPHAMASK\"", "value=\"0.5 1 0 1\"", "<cull value=\"none\""]
    {
        assert!(material.contains(part), "{part} in {material}");
    }
    assert!(sandbox.read("out/M.mdl").windows(4).any(|bytes| matches!(bytes, [127 | 128, 127 | 128, 127 | 128, 255])));
}

#[test]
fn a_fifth_weight_and_a_morph_clip_are_warned_of() {
    let mut doc = Doc::triangle();
    doc.json["nodes"][0]["skin"] = 0.into();
    let joints: Vec<Value> =
        (0..5).map(|x| doc.push("nodes", json!({ "name": "bone", "translation": [x, 0, 0] }))).collect();
    doc.json["scenes"][0]["nodes"] = json!([0, 1, 2, 3, 4, 5]);
    doc.json["skins"] = json!([{ "joints": joints }]);
    doc.primitive()["attributes"]["JOINTS_0"] = doc.accessor("VEC4", 5121, 3, &[0, 1, 2, 3].repeat(3));
    doc.primitive()["attributes"]["JOINTS_1"] = doc.accessor("VEC4", 5121, 3, &[4, 0, 0, 0].repeat(3));
    doc.attribute("WEIGHTS_0", "VEC4", &[0.04, 0.24, 0.24, 0.24].repeat(3));
    doc.attribute("WEIGHTS_1", "VEC4", &[0.24, 0., 0., 0.].repeat(3));
    doc.primitive()["targets"] = json!([{ "POSITION": doc.floats("VEC3", &[1.; 9]) }]);
    doc.channel("Smile", 0, "weights", "LINEAR", &[0., 1.], &[0., 1.]);
    let model = through_mdl(&doc);
    assert!(
        model.stderr.contains("kept the 4 heaviest") && model.stderr.contains("morph animation of Smile"),
        "{}",
        model.stderr
    );
    model.rest().spans([2.5, 0.0, 0.0], [4.5, 1.0, 0.0]);
    assert_eq!(model.names("nodes")[..3], ["in.skeleton", "bone", "bone~2"]);
}

#[test]
fn many_bones_are_mapped_and_split_over_draws() {
    const BONES: u8 = 100;
    let mut doc = Doc::triangle();
    doc.attribute("POSITION", "VEC3", &[0., 0., 0., 1., 0., 0., 0., 1., 0.].repeat(BONES.into()));
    doc.attribute("WEIGHTS_0", "VEC4", &[1., 0., 0., 0.].repeat(3 * usize::from(BONES)));
    let joints: Vec<u8> = (0..BONES).flat_map(|bone| [bone, 0, 0, 0].repeat(3)).collect();
    doc.primitive()["attributes"]["JOINTS_0"] = doc.accessor("VEC4", 5121, joints.len() / 4, &joints);
    let bones: Vec<Value> =
        (0..BONES).map(|z| doc.push("nodes", json!({ "name": format!("b{z}"), "translation": [0, 0, z] }))).collect();
    doc.json["nodes"][0] = json!({ "mesh": 0, "skin": 0, "children": bones });
    doc.json["skins"] = json!([{ "joints": bones }]);
    let sandbox = with_file("in.glb", doc.glb());
    sandbox.ok("convert in.glb M.mdl").says("1 geometry more");
    let stored = sandbox.json("M.mdl");
    let sizes: Vec<usize> =
        column(&stored["geometries"], "bone_mapping").iter().map(|one| one.as_array().unwrap().len()).collect();
    assert_eq!((sizes, text(&sandbox, "M.txt").lines().count()), (vec![64, 36], 2));
    let depths: Vec<f32> = sandbox.model("M.mdl").rest().triangles.iter().map(|corners| corners[0].z).collect();
    assert_eq!(depths, (0..BONES).map(f32::from).collect::<Vec<_>>());
    assert_eq!(stored["bones"][100]["radius"], 1.0);
}

#[test]
fn rigid_parts_and_a_second_bind_pose_follow_their_bones() {
    let mut doc = Doc::rigged();
    let plain = doc.push("meshes", json!({ "primitives": [{ "attributes": { "POSITION": 0 } }] }));
    let flag = doc.push("nodes", json!({ "mesh": plain, "translation": [0, 0, 3] }));
    let rock = doc.push("nodes", json!({ "mesh": plain, "translation": [0, -9, 0] }));
    let skin = doc.push("skins", json!({ "joints": [2, 3] }));
    let twin = doc.push("nodes", json!({ "mesh": 0, "skin": skin }));
    (doc.json["nodes"][3]["children"], doc.json["scenes"][0]["nodes"]) = (json!([flag]), json!([0, rock, twin]));
    doc.channel("Wave", 2, "rotation", "LINEAR", &[0., 1.], &[turn(0, 0.), turn(0, 0.)].concat());
    let end = through_mdl(&doc).pose("M_Wave", 1.0);
    for corner in [[3.0, 2.0, -2.0], [2.0, -9.0, 0.0], [0.0, 3.0, 0.0], [0.0, 2.0, 0.0]] {
        end.has_corner(corner);
    }
}

#[test]
fn one_clip_is_chosen_by_the_output_name() {
    let mut doc = Doc::rigged();
    doc.channel("Sink", 2, "translation", "LINEAR", &[0., 3.], &[0., 0., 0., 1., -1., 0.]);
    let sandbox = with_file("in.glb", doc.glb());
    for name in ["sink.ani", "Boat_Sink.ani"] {
        sandbox.ok(&format!("convert in.glb out/{name}"));
        let head = w().raw("UANI").cstring("Sink").f32s(&[3.]).n32(1).cstring("Mast").raw([1]).n32(2);
        assert_eq!(sandbox.read(&format!("out/{name}")), head.f32s(&[0., 0., 0., 0., 3., -1., -1., 0.]).done());
    }
    sandbox.refuses("in.glb", "ani", "several clips: Wave, Sink");
    with_file("in.glb", Doc::triangle().glb()).refuses("in.glb", "ani", "it has no clip");
}

#[test]
fn like_keeps_the_version_and_the_layout() {
    for magic in ["UMDL", "UMD2", "UMD3", "AMDL"] {
        let sandbox =
            sandbox(files([("old/M.mdl", Mdl { magic, ..Mdl::banner() }.bytes()), ("in.glb", Doc::rigged().glb())]));
        sandbox.ok("convert in.glb M.mdl --like old/M.mdl").says("nearest original vertex");
        let [old, new] = ["old/M.mdl", "M.mdl"].map(|name| sandbox.json(name));
        assert_eq!(
            json!([new["magic"], new["vertex_buffers"][0]["elements"]]),
            json!([magic, old["vertex_buffers"][0]["elements"]])
        );
        assert!(sandbox.read("M.mdl").windows(4).any(|bytes| bytes == [255, 128, 0, 255]));
        sandbox.model("M.mdl").pose("M_Wave", 1.0).spans([0.0; 3], [2.0, 2.0, 0.0]);
    }
    let sandbox = sandbox(files([
        ("old.ani", dry::ani(4, 1.0, &[("Oar", vec![])], &[[0.0, 1.0]])),
        ("in.glb", Doc::rigged().glb()),
    ]));
    sandbox.ok("convert in.glb new.ani --like old.ani");
    let new = sandbox.json("new.ani");
    assert_eq!(
        json!([new["version"], column(&new["tracks"], "bone"), new["attribute_tracks"][0]["value_type"]]),
        json!([4, ["Tip", "Oar"], 3])
    );
}

#[test]
fn like_parts_again_the_geometries_that_an_editor_joined() {
    let two =
        Mdl { geometries: vec![(vec![], vec![[0, 3, 3]]), (vec![], vec![[0, 0, 3]])], bones: vec![], ..Mdl::banner() };
    let mut doc = Doc::triangle();
    doc.attribute("POSITION", "VEC3", &[0., 0., 0., 0., 2., 0., -1., 2., 0., 0., 0., 0., -1., 2., 0., -1., 0., 0.2]);
    let sandbox = sandbox(files([("old/M.mdl", two.bytes()), ("in.glb", doc.glb())]));
    sandbox.ok("convert in.glb M.mdl --like old/M.mdl");
    let centres = sandbox.json("M.mdl")["centres"].clone();
    let centres: Vec<[f32; 3]> = serde_json::from_value(centres).unwrap();
    near(centres[0], [2. / 3., 2. / 3., 0.2 / 3.]);
    near(centres[1], [1. / 3., 4. / 3., 0.]);
}
