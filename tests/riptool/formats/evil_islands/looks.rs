//! What the game draws, where its files could be read in another way.

use serde_json::json;

use super::maps::install;
use crate::builders::evil_islands::{self as ei, Details, Fig, Ground, Object, Part, mmp_565, node, object, part, res};
use crate::builders::evil_islands_units::{MONSTER, PERSON, Prototype, Race, prototype, unit, units};
use crate::builders::{STILL, files, turn, w};
use crate::glb::{Glb, near};
use crate::support::{Sandbox, patched, sandbox, with_file};

pub const MAP: &str = "Maps/ramp-lmp.mob";

/// The names of the nodes that have a mesh, under the node of this name, each with that of its material.
pub fn drawn<'a>(model: &'a Glb, name: &str) -> Vec<(&'a str, &'a str)> {
    let (json, mut found) = (&model.json, Vec::new());
    let number = |value: &serde_json::Value| value.as_u64().map(|number| number as usize);
    let mut waiting = vec![model.names("nodes").iter().position(|own| *own == name).expect("there is no such node")];
    while let Some(node) = waiting.pop().map(|node| &json["nodes"][node]) {
        waiting.extend(node["children"].as_array().into_iter().flatten().filter_map(number));
        if let Some(mesh) = number(&node["mesh"]) {
            let material = number(&json["meshes"][mesh]["primitives"][0]["material"]).unwrap();
            found.push((node["name"].as_str().unwrap(), model.names("materials")[material]));
        }
    }
    found.sort();
    found
}

pub fn parts<'a>(model: &'a Glb, name: &str) -> Vec<&'a str> {
    drawn(model, name).into_iter().map(|(part, _)| part).collect()
}

pub fn in_slot(slot: u32, name: &'static str, parent: &'static str) -> Part {
    Part { mesh: Fig { slot, ..Fig::triangle(|_| 1.0) }, ..part(name, parent, [0.0; 3]) }
}

/// A map of these objects, with one more figure and these textures.
fn with_figure(objects: &[Vec<u8>], name: &str, parts: &[Part], textures: &[&str]) -> Sandbox {
    let sandbox = sandbox(install(objects));
    let textures = textures.iter().map(|name| (format!("{name}.mmp"), mmp_565(2, |_, _| [255; 3])));
    sandbox.put("RES/more.res", res(&ei::figure(name, parts).into_iter().chain(textures).collect()));
    sandbox
}

#[test]
fn a_textures_extra_block_is_no_pixels() {
    let header = patched(ei::mmp(1, 1, 1, 0x5551, 16, [0x8000, 0x7c00, 0x3e0, 0x1f], &[]), 72, 24);
    let sandbox = with_file("mo7s.mmp", w().raw(&header).fill(24, 0xff).u16s(&[0x801f]).done());
    assert_eq!(sandbox.pixels("mo7s.mmp"), [[0, 0, 255, 255]]);
    sandbox.put("cut.mmp", header);
    sandbox.refuses("cut.mmp", "png", "declares 24 bytes");
}

#[test]
fn dxt2_is_divided_by_its_alpha() {
    // Red 8 of 31 is 66, under an alpha of 136.
    let block = w().fill(8, 0x88).u16s(&[8 << 11, 0, 0, 0]).done();
    let sandbox = with_file("a.mmp", ei::mmp(4, 4, 1, u32::from_le_bytes(*b"DXT2"), 8, [0; 4], &block));
    assert_eq!(sandbox.pixels("a.mmp")[0], [124, 0, 0, 136]);
}

