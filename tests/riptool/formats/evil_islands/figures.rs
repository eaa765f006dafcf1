use serde_json::json;

use crate::builders::evil_islands::{self as ei, Fig, Part, mmp, mmp_565, part, res};
use crate::builders::{STILL, files, images, turn, w};
use crate::glb::near;
use crate::support::{patched, sandbox, with_file};

const DXT1: u32 = 0x3154_5844;
const PNT3: u32 = 0x3354_4e50;

fn plain(color: [u8; 3]) -> Vec<u8> {
    mmp_565(2, |_, _| color)
}

#[test]
fn textures_are_turned_upright_except_8888() {
    let sandbox = sandbox(files([
        ("4444.mmp", mmp(1, 2, 1, 0x4444, 16, [0xf000, 0xf00, 0xf0, 0xf], w().u16s(&[0xf100, 0x80f0]).as_ref())),
        ("5551.mmp", mmp(1, 2, 1, 0x5551, 16, [0x8000, 0x7c00, 0x3e0, 0x1f], w().u16s(&[0xfc00, 0x0010]).as_ref())),
        ("8888.mmp", mmp(1, 2, 1, 0x8888, 32, [0xff00_0000, 0xff_0000, 0xff00, 0xff], &[1, 2, 3, 4, 5, 6, 7, 8])),
        (
            "dxt.mmp",
            mmp(
                4,
                8,
                1,
                DXT1,
                4,
                [0x8000, 0x7c00, 0x3e0, 0x1f],
                &[images::dxt1_block(0xf800), images::dxt1_block(0x001f)].concat(),
            ),
        ),
    ]));
    assert_eq!(sandbox.pixels("4444.mmp"), [[0, 255, 0, 136], [17, 0, 0, 255]]);
    assert_eq!(sandbox.pixels("5551.mmp"), [[0, 0, 132, 0], [255, 0, 0, 255]]);
    assert_eq!(sandbox.pixels("8888.mmp"), [[3, 2, 1, 4], [7, 6, 5, 8]]);
    assert_eq!(sandbox.pixels("dxt.mmp"), [[[0, 0, 255, 255]; 16], [[255, 0, 0, 255]; 16]].concat());
}

#[test]
fn a_pnt3_run_must_be_aligned_so_that_stray_pixels_stay_pixels() {
    let words = [16, 1, 32, 0xff00_00ff, 0xffff_0000];
    let sandbox = with_file("runs.mmp", mmp(4, 2, 20, PNT3, 32, [0; 4], w().u32s(&words).as_ref()));
    let top = [[0, 0, 1, 0], [0, 0, 32, 0], [0, 0, 255, 255], [255, 0, 0, 255]];
    assert_eq!(sandbox.pixels("runs.mmp"), [top, [[0; 4]; 4]].concat());

    sandbox.put("plain.mmp", mmp(1, 1, 4, PNT3, 32, [0; 4], &[16, 0, 0, 0]));
    assert_eq!(sandbox.pixels("plain.mmp"), [[0, 0, 16, 0]]);
    sandbox.put("short.mmp", mmp(4, 4, 20, PNT3, 32, [0; 4], w().u32s(&words).as_ref()));
    sandbox.refuses("short.mmp", "png", "unpacks to 32 bytes");
}

#[test]
fn the_complexion_blends_the_variants_and_each_is_a_morph_target() {
    let sandbox = with_file("stpole.fig", Fig::triangle(|variant| 1.0 + variant as f32).bytes());
    let model = sandbox.model("stpole.fig");
    near(model.rest().spans([0.0; 3], [1.0, 4.5, 0.0]).facing(), [0.0, 0.0, 1.0]);
    assert_eq!(model.json["meshes"][0]["extras"]["targetNames"][5], "fat0_muscle1_height1");
    model.morphed(5).has_corner([0.0, 6.0, 0.0]);
    // Fat counts 2, muscle 1 and height 4, and values outside 0 to 1 extrapolate.
    sandbox.model("stpole.fig --complexion 1,0,0").rest().has_corner([0.0, 3.0, 0.0]);
    sandbox.model("stpole.fig --complexion -1,1,2").rest().has_corner([0.0, 8.0, 0.0]);
}

#[test]
fn a_headerless_mesh_has_six_variants() {
    let model = with_file("old.fig", Fig::triangle(|variant| 1.0 + variant as f32).headerless()).model("old.fig");
    model.morphed(3).has_corner([0.0, 3.0, 0.0]);
    model.morphed(7).has_corner([0.0, 7.0, 0.0]);
}

#[test]
fn a_damaged_part_is_named_with_its_offset() {
    let parts = [part("hd", "", [0.0; 3])];
    let figure = res(&files([("unmoli", ei::lnk(&parts)), ("hd", patched(parts[0].mesh.bytes(), 4, 90210))]));
    let sandbox = with_file("figures.res", res(&files([("unmoli.mod", figure)])));
    sandbox.fails(
        "convert figures.res/unmoli.mod x.glb",
        1,
        "error: figures.res/unmoli.mod/hd: FIG declares 90210 vertex blocks at byte 0x4, but only",
    );
}

