//! `--armature` changes how a model is held together, and never how it looks.

use crate::builders::evil_islands::{self as ei, part, res};
use crate::builders::{STILL, files, knight, turn};
use crate::glb::{Posed, near};
use crate::support::sandbox;

const KNIGHT: &str = "Res/figures.res/unmoknight.mod";

/// The same triangles, in any order.
#[track_caller]
fn assert_alike(rigid: &Posed, skinned: &Posed) {
    assert_eq!(rigid.triangles.len(), skinned.triangles.len());
    for triangle in &rigid.triangles {
        let is_same = |other: &[glam::Vec3; 3]| triangle.iter().zip(other).all(|(a, b)| a.abs_diff_eq(*b, 1e-4));
        assert!(skinned.triangles.iter().any(is_same), "{triangle:?} is gone");
    }
}

#[test]
fn a_unit_gets_one_skin_and_keeps_its_poses_and_its_shape_keys() {
    let sandbox = sandbox(knight::install());
    let rigid = sandbox.model(&format!("{KNIGHT} --scale 2"));
    let skinned = sandbox.model(&format!("{KNIGHT} --scale 2 --armature"));
    assert_eq!((rigid.names("skins").len(), skinned.names("skins").len()), (0, 1));
    let joints = skinned.json["skins"][0]["joints"].as_array().unwrap().iter();
    let joints: Vec<&str> = joints.map(|joint| skinned.names("nodes")[joint.as_u64().unwrap() as usize]).collect();
    assert_eq!(joints, rigid.names("nodes"));
    let mut nodes = skinned.json["nodes"].as_array().unwrap().iter();
    assert!(nodes.all(|node| node["mesh"].is_null() || node["skin"] == 0));

    assert_alike(&rigid.rest(), &skinned.rest());
    for (clip, time) in [("cwalk01", 0.0), ("cwalk01", 0.3), ("uspecial01", 0.5)] {
        assert_alike(&rigid.pose(clip, time), &skinned.pose(clip, time));
    }
    assert_eq!(skinned.json["meshes"][0]["extras"], rigid.json["meshes"][0]["extras"]);
    (0..8).for_each(|target| assert_alike(&rigid.morphed(target), &skinned.morphed(target)));
}

#[test]
fn morph_frames_follow_their_mesh_onto_the_armature() {
    let parts = [part("hp", "", [0.0; 3]), part("wing", "hp", [2.0, 0.0, 0.0])];
    let frames = [vec![[0.0; 3]; 3], vec![[0.0; 3], [3.0, 0.0, 0.0], [0.0; 3]]];
    let clip = res(&files([("wing", ei::track(&[STILL, turn(2, 90.0)], &[], &frames))]));
    let sandbox = sandbox([ei::figure("unmoa", &parts), files([("unmoa.anm", res(&files([("c", clip)])))])].concat());
    let pose = sandbox.model("unmoa.mod --armature").pose("c", 0.055);
    near(pose.node("wing"), [2.0, 0.0, 0.0]);
    // The wing's tip, 1 along X and shifted by 3, is turned to +Y.
    pose.has_corner([2.0, 0.0, -4.0]);
    // A unit needs no clips for it.
    assert_eq!(sandbox.model("unmoa.mod --armature --no-anim").json["skins"][0]["joints"], serde_json::json!([0, 1]));
}

#[test]
fn a_map_in_which_nothing_moves_gets_no_armature() {
    assert!(sandbox(knight::install()).model("Maps/island.mob --armature").names("skins").is_empty());
}
