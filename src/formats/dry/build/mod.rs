//! Scenes to models, clips and materials.

mod buffers;
mod clips;
mod materials;
mod model;
mod slots;

pub use clips::lone_clip;
pub use model::model;
