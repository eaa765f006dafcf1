use serde_json::{Value, json};

use crate::builders::dry::{self, MATERIAL, Mdl};
use crate::builders::{files, images};
use crate::glb::{Glb, near};
use crate::support::{Sandbox, pixels, sandbox};

pub const RED: [u8; 4] = [255, 0, 0, 255];
/// 0.5 and 128 of 255, from sRGB to linear.
const HALF: f32 = 0.2140;
const BYTE_128: f32 = 0.2159;

pub fn dressed(material: &str) -> Sandbox {
    let sandbox = sandbox(dry::data());
    sandbox.add(files([
        ("Materials/Banner.xml", material.into()),
        ("Textures/Banner.dds", images::dds_of(RED)),
        ("Textures/N.dds", images::dds_of([0, 128, 0, 255])),
    ]));
    sandbox
}

#[test]
fn json_may_have_comments_and_trailing_commas() {
    let material = "// Cloth\n{ \"textures\": { /* red */ \"diffuse\": \"Textures//Banner.dds\", }, }";
    assert_eq!(dressed(material).model("Models/Banner.mdl").color(), RED);
}

#[test]
fn a_json_material_maps_to_gltf() {
    let material = json!({
        "techniques": [{ "name": "Techniques/DiffAlpha.xml", "quality": 0 }, { "name": "Techniques/DiffNormalVCol.xml", "quality": 1 }],
        "textures": { "diffuse": "Textures/Banner.dds", "normal": "Textures/N.dds", "emissive": "Textures/Banner.dds" },
        "shaderParameters": { "MatDiffColor": "0.5 2 0 1", "MatEmissiveColor": "1 1 0", "UOffset": "4 0 0 0.5" },
        "shader": { "psdefines": "ALPHAMASK PACKEDNORMAL" },
        "cull": "none",
    });
    let model = dressed(&material.to_string()).model("Models/Banner.mdl");
    let (written, colors) = (model.material(), &model.material()["pbrMetallicRoughness"]);
    assert_eq!(
        json!([written["alphaMode"], written["doubleSided"], written["emissiveFactor"], colors["baseColorFactor"]]),
        json!(["MASK", true, [1.0, 1.0, 0.0], [0.21404114, 1.0, 0.0, 1.0]])
    );
    let transform = &colors["baseColorTexture"]["extensions"]["KHR_texture_transform"];
    assert_eq!(json!([transform["scale"], transform["offset"]]), json!([[4.0, 1.0], [0.5, 0.0]]));
    assert_eq!(pixels(model.image(&written["normalTexture"]))[0], [255, 128, 128, 255]);
    assert_eq!(pixels(model.image(&written["emissiveTexture"]))[0], RED);
    assert!(model.attributes()["COLOR_0"].is_number());
}

