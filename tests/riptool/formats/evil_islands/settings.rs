//! Which terrain a map lies on.

use super::maps::install;
use crate::builders::evil_islands::{self as ei, Ground, mmp_565, object, res};
use crate::builders::files;
use crate::support::{Sandbox, sandbox};

/// A flat terrain, at a height in sixteenths of the greatest.
fn plain(name: &str, height: u16) -> Vec<u8> {
    let height = (f32::from(height) * 65534.0 / 16.0) as u16;
    ei::terrain(name, &Ground { height: &|_, _| height, tile: &|_, _| 0, water: &|_, _| false, water_level: 0 })
}

fn game() -> Sandbox {
    let sandbox = sandbox(install(&[]));
    for (name, height) in [("zone1", 1), ("zone7", 7), ("zone7a", 8), ("basegipat", 12)] {
        sandbox.put(&format!("Maps/{name}.mpr"), plain(name, height));
    }
    sandbox
}

/// The height of a hut on a map of this name, and the warnings.
fn hut_on(sandbox: &Sandbox, name: &str, options: &str) -> (f32, String) {
    sandbox.put(&format!("Maps/{name}.mob"), ei::mob("", &[object("Hut", "sthut", "straw", [5.0, 5.0, 0.0]).bytes()]));
    let map = sandbox.model(&format!("Maps/{name}.mob {options}"));
    (map.rest().node("Hut").y.round(), map.stderr)
}

#[test]
fn an_add_on_map_takes_the_longest_terrain_name_that_cuts_no_number() {
    let sandbox = game();
    let heights = ["zone7cave", "Zone7Altar", "zone1-LMP"].map(|name| hut_on(&sandbox, name, "").0);
    assert_eq!(heights, [7.0, 8.0, 1.0]);
    let (height, warnings) = hut_on(&sandbox, "zone12", "");
    assert!(height == 0.0 && warnings.contains("terrain zone12.mpr"), "{warnings}");
}

#[test]
fn a_quest_or_the_list_of_zones_names_the_terrain() {
    let sandbox = game();
    let zones =
        "## #res\r\n## zone7 basecam\r\n#zone a\r\n#res\r\nzone7 zone7\r\n#RES // files\r\n\r\nBaseGipat\tBaseCam\r\n";
    sandbox.add(files([
        ("RES/texts.res", res(&files([("map.txt", zones.into())]))),
        ("Maps/z3q1.mq", ei::quest("z3q1", "Zone7")),
        ("Maps/zone1q.mq", ei::quest("zone1q", "zone3Obr")),
    ]));
    assert_eq!([hut_on(&sandbox, "basecam", "").0, hut_on(&sandbox, "z3q1", "").0], [12.0, 7.0]);
    let (height, warnings) = hut_on(&sandbox, "zone1q", "");
    assert!(height == 0.0 && warnings.contains("terrain zone3Obr.mpr"), "{warnings}");
}

#[test]
fn the_user_chooses_a_terrain_which_brings_its_own_pages() {
    let sandbox = game();
    sandbox.put("x/y/other/far.mpr", plain("far", 3));
    sandbox.put("x/y/other/far000.mmp", mmp_565(2, |_, _| [0; 3]));
    let (height, warnings) = hut_on(&sandbox, "zone7", "--terrain x/y/other/far.mpr");
    assert!(height == 3.0 && !warnings.contains("warning"), "{warnings}");
    sandbox.fails("convert Maps/zone7.mob a.glb --terrain RES/figures.res", 1, "archive is no terrain");
    sandbox.fails("convert Maps/zone7.mob a.glb --terrain gone.mpr", 1, "gone.mpr: no such file");
}