#[test]
fn a_camera_path_starts_at_its_first_key_and_has_the_games_lens() {
    let keys = [(900.5, [0.0; 3], turn(0, -90.0).map(|part| part * 1.16)), (940.5, [8.0, 0.0, 0.0], turn(0, -90.0))];
    let sandbox = with_file("fly.cam", [ei::cam(&keys), vec![0xff; 20]].concat());
    let model = sandbox.model("fly.cam --metres");
    near(model.pose("fly", 0.55).node("fly"), [2.0, 0.0, 0.0]);
    let lens = 2.0 * ((std::f64::consts::PI / 7.0).tan() * 0.75).atan();
    assert!((model.json["cameras"][0]["perspective"]["yfov"].as_f64().unwrap() - lens).abs() < 1e-3);
    assert!(!model.stderr.contains("warning"), "{}", model.stderr);
    assert_eq!(sandbox.json("fly.cam")["keys"][1]["time"], 940.5);

    sandbox.put("mill.cam", "G00 X10 Y20 Z30\n".repeat(9));
    sandbox.refuses("mill.cam", "json", "no .cam file of a kind that riptool reads");
}

#[test]
fn effects_have_an_absolute_height_and_the_map_keeps_its_weather() {
    let effect = |kind, name, position, label: &str| {
        node(kind, [node(name, label), node(position, w().f32s(&[20.0, 1.0, 7.0]))].concat())
    };
    let sandbox = sandbox(install(&[effect(0xcc01, 0xcc05, 0xcc03, "Brook"), effect(0xdd01, 0xdd05, 0xdd03, "Smoke")]));
    let model = sandbox.model(MAP);
    near(model.rest().node("Brook"), [20.0, 7.0, -1.0]);
    near(model.rest().node("Smoke"), [20.0, 7.0, -1.0]);
    assert!(model.stderr.contains("particles and the flames of torches are not drawn"));
    assert_eq!(model.json["scenes"][0]["extras"]["WS_TIME"], 9.5);
}

#[test]
fn a_trap_has_a_figure_only_in_the_editor() {
    let trap = node(0xbbab_0000, object("Trap", "efcu0", "sound", [1.0; 3]).fields());
    let bare = sandbox(install(std::slice::from_ref(&trap))).model(MAP);
    assert!(!bare.stderr.contains("warning"), "{}", bare.stderr);

    let sandbox = with_figure(&[trap], "efcu0", &[part("cube", "", [0.0; 3])], &["sound"]);
    assert!(parts(&sandbox.model(MAP), "Trap").is_empty());
    let all = sandbox.model(&format!("{MAP} --hidden"));
    assert_eq!(drawn(&all, "Trap"), [("cube", "sound")]);
    assert_eq!(all.json["nodes"].as_array().unwrap().last().unwrap()["extras"]["hidden"], "editor_marker");
}

#[test]
fn the_slot_chooses_between_an_objects_two_textures() {
    let figure = [in_slot(1, "hp", ""), in_slot(2, "bag", "hp"), in_slot(6, "club", "hp"), in_slot(14, "eye", "hp")];
    let ogre = |name, second| Object { second, ..object(name, "unmoog", "Ogre", [0.0; 3]) }.bytes();
    let sandbox = with_figure(&[ogre("Laden", "Bag"), ogre("Plain", "None")], "unmoog", &figure, &["ogre", "bag"]);
    let (map, expected) = (sandbox.model(MAP), [("bag", "bag"), ("club", "ogre"), ("eye", "ogre"), ("hp", "ogre")]);
    assert_eq!(drawn(&map, "Laden"), expected);
    assert_eq!(drawn(&map, "Plain")[0], ("bag", "ogre"));
    assert!(map.stderr.contains("animated textures show only their first frame") && !map.stderr.contains("not found"));

    // On its own it has them from the maps, or from its race.
    assert_eq!(drawn(&sandbox.model("RES/more.res/unmoog.mod"), "hp"), expected);
    sandbox.remove(MAP);
    sandbox.put(
        "RES/units.udb",
        units(&[Race { figure: "unmoog", textures: [&["Ogre"], &["Bag"]], ..Race::default() }], &[]),
    );
    assert_eq!(drawn(&sandbox.model("RES/more.res/unmoog.mod"), "hp"), expected);
}

