//! Every limit on what a file may ask for. All lie well above real files; docs/scripts.md lists them.

use anyhow::{Result, ensure};

#[derive(Clone, Copy)]
pub struct Limit {
    name: &'static str,
    pub most: u64,
}

/// One file or stream held in memory. Extraction streams, and has no such limit.
pub const INFLATED_BYTES: Limit = Limit { name: "inflated size in bytes", most: 1 << 30 };
pub const IMAGE_SIDE: Limit = Limit { name: "image side in pixels", most: 16384 };
pub const IMAGE_PIXELS: Limit = Limit { name: "image size in pixels", most: 1 << 27 };
pub const ARCHIVE_DEPTH: Limit = Limit { name: "archive nesting depth", most: 8 };
/// How many times its own size a chain of archives may hold, for a further archive inside it to be opened.
pub const ARCHIVE_EXPANSION: Limit = Limit { name: "expansion of nested archives", most: 256 };
/// Rows of an archive may share their names, and so claim far more than the file holds.
pub const NAME_BYTES: Limit = Limit { name: "total size of entry names", most: 256 << 20 };
pub const TREE_DEPTH: Limit = Limit { name: "record nesting depth", most: 64 };
pub const XML_DEPTH: Limit = Limit { name: "XML nesting depth", most: 256 };
pub const INCLUDE_DEPTH: Limit = Limit { name: "include depth", most: 32 };
pub const TEXT_TOKENS: Limit = Limit { name: "text size in words, with includes", most: 4_000_000 };
pub const JOINTS: Limit = Limit { name: "joint count", most: 4096 };
/// Triangle corners, morph deltas or keys made from data that a file uses many times over.
pub const SCENE_ITEMS: Limit = Limit { name: "scene size in corners and keys", most: 1 << 25 };

/// Prefabs in prefabs, macros in macros, patches on patches.
pub const REFERENCE_DEPTH: Limit = Limit { name: "depth of references", most: 32 };
pub const SCENE_NODES: Limit = Limit { name: "scene size in nodes", most: 1 << 19 };
/// Nodes that the patches on one document look at or make.
pub const PATCH_WORK: Limit = Limit { name: "work of XML patches, in nodes", most: 1 << 26 };

pub const POSED_VERTICES: Limit = Limit { name: "skinned and morphed vertices in a picture", most: 1 << 24 };
pub const GLTF_PIXELS: Limit = Limit { name: "pixels of all images in a glTF", most: 1 << 31 };
/// Vertices and corners of a model whose meshes are joined into one.
pub const JOINED_ITEMS: Limit = Limit { name: "size of one joined mesh, in vertices and corners", most: 1 << 24 };

/// What a glTF of so many bytes may ask to be read, as it uses its data many times over or stores none.
pub fn gltf_elements(bytes: usize) -> Limit {
    Limit { name: "elements of a glTF of its size", most: (bytes as u64 * 16 + (1 << 20)).min(1 << 26) }
}

impl Limit {
    pub fn check(self, value: u64) -> Result<()> {
        ensure!(value <= self.most, "over the limit for {}: {value}, where {} is allowed", self.name, self.most);
        Ok(())
    }

    pub fn tally(self) -> Tally {
        Tally { limit: self, total: 0 }
    }
}

/// A running total held against a limit.
pub struct Tally {
    limit: Limit,
    total: u64,
}

impl Tally {
    pub fn add(&mut self, amount: usize) -> Result<()> {
        self.total = self.total.saturating_add(amount as u64);
        self.limit.check(self.total)
    }
}

pub fn check_image(width: u32, height: u32) -> Result<()> {
    ensure!(width > 0 && height > 0, "the image is {width}x{height} pixels");
    IMAGE_SIDE.check(width.max(height).into())?;
    IMAGE_PIXELS.check(u64::from(width) * u64::from(height))
}
