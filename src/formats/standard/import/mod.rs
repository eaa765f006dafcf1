//! glTF as a scene.

mod clips;
mod document;
mod meshes;
mod surfaces;

pub use document::scene;
