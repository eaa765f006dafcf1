//! Untrusted bytes: the bounds-checked reader, and the encodings that several families share.

mod blob;
mod bulk;
mod checksum;
pub mod fields;
mod hashes;
mod inflate;
pub mod limits;
mod listing;
mod lookup;
pub mod names;
mod packing;
pub mod pages;
pub mod pixels;
mod reader;
pub mod rewriting;
pub mod script;
pub mod spelling;
pub mod splice;
pub mod texels;
pub mod text;
pub mod vertex;
pub mod weld;
mod writer;
pub mod xml;
pub mod xml_patch;

pub use blob::{Blob, BlobReader, Source};
pub use bulk::Bulk;
pub use checksum::{Checksum, Verified};
pub use hashes::{hex, sdbm};
pub use inflate::inflate;
pub use listing::{Listing, Member, Unpack};
pub use lookup::{pick, pick_range};
pub use packing::{PackedFile, Packing};
pub use reader::Reader;
pub use writer::Writer;
