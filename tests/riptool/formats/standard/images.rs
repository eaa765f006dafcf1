use image::ImageFormat;

use crate::builders::images::{self, as_cube, dds_blocks, dds_dxgi, dds_masked, dxt1_block};
use crate::builders::{dry, gzip, w};
use crate::support::{patched, pixels, sandbox, with_file};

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
    start_with(cases);
}

#[track_caller]
fn start_with<const N: usize>(cases: [(Vec<u8>, [u8; 4]); N]) {
    for (number, (file, color)) in cases.into_iter().enumerate() {
        assert_eq!(with_file("a.bin", file).pixels("a.bin")[0], color, "case {number}");
    }
}

#[test]
fn grey_and_indexed_dds_files_decode_despite_their_headers() {
    let palette = w().fill(4, 0).raw([9, 8, 7, 0]).fill(1016, 0).raw([1, 99]);
    let outside = 0xff00_0000;
    start_with([
        (dds_masked(1, 1, 0x2_0000, [8, outside, outside, outside, 0], &[60]), [60, 60, 60, 255]),
        (dds_masked(1, 1, 0x2_0001, [16, 0xff, 0xff, 0xff, outside], &[60, 70]), [60, 60, 60, 70]),
        (dds_masked(1, 1, 0x2_0001, [8, 0xff, 0, 0, 0xff00], &[60, 70]), [60, 60, 60, 70]),
        (dds_masked(1, 1, 0x2_0001, [8, 0xf, 0, 0, 0xf0], &[0x21]), [17, 17, 17, 34]),
        (dds_masked(1, 1, 0x40, [8, 0xff, 0, 0, 0], &[60]), [60, 60, 60, 255]),
        (dds_masked(1, 1, 0x20, [24, 0, 0, 0, 0], palette.as_ref()), [9, 8, 7, 255]),
        (dds_masked(1, 1, 0x21, [16, 0, 0, 0, 0xff00], palette.as_ref()), [9, 8, 7, 99]),
    ]);
}

#[test]
fn premultiplied_colour_is_divided_by_its_alpha() {
    // A red of 8 in 31 is 66, and 66 / 136 of 255 is 124.
    let dark = dxt1_block(8 << 11);
    start_with([
        (dds_blocks(4, 4, "DXT2", &[vec![0x88; 8], dark.clone()].concat()), [124, 0, 0, 136]),
        (dds_blocks(4, 4, "DXT4", &[vec![136, 136, 0, 0, 0, 0, 0, 0], dark.clone()].concat()), [124, 0, 0, 136]),
        (dds_blocks(4, 4, "DXT4", &[vec![0; 8], dark].concat()), [66, 0, 0, 0]),
        (patched(dds_dxgi(1, 1, 28, &[17, 51, 200, 51]), 144, 2), [85, 255, 255, 51]),
    ]);
}

#[test]
fn signed_float_and_wide_dds_formats_decode() {
    let ten_bits = dds_masked(1, 1, 0x41, [32, 0x3ff << 20, 0x3ff << 10, 0x3ff, 3 << 30], &[0xff, 3, 0, 0xc0]);
    let halves = w().u16s(&[0x3c00, 0x3400, 0, 0x3c00]);
    start_with([
        (
            dds_masked(1, 1, 0x8_0000, [32, 0xff, 0xff00, 0xff_0000, 0xff00_0000], &[0, 127, 0x81, 127]),
            [128, 255, 0, 255],
        ),
        (dds_dxgi(1, 1, 31, &[0, 127, 0x81, 127]), [128, 255, 0, 255]),
        (dds_blocks(1, 1, "q", halves.as_ref()), [255, 64, 0, 255]),
        (ten_bits.clone(), [255, 0, 0, 255]),
        (patched(ten_bits, 68, u32::from_le_bytes(*b"NVTT")), [0, 0, 255, 255]),
    ]);
    let sandbox = sandbox(images::pictures());
    let found = ["float.dds", "bc6h.dds", "signed.dds"].map(|name| sandbox.pixels(name)[0]);
    assert_eq!(found, [[51, 255, 0, 255], [255, 0, 255, 255], [128, 0, 255, 255]]);
}

#[test]
fn an_unknown_kind_of_pixel_is_skipped_and_not_called_damage() {
    let sandbox = with_file("in/a.dds", dds_blocks(4, 4, "ETC1", &[0; 8]));
    sandbox.put("in/b.tga", images::indexed_tga(8, 0, &[1, 2], &[0]));
    sandbox.run("convert in out/ --verbose").says("ETC1 are not supported").says("0 converted, 2 skipped");
}

#[test]
fn a_batch_writes_every_face_of_a_cube_map() {
    let cube = images::pictures().remove(0).1;
    let sandbox = with_file("in/a.dds", cube.clone());
    // It says that it has one level, and has three.
    sandbox.put("in/b.dds", patched(cube.clone(), 28, 1));
    sandbox.put("in/c.dds", patched(dds_dxgi(1, 1, 61, &[1, 2, 3, 4, 5, 6]), 136, 4));
    sandbox.put("in/d.dds", as_cube(dds_masked(1, 1, 0x2_0000, [8, 0xff, 0, 0, 0], &[7, 8]), 0b10_0100, 1));
    sandbox.put("in/e.dds", &cube[..200]);
    sandbox.ok("convert in out/").says("its face ny");
    let color = |name: String| pixels(&sandbox.read(&format!("out/{name}.png")))[0];
    let faces = |stem: &str| ["", ".nx", ".py", ".ny", ".pz", ".nz"].map(|face| color(format!("{stem}{face}")));
    let colors = [[1, 0, 0], [0, 1, 1], [0, 1, 0], [1, 0, 1], [0, 0, 1], [1, 1, 0]];
    assert_eq!(
        [faces("a"), faces("b")],
        [colors.map(|[red, green, blue]| [red * 255, green * 255, blue * 255, 255]); 2]
    );
    assert_eq!(faces("c").map(|color| color[0]), [1, 2, 3, 4, 5, 6]);
    assert_eq!(["d", "d.nz", "e"].map(|name| color(name.into())[0]), [7, 8, 255]);
    assert_eq!(sandbox.names("out").iter().filter(|name| name.ends_with(".png")).count(), 21);
}

#[test]
fn the_depth_of_a_tgas_colours_decides_whether_it_has_alpha() {
    let plain = |depth: u8, alpha_bits: u8, pixel: &[u8]| {
        w().raw([0, 0, 2]).fill(9, 0).u16s(&[1, 1]).raw([depth, alpha_bits]).raw(pixel).done()
    };
    let cases = [
        (images::indexed_tga(24, 8, &[1, 2, 3, 4, 5, 6], &[1]), [6, 5, 4, 255]),
        (images::indexed_tga(32, 0, &[1, 2, 3, 4], &[0]), [3, 2, 1, 4]),
        (images::indexed_tga(32, 0, &[1, 2, 3, 0], &[0]), [3, 2, 1, 255]),
        (images::indexed_tga(16, 8, &[0, 0x7c], &[0]), [255, 0, 0, 255]),
        (plain(24, 8, &[1, 2, 3]), [3, 2, 1, 255]),
        (plain(16, 1, &[0x1f, 0]), [0, 0, 255, 255]),
    ];
    for (file, color) in cases {
        let sandbox = with_file("a.tga", file);
        assert_eq!((sandbox.pixels("a.tga"), sandbox.json("a.tga")["width"].as_u64()), (vec![color], Some(1)));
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
