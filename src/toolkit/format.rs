//! What a format tells the registry about itself.

use anyhow::Result;
use image::RgbaImage;
use serde::Serialize;

use super::lookup::Picture;
use super::{Built, Edits, Job};
use crate::binary::rewriting::Rewriting;
use crate::binary::text::CodePage;
use crate::binary::{Listing, Packing};
use crate::scene::{Axes, Document, Scene, Sound, Table};
use crate::vfs::Entry;

/// How much of a file a probe sees without asking for more.
const HEAD_BYTES: usize = 512;

pub type Decode<T> = Option<fn(&Job, &Entry) -> Result<T>>;
/// A stored name and group.
pub type Label = (Option<String>, Option<String>);
pub type MoreImages = fn(&Entry) -> Result<Vec<(&'static str, RgbaImage)>>;
pub type Contents = fn(&Entry) -> Result<Vec<(String, Entry)>>;

/// One row of the registry. A format fills in what it can do, and takes the rest from [`Format::BASE`].
pub struct Format {
    /// The stable name that JSON output uses.
    pub name: &'static str,
    pub title: &'static str,
    pub extensions: &'static [&'static str],
    /// How the format is recognised, for the message that a foreign file gets.
    pub signature: &'static str,
    pub probe: fn(&Probe) -> bool,
    pub version: fn(&Probe) -> Option<String>,
    /// Lists an archive. A row that only refines another archive format leaves this to that one.
    pub open: Option<fn(&Entry) -> Result<Listing>>,
    /// It merely compresses one file, which is identified in its place.
    pub wraps: bool,
    /// The name and group that an archive stores for a member besides its path.
    pub label: Option<fn(&Entry) -> Label>,
    /// An archive's assets with their output stems, where they are not simply its members.
    pub contents: Option<Contents>,
    pub pack: Option<Packer>,
    /// Writes an archive again with some members changed. With none changed it gives the same bytes.
    pub rewrite: Option<fn(Rewriting) -> Result<()>>,
    pub builder: Option<Builder>,
    /// Every parsed field. An archive without this gives its list of members.
    pub fields: Decode<Document>,
    /// A scene in the game's space, not yet repaired.
    pub scene: Decode<Scene>,
    /// The game's axes. Without them the scene is taken to be in glTF's space.
    pub axes: Option<Axes>,
    pub image: Option<Picture>,
    /// The pictures that a file holds besides its first, as the faces of a cube map, each with a word for its name.
    pub more_images: Option<MoreImages>,
    pub sound: Decode<Sound>,
    pub text: Decode<String>,
    pub tables: Decode<Vec<Table>>,
    /// What a batch makes of it.
    pub batch: &'static [Product],
    /// Those of `batch` that a release did not make. Their names make way for the released ones.
    pub yielding: &'static [Product],
    pub role: Role,
    /// Its scene is a place to walk through.
    pub is_level: bool,
    /// Whether a file only stands in for another model: a coarser level of detail, a collision mesh, a wreck.
    pub is_spare: fn(&Entry) -> bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Product {
    Model,
    Image,
    Sound,
    Json,
    Text,
    /// A workbook.
    Tables,
    /// The file in its own format, which common programs open already. Text is made UTF-8.
    Copy,
    /// A folder with what the archive holds.
    Contents,
}

/// A batch converts the roles in this order, and leaves out what went into an earlier one.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    Whole,
    /// A mesh that may belong to a larger model.
    Part,
    /// A clip or table that goes with a mesh.
    Attachment,
}

impl Format {
    pub const BASE: Self = Self {
        name: "",
        title: "",
        extensions: &[],
        signature: "",
        probe: |_| false,
        version: |_| None,
        open: None,
        wraps: false,
        label: None,
        contents: None,
        pack: None,
        rewrite: None,
        builder: None,
        fields: None,
        scene: None,
        axes: None,
        image: None,
        more_images: None,
        sound: None,
        text: None,
        tables: None,
        batch: &[Product::Json],
        yielding: &[],
        role: Role::Whole,
        is_level: false,
        is_spare: |_| false,
    };

    /// Whether an edited file of this kind can become one of its files.
    pub fn takes(&self, product: Product) -> bool {
        self.builder.is_some_and(|builder| builder.takes.contains(&product))
    }

    pub fn offers(&self, product: Product) -> bool {
        match product {
            Product::Model => self.scene.is_some(),
            Product::Image => self.image.is_some(),
            Product::Sound => self.sound.is_some(),
            Product::Text => self.text.is_some(),
            Product::Tables => self.tables.is_some(),
            Product::Json => true,
            Product::Copy | Product::Contents => self.batch.contains(&product),
        }
    }
}

/// A file as detection sees it.
pub struct Probe {
    pub entry: Entry,
    pub head: Vec<u8>,
}

impl Probe {
    pub fn of(entry: &Entry) -> Result<Self> {
        Ok(Self { entry: entry.clone(), head: entry.head(HEAD_BYTES)? })
    }

    pub fn starts(&self, magic: &[u8]) -> bool {
        self.head.starts_with(magic)
    }

    pub fn named(&self, extensions: &[&str]) -> bool {
        self.entry.has_extension(extensions)
    }

    pub fn u32_at(&self, offset: usize) -> Option<u32> {
        self.head.get(offset..)?.first_chunk().copied().map(u32::from_le_bytes)
    }

    /// The first four bytes, for formats whose signature is their version.
    pub fn tag(&self) -> Option<String> {
        self.head.get(..4).map(|tag| tag.escape_ascii().to_string())
    }

    /// The format of the archive that this is a member of.
    pub fn inside(&self, format: &str) -> bool {
        self.entry.container().is_some_and(|archive| archive.listing.format == format)
    }

    /// For formats without a signature: whether the whole file parses.
    pub fn parses<T>(&self, read: impl FnOnce(&[u8]) -> Result<T>) -> bool {
        const LARGEST: u64 = 64 << 20;
        self.entry.size() <= LARGEST && self.entry.parse(read).is_ok()
    }
}

#[derive(Clone, Copy)]
pub struct Packer {
    pub write: fn(&mut Packing) -> Result<()>,
    /// The extension of a second file that holds the data.
    pub data_extension: Option<&'static str>,
    pub compresses: bool,
}

/// The way back from edited files.
#[derive(Clone, Copy)]
pub struct Builder {
    /// The first holds all of the file that an edit can change.
    pub takes: &'static [Product],
    pub build: fn(&Edits) -> Result<Built>,
    /// That of an edited text which is not Unicode.
    pub code_page: CodePage,
}

impl Builder {
    pub const fn of(takes: &'static [Product], build: fn(&Edits) -> Result<Built>) -> Option<Self> {
        Some(Self { takes, build, code_page: encoding_rs::WINDOWS_1252 })
    }
}

/// Boxes a parsed file for [`Format::fields`].
pub fn document<T: Serialize + 'static>(parsed: Result<T>) -> Result<Document> {
    Ok(Box::new(parsed?))
}
