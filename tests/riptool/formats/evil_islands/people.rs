//! Hair, armour and weapons, on maps and with `--unit`.

use super::looks::{MAP, drawn, in_slot, parts};
use super::maps::install;
use crate::builders::evil_islands::{self as ei, Fig, Object, Part, mmp_pnt3, object, res};
use crate::builders::evil_islands_units::{MONSTER, PERSON, Prototype, Race, Unit, items, prototype, unit, units};
use crate::builders::{files, garrison};
use crate::glb::Glb;
use crate::support::{Sandbox, pixels, sandbox};

const MAN: &str = "RES/people.res/unhuma.mod";

/// Layers of the body in the order of painting, where the plate is worn under the leggings.
const LAYERS: [&str; 7] =
    ["skin_12", "sh_04.cw.0", "pt_04.cw.0", "bt_04.cw.0", "gl_04.cw.0", "pl_03.st.1", "lg_03.st.0"];

fn man() -> Vec<Part> {
    let body = ["hp.armor03", "bd", "bd.armor03", "lh1", "hd", "hr.00", "hr.01", "hr.01.armor02", "l_shell.armor03"];
    let held = [
        "hd.armor01 hd.armor02 rh3.sword02 basesword02 rh3.pike03 rh3.arrow00 quiver",
        "lh3.bwpartb01 rh3.crbow02main",
    ];
    let hung = [
        ("arrows", "quiver"),
        ("bwparta01", "lh3.bwpartb01"),
        ("bwtetivaa01", "bwparta01"),
        ("bwparta02", "bwparta01"),
    ];
    let crossbow = ["crbow02part01", "crbow02tetiva02", "crbow01part01"].map(|name| (name, "rh3.crbow02main"));
    let hips = Part { mesh: Fig::triangle(|variant| 1.0 + variant as f32), ..in_slot(1, "hp", "") };
    ([hips].into_iter().chain(body.map(|name| in_slot(1, name, "hp"))))
        .chain(held.into_iter().flat_map(str::split_whitespace).map(|name| in_slot(2, name, "hp")))
        .chain(hung.into_iter().chain(crossbow).map(|(name, parent)| in_slot(2, name, parent)))
        .collect()
}

/// A map of named people.
fn game(prototypes: &[Prototype], people: &[(&str, Unit)]) -> Sandbox {
    let placed = |&(name, unit): &(&str, Unit)| {
        let parts = &["hp", "bd", "lh1", "hd", "hr"];
        unit.placed_as(Object { kind: PERSON, parts, ..object(name, "unhuma", "straw", [1.0; 3]) })
    };
    let sandbox = sandbox(install(&people.iter().map(placed).collect::<Vec<_>>()));
    let armours = [
        ("cap", [0, 1, 0, 0]),
        ("helm", [0, 2, 0, 0]),
        ("plate", [1, 3, 1, 0]),
        ("long plate", [1, 3, 1, 2]),
        ("leggings", [2, 3, 0, 0]),
        ("shirt", [3, 4, 0, 0]),
        ("pants", [4, 4, 0, 0]),
        ("boots", [5, 4, 0, 0]),
        ("gloves", [6, 4, 0, 0]),
    ];
    let weapons = [
        ("sword", [0, 2, 0, 0]),
        ("axe", [1, 9, 0, 0]),
        ("spear", [3, 3, 0, 0]),
        ("bow", [5, 1, 0, 0]),
        ("crossbow", [6, 2, 0, 0]),
    ];
    // Each layer has its depth as its red, and leaves as many columns uncovered.
    let layer = |(depth, name): (u8, &str)| {
        (format!("unhuma{name}.mmp"), mmp_pnt3(8, |x, _| if x < depth.into() { [0; 4] } else { [depth, 0, 0, 255] }))
    };
    let held = [
        (2, "hl_02.st.0"),
        (2, "hl_01.st.0"),
        (5, "sw_02.st.0"),
        (5, "sp_03.st.0"),
        (0, "bw_01.st.0"),
        (0, "cb_02.st.0"),
    ];
    let races = [
        Race { figure: "unhuma", kind: PERSON, ..Race::default() },
        Race { figure: "unmoa", kind: MONSTER, textures: [&["Pale", "Dark"], &[]], shift: 0.0 },
    ];
    let tables = [
        ("units.udb", units(&races, prototypes)),
        ("items.idb", items(&[("Steel", "st"), ("red wool", "cw")], &weapons, &armours)),
    ];
    sandbox.add(files([
        ("RES/people.res", res(&ei::figure("unhuma", &man()))),
        ("RES/redress.res", res(&(0..).zip(LAYERS).chain(held).map(layer).collect())),
        ("RES/database.res", res(&files(tables))),
    ]));
    sandbox
}

