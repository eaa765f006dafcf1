use serde_json::json;

use crate::builders::riot::suffering::{SIMPLE, advanced, class, layered, plain_texture};
use crate::builders::riot::{Record, srsc, suffering};
use crate::glb::Glb;
use crate::support::{pixels, sandbox};

const REFLECTS: &[(usize, u32)] = &[(12, 4)];

/// The model whose material is class 1. Texture 1 is red, 2 green and nearly clear, 3 blue at 40%, and 4 is absent.
fn with_classes(classes: Vec<Record>) -> Glb {
    let sandbox = sandbox(suffering::install());
    let textures = vec![plain_texture(1, 0xf800, 255), plain_texture(2, 0x07e0, 51), plain_texture(3, 0x001f, 102)];
    sandbox.put("Common/01 Skins/Skins.tdu", srsc(0x101, 0x213, textures));
    sandbox.put("Common/Cast/Cast.odu", srsc(0x101, 0x117, classes));
    sandbox.model("Common/Cast/Cast.mdu/0200/4")
}

fn alpha_mode(model: &Glb) -> &str {
    model.material()["alphaMode"].as_str().unwrap_or("OPAQUE")
}

#[test]
fn the_surface_is_the_layer_over_the_reflection_and_its_alpha_is_gloss() {
    let model = with_classes(vec![layered(1, 0, &[2, 3]), advanced(2, 1, 0, REFLECTS), advanced(3, 2, 8, &[])]);
    assert_eq!((model.color(), alpha_mode(&model)), ([0, 255, 0, 51], "OPAQUE"));
    // A fifth of the way from a roughness of 0.9 to one of 0.2.
    assert_eq!(pixels(model.image(&model.material()["pbrMetallicRoughness"]["metallicRoughnessTexture"]))[0][1], 194);

    let blended = with_classes(vec![layered(1, 0, &[2, 3]), advanced(2, 1, 0, REFLECTS), advanced(3, 2, 1, &[])]);
    assert_eq!(alpha_mode(&blended), "OPAQUE");
}

#[test]
fn a_reflection_never_stands_in_for_an_absent_surface() {
    for surface in [vec![advanced(3, 4, 8, &[])], Vec::new()] {
        let model =
            with_classes([layered(1, 0, &[2, 3]), advanced(2, 1, 0, REFLECTS)].into_iter().chain(surface).collect());
        assert!(model.names("images").is_empty() && model.stderr.contains("not found"));
        assert_eq!(model.material()["pbrMetallicRoughness"]["baseColorFactor"][1].as_f64().unwrap_or(1.0), 1.0);
    }
}

#[test]
fn the_fallback_serves_without_layers_and_a_circle_ends() {
    assert_eq!(with_classes(vec![layered(1, 2, &[]), advanced(2, 1, 0, &[])]).color(), [255, 0, 0, 255]);
    assert!(with_classes(vec![layered(1, 1, &[1; 8])]).names("images").is_empty());
}

#[test]
fn upper_layers_are_painted_on_or_glow_or_are_warned_of() {
    let over_red = |upper: Record| with_classes(vec![layered(1, 0, &[2, 3]), advanced(2, 1, 0, &[]), upper]);
    assert_eq!(over_red(advanced(3, 3, 1, &[])).color(), [153, 0, 102, 255]);
    // Twice a red of 64 in 255 halves what lies under it. It repeats four times, so the result is larger.
    let detail = over_red(advanced(3, 1, 7, &[(3, 1), (4, 0x40_0000), (6, 4f32.to_bits())]));
    assert_eq!(
        pixels(detail.image(&detail.material()["pbrMetallicRoughness"]["baseColorTexture"])),
        [[128, 0, 0, 255]; 256]
    );

    let glowing = over_red(advanced(3, 3, 3, &[(3, 1)]));
    assert_eq!(
        (glowing.color(), pixels(glowing.image(&glowing.material()["emissiveTexture"]))[0]),
        ([255, 0, 0, 255], [0, 0, 102, 255])
    );
    assert!(over_red(advanced(3, 3, 1, &[(6, 1.5f32.to_bits())])).stderr.contains("left out upper layers"));
}

#[test]
fn blend_numbers_are_this_games() {
    let modes = [0, 1, 2, 3, 4, 5, 7, 8, 9, 10, 13].map(|mode| {
        let model = with_classes(vec![class(1, 0, SIMPLE, &[0, 8 << 16 | 2, mode])]);
        model.material()["extras"]["blend"].as_str().unwrap_or(alpha_mode(&model)).to_owned()
    });
    let expected = "OPAQUE BLEND MASK additive additive subtractive modulating OPAQUE multiplying modulating OPAQUE";
    assert_eq!(modes.join(" "), expected);
}

#[test]
fn a_tint_is_srgb_and_takes_the_place_of_the_light() {
    let animated = class(1, 0, 0xd58d_8e2c, &[0, 2 << 16 | 8, 0, 0, 0, 1, 0x80_ff00, 0, 8 << 16 | 1, 8 << 16 | 2]);
    for (material, moves) in [(advanced(1, 1, 0, &[(3, 1), (4, 0x80_ff00)]), false), (animated, true)] {
        let model = with_classes(vec![material]);
        let factor = &model.material()["pbrMetallicRoughness"]["baseColorFactor"];
        assert!((factor[0].as_f64().unwrap() - 0.2158).abs() < 1e-3 && factor[2] == 0.0, "{factor}");
        assert!(model.material()["extensions"]["KHR_materials_unlit"].is_object());
        assert_eq!((model.color(), model.stderr.contains("stand still")), ([255, 0, 0, 255], moves));
    }
    let off = with_classes(vec![advanced(1, 1, 0, &[(4, 0x80_ff00)])]);
    assert_eq!(off.material()["pbrMetallicRoughness"]["baseColorFactor"][2].as_f64().unwrap_or(1.0), 1.0);
}

#[test]
fn a_layers_scale_and_offset_follow_the_flipped_rows() {
    let model =
        with_classes(vec![advanced(1, 1, 0, &[(6, 2f32.to_bits()), (7, 0.5f32.to_bits()), (8, 0.25f32.to_bits())])]);
    let transform =
        &model.material()["pbrMetallicRoughness"]["baseColorTexture"]["extensions"]["KHR_texture_transform"];
    assert_eq!(json!([transform["scale"], transform["offset"]]), json!([[2.0, 2.0], [0.5, -1.25]]));
}
