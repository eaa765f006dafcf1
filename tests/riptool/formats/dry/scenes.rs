use glam::{Quat, Vec3};
use serde_json::{Value, json};

use crate::builders::dry::{self, MATERIAL, Mdl, pak};
use crate::builders::dry_scene::Spelling::{RbfxJson, RbfxXml, UrhoXml};
use crate::builders::dry_scene::{Node, SPELLINGS, field, game, model, node, reference, scene};
use crate::builders::{files, images};
use crate::glb::{Glb, near};
use crate::support::{Sandbox, as_saved, sandbox, with_file};

fn with_scene(root: Node) -> Sandbox {
    let sandbox = sandbox(dry::data());
    sandbox.put("Scenes/a.xml", root.spelled(UrhoXml));
    sandbox
}

fn converted(nodes: impl IntoIterator<Item = Node>) -> Glb {
    with_scene(scene(nodes)).model("Scenes/a.xml")
}

fn banner(name: &str) -> Node {
    node(name).with("StaticModel", model("Banner"))
}

fn and(mut attributes: Value, name: &str, value: impl Into<Value>) -> Value {
    attributes[name] = value.into();
    attributes
}

fn named<'a>(glb: &'a Glb, name: &str) -> &'a Value {
    &glb.json["nodes"][glb.names("nodes").iter().position(|own| *own == name).unwrap_or_else(|| panic!("no {name}"))]
}

fn counts(glb: &Glb) -> [usize; 4] {
    [glb.rest().triangles.len(), glb.names("meshes").len(), glb.names("materials").len(), glb.names("images").len()]
}

#[test]
fn all_four_spellings_place_models_through_their_parents() {
    // A quarter turn about the engine's Y takes +X to -Z, and +Z to +X.
    let inner = banner("Inner").at("0 0 1").set("Scale", "1 3 1");
    let root = scene([node("Outer").at("10 0 0").set("Rotation", "0.7071068 0 0.7071068 0").holding([inner])]);
    for (spelling, name) in SPELLINGS.into_iter().zip(["a.xml", "a.json", "a.scene", "b.scene"]) {
        let sandbox = sandbox(dry::data());
        sandbox.put(&format!("Scenes/{name}"), root.spelled(spelling));
        let glb = sandbox.model(&format!("Scenes/{name}"));
        glb.rest().spans([-11.0, 0.0, -1.0], [-11.0, 6.0, 0.0]);
        assert_eq!((glb.color(), glb.stderr.contains("warning")), ([200, 30, 30, 255], false), "{spelling:?}");
        let stored = &sandbox.json(&format!("Scenes/{name}"))["root"]["children"][0]["children"][0];
        assert_eq!(
            json!([stored["attributes"]["Scale"], stored["components"][0]["type"]]),
            json!(["1 3 1", "StaticModel"])
        );
    }
}

#[test]
fn three_numbers_turn_about_z_then_x_then_y() {
    // +X goes to +Y, then to +Z, then to +X again; +Y goes to -X, stays, and goes to +Z.
    converted([banner("A").set("Rotation", "90 90 90")]).rest().spans([-1.0, 0.0, 0.0], [0.0, 0.0, 2.0]);
}

#[test]
fn what_is_placed_many_times_is_stored_once() {
    assert_eq!(counts(&sandbox(field(300)).model("Scenes/Field.xml")), [600, 1, 1, 1]);
    let other = and(model("Banner"), "Material", "Material;Materials/Other.xml");
    let respelled = and(model("BANNER"), "Material", r"Material;materials\banner.xml;Materials/Other.xml");
    let sandbox = with_scene(scene([banner("A").with("StaticModel", other), node("B").with("StaticModel", respelled)]));
    sandbox.put("Materials/Other.xml", MATERIAL);
    assert_eq!(counts(&sandbox.model("Scenes/a.xml")), [6, 2, 2, 1]);
}

