//! The way back: `rebuild`, and single files from edited ones.

mod archives;
mod documents;
mod gltf;
mod mdl;
mod media;
mod models;
mod round_trips;
mod xmf;

use serde_json::Value;

use crate::support::Sandbox;

pub fn png(width: u32, pixels: &[[u8; 4]]) -> Vec<u8> {
    let image = image::RgbaImage::from_raw(width, pixels.len() as u32 / width, pixels.concat()).unwrap();
    saved(image.into())
}

pub fn saved(image: image::DynamicImage) -> Vec<u8> {
    let mut file = std::io::Cursor::new(Vec::new());
    image.write_to(&mut file, image::ImageFormat::Png).unwrap();
    file.into_inner()
}

pub fn edit_json(sandbox: &Sandbox, name: &str, edit: impl FnOnce(&mut Value)) {
    let mut json = sandbox.read_json(name);
    edit(&mut json);
    sandbox.put(name, json.to_string());
}

/// The one file of a folder whose name ends so.
pub fn output(sandbox: &Sandbox, folder: &str, ending: &str) -> String {
    let names: Vec<String> = sandbox.names(folder).into_iter().filter(|name| name.ends_with(ending)).collect();
    assert_eq!(names.len(), 1, "{ending} in {:?}", sandbox.names(folder));
    format!("{folder}/{}", names[0])
}

/// Rebuilding `original` with `edits` fails, says all these words, and writes nothing.
#[track_caller]
pub fn refused(sandbox: &Sandbox, original: &str, words: &[&str]) {
    let before = sandbox.tree("");
    let run = sandbox.run(&format!("rebuild {original} edits new/{original}"));
    assert_eq!(run.status, 1, "{}", run.stderr);
    words.iter().for_each(|word| _ = run.says(word));
    assert!(sandbox.tree("") == before);
}
