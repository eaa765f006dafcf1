use crate::builders::emotion_fx::{self, Emotion, LITTLE};
use crate::builders::{STILL, files, images, turn};
use crate::glb::near;
use crate::support::{sandbox, with_file};

const TRIANGLE: [[f32; 3]; 3] = [[0.0; 3], [0.0, 2.0, 0.0], [1.0, 0.0, 0.0]];

#[test]
fn actors_and_motions_of_every_layout_and_byte_order_pose_alike() {
    for (big, old, layout) in [(false, false, 3), (false, true, 1), (true, false, 2), (true, true, 3)] {
        let writer = Emotion { big };
        let sandbox = sandbox(files([
            ("a.xac", writer.actor(old, &[])),
            ("bow.xsm", writer.bow(layout)),
            ("CLOTH.dds", images::dds_of([1, 2, 3, 4])),
        ]));
        let model = sandbox.model("a.xac");
        near(model.rest().spans([0.0; 3], [1.0, 2.0, 0.0]).facing(), [0.0, 0.0, 1.0]);
        // The pose lifts the hip by 5, and the turn takes the arm's +Y to the source's +Z.
        model.pose("bow", 1.0).has_corner([0.0, 6.0, -1.0]);
        assert_eq!(model.color(), [1, 2, 3, 4]);
        assert_eq!(model.material()["alphaMode"], "OPAQUE");
        assert_eq!(model.material()["pbrMetallicRoughness"]["baseColorFactor"][0], 1.0);
    }
}

#[test]
fn a_morph_motion_joins_the_skeletal_one_of_its_name() {
    let sandbox = sandbox(emotion_fx::actors());
    let model = sandbox.model("puppet.xac");
    assert_eq!(model.names("animations"), ["puppet_bow"]);
    model.pose("puppet_bow", 1.0).has_corner([1.0, 5.0, 1.0]);
    assert_eq!(sandbox.json("puppet_bow.xpm")["tracks"][0]["keys"][1], serde_json::json!([2.0, 1.0]));
    assert_eq!(sandbox.model("puppet_bow.xsm").rest().triangles.len(), 1);
}

#[test]
fn a_rigid_mesh_under_a_mirror_keeps_its_order_and_collision_is_left_out() {
    let nodes = LITTLE.nodes(&[("skirt", -1, [3.0, 0.0, 0.0], [-1.0, 1.0, 1.0])], false);
    let turned_over = [TRIANGLE[0], TRIANGLE[2], TRIANGLE[1]];
    let chunks = [
        nodes,
        LITTLE.effect_material("skirt.dds"),
        LITTLE.mesh(0, &turned_over, false),
        LITTLE.mesh(0, &TRIANGLE, true),
        LITTLE.mesh(0, &[], false),
    ];
    let sandbox =
        sandbox(files([("a.xac", LITTLE.file("XAC", &chunks)), ("skirt.dds", images::dds_of([5, 6, 7, 255]))]));
    let model = sandbox.model("a.xac");
    near(model.rest().spans([2.0, 0.0, 0.0], [3.0, 2.0, 0.0]).facing(), [0.0, 0.0, 1.0]);
    assert_eq!((model.rest().triangles.len(), model.color()), (1, [5, 6, 7, 255]));
    assert_eq!(sandbox.model("a.xac --collision").rest().triangles.len(), 2);
}

#[test]
fn the_oldest_skin_a_nested_lod_and_a_bare_skeleton_convert() {
    let nodes = LITTLE.nodes(&[("hip", -1, [0.0; 3], [1.0; 3]), ("arm", 0, [0.0, 1.0, 0.0], [1.0; 3])], false);
    let lod = LITTLE.chunk(8, 1, 0, LITTLE.w().n32(1).sized(LITTLE.actor(false, &[])));
    let sandbox = with_file(
        "a.xac",
        LITTLE.file(
            "XAC",
            &[nodes.clone(), LITTLE.mesh(0, &[TRIANGLE; 2].concat(), false), LITTLE.skin(1, 0, &[1; 6]), lod],
        ),
    );
    assert_eq!(["", "--lod 1"].map(|option| sandbox.model(&format!("a.xac {option}")).rest().triangles.len()), [2, 1]);
    assert_eq!(
        with_file("b.xac", LITTLE.file("XAC", &[nodes])).model("b.xac").json["skins"][0]["joints"],
        serde_json::json!([0, 1])
    );
}

#[test]
fn a_motion_that_only_shares_the_cameras_is_not_taken() {
    let nodes = ["persp", "top", "front", "side", "helmet"].map(|name| (name, -1, [0.0; 3], [1.0; 3]));
    let keys = [(0.0, STILL), (1.0, turn(1, 5.0))];
    let tracks = ["persp", "top", "front", "side", "hull"]
        .map(|name| (name, [0.0; 3], if name == "hull" { &keys[..] } else { &[] }));
    let sandbox = sandbox(files([
        ("a.xac", LITTLE.file("XAC", &[LITTLE.nodes(&nodes, false), LITTLE.mesh(4, &TRIANGLE, false)])),
        ("ship.xsm", LITTLE.xsm(2, &tracks)),
    ]));
    assert!(sandbox.model("a.xac").names("animations").is_empty());
}

#[test]
fn a_wavelet_motion_is_refused_by_name_and_skipped_in_a_batch() {
    let sandbox = with_file("a.xsm", LITTLE.file("XSM", &[LITTLE.chunk(203, 1, 0, LITTLE.w().fill(40, 0))]));
    sandbox.refuses("a.xsm", "json", "wavelet");
    sandbox.fails("convert a.xsm out/", 1, "wavelet");
    sandbox.put("b.dds", crate::builders::images::dds_of([9; 4]));
    sandbox.ok("convert . out/").says("1 skipped");
}
