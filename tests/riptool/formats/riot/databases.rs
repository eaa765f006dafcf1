use serde_json::json;

use crate::builders::fixtures::under;
use crate::builders::riot::{drakan, srsc, suffering, text};
use crate::builders::{files, images, w};
use crate::glb::near;
use crate::support::{as_saved, sandbox, with_file};

#[test]
fn drakans_pixel_formats_decode_upright_with_their_colour_keys() {
    let palette = (0x0030, 0, 0, w().n16(2).raw([10, 20, 30, 0, 40, 50, 60, 0]));
    let words = |words: [u16; 2]| w().u16s(&words).done();
    let textures = vec![
        palette,
        drakan::texture(1, 8, 0, 1, &[0, 0, 0, 1], false),
        drakan::texture(2, 16, 0, 31, &words([0xf800, 31]), true),
        drakan::texture(3, 16, 1, u32::MAX, &words([0x83e0, 0x7c00]), true),
        drakan::texture(4, 16, 4, u32::MAX, &words([0x1234, 0xf00f]), true),
        drakan::texture(5, 16, 8, u32::MAX, &words([0x80e0, 0xff03]), true),
        drakan::texture(6, 24, 0, u32::MAX, &[1, 2, 3, 4, 5, 6], true),
        drakan::texture(7, 32, 0, u32::MAX, &[1, 2, 3, 0, 4, 5, 6, 0], false),
    ];
    let sandbox = with_file("a.txd", srsc(0x100, 0x204, textures));
    let expected = [
        [[10, 20, 30, 255], [40, 50, 60, 0]],
        [[255, 0, 0, 255], [0, 0, 255, 0]],
        [[0, 255, 0, 255], [255, 0, 0, 0]],
        [[34, 51, 68, 17], [0, 0, 255, 255]],
        [[255, 0, 0, 128], [0, 0, 255, 255]],
        [[1, 2, 3, 255], [4, 5, 6, 255]],
        [[3, 2, 1, 255], [6, 5, 4, 255]],
    ];
    (1..)
        .zip(expected)
        .for_each(|(id, top)| assert_eq!(sandbox.pixels(&format!("a.txd/0040/{id}"))[..2], top, "texture {id}"));
}

#[test]
fn dxt1_is_see_through_only_where_the_texture_declares_alpha() {
    let sandbox = sandbox(suffering::install());
    let [clear, solid] = [3, 4].map(|id| sandbox.pixels(&format!("Common/01+Skins/Skins.tdu/0040/{id}")));
    assert_eq!([clear[0], solid[0], solid[31]], [[0, 0, 0, 0], [0, 0, 0, 255], [255, 0, 0, 255]]);
}

#[test]
fn sounds_keep_their_samples_bit_for_bit() {
    let sandbox = sandbox(suffering::install());
    sandbox.put("a.sdb", srsc(0x100, 1, vec![drakan::sound(1, "Tick", 8, &[0, 127, 128, 255])]));
    sandbox.ok("convert a.sdb/0302/1 a.wav");
    sandbox.ok("convert Common/Cast/Cast.sdu/0302/1 b.wav");
    assert!(sandbox.read("a.wav").ends_with(b"data\x04\0\0\0\x00\x7f\x80\xff"));
    let mut stereo = hound::WavReader::open(sandbox.path("b.wav")).unwrap();
    assert_eq!((stereo.spec().channels, stereo.spec().sample_rate), (2, 22050));
    assert_eq!(stereo.samples::<i16>().flatten().collect::<Vec<_>>(), [1, -1, 32767, -32768]);
}

#[test]
fn drakans_keys_are_changes_from_the_bind_pose() {
    let model = sandbox(drakan::install()).model("Common/Props/Props.mod/0200/2");
    near(model.rest().spans([-1.0, 0.0, 0.0], [0.0, 2.0, 0.0]).facing(), [0.0, 0.0, 1.0]);
    let pose = model.pose("0501/7", 1.0);
    near(pose.node("lid"), [0.0, 1.0, 0.0]);
    pose.has_corner([-1.0, 1.0, -1.0]);
    assert_eq!((model.color(), model.rest().triangles.len()), ([110, 60, 20, 255], 2));
}

#[test]
fn the_sufferings_models_get_names_copied_weights_and_textures_from_afar() {
    let sandbox = sandbox(suffering::install());
    let model = sandbox.model("Common/Cast/Cast.mdu/0200/4");
    assert_eq!((&model.names("nodes")[..2], model.names("animations")), (&["Hip", "L_Hand"][..], vec!["0501/5"]));
    model.pose("0501/5", 1.0).has_corner([-1.0, 1.0, -1.0]);
    assert_eq!(
        json!([model.material()["alphaMode"], model.material()["doubleSided"], model.names("images")]),
        json!(["MASK", true, ["0040/3"]])
    );

    sandbox.remove("Common/01 Skins/Skins.tdu");
    assert!(sandbox.model("Common/Cast/Cast.mdu/0200/4").stderr.contains("not found: file Skins.tdu"));
    sandbox.put("Common/Cast/Cast.mdu", srsc(0x101, 0x12d, suffering::model(4, 0, ["Hip", "Unheard of"])));
    assert_eq!(
        sandbox.model("Common/Cast/Cast.mdu/0200/4").names("nodes")[1],
        format!("{:08x}", crc32fast::hash(b"Unheard of"))
    );
}

