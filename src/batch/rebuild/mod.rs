//! The way back: an archive with the edits of a folder, and single files from edited ones.

mod archives;
mod assets;
mod finding;
mod models;
mod one_file;
mod round_trip;
mod worklist;

pub use archives::rebuild;
pub use one_file::{build_file, builder_for};
pub use round_trip::round_trip;
pub use worklist::Action;
