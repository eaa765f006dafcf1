use crate::builders::egosoft::{carrier_with_radars, carriers, link, macro_xml};
use crate::glb::near;
use crate::support::sandbox;

const CARRIER: &str = "assets/macros/carrier_macro.xml";

#[test]
fn a_macro_plugs_its_children_into_their_connections_with_their_clips() {
    let sandbox = sandbox(carriers());
    // The plug lies 1 below the radar, so the radar comes 1 above the connection.
    let model = sandbox.model(CARRIER);
    near(model.rest().node("dish"), [-4.0, 2.0, 0.0]);
    model.pose("loop", 1.0).has_corner([-7.0, 2.0, 0.0]);
    let inline = r#"<connection ref="CON_RADAR"><offset><position z="5"/><rotation yaw="90"/></offset>
        <macro><component ref="radar" connection="plug"/></macro></connection>"#;
    sandbox.put(CARRIER, macro_xml("carrier", inline));
    sandbox.model(CARRIER).rest().has_corner([-7.0, 2.0, 5.0]);
}

#[test]
fn what_is_placed_many_times_is_stored_once() {
    let model = sandbox(carrier_with_radars(50)).model(CARRIER);
    assert_eq!((model.rest().triangles.len(), model.names("meshes").len(), model.names("materials").len()), (51, 2, 1));
}

#[test]
fn a_loadout_fills_named_slots_and_those_of_a_group_that_fit() {
    let sandbox = sandbox(carriers());
    let rest = sandbox.model(&format!("{CARRIER} --loadout armed")).rest();
    assert_eq!(rest.triangles.len(), 4);
    rest.has_corner([-1.0, 1.0, 3.0]);
    rest.has_corner([-6.0, 1.0, 3.0]);
    sandbox.fails(&format!("convert {CARRIER} a.glb --loadout other"), 1, "it has armed");
}

#[test]
fn a_missing_child_is_a_warning_and_a_named_node() {
    let sandbox = sandbox(carriers());
    sandbox.put(CARRIER, macro_xml("carrier", &link("con_radar", "bridge")));
    let model = sandbox.model(CARRIER);
    near(model.rest().node("bridge_macro"), [-4.0, 1.0, 0.0]);
    assert!(model.stderr.contains("macro bridge_macro"), "{}", model.stderr);
}

#[test]
fn macros_that_loop_or_multiply_meet_a_limit() {
    let sandbox = sandbox(carriers());
    sandbox.put(CARRIER, macro_xml("carrier", &link("con_radar", "carrier")));
    sandbox.refuses(CARRIER, "glb", "depth of references");
    for level in 0..12 {
        let links = link("con_radar", &format!("m{}", level + 1)).repeat(10);
        sandbox.put(&format!("assets/macros/m{level}_macro.xml"), macro_xml(&format!("m{level}"), &links));
    }
    sandbox.refuses("assets/macros/m0_macro.xml", "glb", "scene size in nodes");
}

#[test]
fn an_index_entry_may_end_in_a_star() {
    let sandbox = sandbox(carriers());
    sandbox.put("libraries/sensors.xml", macro_xml("radar", ""));
    sandbox.remove("assets/macros/radar_macro.xml");
    sandbox.put("index/macros.xml", r#"<index><entry name="RAD*" value="libraries\sensors"/></index>"#);
    assert_eq!(sandbox.model(CARRIER).rest().triangles.len(), 2);
}