#[test]
fn an_empty_list_means_every_part_but_markers_and_a_goblins_spare_weapons() {
    let names = ["rh3.axeth00", "rh3.sword00", "rh3.pike00", "sling", "basepike00"];
    let figure: Vec<Part> =
        [in_slot(1, "hp", "")].into_iter().chain(names.map(|name| in_slot(1, name, "hp"))).collect();
    let placed =
        |name, figure| unit(name).placed_as(Object { kind: MONSTER, ..object(name, figure, "pale", [0.0; 3]) });
    let objects = [placed("Piker", "unmogo"), placed("Slinger", "unmogo"), placed("Lizard", "unmoli")];
    let sandbox = with_figure(&objects, "unmogo", &figure, &[]);
    sandbox.put("RES/lizard.res", res(&ei::figure("unmoli", &figure)));
    sandbox.put(
        "RES/units.udb",
        units(&[], &[prototype("Piker", ""), Prototype { own_weapon: 5, ..prototype("Slinger", "") }]),
    );
    let map = sandbox.model(MAP);
    assert_eq!(parts(&map, "Piker"), ["hp", "rh3.pike00"]);
    assert_eq!(parts(&map, "Slinger"), ["hp", "sling"]);
    assert_eq!(parts(&map, "Lizard"), ["hp", "rh3.axeth00", "rh3.pike00", "rh3.sword00", "sling"]);
    assert_eq!(parts(&sandbox.model(&format!("{MAP} --hidden")), "Piker"), ["basepike00", "hp", "rh3.pike00"]);
    assert_eq!(sandbox.model("RES/more.res/unmogo.mod").names("meshes"), ["hp", "sling"]);
    assert_eq!(sandbox.model("RES/more.res/unmogo.mod --hidden").names("meshes").len(), 6);
}

#[test]
fn a_listed_part_that_the_figure_lacks_is_a_warning_and_an_empty_node() {
    let hut = Object { parts: &["Wall", "porch"], ..object("Hut", "sthut", "straw", [0.0; 3]) };
    let map = sandbox(install(&[hut.bytes()])).model(MAP);
    assert_eq!(parts(&map, "Hut"), ["wall"]);
    assert!(map.names("nodes").contains(&"porch") && map.stderr.contains("not found: part sthut/porch"));
}

#[test]
fn a_skin_goes_by_its_number_in_the_database_of_the_maps_kind_of_game() {
    let person = |name| unit(name).placed_as(Object { kind: PERSON, ..object(name, "unhuma", "straw", [0.0; 3]) });
    let skins = ["unhumaskin_00", "unhumaskin_07", "unhumaskin_34"];
    let sandbox = with_figure(&[person("Thief")], "unhuma", &[in_slot(1, "hp", "")], &skins);
    let database = |skin, others: &[Prototype]| {
        let race = Race { figure: "unhuma", kind: PERSON, textures: [&["Skin_00"], &[]], shift: 0.0 };
        let prototypes = [&[Prototype { skin, ..prototype("Thief", "unhuma") }], others].concat();
        res(&files([("units.udb", units(&[race], &prototypes))]))
    };
    // Only the keys of the mod's settings tell its two databases apart.
    let path = |path: &str| w().n16(path.len()).raw(path);
    sandbox.add(files([
        (
            "config.reg",
            ei::reg("RES", &[(2, "database.res", path(r"res\a.res")), (2, "databaselmp.res", path(r"res\b.res"))]),
        ),
        ("RES/a.res", database(34, &[])),
        ("RES/b.res", database(7, &[prototype("Guest", "unhuma")])),
        ("Maps/ramp.mob", ei::mob("", &[person("Thief"), person("Stranger")])),
        ("Maps/ramp_party.mob", ei::mob("", &[person("Thief"), person("Guest")])),
    ]));
    let campaign = sandbox.model("Maps/ramp.mob");
    assert_eq!([drawn(&campaign, "Thief")[0].1, drawn(&campaign, "Stranger")[0].1], [skins[2], skins[0]]);
    assert!(campaign.stderr.contains("not found: prototype Stranger"));
    for map in [MAP, "Maps/ramp_party.mob"] {
        assert_eq!(drawn(&sandbox.model(map), "Thief")[0].1, skins[1]);
    }
}

