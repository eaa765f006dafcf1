use serde_json::{Value, json};

use crate::builders::mohaa::{self, Skd, TIK, root, triangle};
use crate::builders::{files, images};
use crate::glb::{Glb, near};
use crate::support::{Sandbox, pixels, sandbox};

const RED: [u8; 4] = [200, 0, 0, 255];
/// A fifth opaque.
const BLUE: [u8; 4] = [0, 0, 100, 51];

fn install() -> Sandbox {
    let sandbox = sandbox(mohaa::main());
    sandbox.add(files([("red.tga", images::tga(1, &[RED])), ("blue.tga", images::tga(1, &[BLUE]))]));
    sandbox
}

fn wearing(body: &str) -> Glb {
    let sandbox = install();
    sandbox.put("scripts/vane.shader", format!("vane\n{{\n{body}\n}}"));
    sandbox.model("models/vane.tik")
}

#[track_caller]
fn has_factor(model: &Glb, expected: [f32; 4]) {
    let found: [f32; 4] =
        serde_json::from_value(model.material()["pbrMetallicRoughness"]["baseColorFactor"].clone()).unwrap();
    assert!(glam::Vec4::from(found).abs_diff_eq(expected.into(), 2e-3), "{found:?}");
}

#[test]
fn a_stage_is_read_by_words_and_its_last_constant_colour_is_made_linear() {
    let model =
        wearing("{ rgbGen const 1 0 0 blendFunc blend map red.tga alphaGen constant 0.25 rgbGen const 0.5 0 1 }");
    has_factor(&model, [0.214, 0.0, 1.0, 0.25]);
    assert_eq!((model.color(), &model.material()["alphaMode"]), (RED, &json!("BLEND")));
    has_factor(
        &wearing("{ map $whiteimage nextBundle\nmap red.tga rgbGen const 0 0 0 alphaGen const 0.5 }"),
        [0.0, 0.0, 0.0, 1.0],
    );
    has_factor(&wearing("{ map red.tga rgbGen const 0 0 0 rgbGen identity }"), [1.0; 4]);
    has_factor(&wearing("{ map $whiteimage rgbGen wave sin 0.5 0.5 0 2 }"), [0.214, 0.214, 0.214, 1.0]);
}

#[test]
fn only_a_shader_that_asks_for_light_is_lit() {
    let is_unlit = |body: &str| wearing(body).material()["extensions"]["KHR_materials_unlit"].is_object();
    assert!(is_unlit("{ map red.tga }"));
    assert!(!is_unlit("{ map absent.tga }"));
    assert!(!is_unlit("{ map red.tga rgbGen lightingGrid }"));
    assert!(!is_unlit("{ map $lightmap } { map red.tga blendFunc filter }"));
}

#[test]
fn a_reflection_is_gloss_as_far_as_the_base_lets_it_through() {
    for (kind, blend, roughness) in [
        ("environment", "GL_ONE_MINUS_SRC_ALPHA GL_SRC_ALPHA", 194),
        ("environmentmodel", "blend", 87),
        ("sunreflection", "blend", 87),
    ] {
        let model =
            wearing(&format!("{{ map red.tga tcGen {kind} }} {{ map blue.tga blendFunc {blend} rgbGen static }}"));
        assert_eq!(model.color(), BLUE);
        assert!(matches!(model.material()["alphaMode"].as_str(), None | Some("OPAQUE")));
        // From 0.9 where none of it shows, to 0.2.
        let map = &model.material()["pbrMetallicRoughness"]["metallicRoughnessTexture"];
        assert_eq!(pixels(model.image(map))[0][1], roughness);
    }
    let glass = wearing("{ map red.tga tcGen environmentmodel alphaGen const 0.2 blendFunc blend }");
    has_factor(&glass, [0.578, 0.0, 0.0, 0.2]);
}

#[test]
fn conditions_nest_and_turn_stages_off() {
    for body in [
        "#if 0\n{ map blue.tga }\n#if 1\n{ map blue.tga }\n#else\n{ map blue.tga }\n#endif\n#else\n{ map red.tga }\n#endif",
        "#if_not separate_env\n{ map blue.tga }\n#endif\n#if true\n{ map red.tga }\n#endif",
        "{ ifCvar r_snow 1 map blue.tga } { ifCvarnot r_snow 1 map red.tga } { ifCvarnot r_snow 0 map blue.tga }",
    ] {
        assert_eq!(wearing(body).color(), RED, "{body}");
    }
}

#[test]
fn blends_and_alpha_tests_keep_their_meaning() {
    let mode = |stage: &str| {
        let material = wearing(&format!("{{ map blue.tga {stage} }}")).material().clone();
        json!([material["alphaMode"], material["alphaCutoff"], material["extras"]["blend"]])
    };
    assert_eq!(mode("alphaFunc GE128"), json!(["MASK", 0.5, null]));
    assert_eq!(mode("alphaFunc GT0"), json!(["MASK", 0.002, null]));
    assert_eq!(mode("alphaFunc GT0 blendFunc blend"), json!(["BLEND", null, null]));
    assert_eq!(mode("blendFunc filter"), json!(["BLEND", null, "multiplying"]));
    assert_eq!(mode("blendFunc GL_ONE GL_ONE"), json!(["BLEND", null, "additive"]));
    assert_eq!(wearing("{ map blue.tga alphaFunc LT128 }").color(), [0, 0, 100, 255]);
    assert_eq!(wearing("{ map blue.tga blendFunc GL_ONE_MINUS_SRC_ALPHA GL_SRC_ALPHA }").color(), [0, 0, 100, 204]);
}

