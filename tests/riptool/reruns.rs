//! A second run into the same folder.

use serde_json::{Value, json};

use crate::builders::{Files, dry, fixtures, images};
use crate::glb::Glb;
use crate::support::{Sandbox, sandbox};

const RECORD: &str = "out/.riptool-record.json";
const MODEL: &str = "out/Models/Banner.glb";

/// A first run over the banner without its clip, and that clip.
fn first_run(options: &str) -> (Sandbox, Files) {
    let (clip, rest) = fixtures::under("in", dry::data()).into_iter().partition(|file| file.0.ends_with(".ani"));
    let sandbox = sandbox(rest);
    sandbox.ok(&format!("convert in out/ {options}"));
    (sandbox, clip)
}

/// The report's record of the input whose name ends so.
fn rerun(sandbox: &Sandbox, options: &str, ending: &str) -> Value {
    sandbox.ok(&format!("convert in out/ --report report.json {options}"));
    let inputs = sandbox.read_json("report.json")["inputs"].as_array().unwrap().clone();
    inputs.into_iter().find(|record| record["input"].as_str().unwrap().ends_with(ending)).unwrap()
}

#[test]
fn a_new_clip_is_not_called_merged_until_update_puts_it_in() {
    let (sandbox, clip) = first_run("--gallery");
    let before = sandbox.read(MODEL);
    sandbox.add(clip);
    assert_eq!(rerun(&sandbox, "", ".ani")["status"], "skipped");
    let model = rerun(&sandbox, "", ".mdl");
    assert_eq!(json!([model["status"], model["out_of_date"], model["summary"]["clips"]]), json!(["kept", true, []]));
    assert_eq!(sandbox.read(MODEL), before);

    sandbox.ok("convert in out/ --update --gallery").says("1 converted, 1 merged into models, 1 kept");
    assert_eq!(Glb::read(&sandbox.read(MODEL), String::new()).names("animations"), ["Banner_Wave"]);
    sandbox.ok("convert in fresh/ --gallery");
    let without_page = |folder: &str| sandbox.outputs(folder).into_iter().filter(|file| file.0 != "index.html");
    assert!(without_page("out").eq(without_page("fresh")));
}

#[test]
fn a_changed_companion_or_option_dates_just_what_it_changes() {
    let (sandbox, _) = first_run("");
    assert!(!sandbox.ok("convert in out/").says("0 converted, 2 kept").stderr.contains("out of date"));
    sandbox
        .ok("convert in out/ --scale 2")
        .says("Banner.mdl: its output is out of date")
        .says("1 of those kept out of date");
    let old_size = rerun(&sandbox, "", ".dds")["summary"].clone();
    sandbox.put("in/Textures/Banner.dds", images::encoded(image::ImageFormat::Png, [0, 0, 255]));
    assert_eq!(rerun(&sandbox, "", ".mdl")["out_of_date"], true);
    sandbox.put("in/Textures/Banner.dds", images::dds_of([0, 0, 255, 255]));
    assert_eq!(rerun(&sandbox, "", "Banner.dds")["summary"], old_size);
    sandbox.ok("convert in out/ --update").says("2 converted");
    assert_eq!(Glb::read(&sandbox.read(MODEL), String::new()).color(), [0, 0, 255, 255]);
}

#[test]
fn update_never_overwrites_an_edit_and_a_clip_then_goes_alone() {
    let (sandbox, clip) = first_run("");
    let mut edited = sandbox.read(MODEL);
    *edited.last_mut().unwrap() ^= 1;
    sandbox.put(MODEL, edited.clone());
    sandbox.add(clip);
    let model = rerun(&sandbox, "--update", ".mdl");
    assert_eq!(
        json!([model["status"], model["edited"], model["out_of_date"], model["summary"]]),
        json!(["kept", true, true, null])
    );
    assert_eq!(sandbox.read(MODEL), edited);
    assert_eq!(sandbox.names("out/Models"), ["Banner.glb", "Banner_Wave.glb"]);
}

#[test]
fn a_painted_image_beside_a_gltf_is_an_edit_too() {
    const IMAGE: &str = "out/Models/Banner.gltf-0-Banner.png";
    let (sandbox, _) = first_run("--model-format gltf");
    sandbox.put(IMAGE, "painted");
    assert_eq!(rerun(&sandbox, "--model-format gltf --update --scale 2", ".mdl")["edited"], true);
    sandbox.remove("out/Models/Banner.gltf");
    assert_eq!(rerun(&sandbox, "--model-format gltf", ".mdl")["status"], "converted");
    assert_eq!(sandbox.read(IMAGE), b"painted");
}

