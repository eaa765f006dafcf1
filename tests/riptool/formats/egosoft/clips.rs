use std::f32::consts::FRAC_PI_2;

use crate::builders::egosoft::{Record, ani, carriers, component, wing};
use crate::builders::files;
use crate::glb::near;
use crate::support::{Sandbox, sandbox, with_file};

/// A door with a flap 2 along its +X. `flap` goes into the flap's connection, and `part` into the door's part.
fn door(records: &[Record], flap: &str, part: &str) -> Sandbox {
    let connections = format!(
        r#"<connection name="a"><animations><animation name="Open"/><animation name="loop"/></animations>
        <parts><part name="door">{part}</part></parts></connection>
        <connection name="b" parent="door" {flap}><offset><position x="2"/></offset><parts><part name="flap"/></parts></connection>"#
    );
    sandbox(files([
        ("door.xml", component("door", &connections)),
        ("door_data/door-lod0.xmf", wing(2.0, "")),
        ("door_data/flap-lod0.xmf", wing(1.0, "")),
        ("DOOR_DATA.ANI", ani(records)),
    ]))
}

#[test]
fn keys_hold_run_straight_or_curve_and_the_clip_ends_at_its_duration() {
    // A level Bézier has come 5/32 of its way at a quarter of its time.
    for (way, height) in [(1, 0.0), (2, 8.0), (5, 5.0)] {
        let keys = [(0.0, [0.0; 3], way), (2.0, [0.0, 32.0, 0.0], way)];
        let model = door(&[("door", "open", 1.0, [&keys, &[], &[]])], "", "").model("door.xml");
        near(model.pose("open", 0.5).node("flap"), [-2.0, height, 0.0]);
        near(model.pose("open", 2.0).node("flap"), [-2.0, if way == 1 { 0.0 } else { 16.0 }, 0.0]);
    }
}

#[test]
fn angles_turn_about_x_then_z_then_y_and_a_whole_turn_is_not_lost() {
    let keys = [(0.0, [0.0; 3], 2), (1.0, [FRAC_PI_2, 0.0, FRAC_PI_2], 2)];
    // -90 about X takes the bow (0, 0, 3) up, and -90 about Z takes it on to the source's +X.
    door(&[("door", "open", 1.0, [&[], &keys, &[]])], "", "")
        .model("door.xml")
        .pose("open", 1.0)
        .has_corner([-3.0, 0.0, 0.0]);
    let radar = sandbox(carriers());
    for input in ["assets/radar.xml", "assets/RADAR_DATA.ANI", "assets/radar.xml --armature"] {
        radar.model(input).pose("loop", 1.0).has_corner([-3.0, 0.0, 0.0]);
    }
    assert!(radar.model("assets/radar.xml --no-anim").names("animations").is_empty());
}

#[test]
fn a_part_has_its_parents_clips_unless_it_cuts_them_off() {
    let keys = [(0.0, [0.0; 3], 2), (1.0, [0.0, 1.0, 0.0], 2)];
    let records: [Record; 3] = [
        ("FLAP", "open", 1.0, [&keys, &[], &[]]),
        ("flap", "unnamed", 1.0, [&keys, &[], &[]]),
        ("door", "loop", 1.0, [&[]; 3]),
    ];
    assert_eq!(door(&records, "", "").model("door.xml").names("animations"), ["open"]);
    assert!(door(&records, r#"tags="truncateanimations""#, "").model("door.xml").names("animations").is_empty());
}

#[test]
fn a_part_rests_as_its_first_clip_starts_and_scales_about_its_pivot() {
    let pivot = r#"<pivot><offset><position x="2"/></offset></pivot>"#;
    let model = door(&[("door", "open", 1.0, [&[], &[], &[(0.0, [5.0; 3], 2)]])], "", pivot).model("door.xml");
    model.rest().has_corner([8.0, 0.0, 15.0]);
    near(model.rest().node("flap"), [-2.0, 0.0, 0.0]);
}

#[test]
fn the_parts_of_a_loop_each_repeat_at_their_own_length() {
    let keys = [(0.0, [0.0; 3], 2), (0.5, [0.0, 1.0, 0.0], 2), (1.0, [0.0; 3], 2)];
    let records: [Record; 2] =
        [("door", "loop", 3.0, [&keys[..1], &[], &[]]), ("flap", "loop", 1.0, [&keys, &[], &[]])];
    near(door(&records, "", "").model("door.xml").pose("loop", 2.5).node("flap"), [-2.0, 1.0, 0.0]);
}

#[test]
fn a_clip_file_without_its_component_moves_bare_nodes_and_a_cut_one_is_refused() {
    let mut file = ani(&[("door", "open", 1.0, [&[(0.0, [0.0; 3], 2), (1.0, [1.0, 0.0, 0.0], 2)], &[], &[]])]);
    near(with_file("a.ani", file.clone()).model("a.ani").pose("open", 1.0).node("door"), [-1.0, 0.0, 0.0]);
    file.pop();
    with_file("a.ani", file).refuses("a.ani", "json", "keys");
}