#[test]
fn only_a_pass_named_alpha_blends_and_vertex_colours_need_asking_for() {
    let sandbox = dressed(MATERIAL);
    for (pass, mode) in [(r#"name="light" blend="add""#, "OPAQUE"), (r#"name="alpha" blend="alpha""#, "BLEND")] {
        sandbox.put("CoreData/Techniques/Diff.xml", format!("<technique><pass {pass}/></technique>"));
        let model = sandbox.model("Models/Banner.mdl");
        assert_eq!(model.material()["alphaMode"], mode);
        assert!(model.attributes()["COLOR_0"].is_null());
    }
}

fn material(technique: &str, inside: &str) -> String {
    format!(r#"<material><technique name="Techniques/{technique}.xml"/>{inside}</material>"#)
}

fn parameter(name: &str, value: &str) -> String {
    format!(r#"<parameter name="{name}" value="{value}"/>"#)
}

fn texture(unit: &str, name: &str) -> String {
    format!(r#"<texture unit="{unit}" name="Textures/{name}.dds"/>"#)
}

fn wearing(technique: &str, inside: &[String]) -> Glb {
    dressed(&material(technique, &inside.concat())).model("Models/Banner.mdl")
}

fn three(value: &Value) -> [f32; 3] {
    [0, 1, 2].map(|index| value[index].as_f64().unwrap() as f32)
}

fn rough_and_metal(model: &Glb) -> [f32; 3] {
    let factors = &model.material()["pbrMetallicRoughness"];
    three(&json!([factors["roughnessFactor"], factors["metallicFactor"], 0]))
}

#[test]
fn colours_are_srgb_except_in_urhos_pbr_techniques() {
    let grey = || parameter("MatDiffColor", "0.5 0.5 0.5 1") + &parameter("MatEmissiveColor", "0.5 0 0");
    let rbfx = || parameter("NormalScale", "1");
    for (technique, sign, value) in [
        ("NoTexture", String::new(), HALF),
        ("PBR/PBRNoTexture", String::new(), 0.5),
        ("PBR/PBRNoTexture", rbfx(), HALF),
    ] {
        let model = wearing(technique, &[grey(), sign]);
        near(three(&model.material()["pbrMetallicRoughness"]["baseColorFactor"]), [value; 3]);
        near(three(&model.material()["emissiveFactor"]), [value, 0.0, 0.0]);
    }
}

#[test]
fn rbfx_shows_vertex_colours_unasked_and_as_linear() {
    let green = |model: Glb| {
        let colors = &model.attributes()["COLOR_0"];
        colors.is_number().then(|| (model.floats::<4>(colors)[0][1] * 1e4).round() / 1e4)
    };
    assert_eq!(green(wearing("NoTexture", &[])), None);
    assert_eq!(green(wearing("NoTextureVCol", &[])), Some(BYTE_128));
    assert_eq!(green(wearing("LitOpaque", &[])), Some(0.502));
    assert_eq!(green(wearing("LitOpaque", &[r#"<shader psdefines="IGNOREVERTEXCOLOR"/>"#.into()])), None);
    for sign in [r#"<depthbias normaloffset="0"/>"#, r#"<texture slot="Albedo" name="Textures/Banner.dds"/>"#] {
        assert_eq!(green(wearing("Diff", &[sign.into()])), Some(0.502));
    }
    let newer = dressed(MATERIAL);
    newer.put("Models/Banner.mdl", Mdl { magic: "UMD3", ..Mdl::banner() }.bytes());
    assert_eq!(green(newer.model("Models/Banner.mdl")), Some(0.502));
    for (project, shown) in [("Project.json", Some(0.502)), ("project.json", None)] {
        let sandbox = sandbox(crate::builders::fixtures::under("Data", dry::data()));
        sandbox.put(project, "{}");
        assert_eq!(green(sandbox.model("Data/Models/Banner.mdl")), shown);
    }
}

#[test]
fn only_pbr_techniques_read_roughness_and_the_others_are_matt_or_shiny() {
    let saved = || parameter("Roughness", "0.1") + &parameter("Metallic", "1");
    let highlight = |model: &Glb| model.material()["extensions"]["KHR_materials_specular"].clone();
    near(rough_and_metal(&wearing("PBR/PBRDiff", &[saved()])), [0.1, 1.0, 0.0]);
    let matt = wearing("Diff", &[saved()]);
    near(rough_and_metal(&matt), [0.9, 0.0, 0.0]);
    assert_eq!(highlight(&matt)["specularFactor"], 0);

    // The fourth root of 2 / (30 + 2).
    let shiny =
        wearing("DiffSpec", &[saved(), parameter("MatSpecColor", "0.5 0.5 1 30"), texture("specular", "Banner")]);
    near(rough_and_metal(&shiny), [0.5, 0.0, 0.0]);
    near(three(&highlight(&shiny)["specularColorFactor"]), [HALF, HALF, 1.0]);
    assert_eq!(pixels(shiny.image(&highlight(&shiny)["specularColorTexture"]))[0], RED);
    near(rough_and_metal(&wearing("DiffEnvCube", &[])), [0.2, 0.0, 0.0]);
}

#[test]
fn urho_adds_its_factors_to_a_pbr_map_and_rbfx_multiplies_and_reads_occlusion() {
    let factors = parameter("Roughness", "0.2") + &parameter("Metallic", "0.5") + &texture("specular", "P");
    let with = |technique: &str, defines: &str| {
        let sandbox = dressed(&material(technique, &format!(r#"{factors}<shader psdefines="{defines}"/>"#)));
        sandbox.put("Textures/P.dds", images::dds_of([100, 40, 0, 60]));
        let model = sandbox.model("Models/Banner.mdl");
        let first = |map: &Value| map.is_object().then(|| pixels(model.image(map))[0]);
        let written = model.material();
        (first(&written["pbrMetallicRoughness"]["metallicRoughnessTexture"]), first(&written["occlusionTexture"]))
    };
    assert_eq!(with("PBR/PBRMetallicRoughSpec", ""), (Some([255, 151, 168, 255]), None));
    assert_eq!(with("LitOpaque", "PBR"), (Some([255, 20, 20, 255]), Some([60, 60, 60, 255])));
}

#[test]
fn the_emissive_unit_may_hold_occlusion_or_a_light_map() {
    let inside = [texture("emissive", "Banner"), parameter("MatEmissiveColor", "0 0 0")];
    let sandbox = dressed(&material("DiffAO", &inside.concat()));
    sandbox.put("Models/Banner.mdl", Mdl { second_uv: true, ..Mdl::banner() }.bytes());
    let model = sandbox.model("Models/Banner.mdl");
    assert_eq!(model.material()["occlusionTexture"]["texCoord"], 1);
    assert_eq!(pixels(model.image(&model.material()["occlusionTexture"]))[0], [255; 4]);
    let physical = wearing("PBR/PBRDiffAO", &inside);
    assert_eq!(physical.material()["occlusionTexture"]["texCoord"].as_u64().unwrap_or(0), 0);
    assert_eq!((physical.names("images").len(), &physical.material()["emissiveTexture"]), (1, &Value::Null));
    let baked = wearing("DiffLightMap", &inside);
    assert!(baked.names("images").is_empty() && baked.stderr.contains("cannot hold its light map"));
}

#[test]
fn the_pass_that_gives_the_colour_gives_the_blend() {
    let sandbox = dressed(MATERIAL);
    for (passes, mode, blend) in [
        (r#"<pass name="litalpha" blend="addalpha"/><pass name="shadow"/>"#, "BLEND", None),
        (r#"<pass name="refract" blend="alpha"/>"#, "BLEND", None),
        (r#"<pass name="refract"/>"#, "OPAQUE", None),
        (r#"<pass name="base"/><pass name="deferred" blend="add"/>"#, "OPAQUE", None),
        (r#"<pass name="alpha" blend="add"/>"#, "BLEND", Some("additive")),
        (r#"<pass name="alpha" blend="multiply"/>"#, "BLEND", Some("multiplying")),
        (r#"<pass name="alpha" blend="subtract"/>"#, "BLEND", Some("subtractive")),
        (r#"<pass name="refract" ps="Water"/>"#, "BLEND", Some("refracting")),
    ] {
        sandbox.put("Techniques/Diff.xml", format!("<technique>{passes}</technique>"));
        let written = sandbox.model("Models/Banner.mdl").material().clone();
        assert_eq!(json!([written["alphaMode"], written["extras"]["blend"]]), json!([mode, blend]), "{passes}");
    }
    let by_name =
        ["DiffAdd", "DiffMultiply", "Ladder"].map(|name| wearing(name, &[]).material()["extras"]["blend"].clone());
    assert_eq!(json!(by_name), json!(["additive", "multiplying", null]));
    let cut = wearing("LitOpaque", &[r#"<shader psdefines="ALPHAMASK"/>"#.into(), parameter("AlphaCutoff", "0.25")]);
    assert_eq!(cut.material()["alphaCutoff"], 0.25);
}

#[test]
fn a_stock_shader_samples_only_the_maps_that_its_defines_name() {
    let sandbox = dressed(&material("Own", &(texture("diffuse", "Banner") + &texture("normal", "N"))));
    for (shader, defines, images) in
        [("LitSolid", "DIFFMAP", &["Banner"][..]), ("LitSolid", "NORMALMAP", &["N"]), ("Toon", "", &["Banner", "N"])]
    {
        let technique = format!(r#"<technique ps="{shader}" psdefines="{defines}"><pass name="base"/></technique>"#);
        sandbox.put("Techniques/Own.xml", technique);
        let model = sandbox.model("Models/Banner.mdl");
        let mut names = model.names("images");
        names.sort();
        assert_eq!(names, images);
    }
}

#[test]
fn front_culling_turns_faces_over_and_a_texture_may_stop_at_its_edge() {
    let inside = [texture("diffuse", "Banner"), r#"<cull value="cw"/><fill value="wireframe"/>"#.into()];
    let sandbox = dressed(&material("Diff", &inside.concat()));
    sandbox.put("Textures/Banner.xml", r#"<texture><address coord="uv" mode="clamp"/></texture>"#);
    let model = sandbox.model("Models/Banner.mdl");
    near(model.rest().facing(), [0.0, 0.0, 1.0]);
    let sampler = &model.json["samplers"][0];
    assert_eq!((sampler["wrapS"].as_u64(), sampler["wrapT"].as_u64().unwrap_or(10497)), (Some(33071), 10497));
    assert!(model.stderr.contains("fill mode wireframe"));
}

#[test]
fn terrain_layers_are_mixed_by_the_weights_in_the_first_unit() {
    let units = [("0", "W"), ("1", "Banner"), ("2", "G"), ("3", "N")].map(|(unit, name)| texture(unit, name));
    let sandbox = dressed(&material("TerrainBlend", &(units.concat() + &parameter("DetailTiling", "2 2"))));
    sandbox.put("Textures/W.dds", images::dds_of([20, 60, 0, 255]));
    sandbox.put("Textures/G.dds", images::dds_pixels(2, &[[0, 200, 0, 255], [0, 0, 100, 255]].repeat(2)));
    let model = sandbox.model("Models/Banner.mdl");
    let mixed = pixels(model.image(&model.material()["pbrMetallicRoughness"]["baseColorTexture"]));
    assert_eq!(mixed[..4], [[64, 150, 0, 255], [64, 0, 75, 255]].repeat(2));
    assert_eq!(model.names("images").len(), 1);
}

#[test]
fn a_material_that_inherits_is_a_patch_on_its_base() {
    let sandbox = dressed(
        r#"<material inherit="Materials/Middle.xml">
            <replace sel="/material/parameter[@name='MatDiffColor']/@value">0 1 0 1</replace>
            <remove sel="/material/cull"/><remove sel="/material/absent"/>
        </material>"#,
    );
    let middle = r#"<patch inherit="Materials/Base.xml">
        <add sel="/material"><parameter name="MatDiffColor" value="1 0 0 1"/></add></patch>"#;
    sandbox.add(files([("Materials/Middle.xml", middle.into()), ("Materials/Base.xml", MATERIAL.into())]));
    let model = sandbox.model("Models/Banner.mdl");
    assert_eq!((model.color(), model.material()["doubleSided"] == true), (RED, false));
    near(three(&model.material()["pbrMetallicRoughness"]["baseColorFactor"]), [0.0, 1.0, 0.0]);
    assert!(model.stderr.contains("/material/absent"));

    sandbox.put("Materials/Base.xml", r#"<material inherit="Materials/Banner.xml"/>"#);
    assert!(sandbox.model("Models/Banner.mdl").stderr.contains("over the limit for depth of references"));
    sandbox.remove("Materials/Base.xml");
    assert!(
        sandbox.model("Models/Banner.mdl").stderr.contains("inherits from Materials/Base.xml, which was not found")
    );
}

#[test]
fn given_materials_go_on_the_geometries_in_turn() {
    let sandbox = dressed(MATERIAL);
    sandbox.put("Models/Banner.mdl", Mdl { geometries: vec![(vec![], vec![[0, 0, 3]]); 3], ..Mdl::banner() }.bytes());
    sandbox.add(files([("mine/A.xml", MATERIAL.into()), ("mine/B.xml", MATERIAL.into()), ("C.json", "{}".into())]));
    let model = sandbox.model("Models/Banner.mdl --material mine/A.xml --material mine/B.xml");
    let worn = [0, 1, 2].map(|slot| model.json["meshes"][0]["primitives"][slot]["material"].as_u64().unwrap() as usize);
    assert_eq!((worn.map(|number| model.names("materials")[number]), model.color()), (["A", "B", "B"], RED));
    sandbox.fails("convert Models/Banner.mdl a.glb --material C.json", 1, "C.json: it is no material");
    sandbox.fails("convert Models/Banner.mdl a.glb --material D.xml", 1, "D.xml: no such file");
}

#[test]
fn a_normal_map_that_only_the_light_passes_ask_for_is_kept() {
    let sandbox = dressed(&MATERIAL.replace("<cull", r#"<texture unit="normal" name="Textures/N.dds"/><cull"#));
    for (defines, is_kept) in [("AMBIENT NORMALMAP", true), ("AMBIENT", false)] {
        let passes = format!(r#"<pass name="base"/><pass name="litbase" psdefines="{defines}"/>"#);
        let technique = format!(r#"<technique ps="LitSolid" psdefines="DIFFMAP">{passes}</technique>"#);
        sandbox.put("CoreData/Techniques/Diff.xml", technique);
        assert_eq!(sandbox.model("Models/Banner.mdl").material()["normalTexture"].is_object(), is_kept);
    }
}
