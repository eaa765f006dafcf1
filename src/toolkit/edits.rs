//! The way back: what a format is given to make one of its files from edited ones.

use std::cell::RefCell;

use anyhow::{Context, Result};
use image::RgbaImage;
use serde_json::Value;

use crate::binary::fields::Field;
use crate::binary::text::CodePage;
use crate::error::Fault;
use crate::scene::{Scene, Sound, Table};
use crate::vfs::Entry;

/// The files that the user changed, decoded. A map may have both its JSON and its script.
#[derive(Default)]
pub struct Edits {
    /// The name of the file to make.
    pub name: String,
    /// The file that it replaces, or is to be like.
    pub original: Option<Entry>,
    pub code_page: Option<CodePage>,
    /// Write also the records that have not changed, as a round trip does.
    pub thorough: bool,
    pub image: Option<RgbaImage>,
    pub sound: Option<Sound>,
    /// Without the keys that say what the file is.
    pub json: Option<Value>,
    pub tables: Option<Vec<Table>>,
    pub text: Option<String>,
    /// Repaired, and in glTF's space.
    pub scene: Option<Scene>,
    /// The original's scene, as its family built it.
    pub before: Option<Scene>,
    /// The names of the folders that lead to the file to make.
    pub folders: Vec<String>,
    /// What the format could not hold, and what was done about it.
    pub warnings: RefCell<Vec<String>>,
}

pub enum Built {
    File(Vec<u8>),
    /// A model, and the files that go with it.
    Model(Vec<u8>, Vec<SideFile>),
    /// An asset that is several records of a database.
    Records(Vec<(Entry, Vec<u8>)>),
}

#[derive(PartialEq)]
pub struct SideFile {
    /// From the folder of the main file, in safe names.
    pub path: String,
    pub bytes: Vec<u8>,
    pub kind: SideKind,
}

#[derive(PartialEq)]
pub enum SideKind {
    /// It belongs to the scene's clip of this name.
    Clip(String),
    /// A material, a list of them or a texture. People tune these, and other models may use them.
    Look,
}

impl Edits {
    pub fn warn(&self, message: impl Into<String>) {
        let (message, mut warnings) = (message.into(), self.warnings.borrow_mut());
        if !warnings.contains(&message) {
            warnings.push(message);
        }
    }

    pub fn scene(&self) -> Result<&Scene> {
        self.scene.as_ref().context("no model is given")
    }

    pub fn original(&self) -> Result<&Entry> {
        let hint = "--like names the file that the edit came from";
        Ok(self
            .original
            .as_ref()
            .ok_or_else(|| Fault::failed(format!("{} cannot be made from this alone", self.name)).hint(hint))?)
    }

    pub fn image(&self) -> Result<&RgbaImage> {
        self.image.as_ref().context("no picture is given")
    }

    pub fn fields(&self) -> Result<Field<'_>> {
        Ok(Field::root(self.json.as_ref().context("no JSON is given")?))
    }

    pub fn original_bytes(&self) -> Result<Option<Vec<u8>>> {
        self.original.as_ref().map(Entry::bytes).transpose()
    }
}
