//! Reads old games' archives, and converts their assets to glTF, PNG, WAV and JSON.
//!
//! [`open()`] gives an [`Entry`]: a file or folder, on disk or at any depth inside archives. Its companions, such as
//! textures and clips, are found around it unasked.
//!
//! ```
//! use riptool::{Options, Output};
//!
//! let archive = riptool::open("fixtures/evil-islands/Res/figures.res")?;
//! for entry in archive.entries()? {
//!     let format = entry.identify()?;
//!     println!("{}: {}", entry.name(), format.as_ref().map_or("unknown", |format| format.title()));
//! }
//!
//! let knight = archive.entry("unmoknight.mod")?.convert(Output::Glb, &Options::new())?;
//! assert!(knight.bytes.starts_with(b"glTF"));
//! # Ok::<(), riptool::Error>(())
//! ```
#![warn(missing_docs)]

mod api;
mod batch;
mod binary;
mod cli;
mod error;
mod export;
mod formats;
#[cfg(feature = "fuzzing")]
#[doc(hidden)]
#[path = "../tests/fuzz/harness.rs"]
pub mod fuzzing;
mod page;
mod plain;
mod registry;
mod scene;
mod toolkit;
mod vfs;
mod view;

pub use api::{Converted, Entry, Error, ErrorKind, Format, OpenOptions, Options, Output, open};
pub use cli::run;