#[test]
fn levels_place_terrain_and_instance_their_models() {
    let yard = sandbox(drakan::install()).model("Levels/Yard/Yard.lvl");
    let rest = yard.rest();
    assert_eq!((yard.names("meshes"), rest.triangles.len()), (vec!["lawn", "Chest"], 5));
    near(rest.facing(), [0.0, 1.0, 0.0]);
    // The layer starts at cell (3, 5), at 2048 + 2 * 1024 world units. A heading of 180 is a quarter turn.
    [[-3.0, 2.0, -5.0], [-2.0, 2.0, 0.0], [-6.0, 2.0, 1.0]].into_iter().for_each(|corner| rest.has_corner(corner));

    let cell = sandbox(suffering::install()).model("Levels/Cell/Cell.lvl");
    assert_eq!(
        cell.names("nodes"),
        ["floor", "Warden (Player) Cast_4.20", "Warden (Player) Cast_4.21", "Point Light.23"]
    );
    cell.rest().spans([-5.0, -1.0, -1.0], [0.0, 2.0, 0.0]);
    assert_eq!(
        cell.floats::<2>(&cell.attributes()["TEXCOORD_0"])
            .into_iter()
            .fold([0.0f32, 1.0], |[u, v], uv| [u.max(uv[0]), v.min(uv[1])]),
        [0.5, 0.5]
    );
}

#[test]
fn classes_sequences_strings_and_music_come_out_of_a_batch() {
    let sandbox = sandbox(drakan::install());
    sandbox.ok("convert . out/");
    let fields = json!([{ "name": "Health", "type": "integer", "value": -5 }, { "name": "Wood", "type": "string", "value": "Oak" }, { "name": "Sizes", "type": "float", "value": [0.5, 1.5] }]);
    assert_eq!(
        sandbox.read_json("out/Common/Props/Props.db.json")["dependencies"],
        json!([{ "number": 2, "path": r"..\Absent\Absent" }])
    );
    assert_eq!(sandbox.json("Common/Props/Props.odb")["classes"][0]["fields"], fields);
    assert_eq!(
        sandbox.read_json("out/Common/Props/Props.ssd/Intro_6.json")["actors"][0]["actions"][1],
        json!({ "kind": "show", "time": 1.0, "visible": 1 })
    );
    let music = sandbox.read_json("out/Music.json");
    assert_eq!(
        json!([music["strings"][0]["text"], music["plain"][2]["millibels"]]),
        json!(["Zurück, over eleven letters", -600])
    );
    assert_eq!(sandbox.names("out/Music.rrc"), ["0401_1.sgt", "0401_256.dls"]);
    let listed = sandbox.ok("list Common/Props/Props.mod --include 0200/* --json").json();
    assert_eq!(
        listed["entries"],
        json!([{ "name": "0200/2", "size": 12, "format": "riot-model", "label": "Chest", "group": "Furniture" }])
    );
}

#[test]
fn a_definition_reads_the_same_however_it_was_saved() {
    for saved in as_saved("version 1.05\nid 9\ndependencies 1\n01 Harbor\\Harbor\nshared") {
        let definition = with_file("a.db", saved).json("a.db");
        assert_eq!(
            json!([definition["id"], definition["dependencies"], definition["settings"]]),
            json!([9, [{ "path": r"01 Harbor\Harbor" }], ["shared"]])
        );
    }
}

#[test]
fn an_unknown_generation_lists_and_extracts_but_names_its_version() {
    let sandbox = with_file("a.txd", srsc(0x101, 0x20a, vec![suffering::texture(64, 0)]));
    assert!(sandbox.ok("list a.txd").stdout.contains("0040/64"));
    sandbox.ok("extract a.txd raw");
    assert_eq!(sandbox.names("raw"), ["0040/64", "0402/0"]);
    sandbox.fails("convert a.txd/0040/64 a.png", 1, "version 0x20a");
    sandbox.put("b.dds", crate::builders::images::dds_of([9; 4]));
    sandbox.ok("convert . out/ --exclude raw --verbose").says("version 0x20a").says("2 skipped");
}

