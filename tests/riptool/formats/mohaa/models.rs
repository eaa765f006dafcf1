use serde_json::json;

use crate::builders::mohaa::{self, Skc, Skd, TIK, Vertex, at, bone, on, pose, root, triangle};
use crate::builders::{STILL, files, images, turn};
use crate::glb::{Glb, near};
use crate::support::{Sandbox, as_saved, patched, sandbox};

fn posed(mesh: &Skd, clip: &Skc) -> Glb {
    sandbox(files([("a.skd", mesh.bytes()), ("a.skc", clip.bytes())])).model("a.skd")
}

#[test]
fn every_mesh_version_stands_in_the_pose_of_its_namesake() {
    for version in 3..=6 {
        let mesh = Skd { version, ..Skd::new(vec![root()], "fin", triangle(0)) };
        near(posed(&mesh, &pose(5.0)).rest().spans([0.0, 5.0, 0.0], [10.0, 15.0, 0.0]).facing(), [0.0, 0.0, 1.0]);
    }
}

#[test]
fn a_leg_reaches_for_its_goal_and_stops_short_of_a_far_one() {
    let leg = vec![
        root(),
        bone("thigh", "origin", 2, &[0.0; 3], &[]),
        bone("calf", "thigh", 3, &[5.0, 0.0, 0.0], &["thigh"]),
        bone("foot", "calf", 4, &[5.0, 0.0, 0.0], &["thigh"]),
    ];
    // The foot's Z points forward and the hip's backward, so the knee bends out to the side.
    let goals = [at([0.0, 0.0, 2.0]), at([0.0, 0.0, -20.0])];
    let clip = Skc::new(&[
        ("origin rot", &[turn(1, -90.0)]),
        ("origin pos", &[at([0.0, 0.0, 10.0])]),
        ("foot rot", &[turn(1, 90.0)]),
        ("foot pos", &goals),
    ]);
    let model = posed(&Skd::new(leg, "boot", triangle(3)), &clip);
    // A triangle of 5, 5 and 8 is 3 high.
    near(model.rest().node("foot"), [0.0, 2.0, 0.0]);
    near(model.rest().node("calf"), [3.0, 6.0, 0.0]);
    near(model.pose("a", 0.1).node("foot"), [0.0, 0.001, 0.0]);
}

#[test]
fn helper_bones_turn_half_as_far_as_the_bone_they_follow() {
    let bones = vec![
        root(),
        bone("hose", "origin", 5, &[0.5, 180.0, 1.0, 0.0, 0.0, 1.0], &["arm"]),
        bone("between", "origin", 6, &[0.5, 0.0, 0.0, 2.0], &["origin", "arm"]),
        bone("arm", "origin", 0, &[0.0; 3], &[]),
    ];
    let tips = (1..4).map(|bone| on(bone, [10.0, 0.0, 0.0])).collect();
    let rest =
        posed(&Skd::new(bones, "skin", tips), &Skc::new(&[("origin rot", &[STILL]), ("arm rot", &[turn(2, 90.0)])]))
            .rest();
    [[7.071, 1.0, 7.071], [7.071, 2.0, 7.071], [10.0, 0.0, 0.0]].into_iter().for_each(|corner| rest.has_corner(corner));
}

#[test]
fn a_still_leg_and_its_helper_follow_a_moving_hip_in_every_frame() {
    let bones = vec![
        root(),
        bone("pelvis", "origin", 0, &[0.0; 3], &[]),
        bone("thigh", "pelvis", 2, &[0.0; 3], &[]),
        bone("calf", "thigh", 3, &[5.0, 0.0, 0.0], &["thigh"]),
        bone("foot", "calf", 4, &[5.0, 0.0, 0.0], &["thigh"]),
        bone("knee", "origin", 6, &[1.0, 0.0, 0.0, 0.0], &["thigh", "calf"]),
        bone("tip", "knee", 0, &[5.0, 0.0, 0.0], &[]),
    ];
    let clip = Skc::new(&[
        ("origin rot", &[turn(1, -90.0)]),
        ("origin pos", &[10.0, 8.0, 10.0].map(|height| at([0.0, 0.0, height]))),
        ("foot rot", &[turn(1, 90.0)]),
        ("foot pos", &[at([0.0, 0.0, 2.0])]),
    ]);
    let crouched = posed(&Skd::new(bones, "boot", triangle(4)), &clip).pose("a", 0.1);
    // A triangle of 5, 5 and 6 is 4 high. The helper points from the hip as the calf does from the knee.
    near(crouched.node("foot"), [0.0, 2.0, 0.0]);
    near(crouched.node("calf"), [4.0, 5.0, 0.0]);
    near(crouched.node("tip"), [-4.0, 5.0, 0.0]);
}