#[test]
fn later_stages_are_painted_over_the_base_and_added_ones_glow() {
    assert_eq!(wearing("{ map red.tga } { map blue.tga blendFunc blend }").color(), [160, 0, 20, 255]);
    let detailed = wearing("{ map red.tga } { map blue.tga blendFunc blend tcMod scale 7.5 7.5\n}");
    assert_eq!(detailed.color(), [160, 0, 20, 255]);
    assert!(detailed.stderr.contains("only their mean colour: vane"));
    let lamp = wearing("{ map red.tga rgbGen static } { map blue.tga blendFunc alphaadd }");
    assert_eq!((lamp.color(), pixels(lamp.image(&lamp.material()["emissiveTexture"]))[0]), (RED, [0, 0, 20, 255]));
}

#[test]
fn maps_are_clamped_scaled_and_projected() {
    let model = wearing("{ clampmapy red.tga tcMod offset 0.5 0\ntcMod scale 4 2\n}");
    assert_eq!(model.json["samplers"][0]["wrapT"], 33071);
    assert_ne!(model.json["samplers"][0]["wrapS"], 33071);
    let transform =
        &model.material()["pbrMetallicRoughness"]["baseColorTexture"]["extensions"]["KHR_texture_transform"];
    assert_eq!(json!([transform["scale"], transform["offset"]]), json!([[4.0, 2.0], [2.0, 0.0]]));
    // The second corner is 10 units up, at a scale of 0.52.
    for (mapping, expected) in [("tcGen vector 0 0 2 0 1 0", [10.4, 0.0, 0.0]), ("tcMod macro 2 2", [0.0, -2.6, 0.0])] {
        let model = wearing(&format!("{{ map red.tga {mapping}\n}}"));
        let [u, v] = model.floats::<2>(&model.attributes()["TEXCOORD_0"])[1];
        near([u, v, 0.0], expected);
    }
}

#[test]
fn a_shader_turns_faces_over_and_moves_them() {
    let model = wearing("cull back\ndeformVertexes move 0 0 1 square 0 52 0 0\n{ map red.tga }");
    near(model.rest().spans([0.0, 100.0, 0.0], [10.0, 110.0, 0.0]).facing(), [0.0, 0.0, -1.0]);
    assert_ne!(model.material()["doubleSided"], true);
    assert!(wearing("deformVertexes autoSprite2\n{ map red.tga }").stderr.contains("sprites stand still"));
}

#[test]
fn a_top_down_tga_is_read_bottom_up_on_a_model_only() {
    let sandbox = install();
    let mut image = images::tga(1, &[RED, BLUE]);
    image[17] |= 0x20;
    sandbox.put("textures/vane.tga", image);
    assert_eq!((sandbox.pixels("textures/vane.tga")[0], sandbox.model("models/vane.tik").color()), (RED, BLUE));
}

#[test]
fn what_init_hides_and_far_cards_are_left_out_unless_nothing_else_is_there() {
    let sandbox = install();
    let surfaces = ["trunk", "bang1", "bang2", "card"].map(|name| (name, triangle(0))).to_vec();
    sandbox.put("models/vane/vane.skd", Skd { surfaces, ..Skd::new(vec![root()], "", vec![]) }.bytes());
    sandbox.put("scripts/card.shader", "card { { map red.tga alphaGen oneMinusDistFade 900 500 } }");
    let reasons = |init: &str, options: &str| {
        let tik = TIK.replace("shader vane", "shader vane\nsurface card shader card");
        sandbox
            .put("models/vane.tik", format!("{tik}init {{ client {{ surface trunk +nodraw }} server {{ {init} }} }}"));
        let model = sandbox.model(&format!("models/vane.tik {options}"));
        let primitives = model.json["meshes"][0]["primitives"].as_array().unwrap();
        primitives.iter().map(|primitive| primitive["extras"]["hidden"].clone()).collect::<Value>()
    };
    let tubes = "surface BANG* +nodraw\nsurface bang2 -nodraw";
    assert_eq!(reasons(tubes, ""), json!([null, null]));
    assert_eq!(reasons(tubes, "--hidden"), json!([null, "at_spawn", null, "far_stand_in"]));
    for all in ["surface all +nodraw", "rendereffects +dontdraw", "hide"] {
        assert_eq!(reasons(all, ""), json!(vec!["at_spawn"; 4]));
    }
}

#[test]
fn init_chooses_among_the_skins() {
    let sandbox = install();
    let tik = TIK.replace("shader vane", "shader vane\nsurface all shader red");
    sandbox.put("models/vane.tik", format!("{tik}init {{ server {{ surface fin +skin1 }} }}"));
    assert_eq!(sandbox.model("models/vane.tik").color(), RED);
}
