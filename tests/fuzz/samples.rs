//! Writes the files that the fuzzer starts from into a folder: `TARGET/SET/...`.

// Each builder serves the tests; the samples need only some.
#[allow(dead_code)]
#[path = "../builders/mod.rs"]
mod builders;
mod texts;

use std::path::PathBuf;

use builders::gltf::Doc;
use builders::{dry, egosoft, files, fixtures, images, mohaa_level, samples, write_all};

fn main() {
    let folder = PathBuf::from(std::env::args_os().nth(1).expect("the folder is named"));
    for (number, (family, set)) in samples::all().iter().enumerate() {
        write_all(&folder.join(format!("{family}/{number}/game")), set);
    }
    let level = mohaa_level::install(&mohaa_level::yard());
    let shader = files([("scripts/vane.shader", texts::SHADER.into())]);
    write_all(&folder.join("mohaa/shaded/game"), &[level, shader].concat());
    for (number, technique) in texts::TECHNIQUES.into_iter().enumerate() {
        let own = files([("Materials/Banner.xml", texts::MATERIAL.into()), ("Techniques/Own.xml", technique.into())]);
        write_all(&folder.join(format!("dry/shaded-{number}/game/Data")), &[dry::data(), own].concat());
    }
    write_all(&folder.join("rebuild"), &files([("a.pk3", images::zip(&pictures()))]));
    let mut curved = Doc::rigged();
    curved.channel("Glide", 2, "scale", "CUBICSPLINE", &[0., 2.], &[1.; 18]);
    curved.channel("Glide", 1, "weights", "STEP", &[0., 2.], &[0., 1.]);
    let models = files([
        ("in/a.glb", Doc::triangle().glb()),
        ("in/b.glb", Doc::rigged().glb()),
        ("in/c.gltf", curved.text(None)),
        ("like.mdl", dry::Mdl::banner().bytes()),
        ("like.xmf", egosoft::wing(1.0, "hull.paint")),
        ("like.ani", dry::wave()),
    ]);
    write_all(&folder.join("gltf"), &models);
    for target in ["json", "rebuild"] {
        write_all(&folder.join(target), &fixtures::all());
    }
}

fn pictures() -> builders::Files {
    let pixels = [[1, 2, 3, 255], [4, 5, 6, 128]];
    let plain = files([("a.tga", images::tga(2, &pixels)), ("b.dds", images::dds_pixels(2, &pixels))]);
    [plain, images::pictures()].concat()
}
