//! Small outputs: narrow types, nothing stored twice, and `--compact`.

use serde_json::{Value, json};

use crate::builders::dry::{self, Mdl};
use crate::builders::egosoft::{self, Buffer};
use crate::builders::mohaa::{self, Skc, Skd, Vertex, on};
use crate::builders::{STILL, W, files, fixtures, images, riot, turn, w};
use crate::support::{Sandbox, sandbox, with_file};

#[test]
fn equal_vertices_and_columns_are_stored_once_and_byte_colours_stay_bytes() {
    let corners = [[0., 0., 0.], [1., 0., 0.], [0., 1., 0.], [0., 1., 0.], [1., 0., 0.], [1., 1., 0.]];
    let data = w().each(corners, |w: W, position| w.f32s(&position).raw([3, 2, 1, 254]).raw([3, 2, 1, 254]));
    let buffers = [Buffer(0, 0x20, 20, vec![(2, 0), (4, 10), (4, 10)], data), egosoft::indices(&[0, 1, 2, 3, 4, 5])];
    let mut file = egosoft::xmf(&buffers, &[], false);
    file[0x40 + 60 + 2 * 8 + 5] = 1;
    let model = with_file("a.xmf", file).model("a.xmf");
    let colors = &model.attributes()["_SHADER_COLOR_0"];
    let accessor = &model.json["accessors"][colors.as_u64().unwrap() as usize];
    assert_eq!(json!([accessor["count"], accessor["componentType"], accessor["normalized"]]), json!([4, 5121, true]));
    assert_eq!(
        (model.floats::<4>(colors)[3], colors),
        ([1., 2., 3., 254.].map(|byte| byte / 255.), &model.attributes()["_SHADER_COLOR_1"])
    );
    assert_eq!(model.rest().spans([-1.0, 0.0, 0.0], [0.0, 1.0, 0.0]).triangles.len(), 2);
}

#[test]
fn weights_have_8_bits_where_that_is_exact_and_else_16() {
    let mut banner = Mdl::banner();
    for (weights, component) in [([1.0, 0.0, 0.0, 0.0], 5121), ([0.7, 0.3, 0.0, 0.0], 5123)] {
        (banner.vertices[0].weights, banner.vertices[0].joints) = (weights, [0, 1, 0, 0]);
        let model = with_file("a.mdl", banner.bytes()).model("a.mdl");
        let stored = &model.attributes()["WEIGHTS_0"];
        assert_eq!(model.json["accessors"][stored.as_u64().unwrap() as usize]["componentType"], component);
        assert!(glam::Vec4::from(model.floats::<4>(stored)[0]).abs_diff_eq(weights.into(), 1e-5));
    }
}

#[test]
fn a_fifth_weight_is_stored_for_its_vertex_alone_and_equal_keys_once() {
    let names = ["b1", "b2", "b3", "b4"];
    let bones = [mohaa::root()].into_iter().chain(names.map(|name| mohaa::bone(name, "origin", 0, &[0.0; 3], &[])));
    let mut vertices: Vec<Vertex> =
        (0..90).map(|number| on(0, [0.0, (number / 2) as f32, (number % 2) as f32])).collect();
    let shares = [0.3, 0.25, 0.2, 0.15, 0.1];
    vertices[7].weights = (0..).zip(shares).map(|(bone, share)| (bone, share, [100.0, 0.0, 0.0])).collect();
    let keys = [STILL, turn(2, 90.0)];
    let clip = Skc::new(&[("origin rot", &[STILL]), ("b3 rot", &keys), ("b4 rot", &keys)]);
    let mesh = Skd::new(bones.collect(), "skin", vertices);
    let model = sandbox(files([("a.skd", mesh.bytes()), ("a.skc", clip.bytes())])).model("a.skd");
    let fifth = &model.json["accessors"][model.attributes()["WEIGHTS_1"].as_u64().unwrap() as usize];
    assert_eq!(json!([fifth["count"], fifth["sparse"]["count"], fifth["bufferView"]]), json!([90, 1, null]));
    let samplers = model.json["animations"][0]["samplers"].as_array().unwrap();
    assert!(samplers.len() == 2 && samplers[0] == samplers[1]);
    // The last two bones turn a quarter of it.
    model.pose("a", 0.1).has_corner([25.0, 0.0, 75.0]);
}