#[test]
fn a_bone_that_needs_a_dropped_channel_copies_its_parent() {
    let bones = vec![root(), bone("helmet bone", "origin", 1, &[], &[])];
    let clip = Skc::new(&[("origin rot", &[STILL]), ("helmet bone pos", &[at([9.0; 3])])]);
    near(posed(&Skd::new(bones, "hat", triangle(1)), &clip).rest().node("helmet bone"), [0.0; 3]);
}

#[test]
fn the_fitted_bind_pose_skins_six_weights_as_the_game_does() {
    // Authored with six bones unturned, 10 apart along X, and each vertex shared by all of them.
    let names = ["b1", "b2", "b3", "b4", "b5"];
    let bones = [root()]
        .into_iter()
        .chain((1..).zip(names).map(|(step, name)| bone(name, "origin", 0, &[10.0 * step as f32, 0.0, 0.0], &[])))
        .collect();
    let shared = |[x, y, z]: [f32; 3]| Vertex {
        weights: (0..6).map(|bone| (bone, if bone == 5 { 0.5 } else { 0.1 }, [x - 10.0 * bone as f32, y, z])).collect(),
        morphs: vec![],
    };
    let mesh = Skd::new(bones, "skin", [[60.0, 0.0, 0.0], [50.0, 0.0, 10.0], [50.0, 10.0, 0.0]].map(shared).to_vec());
    let model = posed(&mesh, &Skc::new(&[("origin rot", &[STILL]), ("b5 rot", &[turn(2, 90.0), turn(1, 90.0)])]));
    assert!(model.attributes()["WEIGHTS_1"].is_number());
    // Half of the first vertex stays at (60, 0, 0); half turns about (50, 0, 0).
    model.rest().has_corner([5.0, 0.0, 55.0]);
    model.pose("a", 0.1).has_corner([0.0, -5.0, 55.0]);
}

#[test]
fn face_channels_drive_morphs_even_where_the_header_overshoots() {
    let mut vertices = triangle(0);
    vertices[1].morphs.push((1, [0.04, 0.0, 0.0]));
    let mesh =
        Skd { targets: vec!["BROW_lift", "JAW_open"], phantom_boxes: 18, ..Skd::new(vec![root()], "head", vertices) };
    let model = posed(&mesh, &Skc::new(&[("origin rot", &[STILL]), ("jaw_OPEN", &[[0.0; 4], [50.0, 7.0, 7.0, 7.0]])]));
    assert_eq!(model.json["meshes"][0]["extras"]["targetNames"], json!(["BROW_lift", "JAW_open"]));
    model.pose("a", 0.1).has_corner([0.0, 10.0, 2.0]);
}

#[test]
fn packed_clips_hold_their_keys_and_newanim_goes_first() {
    let clip = Skc::new(&[
        ("origin rot", &[STILL]),
        ("origin rotFK", &[STILL]),
        ("origin pos", &[at([0.0; 3]), at([0.0; 3]), at([4.0, 0.0, 0.0])]),
    ]);
    for (name, is_new_kind) in [("models/vane/spin.skc", false), ("newanim/models/vane/spin.skc", true)] {
        let sandbox = sandbox(mohaa::main());
        sandbox.put(name, clip.packed(is_new_kind));
        let model = sandbox.model("models/vane.tik");
        assert_eq!([0.1, 0.2].map(|time| model.pose("spin", time).node("origin").z.round()), [0.0, 4.0]);
    }
}

