use serde_json::json;

use crate::builders::evil_islands::{self as ei, Ground, Object, mmp_565, node, object, part, res};
use crate::builders::{Files, files, turn, w};
use crate::glb::near;
use crate::support::{sandbox, with_file};

/// A ramp that rises by 0.25 a cell along x. Tile (0, 0) is number 6, turned three times; only tile (1, 0) has water.
fn ramp() -> Vec<u8> {
    let tile = |x, y| if (x, y) == (0, 0) { 3 << 14 | 6 } else { 0 };
    ei::terrain(
        "ramp",
        &Ground {
            height: &|x, _| (x as f32 * 65534.0 / 64.0).round() as u16,
            tile: &tile,
            water: &|x, y| (x, y) == (1, 0),
            water_level: 32767,
        },
    )
}

pub fn install(objects: &[Vec<u8>]) -> Files {
    let figures = [
        ei::figure("sthut", &[part("wall", "", [0.0; 3]), part("roof", "wall", [0.0, 0.0, 1.0])]),
        ei::figure("unmoa", &[part("hp", "", [0.0; 3]), part("foot", "hp", [0.0, 0.0, -3.0])]),
    ];
    let textures = [("ramp000", [0, 255, 0]), ("straw", [255, 255, 0]), ("pale", [255; 3]), ("dark", [0; 3])]
        .map(|(name, color)| (format!("{name}.mmp"), mmp_565(2, |_, _| color)));
    files([
        ("Maps/ramp.mpr", ramp()),
        ("Maps/ramp-lmp.mob", ei::mob("// Привет\n", objects)),
        ("RES/figures.res", res(&figures.concat())),
        ("RES/textures.res", res(&textures.to_vec())),
        ("RES/database.res", res(&files([("units.udb", ei::units("unmoa", &["Pale", "Dark"]))]))),
    ])
}

#[test]
fn terrain_has_turned_tiles_and_liquid_only_where_a_material_is() {
    let model = sandbox(install(&[])).model("Maps/ramp.mpr");
    let rest = model.rest();
    assert_eq!(rest.spans([0.0, 0.0, -32.0], [32.0, 8.0, 0.0]).triangles.len(), 2048 + 8);
    near(rest.facing(), [-0.2425, 0.9701, 0.0]);
    // Tile 6 spans 64..96 by 32..64 of 128 pixels, less an inset of 8. Three turns take its corner (0, 0) to (0, 2).
    let uvs = model.floats::<2>(&model.attributes()["TEXCOORD_0"]);
    assert_eq!([uvs[0], uvs[2]].map(|uv| uv.map(|part| part * 128.0)), [[72.0, 56.0], [72.0, 40.0]]);
    assert_eq!(model.color(), [0, 255, 0, 255]);
    let water = &model.json["materials"][1];
    assert_eq!(
        (&water["alphaMode"], &water["pbrMetallicRoughness"]["baseColorFactor"][3]),
        (&json!("BLEND"), &json!(0.75))
    );
}

#[test]
fn a_lone_sector_lies_at_its_place_and_warns_of_its_header() {
    let sandbox = with_file("ramp.mpr", ramp());
    sandbox.ok("extract ramp.mpr loose");
    sandbox.put("ramp002001.sec", sandbox.read("loose/ramp000000.sec"));
    let model = sandbox.model("ramp002001.sec");
    model.rest().spans([64.0, 0.0, -64.0], [96.0, 25.0, -32.0]);
    assert!(model.stderr.contains("terrain header ramp.mp"));
}

