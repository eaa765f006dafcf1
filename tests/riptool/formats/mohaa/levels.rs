use glam::{Quat, Vec3};
use serde_json::{Value, json};

use crate::builders::mohaa_level::{Level, Placed, crowded, floor, hump, install, terrain, yard};
use crate::builders::{files, images};
use crate::glb::{Glb, near};
use crate::support::{patched, pixels, sandbox, with_file};

fn convert(level: &Level, options: &str) -> Glb {
    sandbox(install(level)).model(&format!("maps/yard.bsp {options}"))
}

fn node<'a>(model: &'a Glb, name: &str) -> &'a Value {
    &model.json["nodes"][model.names("nodes").iter().position(|own| *own == name).unwrap()]
}

/// The positions and colours of the first primitive of a node.
fn colored(model: &Glb, name: &str) -> Vec<([f32; 3], [f32; 4])> {
    let mesh = &model.json["meshes"][node(model, name)["mesh"].as_u64().unwrap() as usize];
    let attributes = &mesh["primitives"][0]["attributes"];
    model.floats::<3>(&attributes["POSITION"]).into_iter().zip(model.floats::<4>(&attributes["COLOR_0"])).collect()
}

fn facings(model: &Glb) -> Vec<Vec3> {
    model.rest().triangles.iter().map(|[a, b, c]| (b - a).cross(c - a) / 2.0).collect()
}

#[test]
fn every_version_gives_its_textured_faces_without_sky_and_tool_faces() {
    for version in 17..=21 {
        let mut level = Level { version, ..Level::new() };
        level.models[0].extend([floor(1, [0.0, 0.0, 512.0], 256.0), floor(2, [0.0, 0.0, -8.0], 256.0)]);
        let model = convert(&level, "");
        near(model.rest().spans([0.0; 3], [256.0, 0.0, 256.0]).facing(), [0.0, 1.0, 0.0]);
        assert_eq!(model.color(), [160, 160, 160, 255]);
        assert!(!model.stderr.contains("warning"), "{}", model.stderr);
        let all = convert(&level, "--hidden --metres");
        all.rest().spans([0.0, -0.1524, 0.0], [4.8768, 9.7536, 4.8768]);
        let reasons = [1, 2].map(|number| &all.json["meshes"][0]["primitives"][number]["extras"]["hidden"]);
        assert_eq!(reasons, ["sky_box", "helper"]);
    }
}

#[test]
fn a_patch_follows_its_curve_and_is_cut_only_where_it_bends() {
    let model = convert(&Level { models: vec![vec![hump(0, 0.0)]], ..Level::new() }, "");
    // A quadratic curve reaches half of its control point's height, and three quarters of that at a quarter of the way.
    model.rest().spans([0.0; 3], [64.0, 32.0, 64.0]).has_corner([16.0, 24.0, 64.0]);
    assert_eq!(facings(&model).iter().filter(|facing| facing.y > 0.0).count(), 16);
}

#[test]
fn terrain_has_its_heights_diagonals_sides_and_holes() {
    let ground =
        |flags: u8, holes: &[_]| convert(&Level { models: vec![], terrain: terrain(flags, holes), ..Level::new() }, "");
    for (flags, up) in [(0, 1.0), (0x80, 1.0), (0x40, -1.0)] {
        let model = ground(flags, &[]);
        model.rest().spans([64.0, -10.0, -128.0], [576.0, 166.0, 384.0]).has_corner([64.0, 6.0, 384.0]);
        assert_eq!(facings(&model).iter().map(|facing| facing.y).collect::<Vec<_>>(), [2048.0 * up; 128]);
        // The first cell is cut from its first point, so both its halves end there.
        assert_eq!(model.rest().triangles.as_flattened().iter().filter(|point| point.y == -10.0).count(), 2);
        assert_eq!(model.floats::<2>(&model.attributes()["TEXCOORD_0"])[8], [2.0, 0.0]);
    }
    // Five first children down from (8, 8), (0, 0), (0, 8) lies (2, 6), (2, 4), (1, 5), which is halved at (2, 5).
    let centres = |model: Glb| model.rest().triangles.iter().map(|[a, b, c]| a + b + c).collect::<Vec<_>>();
    for (flag, [x, y]) in [(0x2000, [5.0, 14.0]), (0x1000, [5.0, 16.0])] {
        let (whole, holed) = (centres(ground(0, &[])), centres(ground(0, &[(0, 31, flag)])));
        let gone: Vec<_> = whole.iter().filter(|centre| !holed.contains(centre)).map(|sum| [sum.z, sum.x]).collect();
        assert_eq!(gone, [[(x - 6.0) * 64.0, (y + 3.0) * 64.0]]);
    }
}