fn person<'a>(name: &'a str, wears: &'a [&'a str], weapon: &'a str) -> Prototype<'a> {
    Prototype { skin: 12, hair: 1, wears, weapon, ..prototype(name, "unhuma") }
}

/// A map with one of each.
fn parade(prototypes: &[Prototype]) -> Sandbox {
    game(prototypes, &prototypes.iter().map(|one| (one.name, unit(one.name))).collect::<Vec<_>>())
}

/// The top row of the picture on a part.
fn row(model: &Glb, root: &str, part: &str) -> Vec<[u8; 4]> {
    let name = drawn(model, root).into_iter().find(|(own, _)| *own == part).unwrap().1;
    let material = &model.json["materials"][model.names("materials").iter().position(|own| *own == name).unwrap()];
    pixels(model.image(&material["pbrMetallicRoughness"]["baseColorTexture"]))[..8].to_vec()
}

fn reds(model: &Glb, root: &str, part: &str) -> Vec<u8> {
    row(model, root, part).iter().map(|pixel| pixel[0]).collect()
}

#[test]
fn armour_replaces_the_parts_that_it_has_shapes_for_and_is_painted_in_order() {
    let under = ["gloves.red wool", "boots.red wool", "Pants. Red Wool", "shirt.red wool [heal.1]", "leggings.steel"];
    let [short, long] = ["plate.steel", "long plate.steel"].map(|plate| [&under[..], &[plate]].concat());
    let map = parade(&[person("Short", &short, ""), person("Long", &long, "")]).model(MAP);
    assert!(!map.stderr.contains("warning"), "{}", map.stderr);
    assert_eq!(parts(&map, "Short"), ["bd.armor03", "hd", "hp.armor03", "hr.01", "lh1"]);
    assert_eq!(reds(&map, "Short", "hd"), [0, 1, 2, 3, 4, 5, 6, 6]);
    assert_eq!(reds(&map, "Long", "hd"), [0, 1, 2, 3, 4, 5, 5, 5]);
}

#[test]
fn a_helmet_takes_the_hair_or_reshapes_it_and_shares_a_picture_with_the_weapon() {
    let bald = Prototype { hair: -1, ..person("Bald", &[], "") };
    let map =
        parade(&[person("Cap", &["cap.steel"], "spear.steel"), person("Helm", &["helm.steel"], "sword.steel"), bald])
            .model(MAP);
    assert_eq!(parts(&map, "Cap"), ["bd", "hd", "hd.armor01", "hp", "lh1", "rh3.pike03"]);
    assert_eq!(parts(&map, "Helm"), ["bd", "hd", "hd.armor02", "hp", "hr.01.armor02", "lh1", "rh3.sword02"]);
    assert_eq!(parts(&map, "Bald"), ["bd", "hd", "hp", "lh1"]);
    for part in ["hd.armor02", "rh3.sword02"] {
        assert_eq!(reds(&map, "Helm", part), [0, 0, 2, 2, 2, 5, 5, 5]);
    }
    assert_eq!(row(&map, "Helm", "rh3.sword02")[1][3], 0);
}

#[test]
fn bows_come_with_their_limbs_and_a_quiver_on_their_picture() {
    let map = parade(&[person("Archer", &[], "bow.steel"), person("Sniper", &[], "crossbow.steel")]).model(MAP);
    let on = |name, picture: &str| -> Vec<&str> {
        drawn(&map, name).into_iter().filter(|(_, material)| *material == picture).map(|(part, _)| part).collect()
    };
    assert_eq!(on("Archer", "unhumabw_01.st.0"), ["arrows", "bwparta01", "bwtetivaa01", "lh3.bwpartb01", "quiver"]);
    assert_eq!(
        on("Sniper", "unhumacb_02.st.0"),
        ["arrows", "crbow02part01", "crbow02tetiva02", "quiver", "rh3.crbow02main"]
    );
}

#[test]
fn a_units_own_lists_count_only_if_it_imports_them_and_has_stats() {
    let own = Unit { armours: &["cap.steel"], weapons: &["spear.steel", "bow.steel"], ..unit("Guard") };
    let people =
        [("Own", Unit { imports: true, ..own }), ("Usual", own), ("Blank", Unit { imports: true, health: 0, ..own })];
    let map = game(&[person("Guard", &["plate.steel"], "sword.steel")], &people).model(MAP);
    assert_eq!(parts(&map, "Own"), ["bd", "hd", "hd.armor01", "hp", "lh1", "rh3.pike03"]);
    for name in ["Usual", "Blank"] {
        assert_eq!(parts(&map, name), ["bd.armor03", "hd", "hp", "hr.01", "lh1", "rh3.sword02"]);
    }
}