#[test]
fn a_folder_without_a_sound_record_resumes_and_a_newer_record_is_left_alone() {
    let (sandbox, _) = first_run("");
    let (whole, listed) = (sandbox.outputs("out"), sandbox.read_json(RECORD)["outputs"].clone());
    sandbox.put(RECORD, "{ cut sh");
    sandbox.remove("out/Textures/Banner.png");
    sandbox.ok("convert in out/").says("1 converted, 1 kept");
    assert!(sandbox.outputs("out") == whole);
    assert_eq!(sandbox.read_json(RECORD)["outputs"], listed);

    sandbox.remove(RECORD);
    sandbox.ok("convert in out/ --update --scale 2").says("no record says which");
    assert_eq!(sandbox.read(MODEL), whole["Models/Banner.glb"]);

    sandbox.put(RECORD, r#"{ "version": 2 }"#);
    sandbox.fails("convert in out/", 1, "from a newer riptool");
    assert_eq!(sandbox.read_json(RECORD), json!({ "version": 2 }));
}

#[test]
fn a_record_of_version_1_is_read() {
    let sandbox = sandbox(fixtures::under("in", dry::data()));
    // The CRC-32 of these nine digits is the standard's own check value.
    sandbox.put(MODEL, "123456789");
    sandbox.put(RECORD, r#"{"version":1,"outputs":{"Models/Banner.glb":{"files":{"Banner.glb":[9,3421780262]}}}}"#);
    sandbox.ok("convert in out/ --update");
    assert!(sandbox.read(MODEL).starts_with(b"glTF"));
}

#[test]
fn extract_says_when_a_kept_file_is_not_the_entry() {
    let sandbox = sandbox(vec![("a.pak".into(), dry::pak("UPAK", &vec![("a".into(), b"old".to_vec())]))]);
    sandbox.ok("extract a.pak out/");
    assert!(!sandbox.ok("extract a.pak out/").stderr.contains("warning"));
    sandbox.put("a.pak", dry::pak("UPAK", &vec![("a".into(), b"new".to_vec())]));
    sandbox.ok("extract a.pak out/").says("a.pak/a: the file that was kept is not this entry");
    assert_eq!(sandbox.read("out/a"), b"old");
}

/// A repeated run tells the record's own words again, so a word planted there shows that nothing was converted.
fn is_repeated(sandbox: &Sandbox, command: &str) -> bool {
    let mut record = sandbox.read_json(RECORD);
    record["run"]["records"][0]["warnings"] = json!(["planted"]);
    sandbox.put(RECORD, record.to_string());
    sandbox.ok(command).stderr.contains("planted")
}

#[test]
fn only_a_run_of_which_nothing_has_changed_is_repeated() {
    let (sandbox, clip) = first_run("");
    let report = |name: &str| {
        sandbox.ok(&format!("convert in out/ --report {name}"));
        sandbox.read_json(name)
    };
    let repeated = report("repeated.json");
    sandbox.remove(RECORD);
    assert_eq!(repeated, report("whole.json"));
    assert!(is_repeated(&sandbox, "convert in out/ --update -j 1"));

    let texture = images::dds_pixels(8, &[[9; 4]; 64]);
    assert_eq!(texture.len(), sandbox.read("in/Textures/Banner.dds").len());
    let changes: [&dyn Fn(); 5] = [
        &|| sandbox.put("in/Textures/Banner.dds", texture.clone()),
        &|| sandbox.add(clip.clone()),
        &|| sandbox.put("CoreData/Techniques/Diff.xml", "<technique/>"),
        &|| sandbox.remove("in/Materials/Banner.xml"),
        &|| sandbox.remove(MODEL),
    ];
    for (number, change) in changes.into_iter().enumerate() {
        change();
        assert!(!is_repeated(&sandbox, "convert in out/ --update"), "change {number}");
        assert!(is_repeated(&sandbox, "convert in out/"), "after change {number}");
    }
    assert!(!is_repeated(&sandbox, "convert in out/ --exclude *.dds"));
}

#[test]
fn an_edit_of_the_same_size_is_seen() {
    let (sandbox, _) = first_run("");
    let mut model = sandbox.read(MODEL);
    model[30] ^= 1;
    sandbox.put(MODEL, model);
    assert_eq!(rerun(&sandbox, "", ".mdl")["edited"], true);
}