#[test]
fn models_stand_where_they_are_placed_and_are_stored_once() {
    let at = |model, origin, angles| Placed { model, origin, angles, scale: 2.0, colors: vec![] };
    let mut level = Level::new();
    level.placed = vec![
        at("vane.tik", [100.0, 0.0, 0.0], [90.0, 90.0, 0.0]),
        at("Models//VANE.tik", [0.0, 100.0, 0.0], [0.0, 0.0, 90.0]),
        at("static/absent.tik", [1.0, 2.0, 3.0], [0.0; 3]),
    ];
    level.models.push(vec![floor(0, [0.0; 3], 32.0)]);
    level.entities.extend(
        [
            "classname|script_model|model|vane.tik|origin|0 0 50|angle|90|scale|10",
            "classname|func_door|targetname|hatch|model|*1|origin|0 0 70|angle|90",
            "classname|trigger_once|model|*1|origin|0 0 900",
            "classname|script_object|model|*7",
        ]
        .map(String::from),
    );
    let model = convert(&level, "");
    assert_eq!((model.names("meshes"), model.names("images").len()), (vec!["world", "*1", "vane"], 2));
    let rest = model.rest();
    // The vane's tips are 5.2 up and 5.2 to its left. Pitch tips up forward, and roll turns left to up.
    [[10.4, 0.0, 100.0], [100.0, 10.4, 0.0], [0.0, 50.0, -52.0], [32.0, 70.0, 32.0]]
        .into_iter()
        .for_each(|at| rest.has_corner(at));
    assert_eq!(rest.triangles.len(), 2 + 3 + 2);
    near(rest.node("absent"), [2.0, 3.0, 1.0]);
    near(rest.node("trigger_once"), [0.0, 900.0, 0.0]);
    assert_eq!(node(&model, "hatch")["extras"]["classname"], "func_door");
    assert!(model.stderr.contains("model models/static/absent.tik; brush model *7"), "{}", model.stderr);
    assert_eq!(convert(&level, "--hidden").rest().triangles.len(), 9);
}

#[test]
fn a_damaged_model_leaves_its_node() {
    let sandbox = sandbox(install(&yard()));
    sandbox.put("models/vane/vane.skd", "SKMD");
    let model = sandbox.model("maps/yard.bsp");
    assert!(node(&model, "vane")["mesh"].is_null() && model.stderr.contains("vane.skd"));
}

#[test]
fn lamps_and_the_sun_shine_the_way_that_they_do_in_the_game() {
    let mut level = Level { lights: vec![([0.0, 0.0, 9.0], Some([0.0, 1.0, 0.0])), ([5.0; 3], None)], ..Level::new() };
    level.entities = [
        "classname|worldspawn|suncolor|255 0 0|sundirection|-30 0 0",
        "classname|light|targetname|spot|origin|0 0 9",
        "classname|light|origin|7 7 7|light|200|_color|0 0 0.5",
    ]
    .map(String::from)
    .to_vec();
    let model = convert(&level, "");
    let beam =
        |name| Quat::from_array(serde_json::from_value(node(&model, name)["rotation"].clone()).unwrap()) * Vec3::NEG_Z;
    near(beam("sun"), [0.0, -0.5, -0.866]);
    near(beam("spot"), [1.0, 0.0, 0.0]);
    let lights = model.json["extensions"]["KHR_lights_punctual"]["lights"].as_array().unwrap();
    assert_eq!(
        lights.iter().map(|light| &light["type"]).collect::<Vec<_>>(),
        ["directional", "spot", "point", "point"]
    );
    assert!((lights[1]["spot"]["outerConeAngle"].as_f64().unwrap().to_degrees() - 45.0).abs() < 0.01);
    assert_eq!(lights[2]["color"], json!([0.0, 0.0, 1.0]));
    assert_eq!(lights[2]["intensity"].as_f64().unwrap() as f32, 2.0 * lights[3]["intensity"].as_f64().unwrap() as f32);
}

#[test]
fn baked_light_is_doubled_and_keeps_the_edge_of_a_shadow() {
    let mut level = Level { lightmap: Some(|x, _| if x < 5 { [200, 100, 0] } else { [32; 3] }), ..Level::new() };
    assert!(convert(&level, "").attributes()["COLOR_0"].is_null());
    let model = convert(&level, "--baked-light");
    assert!(model.material()["extensions"]["KHR_materials_unlit"].is_object());
    let points = colored(&model, "worldspawn");
    // A texel is 16 units. Too bright a colour keeps its hue, and display values of 0.5 and 0.25 are these in linear light.
    for (at, [red, green, blue, _]) in &points {
        near([*red, *green, *blue], if at[2] <= 64.01 { [1.0, 0.214, 0.0] } else { [0.0513; 3] });
    }
    assert!([64.0, 80.0].iter().all(|edge| points.iter().any(|(at, _)| (at[2] - edge).abs() < 0.01)));
    let facings = facings(&model);
    assert!(facings.len() < 60 && (facings.iter().map(|facing| facing.y).sum::<f32>() - 65536.0).abs() < 1.0);

    level.lightmap = Some(|_, _| [32; 3]);
    assert_eq!(convert(&level, "--baked-light").rest().triangles.len(), 2);
    let sandbox = sandbox(install(&level));
    sandbox.put("textures/yard.tga", images::tga(1, &[[255; 4]]));
    sandbox.ok("preview maps/yard.bsp lit.png --baked-light");
    assert!(pixels(&sandbox.read("lit.png")).contains(&[64, 64, 64, 255]));
}

