use calamine::{Data, Reader, Xlsx};
use serde_json::{Value, json};

use super::{edit_json, output, refused};
use crate::builders::evil_islands::{adb, cam, chunk, cp1251, database, light, mob, node, reg, res, units};
use crate::builders::{STILL, files, riot, w};
use crate::support::{Sandbox, as_saved, with_file};

/// What a file becomes through its JSON alone.
fn through_json(name: &str, bytes: Vec<u8>, edit: impl FnOnce(&mut Value)) -> Vec<u8> {
    let sandbox = with_file(name, bytes);
    sandbox.ok(&format!("convert {name} a.json"));
    edit_json(&sandbox, "a.json", edit);
    sandbox.ok(&format!("convert a.json new/{name}"));
    sandbox.read(&format!("new/{name}"))
}

fn converted(entry: &str, bytes: Vec<u8>) -> Sandbox {
    let sandbox = with_file("a.res", res(&files([(entry, bytes)])));
    sandbox.ok("convert a.res edits/");
    sandbox
}

fn rebuilt_entry(sandbox: &Sandbox, entry: &str) -> Vec<u8> {
    sandbox.ok("rebuild a.res edits b.res");
    sandbox.ok("extract b.res raw --force");
    sandbox.read(&format!("raw/{entry}"))
}

#[test]
fn json_keeps_widths_padding_not_a_numbers_high_flags_and_the_path_graph() {
    let odd = f32::from_bits(0xffc0_1234);
    let object = node(
        0xb001,
        [
            node(0xb003, [54]),
            node(0xb004, b"name\0\xcd\xcd"),
            node(0xb009, w().f32s(&[odd, -0.0, f32::INFINITY])),
            node(0xdead, [1, 2, 3]),
        ]
        .concat(),
    );
    let mut map = mob("WorldScript()", &[object]);
    *map.last_mut().unwrap() = 7;
    for (name, bytes) in [
        ("a.mob", map),
        ("units.udb", units("unhuma", &["skin"])),
        ("units.udb", database(&[(3, vec![vec![chunk(5, w().f32s(&[odd])), chunk(200, [1]), chunk(3, [1, 2])]])])),
        ("a.adb", adb([odd, 1.0, 2.0], 88)),
        ("a.adb", adb([1.0; 3], 36)),
        ("a.cam", cam(&[(0.0, [1.0, 2.0, 3.0], STILL), (9.5, [0.1; 3], STILL)])),
        ("a.reg", reg("s", &[(1, "k", w().f32s(&[odd]))])),
        ("a.reg", reg("s", &[(0x81, "k", w().n16(0))])),
    ] {
        assert_eq!(through_json(name, bytes.clone(), |_| ()), bytes, "{name}");
    }
}

#[test]
fn an_edited_field_gives_the_file_that_has_that_value() {
    let edited = through_json("units.udb", units("unhuma", &["a"]), |json| {
        let race = json["tables"].as_object_mut().unwrap().values_mut().next().unwrap()[0].as_object_mut().unwrap();
        *race.values_mut().find(|value| *value == "unhuma").unwrap() = "x".repeat(200).into();
    });
    assert_eq!(edited, units(&"x".repeat(200), &["a"]));

    let edited = through_json("a.adb", adb([1.0; 3], 84), |json| json["heights"][1] = json!(2.5));
    assert_eq!(edited[32..], adb([1.0, 2.5, 1.0], 84)[32..]);

    let path = |x: f32| cam(&[(0.0, [x, 2.0, 3.0], STILL)]);
    assert_eq!(through_json("a.cam", path(1.0), |json| json["keys"][0]["position"][0] = json!(4)), path(4.0));

    let settings = |text: &str| reg("s", &[(2, "k", w().n16(cp1251(text).len()).raw(cp1251(text)))]);
    assert_eq!(
        through_json("a.reg", settings("a"), |json| json["sections"][0]["keys"][0]["value"] = json!("меч")),
        settings("меч")
    );
}

#[test]
fn a_map_takes_its_script_and_its_fields_together() {
    let map = |script: &str, name: &str| mob(script, &[light(name, [1.0; 3])]);
    let sandbox = converted("a.mob", map("One()\r\nTwo()\r\n", "lamp"));
    let json = output(&sandbox, "edits", ".json");
    sandbox.put(&json, String::from_utf8(sandbox.read(&json)).unwrap().replace("\"lamp\"", "\"a longer name\""));
    sandbox.put(&output(&sandbox, "edits", ".txt"), "Say(\"привет\")\n");
    assert_eq!(rebuilt_entry(&sandbox, "a.mob"), map("Say(\"привет\")\r\n", "a longer name"));
}