#[test]
fn disabled_things_skies_and_collision_shapes_are_not_drawn() {
    let sandbox = with_scene(scene([
        banner("Off").set("Is Enabled", false).with("Light", json!({})).holding([banner("Child").at("0 5 0")]),
        node("Muted").with("StaticModel", and(model("Banner"), "Is Enabled", false)),
        node("Sky").with("Skybox", model("Banner")),
        node("Wall").with("CollisionShape", json!({ "Model": "Model;Models/Banner.mdl" })),
        node("Smoke").with("ParticleEmitter", json!({})),
    ]));
    let (plain, all) = (sandbox.model("Scenes/a.xml"), sandbox.model("Scenes/a.xml --hidden"));
    plain.rest().spans([-1.0, 5.0, 0.0], [0.0, 7.0, 0.0]);
    assert!(plain.json["extensions"].is_null() && plain.stderr.contains("1 ParticleEmitter"));
    assert_eq!(all.rest().triangles.len(), 8);
    let reasons = ["Off", "Off.light", "Muted", "Sky"].map(|name| &named(&all, name)["extras"]["hidden"]);
    assert_eq!(json!(reasons), json!(["at_spawn", "at_spawn", "at_spawn", "sky_box"]));
}

#[test]
fn a_missing_or_damaged_part_is_a_warning_and_a_named_node() {
    let sandbox = with_scene(scene([
        banner("Here"),
        node("Gone").at("1 2 3").with("StaticModel", model("Tower")),
        node("").with("AnimatedModel", model("Broken")),
        node("Gate").with("PrefabReference", reference("Prefabs/Gate.prefab")),
        node("Hills").with("Terrain", json!({ "Height Map": "Image;Textures/Banner.dds" })),
    ]));
    sandbox.put("Models/Broken.mdl", "UMDL");
    let glb = sandbox.model("Scenes/a.xml");
    near(glb.rest().node("Gone"), [-1.0, 2.0, 3.0]);
    let missing = ["Gone", "Broken", "Gate", "Hills"].map(|name| &named(&glb, name)["extras"]["missing"]);
    assert_eq!(
        json!(missing),
        json!(["Models/Tower.mdl", "Models/Broken.mdl", "Prefabs/Gate.prefab", "Textures/Banner.dds"])
    );
    for word in ["model Models/Tower.mdl", "Broken.mdl: ", "prefab Prefabs/Gate.prefab", "smaller than one patch of 32"]
    {
        assert!(glb.stderr.contains(word), "{}", glb.stderr);
    }
}

#[test]
fn a_scene_ignores_a_models_list_and_given_materials_fill_its_gaps() {
    let sandbox =
        with_scene(scene([banner("A"), node("B").with("StaticModel", json!({ "Model": "Model;Models/Banner.mdl" }))]));
    sandbox.add(files([("Models/Banner.txt", "Materials/Mine.xml".into()), ("Materials/Mine.xml", MATERIAL.into())]));
    assert_eq!(sandbox.model("Scenes/a.xml").names("materials"), ["Banner", "default"]);
    assert_eq!(sandbox.model("Scenes/a.xml --material Materials/Mine.xml").names("materials"), ["Banner", "Mine"]);
}

#[test]
fn a_reference_takes_a_prefabs_first_node_without_its_transform() {
    let part = banner("Part").at("0 3 0").holding([banner("Tip").at("0 3 0")]);
    let prefab = scene([banner("Gate").at("50 0 0").holding([part]), banner("Floor").at("0 -9 0")]);
    for spelling in [RbfxXml, RbfxJson, UrhoXml] {
        let placed = |inner: &str| {
            let attributes = and(reference("Gate.prefab"), "Path", inner);
            let sandbox = with_scene(scene([node("A").at("5 0 0").with("PrefabReference", attributes)]));
            sandbox.put("Gate.prefab", prefab.spelled(spelling));
            sandbox
        };
        for (inner, top) in [("", 8.0), ("Part", 5.0), ("#0/Tip", 2.0)] {
            placed(inner).model("Scenes/a.xml").rest().spans([-6.0, 0.0, 0.0], [-5.0, top, 0.0]);
        }
        placed("").model("Gate.prefab").rest().spans([-51.0, 0.0, 0.0], [-50.0, 8.0, 0.0]);
        assert_eq!(named(&placed("").model("Gate.prefab --hidden"), "Floor")["extras"]["hidden"], "editor_marker");
    }
}

