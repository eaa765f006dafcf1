//! What a file decodes to.

use std::sync::Arc;

use super::{Scene, Sound, Table, Texture};
use crate::binary::json::Fields;

/// Every parsed field of a file.
pub type Document = Box<dyn Fields>;

/// Anything that a format decodes to.
pub enum Asset {
    Scene(Scene),
    Image(Arc<Texture>),
    Sound(Sound),
    Tables(Vec<Table>),
    Fields {
        format: &'static str,
        /// The JSON holds all of the file, and can become one again.
        goes_back: bool,
        document: Document,
    },
    /// UTF-8 text, or a file that needs no conversion.
    Bytes(Vec<u8>),
}