#[test]
fn texts_and_json_are_taken_as_editors_save_them() {
    let sandbox = with_file("texts.res", res(&files([("weapon sword", cp1251("Меч\r\nОстрый"))])));
    sandbox.ok("convert texts.res edits/");
    let name = output(&sandbox, "edits", ".txt");
    let [marked, _, wide, _] = as_saved("Топор\nТупой");
    for saved in [marked, wide, "Топор\r\nТупой".into(), cp1251("Топор\nТупой")] {
        sandbox.put(&name, saved);
        sandbox.ok("rebuild texts.res edits new/texts.res");
        sandbox.ok("extract new/texts.res raw --force");
        assert_eq!(sandbox.read("raw/weapon sword"), cp1251("Топор\r\nТупой"));
    }

    let sandbox = converted("a.cam", cam(&[(0.0, [1.0; 3], STILL)]));
    let name = output(&sandbox, "edits", ".json");
    edit_json(&sandbox, &name, |json| json["keys"][0]["time"] = json!(7));
    for saved in as_saved(&format!("{:#}", sandbox.read_json(&name))) {
        sandbox.put(&name, saved);
        assert_eq!(rebuilt_entry(&sandbox, "a.cam"), cam(&[(7.0, [1.0; 3], STILL)]));
    }
}

#[test]
fn a_bad_edit_names_the_file_the_field_and_the_rule() {
    let sandbox = converted("a.adb", adb([1.0; 3], 88));
    let name = output(&sandbox, "edits", ".json");
    let sound = sandbox.read(&name);
    for (key, value, words) in [
        ("name", json!("日本"), ["clips[0].name", "1251"]),
        ("name", json!("a name of over fifteen"), ["clips[0].name", "15"]),
        ("index", json!(256), ["clips[0].index", "255"]),
        ("speed", json!("fast"), ["clips[0].speed", "number"]),
        ("sped", json!(1), ["sped", "speed"]),
    ] {
        sandbox.put(&name, sound.clone());
        edit_json(&sandbox, &name, |json| json["clips"][0][key] = value);
        refused(&sandbox, "a.res", &["a.json", words[0], words[1]]);
    }
}

#[test]
fn json_without_a_version_is_passed_over_if_untouched_and_else_refused_with_the_way_out() {
    let sandbox = converted("a.cam", cam(&[(0.0, [1.0; 3], STILL)]));
    edit_json(&sandbox, "edits/a.json", |json| _ = json.as_object_mut().unwrap().remove("json_version").unwrap());
    sandbox.ok("rebuild a.res edits b.res").says("nothing differs");
    edit_json(&sandbox, "edits/a.json", |json| json["keys"][0]["time"] = json!(7));
    refused(&sandbox, "a.res", &["json_version", "convert the original again"]);
}

#[test]
fn riot_strings_go_back_in_each_game_s_encoding() {
    let file = |text: &str, nuls: usize| {
        let units: Vec<u16> = text.encode_utf16().chain(vec![0; nuls]).collect();
        riot::srsc(0x101, 0x105, vec![(0x0400, 1, 0, w().n16(2 * units.len()).u16s(&units))])
    };
    let translated = |name: &str, original: Vec<u8>, text: &str| {
        let sandbox = with_file(name, original);
        sandbox.ok(&format!("convert {name} edits/"));
        edit_json(&sandbox, &output(&sandbox, "edits", ".json"), |json| json["strings"][0]["text"] = text.into());
        sandbox
    };
    let sandbox = translated("a.xdu", file("Hi", 1), "Привет!");
    sandbox.ok("rebuild a.xdu edits b.xdu");
    assert_eq!(sandbox.read("b.xdu"), file("Привет!", 2));

    let sandbox = translated("a.rrc", riot::drakan::strings(), "Да");
    refused(&sandbox, "a.rrc", &["strings[0].text", "1252"]);
    sandbox.ok("rebuild a.rrc edits b.rrc --encoding 1251");
    // The cipher's first bytes are 0x0d, 0x6a and 0x57.
    assert_eq!(sandbox.read("b.rrc")[12..15], [0xc4 ^ 0x0d, 0xe0 ^ 0x6a, 0x57]);
}

#[test]
fn a_database_goes_through_a_workbook_in_which_text_stays_text() {
    let sandbox = converted("units.udb", units("=1+1", &["007"]));
    sandbox.ok("convert a.res/units.udb edits/units.xlsx");
    let mut book = Xlsx::new(std::io::Cursor::new(sandbox.read("edits/units.xlsx"))).unwrap();
    let sheets = book.worksheets();
    assert_eq!(sheets.len(), 2);
    assert!(sheets[0].1.cells().any(|cell| *cell.2 == Data::String("=1+1".into())));
    assert!(book.worksheet_formula(&sheets[0].0).unwrap().is_empty());
    sandbox.ok("convert edits/units.xlsx units.udb");
    assert_eq!(sandbox.read("units.udb"), units("=1+1", &["007"]));

    let mut edited = rust_xlsxwriter::Workbook::new();
    for (name, cells) in &sheets {
        let sheet = edited.add_worksheet().set_name(name).unwrap();
        for (row, column, cell) in cells.used_cells() {
            match cell {
                Data::Float(number) => sheet.write(row as u32, column as u16, *number),
                text => sheet.write(row as u32, column as u16, text.to_string().replace("=1+1", "unorma")),
            }
            .unwrap();
        }
    }
    sandbox.put("edits/units.xlsx", edited.save_to_buffer().unwrap());
    assert_eq!(rebuilt_entry(&sandbox, "units.udb"), units("unorma", &["007"]));
}
