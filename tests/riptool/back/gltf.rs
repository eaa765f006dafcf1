//! glTF as other programs write it, judged by the MDL that it becomes.

use proptest::prelude::*;
use serde_json::{Value, json};

use crate::builders::gltf::Doc;
use crate::builders::{files, w};
use crate::glb::{Glb, near};
use crate::properties::{config, harm, harmed};
use crate::support::{sandbox, with_file};

/// Its `stderr` is that of the way there.
pub fn through_mdl(doc: &Doc) -> Glb {
    let sandbox = with_file("in.glb", doc.glb());
    let stderr = sandbox.ok("convert in.glb out/M.mdl").stderr;
    let mut model = sandbox.model("out/M.mdl");
    model.stderr = stderr;
    model
}

#[test]
fn a_buffer_may_be_a_chunk_a_data_uri_or_a_file() {
    let doc = Doc::triangle();
    let sandbox = sandbox(files([
        ("a.glb", doc.glb()),
        ("b.gltf", [b"\xef\xbb\xbf", &doc.text(None)[..]].concat()),
        ("c.gltf", doc.text(Some("my%20data/c.bin"))),
        ("my data/c.bin", doc.data.clone()),
    ]));
    for input in ["a.glb", "b.gltf", "c.gltf"] {
        sandbox.ok(&format!("convert {input} {input}.mdl"));
        let model = sandbox.model(&format!("{input}.mdl"));
        near(model.rest().spans([0.0; 3], [2.0, 1.0, 0.0]).facing(), [0.0, 0.0, 1.0]);
        assert_eq!(model.floats::<3>(&model.attributes()["NORMAL"]), [[0.0, 0.0, 1.0]; 3]);
    }
}

#[test]
fn accessors_may_be_interleaved_normalised_and_sparse() {
    let mut doc = Doc::triangle();
    let vertex = |position: [u16; 3], uv: [u8; 2]| w().u16s(&position).fill(2, 9).raw(uv).fill(2, 9).done();
    let view = doc.view(&[vertex([0; 3], [0, 255]), vertex([32767, 0, 0], [51, 0]), vertex([0; 3], [0; 2])].concat());
    doc.json["bufferViews"][1]["byteStride"] = 12.into();
    let sparse = json!({
        "count": 1,
        "indices": { "bufferView": doc.view(&[2]), "componentType": 5121 },
        "values": { "bufferView": doc.view(w().u16s(&[0, 0x8000, 0]).as_ref()) },
    });
    let accessor = |shape: &str, component: u32, offset: u32| json!({ "bufferView": view, "byteOffset": offset, "type": shape, "componentType": component, "normalized": true, "count": 3 });
    doc.json["accessors"] = json!([accessor("VEC3", 5122, 0), accessor("VEC2", 5121, 8)]);
    doc.json["accessors"][0]["sparse"] = sparse;
    doc.json["extensionsRequired"] = json!(["KHR_mesh_quantization"]);
    doc.primitive()["attributes"]["TEXCOORD_0"] = 1.into();
    let model = through_mdl(&doc);
    model.rest().spans([0.0, -1.0, 0.0], [1.0, 0.0, 0.0]);
    assert_eq!(model.floats::<2>(&model.attributes()["TEXCOORD_0"]), [[0.0, 1.0], [0.2, 0.0], [0.0, 0.0]]);
}

#[test]
fn a_mirrored_copy_under_a_matrix_still_shows_its_front() {
    let mut doc = Doc::triangle();
    doc.json["nodes"] = json!([
        { "mesh": 0, "children": [1] },
        { "mesh": 0, "matrix": [-1, 0, 0, 0, 0, 3, 0, 0, 0, 0, 1, 0, -1, 0, 0, 1] },
        { "mesh": 0, "translation": [99, 0, 0], "name": "in no scene" },
    ]);
    let rest = through_mdl(&doc).rest();
    assert_eq!(rest.spans([-3.0, 0.0, 0.0], [2.0, 3.0, 0.0]).triangles.len(), 2);
    assert!(rest.triangles.iter().all(|[a, b, c]| (b - a).cross(c - a).z > 0.0));
}

#[test]
fn strips_and_fans_become_lists() {
    for (mode, corners) in
        [(5, [0., 0., 0., 1., 0., 0., 0., 1., 0., 1., 1., 0.]), (6, [0., 0., 0., 1., 0., 0., 1., 1., 0., 0., 1., 0.])]
    {
        let mut doc = Doc::triangle();
        doc.attribute("POSITION", "VEC3", &corners);
        doc.primitive()["mode"] = mode.into();
        let areas: Vec<f32> =
            through_mdl(&doc).rest().triangles.iter().map(|[a, b, c]| (b - a).cross(c - a).z).collect();
        assert_eq!(areas, [1.0, 1.0]);
    }
}

