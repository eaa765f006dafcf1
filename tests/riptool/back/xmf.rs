use std::io::Read;

use serde_json::json;

use crate::builders::egosoft::{self, Buffer};
use crate::builders::gltf::Doc;
use crate::builders::{files, w};
use crate::glb::near;
use crate::support::{sandbox, with_file};

/// What each buffer inflates to, found as the header says.
fn buffers(file: &[u8]) -> Vec<Vec<u8>> {
    let [count, size, materials, material_size] = [8, 9, 10, 11].map(|at| usize::from(file[at]));
    let word = |at: usize| u32::from_le_bytes(file[at..at + 4].try_into().unwrap()) as usize;
    let inflated = |descriptor: usize| {
        let start = 0x40 + count * size + materials * material_size + word(descriptor + 8);
        let mut bytes = Vec::new();
        flate2::read::ZlibDecoder::new(&file[start..start + word(descriptor + 24)]).read_to_end(&mut bytes).unwrap();
        assert_eq!(bytes.len(), word(descriptor + 28) * word(descriptor + 32));
        bytes
    };
    (0..count).map(|number| inflated(0x40 + number * size)).collect()
}

fn painted(uvs: &[f32]) -> Doc {
    let mut doc = Doc::triangle();
    doc.attribute("TEXCOORD_0", "VEC2", uvs);
    doc.primitive()["material"] = doc.push("materials", json!({ "name": "hull.paint.001" }));
    doc
}

#[test]
fn a_mesh_has_the_bytes_of_the_games_own() {
    // U runs along glTF's +X, which is the game's -X, and the game's tangents run against U.
    for (uvs, tangent_x, mirrored) in [([0., 1., 1., 1., 0., 0.], 255, 0), ([1., 1., 0., 1., 1., 0.], 0, 255)] {
        let sandbox = with_file("in.glb", painted(&uvs).glb());
        sandbox.ok("convert in.glb part-lod0.xmf");
        let file = sandbox.read("part-lod0.xmf");
        assert_eq!(file[..26], w().raw("XUMF").raw([3, 0, 0x40, 0, 2, 188, 1, 0x88, 1, 0]).u32s(&[3, 3, 4]).done());
        assert_eq!(file[0x40 + 2 * 188..][..0x88], w().u32s(&[0, 3]).fixed("hull.paint", 128).done());
        let [vertices, indices] = &buffers(&file)[..] else { panic!() };
        let directions = w().f32s(&[-2., 0., 0.]).raw([255, 128, 128, mirrored]).raw([128, 128, tangent_x, 0]);
        assert_eq!(vertices[24..48], directions.u16s(&[if mirrored == 0 { 0x3c00 } else { 0 }, 0x3c00]).done());
        assert_eq!(*indices, w().u16s(&[0, 1, 2]).done());
        near(sandbox.model("part-lod0.xmf").rest().facing(), [0.0, 0.0, 1.0]);
    }
}

#[test]
fn uvs_that_halves_would_shift_stay_floats() {
    let sandbox = with_file("in.glb", painted(&[100.01, 1., 1., 1., 0., 0.]).glb());
    sandbox.ok("convert in.glb part-lod0.xmf");
    let model = sandbox.model("part-lod0.xmf");
    assert_eq!(model.floats::<2>(&model.attributes()["TEXCOORD_0"])[0], [100.01, 1.0]);
}

#[test]
fn a_collision_mesh_has_welded_positions_long_indices_and_no_material() {
    let mut doc = painted(&[0.; 12]);
    doc.attribute("POSITION", "VEC3", &[0., 0., 0., 1., 0., 0., 0., 1., 0., 0., 1., 0., 1., 0., 0., 1., 1., 1.]);
    let sandbox = with_file("in.glb", doc.glb());
    sandbox.ok("convert in.glb Part-Collision.xmf");
    let file = sandbox.read("Part-Collision.xmf");
    let positions = w().f32s(&[0., 0., 0., -1., 0., 0., 0., 1., 0., -1., 1., 1.]).done();
    assert_eq!((file[10], buffers(&file)), (0, vec![positions, w().u32s(&[0, 1, 2, 2, 1, 3]).done()]));
}

#[test]
fn like_keeps_separate_buffers_and_lends_shader_colours() {
    let old = [
        Buffer(0, 16, 8, vec![], w().u16s(&[0, 0, 0, 0, 0xc000, 0, 0, 0, 0, 0x3c00, 0, 0])),
        Buffer(8, 4, 4, vec![], w().raw([1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12])),
        egosoft::indices(&[0, 1, 2]),
    ];
    let old = egosoft::xmf(&old, &[(0, 3, "hull.paint")], true);
    let mut doc = painted(&[0.; 6]);
    let sandbox = sandbox(files([("old.xmf", old.clone()), ("in.glb", doc.glb())]));
    sandbox.ok("convert in.glb new.xmf --like old.xmf").says("UV sets");
    let new = sandbox.read("new.xmf");
    assert_eq!((new[9], buffers(&new)), (56, buffers(&old)));

    doc.json["nodes"][0]["scale"] = json!([1e5, 1, 1]);
    sandbox.put("in.glb", doc.glb());
    sandbox.fails("convert in.glb huge.xmf --like old.xmf", 1, "too large for a number of 16 bits");
}

#[test]
fn colour_sets_that_blender_has_shuffled_find_their_numbers() {
    let vertex = |w: crate::builders::W, position: [f32; 3]| w.f32s(&position).raw([0, 0, 255, 0]).raw([0, 255, 0, 0]);
    let data = w().each([[0.; 3], [-2., 0., 0.], [0., 1., 0.]], vertex);
    let old = [Buffer(0, 0x20, 20, vec![(2, 0), (4, 10), (4, 10)], data), egosoft::indices(&[0, 1, 2])];
    let mut old = egosoft::xmf(&old, &[(0, 3, "hull.paint")], false);
    old[0x40 + 60 + 2 * 8 + 5] = 1;
    let mut doc = Doc::triangle();
    for (name, color) in [("COLOR_0", [1.; 4]), ("COLOR_1", [0., 0.8, 0., 0.]), ("COLOR_2", [1., 0., 0., 0.])] {
        doc.attribute(name, "VEC4", &color.repeat(3));
    }
    let sandbox = sandbox(files([("old.xmf", old), ("in.glb", doc.glb())]));
    sandbox.ok("convert in.glb new.xmf --like old.xmf");
    assert_eq!(buffers(&sandbox.read("new.xmf"))[0][12..20], [0, 0, 255, 0, 0, 204, 0, 0]);
    sandbox.ok("convert in.glb plain.xmf").says("may be out of order");
}

#[test]
fn what_an_xmf_cannot_hold_is_said() {
    let mut doc = Doc::rigged();
    doc.json["nodes"][3]["translation"] = json!([0, 4, 0]);
    doc.json["materials"][0]["name"] = "Material".into();
    let sandbox = with_file("in.glb", doc.glb());
    sandbox.ok("convert in.glb a-lod0.xmf").says("no bones, morphs or clips").says("collection.material");
    sandbox.model("a-lod0.xmf").rest().spans([0.0; 3], [2.0, 4.0, 0.0]);
    doc.json["materials"][0]["name"] = "a.b".repeat(50).into();
    with_file("in.glb", doc.glb()).refuses("in.glb", "xmf", "over 127 bytes");
}
