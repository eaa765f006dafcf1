//! The public API. Nothing here can be taken back, so it shows no type of the crate's insides or of a dependency.

mod entry;
mod error;
mod options;

pub use entry::{Converted, Entry, Format, OpenOptions, Output, open};
pub use error::{Error, ErrorKind};
pub use options::Options;