#[test]
fn static_models_and_faces_without_a_lightmap_take_the_light_of_their_vertices() {
    let lit = |grey: u8, count: usize| Placed {
        model: "vane.tik",
        scale: 1.0,
        colors: vec![grey; count],
        ..Placed::default()
    };
    let placed = vec![lit(32, 3), lit(64, 3), lit(32, 3), lit(9, 4)];
    let mut level = Level { lightmap: Some(|_, _| [0; 3]), placed, ..Level::new() };
    level.models[0][0].lightmap = -1;
    let model = convert(&level, "--baked-light");
    for (name, expected) in [("worldspawn", 0.2159), ("vane", 0.0513)] {
        near(Vec3::from_slice(&colored(&model, name)[0].1), [expected; 3]);
    }
    assert_eq!(model.names("meshes"), ["world", "vane", "vane", "vane"]);
    assert!(model.stderr.contains("not the model that the level was lit with"));
}

#[test]
fn a_decal_is_lifted_and_fades_by_its_vertices() {
    let sandbox = sandbox(install(&Level::new()));
    sandbox.put(
        "scripts/a.shader",
        "textures/yard { polygonOffset { map textures/yard.tga blendFunc blend alphaGen vertex } }",
    );
    let points = colored(&sandbox.model("maps/yard.bsp"), "worldspawn");
    assert_eq!(points[0], ([0.0, 0.03125, 0.0], [1.0, 1.0, 1.0, 0.2]));
}

#[test]
fn a_level_in_a_pak_serves_every_command_and_yields_its_name() {
    let mut contents = install(&yard());
    contents.push(("maps/yard.tik".into(), crate::builders::mohaa::TIK.into()));
    let sandbox = sandbox(files([("main/a.pk3", images::zip(&contents))]));
    assert_eq!(sandbox.json("main/maps/yard.bsp").to_string().matches("info_player_start").count(), 1);
    assert!(sandbox.ok("info main/maps/yard.bsp").stdout.contains("Medal of Honor level"));
    sandbox.ok("check main");
    sandbox.ok("convert main out/ --merge");
    let meshes = |name: &str| Glb::read(&sandbox.read(name), String::new()).names("meshes").len();
    assert_eq!(
        (meshes("out/maps/yard.glb"), meshes("out/models/vane.glb"), sandbox.names("out/maps").len()),
        (1, 1, 2)
    );
}

#[test]
fn a_crowd_shares_its_model() {
    let model = sandbox(crowded(300)).model("maps/yard.bsp");
    assert_eq!((model.names("meshes").len(), model.rest().triangles.len()), (102, 2 + 200 + 200));
}

#[test]
fn bad_levels_are_refused_and_foreign_ones_skipped() {
    let refuses = |bytes: Vec<u8>, cause: &str| with_file("a.bsp", bytes).refuses("a.bsp", "glb", cause);
    refuses(Level { version: 22, ..Level::new() }.bytes(), "version 22");
    refuses(patched(Level::new().bytes(), 16, 141), "141 bytes of shaders");
    let mut level = Level::new();
    level.models[0][0].indices[0] = 4;
    refuses(level.bytes(), "surface 0");
    level.models[0][0] = hump(0, 0.0);
    level.models[0][0].patch = Some([0x7fff_ffff; 2]);
    refuses(level.bytes(), "but has 9");

    let mut level = Level::new();
    level.models.push(vec![floor(0, [0.0; 3], 1.0)]);
    level.models[1][0].indices = [0, 1, 2].repeat(20_000);
    level.entities.extend(vec!["model|*1".to_owned(); 2000]);
    refuses(level.bytes(), "over the limit");

    let quake = with_file("in/q.bsp", *b"IBSP.\0\0\0");
    quake.refuses("in/q.bsp", "glb", "another game");
    quake.put("in/a.tga", images::tga(1, &[[0; 4]]));
    assert!(!quake.ok("convert in out/").stderr.contains("damaged"));
}