fn man() -> Vec<Part> {
    let names = [
        ("hp", ""),
        ("hd", "hp"),
        ("hr.01", "hd"),
        ("hd.armor02", "hd"),
        ("hp.armor02", "hp"),
        ("rh3.sword00", "hp"),
        ("rh3.sword06", "rh3.sword00"),
        ("basesword06", "rh3.sword06"),
        ("quiver", "hp"),
        ("arrows", "quiver"),
    ];
    let slot = |name: &str| if name.contains("sword") { 2 } else { 1 };
    names
        .into_iter()
        .map(|(name, parent)| Part {
            mesh: Fig { slot: slot(name), ..Fig::triangle(|_| 1.0) },
            ..part(name, parent, [0.0, 0.0, 1.0])
        })
        .collect()
}

#[test]
fn a_unit_shows_its_body_until_parts_are_chosen() {
    let sandbox = sandbox(ei::figure("unhuma", &man()));
    sandbox.put(
        "redress.res",
        res(&files([("unhumaskin_00.mmp", plain([255, 0, 0])), ("unhumasw_06.gr.0.mmp", plain([0, 0, 255]))])),
    );
    assert_eq!(sandbox.model("unhuma.mod").names("meshes"), ["hp", "hd"]);
    assert_eq!(
        sandbox.model("unhuma.mod --parts hr.* --parts quiver").names("meshes"),
        ["hp", "hd", "hr.01", "quiver", "arrows"]
    );
    // Armour replaces its part; a helmet is added, and takes the hair away.
    assert_eq!(
        sandbox.model("unhuma.mod --parts hr.01 --parts *.ARMOR02").names("meshes"),
        ["hd", "hd.armor02", "hp.armor02"]
    );
    let armed = sandbox.model("unhuma.mod --parts *sword06");
    assert_eq!(armed.names("images"), ["unhumaskin_00", "unhumasw_06.gr.0"]);
    // The root's own offset is never used.
    near(armed.rest().node("rh3.sword06"), [0.0, 2.0, 0.0]);
}

#[test]
fn a_renamed_mod_without_its_bon_still_converts() {
    let model = with_file("other.mod", ei::figure("stwa1", &man()).remove(0).1).model("other.mod");
    assert_eq!(model.rest().spans([0.0; 3], [1.0, 1.0, 0.0]).triangles.len(), 10);
    assert!(model.stderr.contains("not found: part offsets other.bon"));
}

#[test]
fn an_item_takes_its_coloured_texture_and_undoes_the_atlas() {
    let item = [part("item", "", [0.0; 3])];
    let sandbox = sandbox(files([
        ("Res/figures_res/initqi40.lnk", ei::lnk(&item)),
        ("Res/figures_res/initqi40item.fig", item[0].mesh.bytes()),
        ("Res/figures_res/initqi40item.bon", vec![]),
        (
            "Res/textures.res",
            res(&files([("qitem0040.mmp", plain([0, 0, 0])), ("qitem0040.cd.mmp", plain([0, 255, 0]))])),
        ),
    ]));
    let model = sandbox.model("Res/figures_res/initqi40.lnk");
    assert_eq!(model.color(), [0, 255, 0, 255]);
    assert_eq!(model.floats::<2>(&model.attributes()["TEXCOORD_0"]), [[0.0, 1.0], [1.0, 1.0], [0.0, 0.0]]);
    assert_eq!(
        sandbox.model("Res/figures_res/initqi40item.fig --texture Res/textures.res/qitem0040.mmp").color(),
        [0, 0, 0, 255]
    );
}

#[test]
fn a_mods_config_orders_its_archives_and_the_game_lies_under_them() {
    let list = w().n16(2).each([r"res\z.res", r"res\b.res"], |w, path| w.n16(path.len()).raw(path));
    let texture = |color| res(&files([("stpole.mmp", plain(color))]));
    let sandbox = sandbox(files([
        ("Mods/m/Res/stpole.fig", Fig::triangle(|_| 1.0).bytes()),
        ("Mods/m/config.reg", ei::reg("RES", &[(0x82, "textures.res", list)])),
        ("Mods/m/Res/a.res", texture([0, 0, 0])),
        ("Mods/m/Res/b.res", texture([255, 0, 0])),
        ("Mods/m/Res/z.res", texture([0, 0, 0])),
        ("Res/figures.res", res(&files([("stpole.bon", ei::bon(&part("", "", [5.0, 0.0, 0.0])))]))),
    ]));
    let model = sandbox.model("Mods/m/Res/stpole.fig");
    assert_eq!(model.color(), [255, 0, 0, 255]);
    near(model.rest().node("stpole"), [5.0, 0.0, 0.0]);
}

