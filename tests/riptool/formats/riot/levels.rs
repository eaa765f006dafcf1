use glam::{Quat, Vec3};
use serde_json::{Value, json};

use crate::builders::riot::suffering::{Object, PLAYER, POINT_LIGHT, advanced, baked, class, light, object};
use crate::builders::riot::{Record, drakan, srsc, suffering};
use crate::glb::near;
use crate::support::{Sandbox, sandbox};

const LEVEL: &str = "Levels/Cell/Cell.lvl";

/// Class 1 is the material of model 4 and of the floor.
fn level_of(mut classes: Vec<Record>, objects: &[Object]) -> Sandbox {
    let sandbox = sandbox(suffering::install());
    classes.push(advanced(1, 4, 0, &[]));
    sandbox.put("Common/Cast/Cast.odu", srsc(0x101, 0x117, classes));
    sandbox.put(LEVEL, suffering::level(objects));
    sandbox
}

fn numbers<const N: usize>(list: &Value) -> [f32; N] {
    std::array::from_fn(|index| list[index].as_f64().unwrap() as f32)
}

#[test]
fn markers_skies_and_what_is_not_there_at_first_come_only_with_hidden() {
    // A player, a waypoint, a behaviour, a particle system, a sky and an invisible wall, all with one model.
    let codes = [PLAYER, 0x83b8_4caa, 0x050f_c57d, 0x607b_301c, 0x8352_c1e2, 0xaa7d_6985];
    let classes = (2..).zip(codes).map(|(id, code)| class(id, 7 << 16 | 4, code, &[])).collect();
    let objects: Vec<Object> =
        (2..8).map(|class| object(class, 0.0)).chain([Object { flags: 0, ..object(2, 0.0) }]).collect();
    let sandbox = level_of(classes, &objects);
    assert_eq!(sandbox.model(LEVEL).names("nodes"), ["floor", "Warden (Player) Cast_4.20"]);

    let all = sandbox.model(&format!("{LEVEL} --hidden"));
    let reasons: Vec<&Value> =
        all.json["nodes"].as_array().unwrap()[1..].iter().map(|node| &node["extras"]["hidden"]).collect();
    let marker = "editor_marker";
    assert_eq!(json!(reasons), json!([null, marker, marker, marker, "sky_box", "helper", "at_spawn"]));
    assert_eq!(json!([all.names("meshes").len(), all.json["nodes"][2]["extras"]["kind"]]), json!([2, "Waypoint"]));
}

#[test]
fn lights_are_lights_with_their_objects_own_values_and_no_icons() {
    let classes = vec![
        light(2, POINT_LIGHT, 0xff_ffff, [1.0, 0.0, 0.0]),
        light(3, 0x6b11_0672, 0xff_ffff, [0.0; 3]),
        light(4, 0x54e0_1f83, 0xff_ffff, [1.0, 5.0, 4.0]),
        light(5, 0x7578_f3f7, 0x10_2030, [0.0; 3]),
    ];
    let objects = [
        Object { own: const { &[(9, 10f32.to_bits()), (0, 0xffff_0000)] }, ..object(2, 3.0) },
        Object { pitch: -90, ..object(3, 0.0) },
        object(4, 0.0),
        object(5, 0.0),
        Object { own: &[(7, 0)], ..object(2, 0.0) },
    ];
    let sandbox = level_of(classes, &objects);
    let level = sandbox.model(LEVEL);
    assert_eq!(
        level.names("nodes"),
        ["floor", "Point Light.20", "Directional Light.21", "Spot Light.22", "Ambient Light.23"]
    );
    assert_eq!(
        json!([level.names("meshes"), level.json["nodes"][4]["extras"]["ambient"]]),
        json!([["floor"], [16, 32, 48]])
    );
    near(level.rest().node("Point Light.20"), [-3.0, 0.0, 0.0]);

    let lights = &level.json["extensions"]["KHR_lights_punctual"]["lights"];
    near(numbers(&lights[0]["color"]), [1.0, 0.0, 0.0]);
    // Ten times the 683 pi lux of a full light; a third of 10 falls to 0.1 at the root of 33. The cone is 45 degrees.
    let [intensity, range, cone] =
        numbers(&json!([lights[0]["intensity"], lights[0]["range"], lights[2]["spot"]["outerConeAngle"]]));
    near([intensity / 21457.0, range, cone.to_degrees()], [1.0, 5.745, 45.0]);
    let shines = |node: usize| Quat::from_array(numbers(&level.json["nodes"][node]["rotation"])) * Vec3::NEG_Z;
    near(shines(2), [0.0, -1.0, 0.0]);
    // The way that a model with that heading faces.
    near(shines(3), [0.0, 0.0, 1.0]);
    assert!(sandbox.model(&format!("{LEVEL} --hidden")).names("nodes").contains(&"Point Light.24"));
}

#[test]
fn baked_light_is_doubled_into_vertex_colours_on_request() {
    let objects = [0, 1, 2, 0].map(|light| Object { light, ..object(2, 0.0) });
    let sandbox = level_of(vec![class(2, 7 << 16 | 4, PLAYER, &[])], &objects);
    let bakes = vec![baked(1, &[[0, 64, 200, 254]; 4]), baked(2, &[[9; 4]; 5])];
    sandbox.put("Common/Cast/Cast.ldu", srsc(0x101, 0x101, bakes));
    assert_eq!(sandbox.model(LEVEL).names("meshes").len(), 2);

    let level = sandbox.model(&format!("{LEVEL} --baked-light"));
    let primitive = |node: usize| {
        &level.json["meshes"][level.json["nodes"][node]["mesh"].as_u64().unwrap() as usize]["primitives"][0]
    };
    let [red, green, blue, alpha] = level.floats::<4>(&primitive(2)["attributes"]["COLOR_0"])[0];
    near([red * alpha, green, blue], [1.0, 0.2159, 0.0]);
    assert!(level.json["materials"][primitive(2)["material"].as_u64().unwrap() as usize]["extensions"]["KHR_materials_unlit"].is_object());
    assert!([1, 3, 4].iter().all(|&node| primitive(node)["attributes"]["COLOR_0"].is_null()));
    assert!(level.stderr.contains("made for other models"));
}

#[test]
fn drakans_terrain_is_not_drawn_where_its_texture_is_null() {
    let sandbox = sandbox(drakan::install());
    let triangles = [0, 4 << 16 | 1].map(|second| {
        sandbox.put("Levels/Yard/Yard.lvl", drakan::level_with(second));
        sandbox.model("Levels/Yard/Yard.lvl").rest().triangles.len()
    });
    assert_eq!(triangles, [5, 6]);
}
