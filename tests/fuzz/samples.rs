//! Writes the files that the fuzzer starts from into a folder: `TARGET/SET/...`.

// Each builder serves the tests; the samples need only some.
#[allow(dead_code)]
#[path = "../builders/mod.rs"]
mod builders;

use std::path::PathBuf;

use builders::gltf::Doc;
use builders::{dry, egosoft, files, fixtures, samples, write_all};

fn main() {
    let folder = PathBuf::from(std::env::args_os().nth(1).expect("the folder is named"));
    for (number, (family, set)) in samples::all().iter().enumerate() {
        write_all(&folder.join(format!("{family}/{number}/game")), set);
    }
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
