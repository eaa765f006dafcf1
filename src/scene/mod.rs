//! The neutral model that every family imports into and every exporter writes. A finished scene is in glTF's space.

mod asset;
mod axes;
mod clip;
mod extras;
mod graph;
mod material;
mod mesh;
mod pose;
mod repair;
mod sound;
mod summary;
mod texture;

pub use asset::{Asset, Document};
pub use axes::Axes;
pub use clip::{Clip, Key, Motion, Track};
pub use extras::Extras;
pub use graph::{Camera, Joint, Light, Node, Projection, Scene, Skin};
pub use material::{AlphaMode, Material, UvTransform};
pub use mesh::{Mesh, MorphTarget, Primitive, Topology, Vertices};
pub use pose::Pose;
pub use sound::Sound;
pub use summary::Summary;
pub use texture::{Effort, Encoding, Texture, Transparency};

pub use crate::plain::{Delta, Influence, Influences, Transform, parents_first};