#[test]
fn a_unit_keeps_a_complexion_of_zeros_and_stands_shifted_in_its_idle_frame() {
    let body = Part { mesh: Fig::triangle(|variant| 1.0 + variant as f32), ..part("hp", "", [0.0; 3]) };
    let tiger =
        Object { complexion: [0.0; 3], rotation: turn(2, 90.0), ..object("Tiger", "unanti", "pale", [0.0, 9.0, 0.0]) };
    let sandbox = with_figure(&[unit("Big").placed_as(tiger)], "unanti", &[body], &[]);
    let idle = ei::track(&[STILL], &[[0.0, 0.0, 4.0]], &[vec![[0.0; 3], [0.0; 3], [0.0, 0.0, 0.25]]]);
    let big = Prototype { muscle_fat_height: [1.0, 0.25, 1.0], ..prototype("Big", "unanti") };
    sandbox.add(files([
        ("RES/unanti.anm", res(&files([("cidle01", res(&files([("hp", idle)])))]))),
        ("RES/unanti.adb", ei::adb([1.0, 2.0, 3.0], 88)),
        ("RES/units.udb", units(&[Race { figure: "unanti", shift: -1.0, ..Race::default() }], &[big])),
    ]));
    // At half the middle height the hips are 2 up and 0.5 along its own +Y, which is turned to -X.
    let rest = sandbox.model(MAP).rest();
    near(rest.node("hp"), [-0.5, 2.0, -9.0]);
    rest.has_corner([-0.5, 3.25, -9.0]);
    let row = &sandbox.json("RES/units.udb")["tables"]["monsters"][0];
    assert_eq!([&row["complexion_x"], &row["complexion_y"]], [0.25, 1.0]);
}

/// Flat, with every vertex displaced by a quarter of a cell, and a liquid on the first tile.
fn pond(tile: u16, details: Details) -> Sandbox {
    let ground = Ground { height: &|_, _| 0, tile: &|_, _| tile, water: &|x, y| x + y == 0, water_level: 32767 };
    sandbox(files([
        ("pond.mpr", ei::terrain_with("pond", &ground, Details { shift: [63, 0], ..details })),
        ("pond000.mmp", mmp_565(2, |_, _| [0, 0, 255])),
        ("pondL01.mmp", ei::mmp(8, 1, 1, 0x5650, 16, [0, 0xf800, 0x7e0, 0x1f], &[0xff; 16])),
    ]))
}

#[test]
fn every_liquid_is_textured_and_its_colour_only_glows() {
    let details =
        Details { kind: 1, color: [1.0, 0.0, 0.0, 0.5], glow: 0.5, animated: Some([15, 4]), ..Details::PLAIN };
    let model = pond(0, details).model("pond.mpr");
    let liquid = &model.json["materials"][1];
    assert_eq!(liquid["pbrMetallicRoughness"]["baseColorFactor"], json!([1.0, 1.0, 1.0, 0.5]));
    assert!(liquid["pbrMetallicRoughness"]["baseColorTexture"].is_object());
    assert_eq!(liquid["emissiveFactor"], json!([0.21404114, 0.0, 0.0]));
    assert!(model.stderr.contains("animated textures"));
    model.rest().has_corner([2.0, 8.0, 0.0]);
    pond(0, Details { kind: 4, ..Details::PLAIN }).model("pond.mpr").rest().has_corner([2.25, 8.0, 0.0]);
}

#[test]
fn an_extra_page_holds_one_row_of_eight_tiles() {
    // After the one page of 16 come 8 on the first extra page, so tile 27 is the fourth of the second.
    let model = pond(27, Details::PLAIN).model("pond.mpr");
    assert_eq!(model.material()["name"], "pondL01");
    let uvs = model.floats::<2>(&model.attributes()["TEXCOORD_0"]);
    assert_eq!([uvs[0], uvs[8]], [[3.25 / 8.0, 0.25], [3.75 / 8.0, 0.75]]);
}