#[test]
fn prefabs_that_loop_or_multiply_meet_a_limit() {
    let holder = |name: &str| node("n").with("PrefabReference", reference(name));
    with_file("a.prefab", scene([holder("a.prefab")]).spelled(RbfxXml)).refuses(
        "a.prefab",
        "glb",
        "depth of references",
    );
    let as_children = |next: &str| node("n").holding(vec![holder(next); 10]);
    let on_one_node = |next: &str| (0..10).fold(node("n"), |node, _| node.with("PrefabReference", reference(next)));
    for tenfold in [&as_children as &dyn Fn(&str) -> Node, &on_one_node] {
        let level = |level: usize| {
            (format!("{level}.prefab"), scene([tenfold(&format!("{}.prefab", level + 1))]).spelled(RbfxJson))
        };
        sandbox((0..20).map(level).collect()).refuses("0.prefab", "glb", "scene size in nodes");
    }
}

#[test]
fn an_animated_model_is_posed_by_the_nodes_below_it_and_a_static_one_never() {
    let bones = || [node("Pole").holding([node("Top").at("0 5 0")])];
    let figure = |kind| node("Flag").at("10 0 0").with(kind, model("Banner"));
    converted([figure("AnimatedModel").holding(bones())]).rest().spans([-11.0, 0.0, 0.0], [-10.0, 5.0, 0.0]);
    let still = converted([figure("StaticModel").holding(bones())]);
    still.rest().spans([-11.0, 0.0, 0.0], [-10.0, 2.0, 0.0]);
    assert!(still.json["skins"].is_null() && still.attributes()["JOINTS_0"].is_null());
    // Without such nodes, the first model makes the skeleton and the second shares it. A lone figure gets its clips.
    let bare = converted([figure("AnimatedModel").with("AnimatedModel", model("Banner"))]);
    assert_eq!(bare.json["skins"][0]["joints"], bare.json["skins"][1]["joints"]);
    assert_eq!((counts(&bare), bare.names("animations")), ([4, 1, 1, 1], vec!["Banner_Wave"]));
    bare.pose("Banner_Wave", 1.0).has_corner([-10.0, 3.0, -1.0]);
    // The engine leaves the vertices of a bone that has no node where the model stores them.
    let partly = converted([figure("AnimatedModel").holding([node("Pole").at("0 -1 0")])]);
    partly.rest().spans([-11.0, -1.0, 0.0], [-10.0, 2.0, 0.0]);
}

#[test]
fn figures_share_a_mesh_and_play_only_the_clips_that_they_name() {
    let figure = |position| node("Flag").at(position).with("AnimatedModel", model("Banner"));
    let playing = || json!({ "Animations": [1, "Animation;Models/Banner_Wave.ani", true] });
    let waving = |position| figure(position).with("AnimationController", playing());
    let sandbox = with_scene(scene([waving("10 0 0"), waving("20 0 0"), figure("30 0 0")]));
    let mut stored = Mdl::banner();
    stored.vertices[3].weights = [0.0; 4];
    sandbox.put("Models/Banner.mdl", stored.bytes());
    let glb = sandbox.model("Scenes/a.xml");
    assert_eq!((counts(&glb), glb.names("animations")), ([6, 1, 1, 1], vec!["Banner_Wave"]));
    let pose = glb.pose("Banner_Wave", 1.0);
    // The last two are the vertex without weights, which stays with its model.
    for corner in [[-10.0, 3.0, -1.0], [-20.0, 3.0, -1.0], [-31.0, 2.0, 0.0], [-11.0, 0.0, 0.0], [-31.0, 0.0, 0.0]] {
        pose.has_corner(corner);
    }
}

#[test]
fn morph_weights_are_bytes_in_decimal_or_hexadecimal() {
    for (spelling, stored) in [(UrhoXml, "51"), (RbfxXml, "33")] {
        let sandbox = sandbox(dry::data());
        sandbox.put(
            "a.scene",
            scene([node("A").with("AnimatedModel", and(model("Banner"), "Morphs", stored))]).spelled(spelling),
        );
        assert_eq!(sandbox.model("a.scene").json["meshes"][0]["weights"], json!([0.2]));
    }
}

