//! Folders and archives as one case-blind, lazily read tree.

mod archive;
mod cache;
mod children;
mod content;
mod disk;
mod entry;
mod misread;
mod resolve;
mod search;
mod trail;
mod wildcards;

pub use archive::Archive;
pub use cache::{Cache, hash};
pub use disk::real_path;
pub use entry::{Entry, Settings, Tree};
pub use search::Overlay;
pub use trail::{Consulted, Trail, last_change};
pub use wildcards::has_wildcard;
