use super::{output, png, refused, saved};
use crate::builders::evil_islands::{mmp, mmp_565, mmp_pnt3, res};
use crate::builders::riot::{self, drakan, suffering};
use crate::builders::{files, images, w};
use crate::support::{Sandbox, sandbox, with_file};

const RED: [u8; 4] = [255, 0, 0, 255];
const BLUE: [u8; 4] = [0, 0, 255, 255];

/// The file that a PNG becomes in the likeness of `original`.
fn like(extension: &str, original: Vec<u8>, edited: Vec<u8>) -> Vec<u8> {
    let sandbox = sandbox(files([(&format!("old.{extension}"), original), ("a.png", edited)]));
    sandbox.ok(&format!("convert a.png new.{extension} --like old.{extension}"));
    sandbox.read(&format!("new.{extension}"))
}

#[test]
fn a_png_of_any_colour_type_goes_back_in_the_original_s_pixel_format() {
    let grey = image::DynamicImage::from(image::GrayImage::from_raw(2, 2, vec![255, 255, 0, 0]).unwrap());
    let expected = mmp_565(2, |_, y| [if y == 0 { 255 } else { 0 }; 3]);
    for image in
        [grey.to_rgb8().into(), grey.to_rgba16().into(), grey.to_luma_alpha8().into(), grey.to_luma16().into(), grey]
    {
        assert_eq!(like("mmp", mmp_565(2, |_, _| [80; 3]), saved(image)), expected);
    }
    assert_eq!(
        like("dds", images::dds_of([9; 4]), png(1, &[[1, 2, 3, 4]])),
        crate::support::patched(images::dds_pixels(1, &[[1, 2, 3, 4]]), 20, 4)
    );
    assert_eq!(like("tga", images::tga(1, &[[9; 4]; 2]), png(1, &[RED, BLUE])), images::tga(1, &[BLUE, RED]));
}

#[test]
fn smaller_levels_are_made_again_and_untouched_blocks_keep_their_bytes() {
    // No compressor would spell green so: by its second colour.
    let green = w().u16s(&[0xffff, 0x07e0]).u32s(&[0x5555_5555]).done();
    let original = mmp(8, 8, 2, u32::from_le_bytes(*b"DXT1"), 4, [0x8000, 0x7c00, 0x3e0, 0x1f], &green.repeat(5));
    let top_red: Vec<[u8; 4]> = (0..64).map(|index| if index < 32 { RED } else { [0, 255, 0, 255] }).collect();
    let new = like("mmp", original.clone(), png(8, &top_red));
    assert_eq!((new.len(), &new[..92]), (original.len(), &original[..92]));
    let sandbox =
        sandbox(files([("a.mmp", new.clone()), ("small.dds", images::dds_blocks(4, 4, "DXT1", &new[108..]))]));
    assert_eq!(sandbox.pixels("a.mmp"), top_red);
    let small = sandbox.pixels("small.dds");
    assert!(small[0][1] > 200 && small[0][0] < 50 && small[15][0] > 200 && small[15][1] < 50, "{small:?}");
}

#[test]
fn without_an_original_alpha_chooses_the_blocks() {
    for (color, mmp_tag, dds_tag) in [(RED, b"DXT1", b"DXT1"), ([255, 0, 0, 136], b"DXT3", b"DXT5")] {
        let sandbox = with_file("a.png", png(8, &[color; 64]));
        for name in ["a.mmp", "a.dds", "a.tga"] {
            sandbox.ok(&format!("convert a.png {name}"));
            assert_eq!(sandbox.pixels(name), [color; 64], "{name}");
        }
        assert_eq!((&sandbox.read("a.mmp")[16..20], &sandbox.read("a.dds")[84..88]), (&mmp_tag[..], &dds_tag[..]));
    }
}

#[test]
fn a_skin_layer_keeps_its_runs_and_its_size() {
    let layer = |color: [u8; 4]| mmp_pnt3(8, |_, y| if y == 0 { color } else { [0; 4] });
    let painted: Vec<[u8; 4]> = (0..64).map(|index| if index < 8 { BLUE } else { [0; 4] }).collect();
    assert_eq!(like("mmp", layer(RED), png(8, &painted)), layer(BLUE));

    let sandbox = with_file("a.res", res(&files([("a.mmp", layer(RED)), ("b.mmp", mmp_565(2, |_, _| [0; 3]))])));
    sandbox.add(files([("edits/a.png", png(4, &[BLUE; 16])), ("edits/b.png", png(3, &[BLUE; 9]))]));
    refused(&sandbox, "a.res", &["a.png", "must stay 8x8", "b.png", "3x3"]);
}