fn uris(sandbox: &Sandbox, model: &str, list: &str) -> Vec<Value> {
    sandbox.read_json(model)[list].as_array().unwrap().iter().map(|item| item["uri"].clone()).collect()
}

#[test]
fn compact_models_share_the_batchs_own_images_and_their_large_buffers() {
    let mut large = Mdl::banner();
    large.vertices = (0..900).map(|number| dry::vertex((number / 2) as f32, (number % 2) as f32, 1)).collect();
    (large.indices, large.geometries) = ((0..900).collect(), vec![(vec![], vec![[0, 0, 900]])]);
    let photo = images::encoded(image::ImageFormat::Jpeg, [200, 30, 30]);
    let material = dry::MATERIAL.replace("Banner.dds", "A photo.jpg");
    let game = files([
        ("Models/A.mdl", large.bytes()),
        ("Models/B.mdl", large.bytes()),
        ("Models/Wave.ani", dry::wave()),
        ("Materials/A.xml", material.clone().into()),
        ("Materials/B.xml", material.into()),
        ("Textures/A photo.jpg", photo.clone()),
    ]);
    let sandbox = sandbox(fixtures::under("in", game));
    sandbox.ok("convert in out/ --compact");
    let names = sandbox.names("out");
    assert_eq!(names[..5], ["Models/A.bin", "Models/A.gltf", "Models/B.bin", "Models/B.gltf", "Textures/A photo.jpg"]);
    assert_eq!((names.len(), sandbox.read("out/Textures/A photo.jpg")), (6, photo));
    for model in ["A", "B"] {
        assert_eq!(uris(&sandbox, &format!("out/Models/{model}.gltf"), "images"), ["../Textures/A%20photo.jpg"]);
        assert_eq!(
            uris(&sandbox, &format!("out/Models/{model}.gltf"), "buffers"),
            [format!("../{}", names[5]), format!("{model}.bin")]
        );
    }
    sandbox.remove(&format!("out/{}", names[5]));
    sandbox.ok("convert in out/ --compact");
    assert_eq!(sandbox.names("out"), names);

    // An image that the batch does not write has one copy among the shared files.
    sandbox.ok("convert in/Models few/ --compact");
    assert_eq!(sandbox.names("few/_shared").iter().filter(|name| name.ends_with(".jpg")).count(), 1);
    sandbox.fails("convert in/Models/A.mdl a.gltf --compact", 2, "output folder");
}

#[test]
fn compact_leaves_out_spare_meshes_and_the_json_of_models() {
    let meshes = ["a-lod0", "a-lod1", "a-collision", "a_wreck-lod0", "b-lod2"];
    let sandbox = sandbox(meshes.map(|name| (format!("in/{name}.xmf"), egosoft::wing(1.0, "paint"))).into());
    sandbox.ok("convert in out/ --compact").says("3 left out by --compact");
    assert_eq!(sandbox.names("out"), ["a-lod0.bin", "a-lod0.gltf", "b-lod2.bin", "b-lod2.gltf"]);

    sandbox.add(fixtures::under("game", riot::suffering::install()));
    sandbox.ok("convert game riot/ --compact");
    let has = |name: &str| sandbox.path(&format!("riot/{name}")).exists();
    assert_eq!(["Levels/Cell/Cell.gltf", "Levels/Cell/Cell.json"].map(has), [true, false]);
    assert!(
        sandbox.names("riot").iter().any(|name| name.ends_with(".json")),
        "classes are no models, and keep their JSON"
    );
}
