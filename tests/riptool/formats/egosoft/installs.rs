use crate::builders::egosoft::{self, carriers, install, link};
use crate::builders::fixtures::under;
use crate::builders::{files, images};
use crate::glb::near;
use crate::support::{sandbox, with_file};

#[test]
fn patches_apply_to_components_and_macros_in_the_order_of_loading() {
    let sandbox = sandbox([egosoft::game(), under("extensions/carriers", carriers())].concat());
    let lift =
        |y: u8| format!(r#"<diff><replace sel="//connection[@name='con_main']//@y">{y}</replace></diff>"#).into();
    let second_radar =
        format!(r#"<diff><add sel="//connections">{}</add><remove sel="//q"/></diff>"#, link("con_aft", "radar"));
    sandbox.add(files([
        ("extensions/a/content.xml", br#"<content id="a"><dependency id="Second"/></content>"#.into()),
        ("extensions/a/assets/units/glider.xml", lift(5)),
        ("extensions/b/content.xml", br#"<content id="second"/>"#.into()),
        ("extensions/b/assets/units/glider.xml", lift(6)),
        ("extensions/b/extensions/carriers/assets/macros/carrier_macro.xml", second_radar.into()),
        ("extensions/c/content.xml", br#"<content id="c" enabled="false"/>"#.into()),
        ("extensions/c/assets/units/glider.xml", lift(7)),
        ("elsewhere/z/content.xml", br#"<content id="z"/>"#.into()),
        ("elsewhere/z/assets/units/glider.xml", lift(8)),
    ]));
    near(sandbox.model("assets/units/glider.xml").rest().node("part_main"), [0.0, 5.0, 0.0]);
    near(sandbox.model("assets/units/glider.xml --root elsewhere/z").rest().node("part_main"), [0.0, 8.0, 0.0]);
    let carrier = sandbox.model("extensions/carriers/assets/macros/carrier_macro.xml");
    assert_eq!(carrier.rest().triangles.len(), 3);
    assert!(carrier.stderr.contains(r#"<remove sel="//q">: nothing matches"#), "{}", carrier.stderr);
}

#[test]
fn a_zip_of_the_game_gives_what_its_folder_gives() {
    let sandbox = sandbox(under("x4", install()));
    sandbox.put("bare.zip", images::zip(&install()));
    sandbox.put("topped.zip", images::zip(&under("X4", install())));
    for options in ["", "--merge"] {
        let models = |input: &str, out: &str, top: &str| {
            sandbox.ok(&format!("convert {input} {out}{options}/ {options}"));
            let mut tree = sandbox.tree(&format!("{out}{options}/{top}"));
            tree.retain(|name, _| name.ends_with(".glb"));
            tree
        };
        let plain = models("x4", "plain", "");
        assert_eq!(plain.len(), 5, "{:?}", plain.keys());
        assert!(plain == models("topped.zip", "topped", "X4"), "{options}");
        assert!(plain == models("bare.zip", "bare", ""), "{options}");
    }
    assert_eq!(
        sandbox.model("bare.zip/extensions/carriers/ext_01.cat/assets/carrier.xml").color(),
        [60, 120, 220, 255]
    );
    assert!(sandbox.names("bare--merge").contains(&"extensions/carriers/assets/macros/carrier_macro.xml".to_owned()));
}

#[test]
fn a_ship_without_any_mesh_names_the_folder_and_the_way_out() {
    with_file("glider.xml", egosoft::COMPONENT)
        .ok("convert glider.xml a.glb")
        .says("assets/units/glider_data")
        .says("--root");
}