#[test]
fn models_and_classes_have_their_names_everywhere_but_in_file_names() {
    let sandbox = sandbox(under("game", suffering::install()));
    let label = |file: &str, record: &str| {
        sandbox.ok(&format!("list game/Common/Cast/{file} --include {record} --json")).json()["entries"][0]["label"]
            .clone()
    };
    assert_eq!([label("Cast.mdu", "0200/4"), label("Cast.odu", "0102/4")], ["Warden (Player)", "Point Light"]);
    assert_eq!(sandbox.json("game/Common/Cast/Cast.odu")["classes"][0]["name"], "Layered Material");
    assert_eq!(sandbox.model("game/Common/Cast/Cast.mdu/0200/4").names("meshes"), ["Warden (Player) 0200/4"]);

    sandbox.ok("convert game out/ --gallery --report report.json");
    for file in ["report.json", "out/index.html"] {
        assert!(String::from_utf8(sandbox.read(file)).unwrap().contains("\"Warden (Player)\""), "{file}");
    }
    assert_eq!(sandbox.names("out/Common/Cast/Cast.mdu"), ["0200_4.glb"]);

    // The commonest name wins. Without cut scenes the class's is left, and a light's only for want of any other.
    let tracks = [("Aa", 20), ("Bb", 20), ("Bb", 21), ("Cc", 23), ("Cc", 23), ("Cc", 23)];
    sandbox.put("game/Levels/Cell/Cell.qdu", srsc(0x101, 0x116, vec![suffering::sequence(1, &tracks)]));
    assert_eq!(label("Cast.mdu", "0200/4"), "Bb (Player)");
    let morphers = [8, 9].map(|id| suffering::class(id, 7 << 16 | 4, 0xb51c_3da1, &[]));
    let player = suffering::class(2, 7 << 16 | 4, suffering::PLAYER, &[]);
    sandbox.put("game/Common/Cast/Cast.odu", srsc(0x101, 0x117, morphers.into_iter().chain([player]).collect()));
    assert_eq!(label("Cast.mdu", "0200/4"), "Aa (Player)");
    sandbox.remove("game/Levels/Cell/Cell.qdu");
    assert_eq!(label("Cast.mdu", "0200/4"), "MorphingModel");
    let light = suffering::light(4, suffering::POINT_LIGHT, 0, [0.0; 3]);
    sandbox.put("game/Common/Cast/Cast.odu", srsc(0x101, 0x117, vec![light]));
    assert_eq!(label("Cast.mdu", "0200/4"), "Point Light");
}

#[test]
fn a_model_without_faces_is_a_placeholder_and_no_warning() {
    let model = with_file("a.mdu", srsc(0x101, 0x12d, vec![(0x0200, 1, 0, w().u32s(&[0x8_0000, 0, 0, 0, 0]))]))
        .model("a.mdu/0200/1");
    assert_eq!((model.names("nodes"), model.stderr.contains("warning")), (vec!["0200/1", "placeholder"], false));
}

#[test]
fn a_zip_of_an_install_gives_what_its_folder_does() {
    for install in [suffering::install(), drakan::install()] {
        let (flat, topped) = (images::zip(&install), images::zip(&under("Game", install.clone())));
        let sandbox =
            sandbox([under("a/b/game", install), files([("a/b/flat.zip", flat), ("a/b/topped.zip", topped)])].concat());
        let convert = |input: &str, below: &str| {
            sandbox.ok(&format!("convert a/b/{input} out/{input}/ --merge"));
            let mut tree = sandbox.tree(&format!("out/{input}/{below}"));
            tree.retain(|name, _| name.ends_with(".glb"));
            tree
        };
        let loose = convert("game", "");
        assert!(loose.len() >= 2 && loose == convert("flat.zip", "") && loose == convert("topped.zip", "Game"));
    }
}

#[test]
fn drakans_texts_are_read_in_the_code_page_given() {
    let sandbox = with_file("a.rrc", drakan::strings());
    sandbox.put("b.rrc", srsc(0x100, 1, vec![(0x0401, 1, 0, w().raw(b"\xc4\xe0\0"))]));
    assert_eq!(
        sandbox.json("a.rrc --encoding windows-1251")["strings"][0]["text"],
        "Zur\u{44c}ck, over eleven letters"
    );
    assert_eq!(sandbox.json("b.rrc --encoding windows-1251")["plain"][0]["text"], "\u{414}\u{430}");
}

#[test]
fn of_two_records_with_one_id_the_first_counts() {
    let texture = |red: u8| drakan::texture(1, 24, 0, u32::MAX, &[red, 0, 0, 0, 0, 0], true);
    let sandbox = with_file("a.txd", srsc(0x100, 0x204, vec![texture(10), texture(20), texture(30)]));
    assert_eq!(sandbox.pixels("a.txd/0040/1")[0], [10, 0, 0, 255]);
    sandbox.ok("extract a.txd raw");
    assert_eq!(sandbox.names("raw/0040").len(), 3);
}

#[test]
fn a_savegame_is_refused_as_one() {
    let level = || (0x0400, 0, 0, text(w(), "Yard.lvl"));
    let sandbox = with_file("in/a.rsg", srsc(0x100, 1, vec![level()]));
    sandbox.put("in/b.bak", srsc(0x100, 1, vec![level(), (0x21, 0, 0, w().n32(0)), (0x22, 0, 0, w().n32(0))]));
    ["in/a.rsg", "in/b.bak"].into_iter().for_each(|file| sandbox.refuses(file, "json", "it is a savegame"));
    sandbox.fails("convert in out/", 1, "0 converted, 2 skipped");
    assert!(sandbox.ok("list in/a.rsg").stdout.contains("0400/0"));
}
