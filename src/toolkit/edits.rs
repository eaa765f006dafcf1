//! The way back: what a format is given to make one of its files from edited ones.

use anyhow::{Context, Result};
use image::RgbaImage;
use serde_json::Value;

use crate::binary::fields::Field;
use crate::binary::text::CodePage;
use crate::error::Fault;
use crate::scene::{Sound, Table};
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
}

pub enum Built {
    File(Vec<u8>),
    /// An asset that is several records of a database.
    Records(Vec<(Entry, Vec<u8>)>),
}

impl Edits {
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
