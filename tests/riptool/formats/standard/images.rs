use image::ImageFormat;

use crate::builders::images::{self, dds_blocks, dds_dxgi, dds_masked, dxt1_block};
use crate::builders::{dry, gzip, w};
use crate::support::{sandbox, with_file};

#[test]
fn dds_blocks_and_masks_decode() {
    let level = |value: u8| [value, value, 0, 0, 0, 0, 0, 0];
    // BC7's mode 6 with both end points 127 and their low bits set is opaque white.
    let white = (1u128 << 6 | ((1 << 58) - 1) << 7).to_le_bytes();
    let palette = w().fill(4, 0).raw([9, 8, 7, 0]).fill(1016, 0).raw([1]);
    let cases = [
        (dds_blocks(3, 1, "DXT1", &dxt1_block(0x07e0)), [0, 255, 0, 255]),
        (dds_blocks(4, 4, "DXT3", &[vec![0x88; 8], dxt1_block(0xf800)].concat()), [255, 0, 0, 136]),
        (dds_blocks(4, 4, "DXT5", &[level(77).to_vec(), dxt1_block(0x001f)].concat()), [0, 0, 255, 77]),
        (dds_blocks(4, 4, "ATI1", &level(40)), [40, 40, 40, 255]),
        (dds_blocks(4, 4, "ATI2", &[level(128), level(128)].concat()), [128, 128, 255, 255]),
        (dds_dxgi(4, 4, 98, &white), [255; 4]),
        (dds_dxgi(1, 1, 28, &[1, 2, 3, 4]), [1, 2, 3, 4]),
        (dds_masked(1, 1, 0x40, [16, 0x1f, 0x7e0, 0xf800, 0], &[0x1f, 0]), [255, 0, 0, 255]),
        (dds_masked(1, 1, 0x40, [32, 0xff0000, 0xff00, 0xff, 0xff000000], &[1, 2, 3, 0]), [3, 2, 1, 255]),
        (dds_masked(1, 1, 0x2_0001, [16, 0xff, 0, 0, 0xff00], &[60, 70]), [60, 60, 60, 70]),
        (dds_masked(1, 1, 0x20, [8, 0, 0, 0, 0], palette.as_ref()), [9, 8, 7, 255]),
    ];
    for (number, (file, color)) in cases.into_iter().enumerate() {
        assert_eq!(with_file("a.bin", file).pixels("a.bin")[0], color, "case {number}");
    }
}

#[test]
fn a_tga_has_its_alpha_even_undeclared_and_is_found_inside_gzip() {
    let file = images::tga(1, &[[1, 2, 3, 4], [5, 6, 7, 8]]);
    assert_eq!(with_file("a.gz", gzip(&file)).pixels("a.gz"), [[5, 6, 7, 8], [1, 2, 3, 4]]);
}

#[test]
fn png_and_jpeg_textures_are_embedded_as_they_are() {
    for format in [ImageFormat::Png, ImageFormat::Jpeg] {
        let (sandbox, file) = (sandbox(dry::data()), images::encoded(format, [128; 3]));
        sandbox.put("Textures/Banner.dds", file.clone());
        let model = sandbox.model("Models/Banner.mdl");
        assert_eq!(model.image(&model.material()["pbrMetallicRoughness"]["baseColorTexture"]), file);
        assert_eq!(sandbox.pixels("Textures/Banner.dds")[0], [128, 128, 128, 255]);
        assert!(sandbox.read("result.png").starts_with(b"\x89PNG"));
    }
}

#[test]
fn a_damaged_texture_is_a_warning_and_an_oversized_one_names_the_limit() {
    let sandbox = sandbox(dry::data());
    sandbox.put("Textures/Banner.dds", dds_blocks(64, 64, "DXT1", &[0; 8]));
    assert!(sandbox.model("Models/Banner.mdl").stderr.contains("needs 2048 bytes of pixels"));
    sandbox.put("huge.dds", dds_blocks(70000, 4, "DXT1", &[0; 8]));
    sandbox.refuses("huge.dds", "png", "over the limit for image side in pixels: 70000, where 16384 is allowed");
}
