//! Edited files to the game's own.

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use super::files::mob::Mob;
use super::files::schema::{self, Table};
use super::files::{database, mob_write};
use super::import::workbook;
use crate::binary::fields::Field;
use crate::binary::text::{self, CodePage};
use crate::toolkit::{Builder, Built, Edits, Product};

const USUAL_PAGE: CodePage = encoding_rs::WINDOWS_1251;

pub const fn builder(takes: &'static [Product], build: fn(&Edits) -> Result<Built>) -> Option<Builder> {
    Some(Builder { takes, build, code_page: USUAL_PAGE })
}

pub fn page(chosen: Option<CodePage>) -> CodePage {
    chosen.unwrap_or(USUAL_PAGE)
}

pub fn of_json(edits: &Edits, write: fn(&Field, CodePage) -> Result<Vec<u8>>) -> Result<Built> {
    write(&edits.fields()?, page(edits.code_page)).map(Built::File)
}

pub fn database(edits: &Edits) -> Result<Built> {
    let json = edits.tables.as_deref().map(|tables| {
        let names: Vec<&str> = tables.iter().map(|table| table.name.as_str()).collect();
        workbook::fields(tables, schema_for(&edits.name, &names))
    });
    let json = json.transpose()?;
    let fields = json.as_ref().map_or_else(|| edits.fields(), |json| Ok(Field::root(json)))?;
    let names: Vec<&str> = fields.get("tables")?.entries()?.into_iter().map(|entry| entry.0).collect();
    database::write(&fields, schema_for(&edits.name, &names), page(edits.code_page)).map(Built::File)
}

/// A `.db` under a new name is known by its tables.
fn schema_for(name: &str, tables: &[&str]) -> &'static [Table] {
    let has_them = |schema: &&[Table]| schema.iter().any(|table| tables.contains(&table.0));
    let others = ["prints.db", "acks.db"].into_iter().filter(|_| name.to_lowercase().ends_with(".db"));
    [name].into_iter().chain(others).map(schema::of_file).find(has_them).unwrap_or(schema::of_file(name))
}

pub fn map(edits: &Edits) -> Result<Built> {
    let page = page(edits.code_page);
    let Some(script) = &edits.text else { return of_json(edits, mob_write::write) };
    let original = edits.original()?.parse(|bytes| Mob::read_whole(bytes, page))?;
    let mut json = edits.json.clone().map_or_else(|| serde_json::to_value(&original), Ok)?;
    let is_script = |node: &&mut Value| {
        ["SS_TEXT", "SS_TEXT_OLD"].iter().any(|name| node["name"] == *name)
            && (original.script().is_empty() || node["value"] != "")
    };
    let sections = json.pointer_mut("/nodes/0/value").and_then(Value::as_array_mut).into_iter().flatten();
    let node = { sections }.find(is_script).context("the map has no place for a script")?;
    let script = text::with_line_ends_of(original.script(), script);
    let in_json = node["value"].as_str().unwrap_or_default();
    ensure!(
        [original.script(), &script].contains(&in_json),
        "the script has been edited both in the JSON and in the text"
    );
    // An error should speak of the text, and not of a field in the JSON.
    text::encoded(&script, page).context("in the script")?;
    node["value"] = script.into();
    mob_write::write(&Field::root(&json), page).map(Built::File)
}

pub fn text(edits: &Edits) -> Result<Built> {
    let original = edits.original()?.bytes()?;
    let text = match &edits.text {
        Some(text) => text,
        None => edits.fields().and_then(|fields| fields.only(&["text"]).and_then(|()| fields.get("text")?.string()))?,
    };
    text::saved_like(&original, text, page(edits.code_page), false).map(Built::File)
}
