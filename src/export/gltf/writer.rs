//! The state that all parts of a document are written into.

use std::borrow::Cow;

use foldhash::HashMap;
use gltf_json::{Index, Root};
use serde::Serialize;

use super::tables::{Accessor, Animation, Id, View};
use crate::scene::{Extras, Primitive, Texture};

/// A document under construction.
#[derive(Default)]
pub struct Writer<'a> {
    pub root: Root,
    pub accessors: Vec<Accessor>,
    pub views: Vec<View>,
    pub animations: Vec<Animation>,
    /// The buffer that is being filled, and those before it.
    pub data: Data<'a>,
    pub closed: Vec<Data<'a>>,
    /// Vertex attributes and indices of this buffer, with their offsets.
    pub columns: HashMap<Column, (usize, Id)>,
    /// Keys and sparse data, which share one buffer view: a soldier has thousands of small accessors.
    pub pool: Pool,
    /// By their counts and the checksum of their first positions.
    pub shapes: HashMap<(usize, usize, u32), (&'a Primitive, gltf_json::mesh::Primitive)>,
    pub images: Vec<&'a Texture>,
    pub image_numbers: HashMap<u64, u32>,
    pub textures: HashMap<(u64, [bool; 2]), Index<gltf_json::Texture>>,
}

/// A component type, a width, what else sets its accessor apart, its size and a hash of its end.
pub type Column = (u32, usize, [bool; 2], usize, u64);

#[derive(Default)]
pub struct Pool {
    /// It is given its place and size last.
    pub view: Option<usize>,
    pub bytes: Vec<u8>,
    pub columns: HashMap<Column, Id>,
}

impl Writer<'_> {
    pub fn document(&self) -> impl Serialize {
        #[derive(Serialize)]
        #[serde(rename_all = "camelCase")]
        struct Document<'a> {
            #[serde(skip_serializing_if = "<[_]>::is_empty")]
            accessors: &'a [Accessor],
            #[serde(skip_serializing_if = "<[_]>::is_empty")]
            buffer_views: &'a [View],
            #[serde(flatten)]
            root: &'a Root,
            #[serde(skip_serializing_if = "<[_]>::is_empty")]
            animations: &'a [Animation],
        }
        Document {
            accessors: &self.accessors,
            buffer_views: &self.views,
            root: &self.root,
            animations: &self.animations,
        }
    }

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
    starts: Vec<usize>,
    pub size: usize,
}

impl<'a> Data<'a> {
    /// Smaller pieces are joined, so that few writes are needed; larger ones are not copied.
    const LARGE: usize = 64 << 10;

    pub fn push(&mut self, piece: Cow<'a, [u8]>) {
        let start = self.size;
        self.size += piece.len();
        match self.pieces.last_mut() {
            Some(Cow::Owned(last)) if last.len() + piece.len() <= last.capacity() => last.extend_from_slice(&piece),
            _ if piece.is_empty() => {}
            _ => {
                let mut joined = Vec::with_capacity(if piece.len() < Self::LARGE { 2 * Self::LARGE } else { 0 });
                self.starts.push(start);
                self.pieces.push(if piece.len() < Self::LARGE {
                    joined.extend_from_slice(&piece);
                    joined.into()
                } else {
                    piece
                });
            }
        }
    }

    /// Whether these bytes are what was pushed at an offset.
    pub fn has(&self, offset: usize, bytes: &[u8]) -> bool {
        let number = self.starts.partition_point(|&start| start <= offset).saturating_sub(1);
        self.pieces.get(number).is_some_and(|piece| piece[offset - self.starts[number]..].starts_with(bytes))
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