#[test]
fn a_loop_returns_to_its_start_and_root_motion_adds_the_steps_of_a_clip_with_feet() {
    let sandbox = sandbox(mohaa::main());
    let bob = [at([0.0; 3]), at([0.0, 0.0, 1.0])];
    let channels = ["origin pos", "Bip01 pos", "Bip01 L Foot pos", "Bip01 R Foot pos"].map(|name| (name, &bob[..]));
    for (count, travelled) in [(4, 6.0), (3, 0.0)] {
        let walk = Skc { loops: true, step: [3.0, 0.0, 0.0], ..Skc::new(&channels[..count]) };
        for bytes in [walk.bytes(), walk.packed(false), walk.packed(true)] {
            sandbox.put("walk.skc", bytes);
            near(sandbox.model("models/vane.tik --anim walk.skc").pose("walk", 0.15).node("origin"), [0.0, 0.5, 0.0]);
            let moving = sandbox.model("models/vane.tik --anim walk.skc --root-motion");
            near(moving.pose("walk", 0.2).node("origin"), [0.0, 0.0, travelled]);
        }
    }
}

#[test]
fn keys_that_interpolation_reproduces_are_dropped() {
    let steady: Vec<[f32; 4]> = (0..30).map(|frame| at([frame as f32, 0.0, 0.0])).collect();
    let model = posed(
        &Skd::new(vec![root()], "fin", triangle(0)),
        &Skc::new(&[("origin rot", &[STILL]), ("origin pos", &steady)]),
    );
    let samplers = model.json["animations"][0]["samplers"].as_array().unwrap();
    assert_eq!(samplers.len(), 1);
    assert_eq!(model.floats::<3>(&samplers[0]["output"]), [[0.0; 3], [0.0, 0.0, 29.0]]);
}

#[test]
fn the_rest_pose_falls_back_from_idle_to_namesake_to_the_pilot() {
    let lifted = |lift: f32| Skc::new(&[("Bip01 rot", &[STILL]), ("Bip01 pos", &[at([0.0, 0.0, lift])])]).bytes();
    let sandbox = sandbox(files([
        ("models/man.skd", Skd::new(vec![bone("Bip01", "worldbone", 1, &[], &[])], "coat", triangle(0)).bytes()),
        ("models/man.tik", "TIKI\nsetup { path models\nskelmodel man.skd }\nanimations { idle idle/a.skc }".into()),
        ("models/idle/a.skc", lifted(1.0)),
        ("models/man.skc", lifted(2.0)),
        ("models/human/allied_pilot/allied_pilot.skc", lifted(3.0)),
    ]));
    let height = || sandbox.model("models/man.skd").rest().node("Bip01").y;
    assert_eq!(height(), 1.0);
    sandbox.remove("models/man.tik");
    assert_eq!(height(), 2.0);
    sandbox.put("models/man.skc", patched(lifted(2.0), 4, 11));
    sandbox.refuses("models/man.skc", "json", "version 11");
    assert_eq!(height(), 3.0);
    sandbox.remove("models/human/allied_pilot/allied_pilot.skc");
    assert!(sandbox.model("models/man.skd").stderr.contains("no clip gives it a pose"));
}

fn soldier() -> Sandbox {
    let sandbox = sandbox(mohaa::main());
    let piece = |name: &str| {
        (
            format!("models/gear/{name}.skd"),
            Skd::new(vec![root(), bone("strap", "ORIGIN", 0, &[0.0; 3], &[])], "cloth", triangle(1)).bytes(),
        )
    };
    sandbox.add(["head1", "head2", "belt"].map(piece).to_vec());
    sandbox.put("models/heads.txt", "$define gear models/nowhere\npath $GEAR$\ncase headmodel one { skelmodel head1.skd }\ncase headmodel two deux\n{\nskelmodel head2.skd\n}");
    let setup = "path models/vane\n$include models/heads.txt\n$include models/absent.txt\nskelmodel vane.skd;body\ncase weapon \"m1 garand\" { skelmodel ../gear/belt.skd }";
    // As in one retail file, `setup` is never closed.
    let rest = "init\n{ server { weapon \"M1 Garand\" } }\nincludes m1l1 { animations { map spin.skc } }\nincludes test utils { animations { idle vane.skc } }";
    sandbox.put(
        "models/soldier.tik",
        format!("/* A soldier */ TIKI\n$define gear models/gear\nsetup\n{{\n{setup}\n{rest}"),
    );
    sandbox
}

