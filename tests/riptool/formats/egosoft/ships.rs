use serde_json::json;

use crate::builders::egosoft::{self, Buffer, COMPONENT, catalogue, indices, material_xml, wing, xmf};
use crate::builders::{W, files, fixtures, gzip, images, w};
use crate::glb::near;
use crate::support::{as_saved, patched, pixels, sandbox, with_file};

const MAIN: &str = "assets/units/glider_data/part_main-lod0.xmf";

fn corners() -> Buffer {
    Buffer(0, 2, 12, vec![], w().f32s(&[0., 0., 0., 1., 0., 0., 0., 0., 1.]))
}

#[test]
fn a_mesh_is_mirrored_and_keeps_its_index_order() {
    let model = sandbox(egosoft::game()).model(MAIN);
    near(model.rest().spans([-2.0, 0.0, 0.0], [0.0, 0.0, 3.0]).facing(), [0.0, 1.0, 0.0]);
    near(model.floats::<3>(&model.attributes()["NORMAL"])[0], [-0.0039, 1.0, 0.0039]);
    assert_eq!(model.floats::<2>(&model.attributes()["TEXCOORD_0"]), [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]]);
    assert_eq!(model.color(), [60, 120, 220, 255]);
}

#[test]
fn every_direct3d_element_type_decodes() {
    let (floats, shorts) = ([0.5, -2.0, 0.0, 0.0], [16384, -32767i16 as u16, 0, 0]);
    let types: [(W, [f32; 2]); 17] = [
        (w().f32s(&floats[..1]), [0.5, 0.0]),
        (w().f32s(&floats[..2]), [0.5, -2.0]),
        (w().f32s(&floats[..3]), [0.5, -2.0]),
        (w().f32s(&floats), [0.5, -2.0]),
        (w().raw([0, 51, 255, 0]), [1.0, 0.2]),
        (w().raw([7, 51, 0, 0]), [7.0, 51.0]),
        (w().u16s(&shorts[..2]), [16384.0, -32767.0]),
        (w().u16s(&shorts), [16384.0, -32767.0]),
        (w().raw([255, 51, 0, 0]), [1.0, 0.2]),
        (w().u16s(&shorts[..2]), [0.5, -1.0]),
        (w().u16s(&shorts), [0.5, -1.0]),
        (w().u16s(&[0xffff, 13107]), [1.0, 0.2]),
        (w().u16s(&[0xffff, 13107, 0, 0]), [1.0, 0.2]),
        (w().u32s(&[3 << 10 | 1000]), [1000.0, 3.0]),
        (w().u32s(&[513 << 10 | 511]), [1.0, -1.0]),
        (w().u16s(&[0x3800, 0xc000]), [0.5, -2.0]),
        (w().u16s(&[0x3800, 0xc000, 0, 0]), [0.5, -2.0]),
    ];
    for (kind, (item, [u, v])) in (0..).zip(types) {
        let uvs = Buffer(6, kind, item.as_ref().len(), vec![], w().raw(item.as_ref().repeat(3)));
        let model =
            with_file("a.xmf", xmf(&[corners(), uvs, Buffer(0x1e, 0x1f, 4, vec![], w().u32s(&[0, 1, 2]))], &[], true))
                .model("a.xmf");
        let [found_u, found_v] = model.floats(&model.attributes()["TEXCOORD_0"])[2];
        near([found_u, found_v, kind as f32], [u, v, kind as f32]);
    }
}

#[test]
fn colours_are_kept_out_of_the_base_colour() {
    let colors = Buffer(8, 4, 4, vec![], w().fill(12, 51));
    let model = with_file("a.xmf", xmf(&[corners(), colors, indices(&[0, 1, 2])], &[], false)).model("a.xmf");
    assert!(model.attributes()["COLOR_0"].is_null());
    assert_eq!(model.floats::<4>(&model.attributes()["_SHADER_COLOR_0"])[0], [0.2; 4]);
}

#[test]
fn a_buffer_of_the_wrong_size_is_refused() {
    const ITEM_COUNT: usize = 0x40 + 28;
    with_file("a.xmf", patched(wing(1.0, ""), ITEM_COUNT, 4)).refuses(
        "a.xmf",
        "glb",
        "inflates to 60 bytes, not the declared 80",
    );
    with_file("a.xmf", patched(wing(1.0, ""), ITEM_COUNT, 4_000_000_000)).refuses(
        "a.xmf",
        "glb",
        "over the limit for inflated size",
    );
}

