//! `preview` and the gallery.

use crate::builders::dry::{self, Mdl};
use crate::builders::{files, fixtures, images};
use crate::support::{Sandbox, pixels, sandbox};

const BACKGROUND: [u8; 4] = [74, 86, 104, 255];

fn preview(sandbox: &Sandbox, options: &str) -> Vec<[u8; 4]> {
    sandbox.ok(&format!("preview Models/Banner.mdl a.png --size 64x48 {options}"));
    pixels(&sandbox.read("a.png"))
}

fn covered(picture: &[[u8; 4]]) -> usize {
    picture.iter().filter(|pixel| **pixel != BACKGROUND).count()
}

#[test]
fn a_preview_is_framed_textured_and_smoothed() {
    let sandbox = sandbox(dry::data());
    sandbox.put("Textures/Banner.dds", images::dds_of([0, 255, 0, 255]));
    let picture = preview(&sandbox, "");
    let rows: Vec<usize> = picture.chunks(64).map(covered).collect();
    assert_eq!((rows.len(), rows[0], rows[47]), (48, 0, 0));
    assert!(rows[4] > 0 && rows[43] > 0);
    assert!(matches!(picture[24 * 64 + 32], [0, 90..=255, 0, 255]));
    assert!(picture.iter().any(|pixel| (10..64).contains(&pixel[0])), "no edge is blended with the background");
}

#[test]
fn a_preview_cuts_out_clear_texels_and_takes_a_pose() {
    let sandbox = sandbox(dry::data());
    let whole = preview(&sandbox, "");
    assert!(preview(&sandbox, "--anim Banner_Wave --time 0") == whole);
    assert!(preview(&sandbox, "--anim Models/Banner_Wave.ani --time 1") != whole);
    sandbox.put("Materials/Banner.xml", dry::MATERIAL.replace("Diff.xml", "DiffAlphaMask.xml"));
    sandbox.put("Textures/Banner.dds", images::dds_pixels(1, &[[255; 4], [255, 255, 255, 0]]));
    assert!((35..65).contains(&(covered(&preview(&sandbox, "")) * 100 / covered(&whole))));
}

#[test]
fn the_gallery_holds_names_as_data_and_needs_no_network() {
    let sandbox = sandbox(fixtures::under("in", fixtures::all()));
    sandbox.put(
        "in/evil.pak",
        dry::pak(
            "UPAK",
            &files([
                ("</script><img src=x onerror=alert(1)>.dds", images::dds_of([1; 4])),
                ("broken.mdl", b"UMDL".to_vec()),
            ]),
        ),
    );
    sandbox.fails("convert in out/ --gallery", 1, "index.html");
    let page = String::from_utf8(sandbox.read("out/index.html")).unwrap();
    assert!(!page.contains("<img") && !page.contains("://") && !page.contains("innerHTML"));

    let data: serde_json::Value =
        serde_json::from_str(page.split("application/json\">").nth(1).unwrap().split("</script>").next().unwrap())
            .unwrap();
    let assets = data["assets"].as_array().unwrap();
    assert!(assets.iter().any(|asset| asset["input"] == "evil.pak/broken.mdl" && asset["status"] == "failed"));
    for asset in
        assets.iter().filter(|asset| asset["summary"]["kind"] == "model" || asset["summary"]["kind"] == "image")
    {
        // A camera's path has nothing to draw, and gets no blank picture.
        if asset["format"] == "ei-cam" {
            assert!(asset["thumbnail"].is_null());
            continue;
        }
        let thumbnail = asset["thumbnail"].as_str().unwrap_or_else(|| panic!("no thumbnail: {asset}"));
        assert!(!pixels(&sandbox.read(&format!("out/{thumbnail}"))).is_empty());
    }
    // A resumed run lists what it kept, too.
    sandbox.run("convert in out/ --gallery");
    assert_eq!(
        String::from_utf8(sandbox.read("out/index.html")).unwrap(),
        page.replace("\"status\":\"converted\"", "\"status\":\"kept\"")
    );
}

#[test]
fn a_clip_file_is_drawn_halfway_through() {
    let sandbox = sandbox(dry::data());
    sandbox.ok("preview Models/Banner_Wave.ani clip.png --size 64x48");
    let picture = pixels(&sandbox.read("clip.png"));
    assert!(picture == preview(&sandbox, "--anim Banner_Wave --time 0.5"));
    assert!(picture != preview(&sandbox, ""));
}

#[test]
fn a_model_without_faces_gets_a_warning_and_no_blank_thumbnail() {
    let empty = Mdl { indices: vec![], geometries: vec![], bones: vec![], ..Mdl::banner() };
    let sandbox = sandbox(files([("in/a.mdl", empty.bytes())]));
    sandbox.ok("convert in out/ --gallery").says("nothing to see");
    assert_eq!(sandbox.names("out"), ["a.glb", "index.html"]);
}

/// Half of white's light is 188 in sRGB, and not 128.
#[test]
fn a_preview_blends_in_linear_light() {
    let sandbox = sandbox(dry::data());
    let material = r#"<material><technique name="Techniques/NoTextureUnlitAlpha.xml"/><parameter name="MatDiffColor" value="1 1 1 0.5"/></material>"#;
    sandbox.put("Materials/Banner.xml", material);
    // The background's red, 74, is 0.068 of white's light; half of each is 0.534, or 193.
    let red = preview(&sandbox, "")[24 * 64 + 32][0];
    assert!((191..=195).contains(&red), "{red}");
}