#[test]
fn a_group_draws_its_model_at_each_enabled_node_that_it_lists() {
    let group = node("Group")
        .at("0 -9 0")
        .with("StaticModelGroup", and(model("Banner"), "Instance Nodes", json!([4, 4, 5, 6, 77])));
    let members = [
        node("A").numbered(4),
        node("B").at("3 0 0").numbered(5),
        node("C").at("9 0 0").set("Is Enabled", false).numbered(6),
    ];
    let root = scene([group].into_iter().chain(members));
    for spelling in SPELLINGS {
        let sandbox = sandbox(dry::data());
        sandbox.put("a.scene", root.spelled(spelling));
        assert_eq!(sandbox.model("a.scene").rest().spans([-4.0, 0.0, 0.0], [0.0, 2.0, 0.0]).triangles.len(), 4);
    }
}

#[test]
fn lights_and_cameras_look_along_the_engines_z() {
    let spot =
        json!({ "Light Type": "Spot", "Spot FOV": 60, "Range": 4, "Color": "1 0.5 0 1", "Brightness Multiplier": 2 });
    let candle = json!({ "Use Physical Values": true, "Brightness Multiplier": 100, "Temperature": 2000, "Range": 2 });
    let glb = converted([
        node("Spot").set("Rotation", "0 90 0").with("Light", spot).with("Camera", json!({ "FOV": 90, "Far Clip": 50 })),
        node("Sun").with("Light", json!({ "Light Type": "Directional" })),
        node("Candle").with("Light", candle),
        node("Plan").with("Camera", json!({ "Orthographic": true, "Zoom": 2 })),
    ]);
    let turn = |name| Quat::from_array(serde_json::from_value(named(&glb, name)["rotation"].clone()).unwrap());
    // The engine's +X is glTF's -X.
    near(turn("Spot") * turn("Spot.light") * Vec3::NEG_Z, [-1.0, 0.0, 0.0]);
    near(turn("Spot") * turn("Spot.camera") * Vec3::NEG_Z, [-1.0, 0.0, 0.0]);
    let three = |values: [&Value; 3]| values.map(|value| value.as_f64().unwrap() as f32);
    let (lights, cameras) = (&glb.json["extensions"]["KHR_lights_punctual"]["lights"], &glb.json["cameras"]);
    assert_eq!(json!([0, 1, 2].map(|number| &lights[number]["type"])), json!(["spot", "directional", "point"]));
    near(
        three([&lights[0]["spot"]["outerConeAngle"], &lights[0]["range"], &lights[0]["color"][1]]),
        [30f32.to_radians(), 4.0, 0.214],
    );
    // 2145.7 lux is Blender's white. The spot gives half of twice that at a distance of 2.
    near(three([0, 1, 1].map(|number| &lights[number]["intensity"])).map(|value| value / 2145.7), [4.0, 1.0, 1.0]);
    let [red, green, blue] = three([0, 1, 2].map(|channel| &lights[2]["color"][channel]));
    assert!(red == 1.0 && (0.2..0.5).contains(&green) && blue < 0.1, "{green} {blue}");
    let lens = &cameras[0]["perspective"];
    near(three([&lens["yfov"], &lens["zfar"], &cameras[1]["orthographic"]["ymag"]]), [90f32.to_radians(), 50.0, 5.0]);
}