#[test]
fn an_extension_patches_the_library_whatever_its_folder_is_called() {
    let sandbox = sandbox(egosoft::game());
    let added = material_xml("glass", "alpha8", r"extensions\MyMod\textures\glass pane.tga");
    let patch = format!(
        r#"<diff><!-- {added} --><add sel="/materiallibrary/collection[@name='hull']">{added}</add>
        <replace sel="/materiallibrary/collection[@name='hull']/material[@name='paint']/@blendmode">ALPHA1</replace></diff>"#
    );
    sandbox.put("extensions/renamed/textures/Glass Pane.gz", gzip(&images::dds_of([9, 9, 9, 99])));
    sandbox.put("extensions/renamed/window.xmf", wing(1.0, "Hull.Glass"));
    for saved in as_saved(&patch) {
        sandbox.put("extensions/renamed/libraries/material_library.xml", saved);
        let window = sandbox.model("extensions/renamed/window.xmf");
        assert_eq!((window.color(), &window.material()["alphaMode"]), ([9, 9, 9, 99], &json!("BLEND")));
        assert_eq!(sandbox.model(MAIN).material()["alphaMode"], "MASK");
    }
}

#[test]
fn smoothness_metal_and_normal_maps_are_brought_to_gltfs_conventions() {
    let sandbox = sandbox(egosoft::game());
    // The slopes of the saddle h = xy, as Direct3D has them: green points down.
    let saddle: Vec<[u8; 4]> = (0..16).map(|index| [152 - index / 4 * 16, 152 - index % 4 * 16, 250, 255]).collect();
    sandbox.add(files([
        ("n.dds", images::dds_pixels(4, &saddle)),
        ("s.dds", images::dds_of([200; 4])),
        ("m.dds", images::dds_of([30; 4])),
    ]));
    let maps: String = [("normal", "n"), ("smooth", "s"), ("metal", "m")]
        .map(|(kind, file)| format!(r#"<property name="{kind}_map" value="{file}"/>"#))
        .concat();
    sandbox.put("libraries/material_library.xml", format!(r#"<materiallibrary><collection name="hull"><material name="paint">{maps}</material></collection></materiallibrary>"#));
    let model = sandbox.model(MAIN);
    assert_eq!(
        pixels(model.image(&model.material()["pbrMetallicRoughness"]["metallicRoughnessTexture"]))[0][1..3],
        [55, 30]
    );
    assert_eq!(pixels(model.image(&model.material()["normalTexture"]))[0][..2], [152, 103]);
}

#[test]
fn a_component_hangs_parts_from_parts_and_leaves_wrecks_and_collision_out() {
    let sandbox = sandbox(egosoft::game());
    sandbox.add(
        [("main-lod1", 4.0), ("main_wreck-lod0", 5.0), ("main-collision", 6.0)]
            .map(|(name, span)| (format!("assets/units/glider_data/part_{name}.xmf"), wing(span, "")))
            .to_vec(),
    );
    let rest = |options: &str| sandbox.model(&format!("assets/units/glider.xml {options}")).rest();
    // The tip's +X is turned up, at the end of the main part.
    assert_eq!(rest("").spans([-2.0, 1.0, 0.0], [0.0, 2.0, 3.0]).triangles.len(), 2);
    for (options, span) in [("--lod 3", -4.0), ("--wreck", -5.0), ("--collision", -6.0)] {
        rest(options).spans([span, 1.0, 0.0], [0.0, 2.0, 3.0]);
    }
    sandbox.put(
        "assets/units/copy.xml",
        COMPONENT.replace("glider", "copy").replace(r#"name="part_tip""#, r#"name="part_tip" ref="glider.part_main""#),
    );
    sandbox.model("assets/units/copy.xml").rest().has_corner([-2.0, 3.0, 0.0]);
}

#[test]
fn catalogues_are_one_tree_in_which_the_later_wins() {
    let paint = |level: u8| files([("assets/textures/paint.gz", gzip(&images::dds_of([level, 0, 0, 255])))]);
    let mut game = egosoft::game();
    game[0] = ("assets/units/glider.pck".into(), gzip(COMPONENT.as_bytes()));
    game[3] = paint(1).remove(0);
    let sandbox = sandbox(fixtures::under(
        "x4",
        [catalogue("01", &game), catalogue("02", &paint(2)), catalogue("02_sig", &paint(9))].concat(),
    ));
    assert_eq!(sandbox.model("x4/01.cat/assets/units/glider.pck").color()[0], 2);
    sandbox.add(catalogue("x4/extensions/mod/subst_01", &paint(3)));
    assert_eq!(sandbox.model("x4/assets/units/glider.pck").color()[0], 3);

    sandbox.ok("extract x4 merged --merge --recursive --exclude extensions --exclude *_sig.cat");
    assert_eq!(sandbox.pixels("merged/assets/textures/paint.dds")[0][0], 2);
    assert_eq!(sandbox.read("merged/assets/units/glider.xml"), COMPONENT.as_bytes());
}
