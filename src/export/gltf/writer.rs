//! The state that all parts of a document are written into.

use std::borrow::Cow;
use std::collections::HashMap;

use gltf_json::{Accessor, Index, Root};

use crate::scene::{Extras, Primitive, Texture};

/// A document under construction.
#[derive(Default)]
pub struct Writer<'a> {
    pub root: Root,
    pub data: Data<'a>,
    /// Animation data, which shares one buffer view: a soldier has thousands of small accessors.
    pub keys: Vec<u8>,
    pub key_accessors: Vec<Index<Accessor>>,
    pub times: HashMap<Vec<u32>, Index<Accessor>>,
    /// By their counts and the checksum of their positions.
    pub shapes: HashMap<(usize, usize, u32), (&'a Primitive, gltf_json::mesh::Primitive)>,
    pub images: Vec<&'a Texture>,
    pub image_numbers: HashMap<u64, u32>,
    pub textures: HashMap<(u64, [bool; 2]), Index<gltf_json::Texture>>,
}

impl Writer<'_> {
    pub fn use_extension(&mut self, name: &str) {
        if !self.root.extensions_used.iter().any(|used| used == name) {
            self.root.extensions_used.push(name.into());
        }
    }
}

/// The binary data, as the pieces that are written one after another.
#[derive(Default)]
pub struct Data<'a> {
    pub pieces: Vec<Cow<'a, [u8]>>,
    pub size: usize,
}

impl<'a> Data<'a> {
    /// Smaller pieces are joined, so that few writes are needed; larger ones are not copied.
    const LARGE: usize = 64 << 10;

    pub fn push(&mut self, piece: Cow<'a, [u8]>) {
        self.size += piece.len();
        match self.pieces.last_mut() {
            Some(last) if last.len().max(piece.len()) < Self::LARGE => last.to_mut().extend_from_slice(&piece),
            _ if piece.is_empty() => {}
            _ => self.pieces.push(piece),
        }
    }
}

pub fn name(name: &str) -> Option<String> {
    (!name.is_empty()).then(|| name.into())
}

pub fn extras(extras: &Extras) -> gltf_json::Extras {
    extras
        .as_object()
        .filter(|fields| !fields.is_empty())
        .and_then(|fields| serde_json::value::to_raw_value(fields).ok())
}

pub fn index<T>(number: usize) -> Index<T> {
    Index::new(number as u32)
}