#[test]
fn objects_stand_on_the_ground_and_share_their_meshes() {
    let objects = [
        object("First", "STHUT", "straw", [10.0, 4.0, 0.5]).bytes(),
        Object {
            rotation: turn(0, 90.0),
            complexion: [3.0; 3],
            parts: &["roof"],
            ..object("Fallen", "sthut", "Straw", [2.0, 2.0, 0.0])
        }
        .bytes(),
        object("Lost", "stgone", "straw", [1.0; 3]).bytes(),
        object("Lost2", "stgone2", "straw", [1.0; 3]).bytes(),
        ei::light("Lamp", [4.0, 0.0, 1.0]),
    ];
    let model = sandbox(install(&objects)).model("Maps/ramp-lmp.mob");
    let rest = model.rest();
    near(rest.node("First"), [10.0, 3.0, -4.0]);
    near(rest.node("Lamp"), [4.0, 1.0, 0.0]);
    rest.has_corner([2.0, 0.5, 0.0]);
    assert_eq!(rest.triangles.len(), 2056 + 3);
    assert_eq!(model.names("meshes")[2..], ["wall", "roof"]);
    assert_eq!(
        model.json["extensions"]["KHR_lights_punctual"]["lights"][0]["color"],
        json!([1.0, 0.21404114, 0.05087609])
    );
    assert_eq!(model.stderr.matches("warning").count(), 1);
    assert!(model.stderr.contains("not found: figures stgone, stgone2"));
}

#[test]
fn figures_get_textures_from_races_prototypes_and_maps() {
    let guard = node(
        0xbbbb_0000,
        [object("Guard", "unmoa", "default0", [0.0; 3]).fields(), node(0xbbbb_0002, "guard")].concat(),
    );
    let sandbox = sandbox(install(&[object("Hut", "sthut", "straw", [1.0; 3]).bytes(), guard]));
    assert_eq!(sandbox.model("RES/figures.res/sthut.mod").color(), [255, 255, 0, 255]);
    assert_eq!(sandbox.model("RES/figures.res/unmoa.mod").color(), [255; 4]);
    sandbox.remove("Maps/ramp.mpr");
    let map = sandbox.model("Maps/ramp-lmp.mob");
    assert_eq!(map.names("images"), ["straw", "dark"]);
    assert!(map.stderr.contains("terrain ramp-lmp.mpr"));
    // With no clip to raise it, the unit is lifted out of the ground.
    near(map.rest().node("hp"), [0.0, 3.0, 0.0]);
}

#[test]
fn a_maps_json_is_typed_and_survives_the_wrong_sizes_of_stock_files() {
    let areas = w().u32s(&[0xbbab_0003, 20, 1]).f32s(&[1.0, 2.0, 3.0]).done();
    let mode = w().u32s(&[0xbbbc_000e, 12]).raw([2]).done();
    let trap = node(0xbbab_0000, [areas, mode, node(0x1e04, [7]), node(0x1234, [0xbe, 0xef])].concat());
    let sandbox = sandbox(install(&[trap]));
    let nodes = &sandbox.json("Maps/ramp-lmp.mob")["nodes"];
    assert_eq!(nodes[0]["value"][1], json!({ "id": "0xacceeccb", "name": "SS_TEXT", "value": "// Привет\n" }));
    assert_eq!(nodes[1]["value"], json!({ "width": 1, "height": 1 }));
    let values: Vec<_> =
        nodes[0]["value"][2]["value"][0]["value"].as_array().unwrap().iter().map(|field| &field["value"]).collect();
    assert_eq!(json!(values), json!([[[1.0, 2.0, 3.0]], 2, 7, { "hex": "beef" }]));

    sandbox.ok("convert Maps out/");
    assert_eq!(sandbox.read("out/ramp-lmp.txt"), "// Привет\n".as_bytes());
}

#[test]
fn a_camera_looks_along_its_keys_z_axis() {
    // Turned -90 degrees about X, the key's +Z is north and its +Y is down: a level camera, as glTF's is at rest.
    let model = with_file(
        "fly.cam",
        ei::cam(&[(0.0, [1.0, 2.0, 3.0], turn(0, -90.0)), (20.0, [5.0, 2.0, 3.0], turn(0, -90.0))]),
    )
    .model("fly.cam");
    near(model.pose("fly", 0.55).node("fly"), [3.0, 3.0, -2.0]);
    let rotation = &model.json["nodes"][0]["rotation"];
    near([0, 1, 2].map(|part| rotation[part].as_f64().unwrap_or(0.0) as f32), [0.0; 3]);
    assert_eq!(model.json["cameras"][0]["type"], "perspective");
}