#[test]
fn steps_hold_and_curves_bend() {
    let mut doc = Doc::triangle();
    doc.channel("Hop", 0, "translation", "STEP", &[0., 1., 2.], &[0., 0., 0., 0., 5., 0., 0., 7., 0.]);
    // It leaves 0 at 3 a second and arrives at 4 level, after 2 seconds.
    let curve = [[0.; 3], [0.; 3], [3., 0., 0.], [0.; 3], [4., 0., 0.], [0.; 3]];
    doc.channel("Glide", 0, "translation", "CUBICSPLINE", &[0., 2.], curve.as_flattened());
    let model = through_mdl(&doc);
    assert!(model.stderr.contains("STEP") && model.stderr.contains("CUBICSPLINE"), "{}", model.stderr);
    near(model.pose("M_Hop", 0.99).node("Sail"), [0.0; 3]);
    model.pose("M_Hop", 1.5).spans([0.0, 5.0, 0.0], [2.0, 6.0, 0.0]);
    near(model.pose("M_Glide", 1.0).node("Sail"), [2.75, 0.0, 0.0]);
}

#[test]
fn what_cannot_be_read_is_refused_with_its_cause() {
    let cases: [(&str, Value, &str); 9] = [
        ("/extensionsRequired", json!(["KHR_draco_mesh_compression"]), "needs KHR_draco_mesh_compression"),
        ("/asset/version", json!("1.0"), "it is glTF 1.0"),
        ("/nodes/3/children", json!([0]), "is its own ancestor"),
        ("/nodes/3/children", json!([1]), "node 1 has two parents"),
        ("/skins/0/joints", json!([2, 9]), "node 9"),
        ("/accessors/0/count", json!(4), "in accessor 0"),
        ("/accessors/0/count", json!(4_000_000_000u64), "over the limit"),
        ("/accessors/1/type", json!("VEC3"), "3 numbers, where 2"),
        ("/images/0/uri", json!("../secret.png"), "leads out of its folder"),
    ];
    for (place, value, cause) in cases {
        let (mut doc, (holder, key)) = (Doc::rigged(), place.rsplit_once('/').unwrap());
        doc.json.pointer_mut(holder).unwrap()[key] = value;
        with_file("in.glb", doc.glb()).refuses("in.glb", "mdl", cause);
    }
    with_file("in.glb", w().raw("glTF").n32(2).n32(3).done()).refuses("in.glb", "xmf", "says that it has 3 bytes");
}

#[test]
fn a_uri_cannot_leave_the_folder() {
    let doc = Doc::triangle();
    let sandbox = with_file("a.bin", doc.data.clone());
    let absolute = sandbox.path("a.bin").display().to_string();
    for uri in ["../a.bin", "x/%2e%2e/%2e%2e/a.bin", "..\\a.bin", "file:///a.bin", &absolute] {
        sandbox.put("in/a.gltf", doc.text(Some(uri)));
        sandbox.refuses("in/a.gltf", "mdl", "leads out of its folder");
    }
}

#[test]
fn a_batch_passes_over_gltf_and_info_reads_it() {
    let sandbox = sandbox(crate::builders::fixtures::under("in", crate::builders::dry::data()));
    sandbox.add(files([("in/a.glb", Doc::rigged().glb()), ("in/b.gltf", Doc::rigged().text(None))]));
    sandbox.ok("convert in out/").says("1 glTF model");
    assert_eq!(sandbox.names("out"), ["Models/Banner.glb", "Textures/Banner.png"]);
    assert_eq!(sandbox.ok("info in/a.glb --json").json()["summary"]["clips"], json!(["Wave"]));
}

fn numbers(json: &mut Value) -> Vec<&mut Value> {
    match json {
        Value::Array(items) => items.iter_mut().flat_map(numbers).collect(),
        Value::Object(fields) => fields.values_mut().flat_map(numbers).collect(),
        Value::Number(_) => vec![json],
        _ => Vec::new(),
    }
}

proptest! {
    #![proptest_config(config(40))]

    #[test]
    fn damage_gives_an_error_or_a_file(
        which: prop::sample::Index,
        number in prop_oneof![0..9u64, Just(u32::MAX.into()), Just(u64::MAX)],
        harms in prop::collection::vec(harm(), 0..3),
    ) {
        let mut doc = Doc::rigged();
        let mut all = numbers(&mut doc.json);
        *all.swap_remove(which.index(all.len())) = number.into();
        doc.data = harmed(doc.data, &harms);
        let sandbox = with_file("in.glb", doc.glb());
        for output in ["M.mdl", "M.xmf"] {
            let run = sandbox.run(&format!("convert in.glb {output}"));
            prop_assert_eq!(run.status, i32::from(!sandbox.path(output).exists()), "{}", run.stderr);
            prop_assert!(run.status == 0 || run.stderr.contains("error: in.glb"), "{}", run.stderr);
        }
    }
}