#[test]
fn a_tik_merges_the_meshes_that_its_cases_choose() {
    let sandbox = soldier();
    let model = sandbox.model("models/soldier.tik");
    assert_eq!(model.names("nodes"), ["origin", "strap", "head1", "vane", "belt"]);
    assert_eq!(model.names("animations"), ["vane"]);
    assert!(model.stderr.contains("include models/absent.txt"));
    let other = sandbox.model("models/soldier.tik --case headmodel=DEUX --case weapon=none --case map=m1l1");
    assert_eq!((other.names("meshes"), other.names("animations")), (vec!["head2", "vane"], vec!["spin"]));
    assert!(other.stderr.contains("no case weapon=none, only m1 garand"));
}

#[test]
fn a_tik_reads_the_same_however_it_was_saved_and_keeps_scale_and_aliases() {
    let sandbox = sandbox(mohaa::main());
    for saved in as_saved(TIK) {
        sandbox.put("models/vane.tik", saved);
        let model = sandbox.model("models/vane.tik");
        assert_eq!(model.json["scenes"][0]["extras"]["scale"], 0.52);
        assert_eq!(model.json["animations"][0]["extras"]["aliases"], json!(["idle"]));
        assert_eq!((model.color(), &model.material()["doubleSided"]), ([90, 160, 140, 255], &json!(true)));
    }
}

#[test]
fn includes_that_form_a_cycle_or_run_too_deep_are_refused() {
    let sandbox = sandbox(files([
        ("models/a.tik", "TIKI\n$include models/b.txt".into()),
        ("models/b.txt", "$include models/A.TIK".into()),
    ]));
    sandbox.refuses("models/a.tik", "glb", "cycle");
    sandbox.put("models/b.txt", "$include models/0.txt");
    sandbox.add(
        (0..40)
            .map(|depth| (format!("models/{depth}.txt"), format!("$include models/{}.txt", depth + 1).into()))
            .collect(),
    );
    sandbox.refuses("models/a.tik", "glb", "include depth");
}

#[test]
fn later_paks_override_earlier_ones() {
    let shader = "vane { { map $lightmap\nnextBundle\nclampmap textures/new.tga\nalphaFunc GE128 } }";
    let patch = files([
        ("scripts/vane.shader", shader.into()),
        ("Textures/NEW.tga", images::tga(1, &[[1, 2, 3, 255]])),
        ("models/vane/vane.skc", pose(7.0).bytes()),
    ]);
    let sandbox =
        sandbox(files([("main/Pak0.pk3", images::zip(&mohaa::main())), ("main/pak1.pk3", images::zip(&patch))]));
    for input in ["main/Pak0.pk3/models/vane.tik", "main/models/vane.tik", "main/Pak0.pk3/models/vane/vane.skd"] {
        let model = sandbox.model(input);
        assert_eq!((model.color(), model.rest().node("origin").y), ([1, 2, 3, 255], 7.0));
        assert_eq!(json!([model.material()["alphaMode"], model.json["samplers"][0]["wrapS"]]), json!(["MASK", 33071]));
    }
}

#[test]
fn in_a_batch_soldiers_keep_a_sample_and_no_clip_goes_missing() {
    let sandbox = sandbox(mohaa::main());
    let list: String = (0..40).map(|number| format!("move{number} clips/c{number}.skc\n")).collect();
    sandbox
        .add((0..40).map(|number| (format!("models/vane/clips/c{number}.skc"), pose(number as f32).bytes())).collect());
    sandbox.add(
        (0..3)
            .map(|number| (format!("models/soldier{number}.tik"), TIK.replace("\tspin spin.skc\n", &list).into()))
            .collect(),
    );
    sandbox.ok("convert models out/");
    let clips = |name: &str| Glb::read(&sandbox.read(name), String::new()).names("animations").len();
    assert_eq!(clips("out/soldier2.glb"), 12);
    let alone = sandbox.names("out/vane/clips");
    assert_eq!((alone.len(), clips("out/vane/clips/c39.glb")), (40 - 11, 1));

    sandbox.ok("convert models all/ --all-clips");
    sandbox.ok("convert models/soldier0.tik one/");
    assert_eq!([clips("all/soldier2.glb"), clips("one/soldier0.glb")], [41, 41]);
}