#[test]
fn terrain_is_whole_patches_of_its_height_map_centred_on_its_node() {
    let with = |image: Vec<u8>, smooth: bool| {
        let attributes = json!({ "Height Map": "Image;h.png", "Vertex Spacing": "2 0.5 3", "Patch Size": 4, "Smooth Height Map": smooth });
        let sandbox = with_scene(scene([node("Ground").with("Terrain", attributes)]));
        sandbox.put("h.png", image);
        sandbox.model("Scenes/a.xml")
    };
    // 6 by 10 pixels make 4 by 8 cells. The second pixel of the first row is raised.
    let png = |image: image::DynamicImage| {
        let mut file = std::io::Cursor::new(Vec::new());
        image.write_to(&mut file, image::ImageFormat::Png).unwrap();
        file.into_inner()
    };
    let grey = image::DynamicImage::from(image::GrayImage::from_fn(6, 10, |x, y| {
        [if (x, y) == (1, 0) { 64 } else { 0 }].into()
    }));
    let glb = with(png(grey.clone()), false);
    let rest = glb.rest();
    rest.spans([-4.0, 0.0, -12.0], [4.0, 32.0, 12.0]).has_corner([2.0, 32.0, 12.0]);
    assert_eq!((rest.triangles.len(), rest.facing()), (64, Vec3::Y));
    // The first cell's diagonal leaves its corner at -X, -Z to one triangle.
    assert_eq!(rest.triangles.iter().filter(|corners| corners.contains(&Vec3::new(4.0, 0.0, -12.0))).count(), 1);
    assert_eq!(glb.floats::<2>(&glb.attributes()["TEXCOORD_0"])[1], [0.25, 1.0]);
    with(png(grey.to_rgb8().into()), false).rest().has_corner([2.0, 32.125, 12.0]);
    // A half along the row, and three quarters at the edge.
    with(png(grey), true).rest().has_corner([2.0, 12.0, 12.0]);
}

#[test]
fn a_binary_scene_is_refused_by_name_and_foreign_xml_is_not_taken_for_one() {
    with_file("a.bin", b"USCN\x01\0\0\0".to_vec()).refuses("a.bin", "glb", "binary scene");
    with_file("a.prefab", b"\0BIN\x01\0\0\0".to_vec()).refuses("a.prefab", "json", "binary scene");
    let foreign = sandbox(files([
        (
            "in/ogre.scene",
            r#"<scene formatVersion="1.0"><nodes><node name="a"><position x="0"/></node></nodes></scene>"#.into(),
        ),
        ("in/tree.json", r#"{ "id": 1, "attributes": { "colour": "red" }, "children": [] }"#.into()),
        ("in/a.bin", b"USCN\x01\0\0\0".into()),
    ]));
    foreign.fails("convert in out/", 1, "0 converted, 3 skipped");
    assert!(foreign.names("out").iter().all(|name| name.starts_with('.')));
    let whole = scene([banner("A")]).spelled(UrhoXml);
    with_file("cut.xml", &whole[..whole.len() - 20]).refuses("cut.xml", "glb", "the XML is malformed");
}

#[test]
fn a_scene_reads_the_same_however_it_was_saved() {
    let text =
        String::from_utf8(scene([banner("A")]).spelled(UrhoXml)).unwrap().replace("<scene", "<!-- <old> -->\n<scene");
    let sandbox = sandbox(dry::data());
    for saved in as_saved(&text) {
        sandbox.put("a.xml", saved);
        assert_eq!(counts(&sandbox.model("a.xml")), [2, 1, 1, 1]);
    }
}

#[test]
fn a_batch_still_copies_a_packed_scene_and_gives_a_model_its_name_first() {
    let mut game = game();
    game.push(("Models/Banner.xml".into(), banner("A").at("0 9 0").spelled(UrhoXml)));
    let sandbox = sandbox(files([("Data.pak", pak("UPAK", &game)), ("zipped/Game.zip", images::zip(&game))]));
    sandbox.ok("convert Data.pak out/");
    sandbox.ok("check Data.pak");
    let read = |name: &str| Glb::read(&sandbox.read(name), String::new());
    read("out/Models/Banner.glb").rest().spans([-1.0, 0.0, 0.0], [0.0, 2.0, 0.0]);
    read("out/Models/Banner.xml.glb").rest().spans([-1.0, 9.0, 0.0], [0.0, 11.0, 0.0]);
    assert_eq!(counts(&read("out/Scenes/Yard.glb")), [38, 3, 2, 1]);
    assert_eq!(sandbox.read("out/Models/Banner.xml"), game.last().unwrap().1);
    assert!(sandbox.json("Data.pak/Scenes/Yard.xml")["text"].as_str().unwrap().contains("<scene"));
    assert_eq!(counts(&sandbox.model("zipped/Game.zip/Scenes/Yard.xml")), [38, 3, 2, 1]);
}