#[test]
fn what_is_missing_is_named_and_the_rest_is_worn() {
    let sandbox = parade(&[Prototype {
        skin: 40,
        ..person("Odd", &["shirt.red wool", "boots.steel", "cloak.steel"], "axe.steel")
    }]);
    let map = sandbox.model(MAP);
    for missing in ["item cloak.steel", "part unhuma/rh3.axe09", "unhumaskin_40.mmp, unhumabt_04.st.0.mmp"] {
        assert!(map.stderr.contains(missing), "{missing} is not in {}", map.stderr);
    }
    assert!(map.names("nodes").contains(&"rh3.axe09"));
    assert_eq!(row(&map, "Odd", "hd")[..2], [[160, 160, 160, 255], [1, 0, 0, 255]]);

    sandbox.remove("RES/database.res");
    assert!(sandbox.model(MAP).stderr.contains("database units.udb"));
    sandbox.fails(&format!("convert {MAN} x.glb --unit Odd"), 1, "--unit needs units.udb");
}

#[test]
fn a_half_clear_layer_is_mixed_with_the_skin() {
    let sandbox = parade(&[person("Veiled", &["shirt.red wool"], "")]);
    sandbox.put("RES/unhumash_04.cw.0.mmp", mmp_pnt3(8, |_, _| [200, 100, 0, 51]));
    assert_eq!(row(&sandbox.model(MAP), "Veiled", "hd")[0], [40, 20, 0, 255]);
}

#[test]
fn a_lone_figure_is_dressed_as_a_prototype() {
    let captain =
        Prototype { muscle_fat_height: [1.0, 0.0, 0.0], ..person("Old Captain", &["plate.steel"], "sword.steel") };
    let sandbox = parade(&[captain, Prototype { skin: 1, ..prototype("Shade", "unmoa") }]);
    let model = sandbox.model(&format!("{MAN} --unit old+captain"));
    assert_eq!(parts(&model, "hp"), ["bd.armor03", "hd", "hp", "hr.01", "lh1", "rh3.sword02"]);
    assert_eq!(reds(&model, "hp", "hd"), [0, 0, 0, 0, 0, 5, 5, 5]);
    // All muscle is variant 1.
    model.rest().spans([0.0; 3], [1.0, 2.0, 0.0]);

    let changed =
        sandbox.model(&format!("{MAN} --unit Old+Captain --complexion 1,0,0 --parts hr.00 --parts rh3.pike03"));
    assert_eq!(parts(&changed, "hp"), ["bd.armor03", "hd", "hp", "hr.00", "lh1", "rh3.pike03", "rh3.sword02"]);
    assert_eq!(drawn(&changed, "hp")[5].1, "unhumasp_03.st.0");
    changed.rest().spans([0.0; 3], [1.0, 3.0, 0.0]);

    assert_eq!(sandbox.model("RES/figures.res/unmoa.mod --unit Shade").names("images"), ["dark"]);
    assert!(sandbox.model(&format!("{MAN} --unit Shade")).stderr.contains("the figure of Shade is unmoa, not unhuma"));
    sandbox.fails(&format!("convert {MAN} x.glb --unit Captain"), 1, "those of unhuma are Old Captain");

    sandbox.ok("convert RES out/ --unit Shade");
    let images = |name: &str| Glb::read(&sandbox.read(name), String::new()).names("images").join(" ");
    assert_eq!([images("out/figures.res/unmoa.glb"), images("out/people.res/unhuma.glb")], ["dark", "unhumaskin_12"]);
}

#[test]
fn a_crowd_stores_each_mesh_and_picture_once() {
    let [few, many] =
        [8, 400].map(|count| sandbox(garrison::crowded_island(count)).model("Mods/garrison/Maps/island_crowd.mob"));
    assert!(!many.stderr.contains("warning"), "{}", many.stderr);
    for list in ["meshes", "materials", "images"] {
        assert_eq!(few.names(list), many.names(list));
    }
    assert_eq!(parts(&many, "Object392"), parts(&few, "Object0"));
}

#[test]
fn objects_that_multiply_a_large_figure_meet_a_limit() {
    let names: Vec<&'static str> = (0..4000).map(|number| &*format!("p{number}").leak()).collect();
    let figure: Vec<Part> = names.into_iter().map(|name| in_slot(1, name, "")).collect();
    let sandbox = sandbox(install(&vec![object("Many", "stbig", "straw", [0.0; 3]).bytes(); 200]));
    sandbox.put("RES/big.res", res(&ei::figure("stbig", &figure)));
    sandbox.refuses(MAP, "glb", "over the limit for scene size in nodes");
}
