//! The assets of every generation, as its records are read into them. `details` holds the fields that only JSON shows.

mod fields;
mod level;
mod media;
mod model;

pub use fields::{BOUNDS, Details, Field, Ref, details, latin1, matrix, packed, skip, string};
pub use level::{Cell, Class, Dependency, Facing, Layer, Level, LevelHeader, Object, Settings, WORLD_UNITS};
pub use media::{Pixels, Sound, Texture};
pub use model::{Clip, Face, Joint, Keys, Model, Piece, Shading, Track};
