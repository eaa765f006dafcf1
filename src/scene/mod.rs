//! The neutral model that every family imports into and every exporter writes. A finished scene is in glTF's space.

mod armature;
mod asset;
mod axes;
mod clip;
mod color;
mod extras;
mod graph;
mod hidden;
mod joining;
mod material;
mod mesh;
mod pose;
mod repair;
mod skeleton;
mod sound;
mod summary;
mod surface;
mod table;
mod tangents;
mod texture;
mod uv;
mod visibility;

pub use asset::{Asset, Document};
pub use axes::Axes;
pub use clip::{Clip, Key, Motion, Track};
pub use color::{Color, Space, alpha_as_light, light_as_alpha, to_linear, to_srgb};
pub use extras::Extras;
pub use graph::{Camera, Joint, Light, LightKind, Node, Projection, Scene, Skin};
pub use hidden::Hidden;
pub use material::{AlphaMode, Material};
pub use mesh::{Mesh, MorphTarget, Primitive, Topology, Vertices, fan_as_list, strip_as_list};
pub use pose::{Placed, Pose};
pub use sound::Sound;
pub use summary::Summary;
pub use surface::{Blend, Channel, Finish, Map, Occlusion, Scalar, Surface, Tinted};
pub use table::Table;
pub use texture::{Effort, Encoding, Texture, Transparency};
pub use uv::UvTransform;

pub use crate::plain::{Delta, Influence, Influences, Transform, parents_first};