#[test]
fn lost_transparency_is_a_warning() {
    let sandbox = with_file("a.res", res(&files([("a.mmp", mmp_565(1, |_, _| [0; 3]))])));
    sandbox.put("edits/a.png", png(1, &[[255, 0, 0, 9]]));
    sandbox.ok("rebuild a.res edits b.res").says("transparency is lost");
}

/// Converts the one file of a sandbox, replaces its one output with this ending, and rebuilds it as `new/<name>`.
fn rebuilt(name: &str, original: Vec<u8>, ending: &str, edited: Vec<u8>) -> Sandbox {
    let sandbox = with_file(name, original);
    sandbox.ok(&format!("convert {name} edits/"));
    sandbox.put(&output(&sandbox, "edits", ending), edited);
    sandbox.ok(&format!("rebuild {name} edits new/{name}"));
    sandbox
}

#[test]
fn riot_textures_go_back() {
    let file = |words: [u16; 2]| {
        riot::srsc(0x100, 0x204, vec![drakan::texture(1, 16, 0, u32::MAX, w().u16s(&words).as_ref(), false)])
    };
    assert_eq!(rebuilt("a.txd", file([0, 0]), ".png", png(2, &[RED, BLUE])).read("new/a.txd"), file([0xf800, 0x001f]));

    let packed = riot::srsc(0x100, 0x204, vec![drakan::texture(1, 24, 0, u32::MAX, &[9; 6], true)]);
    assert_eq!(rebuilt("a.txd", packed, ".png", png(2, &[RED, BLUE])).pixels("new/a.txd/0040/1"), [RED, BLUE]);

    let picture = [[BLUE; 16], [RED; 16]].concat();
    let sandbox = rebuilt("a.tdu", riot::srsc(0x101, 0x213, vec![suffering::texture(3, 0)]), ".png", png(4, &picture));
    assert_eq!(sandbox.pixels("new/a.tdu/0040/3"), picture);
    assert_eq!(sandbox.read("new/a.tdu").len(), sandbox.read("a.tdu").len());
}

/// `format` is 1 for integers and 3 for floats.
fn wav(format: u16, channels: u16, rate: u32, bits: u16, samples: impl AsRef<[u8]>) -> Vec<u8> {
    let frame = channels * bits / 8;
    let head = w().u16s(&[format, channels]).u32s(&[rate, rate * u32::from(frame)]).u16s(&[frame, bits]);
    w().raw("RIFF").sized(w().raw("WAVEfmt ").sized(head).raw("LIST").sized("INFO").raw("data").sized(samples)).done()
}

#[test]
fn a_wav_takes_the_depth_and_channels_of_the_sound_that_it_replaces() {
    let file = |rate: u32, samples: &[u16]| {
        let head = w().fill(44, 0).u16s(&[1, 16]).u32s(&[rate, 0]).n32(2 * samples.len());
        riot::srsc(0x101, 0x119, vec![(0x0302, 1, 0, head), (0x0303, 1, 0, w().u16s(samples))])
    };
    for edited in [
        wav(1, 1, 44100, 16, w().u16s(&[0x4000, 0xc000, 0])),
        wav(1, 1, 44100, 8, [0xc0, 0x40, 0x80]),
        wav(1, 2, 44100, 24, [0, 0, 0x60, 0, 0, 0x20, 0, 0, 0xc0, 0, 0, 0xc0, 0, 0, 0, 0, 0, 0]),
        wav(3, 1, 44100, 32, w().f32s(&[0.5, -0.5, 0.0])),
    ] {
        assert_eq!(
            rebuilt("a.sdu", file(22050, &[1, 2]), ".wav", edited).read("new/a.sdu"),
            file(44100, &[0x4000, 0xc000, 0])
        );
    }

    let original = riot::srsc(0x100, 0x100, vec![drakan::sound(4, "Chime", 8, &[1, 2])]);
    let sandbox = rebuilt("a.sdb", original, ".wav", wav(1, 1, 11025, 16, w().u16s(&[0x4000, 0xc000])));
    sandbox.ok("convert new/a.sdb/0302/4 back.wav");
    assert!(sandbox.read("back.wav").ends_with(b"data\x02\0\0\0\xc0\x40"));
    std::fs::remove_dir_all(sandbox.path("new")).unwrap();
    sandbox.put(&output(&sandbox, "edits", ".wav"), wav(1, 1, 96000, 16, [0; 2]));
    refused(&sandbox, "a.sdb", &[".wav", "96000 Hz"]);
}
