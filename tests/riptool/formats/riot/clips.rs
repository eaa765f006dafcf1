use serde_json::json;

use crate::builders::fixtures::under;
use crate::builders::riot::{drakan, srsc, suffering};
use crate::builders::w;
use crate::glb::near;
use crate::support::{patched, sandbox};

const MODEL: &str = "Common/Cast/Cast.mdu/0200/4";

#[test]
fn of_tracks_that_share_a_name_the_first_drives_every_joint_of_it() {
    let sandbox = sandbox(suffering::install());
    sandbox.put("Common/Cast/Cast.mdu", srsc(0x101, 0x12d, suffering::model(4, 0, ["Chain2"; 2])));
    let mut clip = suffering::clip(5, ["Chain2"; 2]);
    // The track with keys comes first.
    let mut tracks = std::mem::take(&mut clip[1].3).done();
    tracks[4..52].rotate_left(24);
    clip[1].3 = w().raw(tracks);
    sandbox.put("Common/Cast/Cast.adu", srsc(0x101, 0x112, clip));
    let model = sandbox.model(MODEL);
    assert_eq!(model.names("animations"), ["0501/5"]);
    model.pose("0501/5", 1.0).has_corner([-1.0, 0.0, -1.0]);
}

#[test]
fn clips_find_their_model_across_databases_and_the_rest_are_models_too() {
    let sandbox = sandbox(under("game", suffering::install()));
    let clips = [5, 9].into_iter().flat_map(|id| suffering::clip(id, ["Hip", "L_Hand"])).collect();
    sandbox.put("game/Levels/Cell/Scenes.adu", srsc(0x101, 0x112, clips));
    let model = sandbox.model(&format!("game/{MODEL}"));
    assert_eq!(model.names("animations"), ["0501/5", "0501/5 (Scenes)", "0501/9"]);
    assert_eq!(model.json["animations"][2]["extras"]["database"], "Scenes");

    for jobs in [1, 4] {
        sandbox.ok(&format!("convert game out{jobs}/ --jobs {jobs}")).says("3 merged");
    }
    let mut clips = sandbox.names("out1");
    clips.retain(|name| name.contains(".adu/"));
    assert_eq!(clips, ["Common/Cast/Cast.adu/0501_6.glb", "Common/Cast/Cast.adu/0501_6.json"]);
    assert!(sandbox.tree("out1/Common") == sandbox.tree("out4/Common"));

    sandbox.model("game/Levels/Cell/Scenes.adu/0501/9").pose("0501/9", 1.0).has_corner([-1.0, 1.0, -1.0]);
}

#[test]
fn a_clip_that_no_model_fits_moves_bare_joints() {
    let clip = sandbox(suffering::install()).model("Common/Cast/Cast.adu/0501/6");
    let tail = format!("{:08x}", crc32fast::hash(b"Tail"));
    assert_eq!(clip.names("nodes")[..2], ["Hip", &tail]);
    near(clip.pose("0501/6", 1.0).node(&tail), [0.0, 1.0, 0.0]);
    assert!(clip.stderr.contains("not found: model for 0501/6"));
}

#[test]
fn a_clip_goes_on_a_model_that_has_nearly_its_joints() {
    // The model gains three joints; the clip has tracks for all but the last.
    let hashes = [1, 2, 3];
    let (mut model, mut clip) = (suffering::model(4, 0, ["Hip", "L_Hand"]), suffering::clip(5, ["Hip", "L_Hand"]));
    let mut skeleton = patched(std::mem::take(&mut model[4].3).done(), 72, 5);
    let joints =
        w().each(hashes, |w, hash| w.u32s(&[hash]).f32s(&[0., 0., 0., 1., 0., 0., 0., 1., 0., 0., 0., 1.]).fill(10, 0));
    let end = 76 + 2 * 62 + 3 * 8;
    skeleton.splice(end..end, joints.done());
    let mut tracks = patched(std::mem::take(&mut clip[1].3).done(), 0, 4);
    tracks.splice(52..52, w().each(&hashes[..2], |w, &hash| w.u32s(&[hash]).fill(20, 0)).done());
    (model[4].3, clip[1].3) = (w().raw(skeleton), w().raw(tracks));
    let sandbox = sandbox(suffering::install());
    sandbox.put("Common/Cast/Cast.mdu", srsc(0x101, 0x12d, model));
    sandbox.put("Common/Cast/Cast.adu", srsc(0x101, 0x112, clip));

    assert!(sandbox.model(MODEL).names("animations").is_empty());
    let clip = sandbox.model("Common/Cast/Cast.adu/0501/5");
    clip.pose("0501/5", 1.0).has_corner([-1.0, 1.0, -1.0]);
    assert!(clip.stderr.contains("shown on the likest, Cast.mdu/0200/4"));
}

#[test]
fn drakans_clips_keep_their_names_and_find_the_model_that_lists_them() {
    let sandbox = sandbox(drakan::install());
    for input in ["Common/Props/Props.mod/0200/2", "Common/Props/Props.adb/0501/7"] {
        let model = sandbox.model(input);
        model.pose("0501/7", 1.0).has_corner([-1.0, 1.0, -1.0]);
        let extras = &model.json["animations"][0]["extras"];
        assert_eq!(json!([extras["name"], extras["loop"]]), json!(["Open", false]));
    }
    sandbox.remove("Common/Props/Props.mod");
    near(sandbox.model("Common/Props/Props.adb/0501/7").pose("0501/7", 1.0).node("joint1"), [0.0, 1.0, 1.0]);
}
