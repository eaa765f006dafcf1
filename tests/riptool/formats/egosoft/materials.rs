use serde_json::json;

use crate::builders::egosoft::{self, Buffer, COMPONENT, indices, material_xml, wing, xmf};
use crate::builders::{W, images, w};
use crate::glb::{Glb, near};
use crate::support::{pixels, sandbox, with_file};

const MAIN: &str = "assets/units/glider_data/part_main-lod0.xmf";

fn library(materials: &str) -> String {
    format!(r#"<materiallibrary><collection name="hull">{materials}</collection></materiallibrary>"#)
}

fn painted_with(materials: &str) -> Glb {
    let sandbox = sandbox(egosoft::game());
    sandbox.put("grey.dds", images::dds_of([100, 100, 100, 255]));
    sandbox.put("libraries/material_library.xml", library(materials));
    sandbox.model(MAIN)
}

#[test]
fn every_blend_mode_has_its_look() {
    for (mode, alpha, blend) in [
        ("TESSELLATION", "OPAQUE", json!(null)),
        ("Alpha1nog", "MASK", json!(null)),
        ("PREALPHA8", "BLEND", json!(null)),
        ("HAZEBLEND", "BLEND", json!(null)),
        ("HAIR", "BLEND", json!(null)),
        ("SCREEN_ANARK", "BLEND", json!("additive")),
        ("SRCCOLOR", "BLEND", json!("additive")),
        ("MULTIPLY", "BLEND", json!("multiplying")),
        ("DISTORTION", "BLEND", json!("refracting")),
        ("PLANET_ATMOSPHERE", "BLEND", json!("refracting")),
    ] {
        let model = painted_with(&material_xml("paint", mode, "grey"));
        assert_eq!(
            (&model.material()["alphaMode"], &model.material()["extras"]["blend"]),
            (&json!(alpha), &blend),
            "{mode}"
        );
    }
    assert!(painted_with(&material_xml("paint", "NOVEL", "grey")).stderr.contains("blend mode novel"));
    let glass = painted_with(r#"<material name="paint" shader="p1_glass.fx" blendmode="ALPHA8"/>"#);
    assert!(glass.material()["pbrMetallicRoughness"]["baseColorFactor"][3].as_f64().unwrap() < 0.5);
}

#[test]
fn a_material_starts_from_the_one_that_it_refers_to() {
    let model = painted_with(
        &(material_xml("ice", "NONE", "grey") + r#"<material name="paint" ref="ice" blendmode="ALPHA1"/>"#),
    );
    assert_eq!((model.color(), &model.material()["alphaMode"]), ([100, 100, 100, 255], &json!("MASK")));
}

#[test]
fn specular_and_occlusion_maps_are_kept_and_a_surface_without_them_is_matt() {
    let model = painted_with(
        r#"<material name="paint"><properties><property name="specular_map" value="grey"/>
        <property name="occlusion_map" value="grey"/><property name="occlusionStr" value="0.2"/></properties></material>"#,
    );
    let specular = &model.material()["extensions"]["KHR_materials_specular"];
    assert_eq!(pixels(model.image(&specular["specularColorTexture"]))[0][0], 100);
    // A fifth of the way from 255 to 100.
    assert_eq!(pixels(model.image(&model.material()["occlusionTexture"]))[0][0], 224);
    let roughness = |model: &Glb| model.material()["pbrMetallicRoughness"]["roughnessFactor"].as_f64().unwrap();
    assert!(roughness(&model) < 0.6 && roughness(&painted_with(&material_xml("paint", "NONE", "grey"))) > 0.8);
}

#[test]
fn a_ship_takes_its_meshes_own_materials_and_leaves_hidden_parts_out() {
    let sandbox = sandbox(egosoft::game());
    let stale = r#"<part name="part_main"><lods><lod index="0"><materials><material id="1" ref="fx.flame"/></materials></lod></lods></part>"#;
    let component = COMPONENT.replace(r#"<part name="part_main" wreck="part_main_wreck"/>"#, stale);
    sandbox.put("assets/units/glider.xml", component.replace(r#"name="con_tip""#, r#"name="con_tip" hidden="true""#));
    let model = sandbox.model("assets/units/glider.xml");
    assert_eq!((model.names("materials"), model.rest().triangles.len()), (vec!["hull.paint"], 1));
    assert_eq!(sandbox.model("assets/units/glider.xml --hidden").rest().triangles.len(), 2);
}

#[test]
fn tangents_run_along_u_and_mark_mirrored_faces() {
    // U runs along the source's +X, so the stored tangent is -X. Up the picture is -Z, and then +Z.
    for (v, hand) in [(1.0, -1.0), (-1.0, 1.0)] {
        let vertex = |w: W, corner: [f32; 5]| w.f32s(&corner).raw([128, 255, 128, 0]).raw([128, 128, 0, 0]);
        let data = w().each([[0.0; 5], [1.0, 0.0, 0.0, 1.0, 0.0], [0.0, 0.0, 1.0, 0.0, v]], vertex);
        let buffer = Buffer(0, 0x20, 28, vec![(2, 0), (1, 5), (4, 3), (4, 6)], data);
        let model = with_file("a.xmf", xmf(&[buffer, indices(&[0, 1, 2])], &[], false)).model("a.xmf");
        let [x, _, _, w] = model.floats(&model.attributes()["TANGENT"])[0];
        // In glTF's space the normal +Y crossed with the tangent -X is +Z.
        near([x, w, 0.0], [-1.0, hand, 0.0]);
    }
}

#[test]
fn vertex_colours_tint_only_what_takes_no_light() {
    let corners = Buffer(0, 2, 12, vec![], w().f32s(&[0., 0., 0., 1., 0., 0., 0., 0., 1.]));
    let red = Buffer(8, 4, 4, vec![], w().raw([0, 0, 255, 255].repeat(3)));
    let sandbox = with_file("a.xmf", xmf(&[corners, red, indices(&[0, 1, 2])], &[(0, 3, "hull.lamp")], true));
    for (shader, is_tinted) in [("XU_simple_hdr_out.fx", true), ("P1_complex_surface.fx", false)] {
        sandbox
            .put("libraries/material_library.xml", library(&format!(r#"<material name="lamp" shader="{shader}"/>"#)));
        assert_eq!(!sandbox.model("a.xmf").attributes()["COLOR_0"].is_null(), is_tinted);
    }
}

#[test]
fn a_replaced_material_counts_without_the_games_library() {
    let patch = format!(
        r#"<diff><replace sel="//material[@name='paint']">{}</replace></diff>"#,
        material_xml("paint", "NONE", "red")
    );
    let sandbox = with_file("libraries/material_library.xml", patch);
    sandbox.put("red.dds", images::dds_of([200, 0, 0, 255]));
    sandbox.put("a.xmf", wing(1.0, "hull.paint"));
    assert_eq!(sandbox.model("a.xmf").color(), [200, 0, 0, 255]);
}