#[test]
fn an_unlisted_clip_with_a_tail_is_shown_on_the_dog_and_not_the_pilot() {
    let hip = || bone("Bip01", "worldbone", 1, &[], &[]);
    let dog = Skd::new(vec![hip(), bone("Bip01 Tail", "Bip01", 0, &[1.0, 0.0, 0.0], &[])], "fur", triangle(1));
    let clip = |bones: &[&str]| {
        let turning = [STILL, turn(2, 90.0)];
        Skc::new(&bones.iter().map(|name| (*name, &turning[..])).collect::<Vec<_>>()).bytes()
    };
    let sandbox = sandbox(files([
        ("models/human/allied_pilot/allied_pilot.skd", Skd::new(vec![hip()], "coat", triangle(0)).bytes()),
        ("models/animal/dog/shepherd.skd", dog.bytes()),
        ("models/human/animation/wag.skc", clip(&["Bip01 rot", "Bip01 Tail rot"])),
        ("models/human/animation/spin.skc", clip(&["Bip01 rot"])),
    ]));
    assert_eq!(sandbox.model("models/human/animation/wag.skc").names("materials"), ["fur"]);
    assert_eq!(sandbox.model("models/human/animation/spin.skc").names("materials"), ["coat"]);
}

#[test]
fn metres_follow_the_scale_of_the_tik() {
    let sandbox = sandbox(mohaa::main());
    // Ten units at a scale of 1.6 are a foot.
    sandbox.put("models/vane.tik", TIK.replace("0.52", "1.6"));
    for input in ["models/vane.tik", "models/vane/vane.skd"] {
        sandbox.model(&format!("{input} --metres")).rest().spans([0.0; 3], [0.3048, 0.3048, 0.0]);
    }
    sandbox.put("models/vane.tik", TIK.replace("scale 0.52", ""));
    sandbox.model("models/vane.tik --metres").rest().spans([0.0; 3], [0.1905, 0.1905, 0.0]);
    sandbox.remove("models/vane.tik");
    sandbox.model("models/vane/vane.skd --metres").rest().spans([0.0; 3], [0.099, 0.099, 0.0]);
}

#[test]
fn includes_apply_to_the_default_kind_of_server() {
    let sandbox = sandbox(mohaa::main());
    let blocks = "includes spearheadserver { animations { a vane.skc } }\nincludes breakthrough { animations { idle spin.skc } }";
    sandbox.put("models/a.tik", format!("TIKI\nsetup {{ path models/vane\nskelmodel vane.skd }}\n{blocks}"));
    assert_eq!(sandbox.model("models/a.tik").names("animations"), ["spin"]);
}

#[test]
fn a_head_whose_morph_names_lie_past_its_end_converts_without_morphs() {
    let mut vertices = triangle(0);
    vertices[1].morphs.push((0, [0.04, 0.0, 0.0]));
    let mesh = Skd { targets: vec!["JAW_open"], ..Skd::new(vec![root()], "head", vertices) }.bytes();
    for damaged in [patched(mesh.clone(), 144, 90_000), patched(mesh, 140, 47)] {
        let model = sandbox(files([("a.skd", damaged), ("a.skc", pose(0.0).bytes())])).model("a.skd");
        assert_eq!(model.rest().triangles.len(), 1);
        assert!(model.json["meshes"][0]["primitives"][0]["targets"].is_null());
        assert!(model.stderr.contains("morph targets of a.skd are not where it says"));
    }
}

#[test]
fn no_warning_comes_of_an_unassigned_surface_or_of_a_clip_that_leaves_the_root_alone() {
    let mesh = Skd::new(vec![root(), bone("lid", "origin", 0, &[0.0; 3], &[])], "material1", triangle(1));
    let model = posed(&mesh, &Skc::new(&[("lid rot", &[turn(2, 90.0)])]));
    model.rest().has_corner([0.0, 0.0, -10.0]);
    assert!(!model.stderr.contains("warning"), "{}", model.stderr);
}