#[test]
fn keys_turn_parts_in_the_models_axes_and_only_the_root_is_moved() {
    let parts = [part("hp", "", [0.0; 3]), part("arm", "hp", [1.0, 0.0, 0.0]), part("hand", "arm", [1.0, 0.0, 0.0])];
    let shifts = |x: f32| vec![[0.0; 3], [0.0; 3], [x, 0.0, 0.0]];
    let clip = res(&files([
        ("hp", ei::track(&[STILL, turn(2, 90.0)], &[[0.0; 3], [0.0, 0.0, 2.0]], &[shifts(0.0), shifts(7.0)])),
        ("arm", ei::track(&[STILL, turn(0, 90.0)], &[[9.0; 3]; 2], &[])),
    ]));
    let sandbox =
        sandbox([ei::figure("unmoa", &parts), files([("unmoa.anm", res(&files([("cwalk", clip)])))])].concat());
    // The hips turn +X to +Y; the arm's key then turns +Y to +Z, whatever the hips did.
    let pose = sandbox.model("unmoa.mod").pose("cwalk", 0.055);
    near(pose.node("arm"), [0.0, 2.0, -1.0]);
    near(pose.node("hand"), [0.0, 3.0, -1.0]);
    pose.has_corner([0.0, 3.0, -7.0]);

    sandbox.put("unmoa.adb", ei::adb([1.0, 2.0, 5.0], 88));
    near(sandbox.model("unmoa.mod --complexion 0,0,1").pose("cwalk", 0.055).node("hp"), [0.0, 5.0, 0.0]);
    assert_eq!(sandbox.model("unmoa.anm").names("animations"), ["cwalk"]);
    assert!(sandbox.model("unmoa.mod --no-anim").names("animations").is_empty());
}

#[test]
fn databases_go_by_field_id_and_keep_what_they_do_not_know() {
    let row = vec![
        ei::chunk(3, w().f32s(&[0.1])),
        ei::chunk(0, ei::cp1251("Рычаг\0\0\0")),
        ei::chunk(1, w().f32s(&[f32::NAN, 2.0])),
        ei::chunk(2, []),
        ei::chunk(4, [1, 2]),
        ei::chunk(99, [0xab; 200]),
    ];
    let sandbox = with_file("levers.ldb", ei::database(&[(1, vec![row])]));
    let expected = json!({ "scale": 0.1, "name": "Рычаг", "places": [null, 2.0], "place_count": 0, "switch_time": { "hex": "0102" }, "unknown99": { "hex": "ab".repeat(200) }, "_stored": { "name": "0010d0fbf7e0e3000000", "places": "01100000c07f00000040", "place_count": "0200" } });
    assert_eq!(sandbox.json("levers.ldb")["tables"]["levers"][0], expected);

    let line = ei::chunk(1, [ei::chunk(1, "a.wav\0"), ei::chunk(3, "Hey\0")].concat());
    sandbox.put("acks.db", ei::database(&[(3, vec![vec![ei::chunk(11, line)]])]));
    assert_eq!(sandbox.json("acks.db")["tables"]["others"][0]["rest"], json!([{ "path": "a.wav", "text": "Hey" }]));
}

#[test]
fn clip_tables_come_in_three_record_sizes() {
    for (size, chance, step) in
        [(88, json!(100), json!(14)), (84, json!(null), json!(14)), (36, json!(null), json!(null))]
    {
        let table = with_file("a.adb", ei::adb([1.0; 3], size)).json("a.adb");
        let clip = &table["clips"][0];
        assert_eq!(
            json!([table["name"], clip["action"], clip["stage"], clip["weapons"], clip["flags"], clip["index"]]),
            json!(["Knight", "walk", "loop", ["sword"], 0x140_0002, 3])
        );
        assert_eq!(clip["last_frame"], 19);
        assert_eq!((&clip["chance"], &clip["events"]["step_frames"][1]), (&chance, &step));
    }
}

#[test]
fn settings_come_in_the_order_they_were_written() {
    let keys = [
        (0, "money", w().u32s(&[-7i32 as u32])),
        (0x81, "levels", w().n16(2).f32s(&[0.5, 2.0])),
        (2, "name", w().n16(2).raw(ei::cp1251("Яд"))),
    ];
    let expected = json!([{ "name": "money", "value": -7, "type": "integer" }, { "name": "levels", "value": [0.5, 2.0], "type": "float" }, { "name": "name", "value": "Яд", "type": "text" }]);
    assert_eq!(with_file("q.reg", ei::reg("quest", &keys)).json("q.reg")["sections"][0]["keys"], expected);
}

#[test]
fn texts_come_out_as_utf8_in_the_chosen_code_page() {
    let sandbox = with_file("texts.res", res(&files([("tip 1.5", b"\xa3\xf3d\x9f\r\n".to_vec())])));
    sandbox.ok("convert texts.res ru/");
    sandbox.ok("convert texts.res pl/ --encoding 1250");
    assert_eq!(
        [sandbox.read("ru/tip 1.5.txt"), sandbox.read("pl/tip 1.5.txt")],
        ["Јуdџ\r\n".as_bytes(), "Łódź\r\n".as_bytes()]
    );
}
