//! The game's eight databases: tables of rows of fields, as nested chunks. A schema gives the names and types.

use anyhow::{Context, Result, ensure};
use serde::Serialize;
use serde_json::{Map, Value, json};

use super::schema;
use super::schema::{Field, Table};
use crate::binary::text::CodePage;
use crate::binary::{Reader, hex, text};

const TAIL: &[u8] = b"\0\0\x02\x0c\x02\x08\x01\0\0\0";

#[derive(Serialize)]
pub struct Database {
    /// Lists of rows, by name.
    tables: Map<String, Value>,
}

/// An id and a payload. An odd length byte is the low byte of a u32; either way the length is doubled.
fn chunk<'a>(r: &mut Reader<'a>) -> Result<(u8, Reader<'a>)> {
    let id = r.u8()?;
    let doubled = if r.clone().u8()? & 1 == 0 { r.u8()?.into() } else { r.size()? };
    Ok((id, r.take(doubled / 2)?))
}

pub fn root(bytes: &[u8]) -> Result<Reader<'_>> {
    let r = &mut Reader::new("the database", bytes);
    let (id, tables) = chunk(r)?;
    ensure!(id == 1 && r.rest() == TAIL, "the database lacks its tail");
    Ok(tables)
}

impl Database {
    pub fn read(bytes: &[u8], schema: &[Table], page: CodePage) -> Result<Self> {
        let mut tables = Map::new();
        for (id, mut rows) in root(bytes)?.until_end(chunk)? {
            let table = schema.get(usize::from(id).wrapping_sub(1));
            let name = table.map_or(format!("table{id}"), |table| table.0.to_owned());
            let fields = schema::fields(table.map_or("", |table| table.1));
            let rows = rows
                .until_end(|r| record(chunk(r)?.1, &fields, page))
                .with_context(|| format!("in the table {name}"))?;
            insert(&mut tables, name, rows.into());
        }
        Ok(Self { tables })
    }

    pub fn rows(&self, table: &str) -> impl Iterator<Item = &Value> {
        self.tables.get(table).and_then(Value::as_array).into_iter().flatten()
    }
}

/// A row's text field, in the form in which names are compared.
pub fn key(row: &Value, field: &str) -> String {
    text::fold(row[field].as_str().unwrap_or_default().trim())
}

pub fn texts(row: &Value, field: &str) -> Vec<String> {
    row[field].as_array().into_iter().flatten().filter_map(Value::as_str).map(str::to_owned).collect()
}

/// An id that comes twice keeps both values.
fn insert(map: &mut Map<String, Value>, name: String, value: Value) {
    let name = if map.contains_key(&name) { format!("{name}~{}", map.len()) } else { name };
    map.insert(name, value);
}

/// Fields go by id and never by position: writers leave some out.
fn record(mut r: Reader, fields: &[Field], page: CodePage) -> Result<Value> {
    let mut record = Map::new();
    for (id, payload) in r.until_end(chunk)? {
        let field = fields.iter().find(|field| field.id == id);
        let typed = field.and_then(|field| value(payload.clone(), field, page).ok());
        let name = field.map_or(format!("unknown{id}"), |field| field.name.to_owned());
        insert(&mut record, name, typed.unwrap_or_else(|| json!({ "hex": hex(payload.clone().rest()) })));
    }
    Ok(record.into())
}

/// An error if the payload is not of its type's size; it is then kept raw.
fn value(mut payload: Reader, field: &Field, page: CodePage) -> Result<Value> {
    let r = &mut payload;
    // Not-a-number, which some rows hold as uninitialised memory, becomes null.
    let float = |r: &mut Reader| r.f32().map(|number| Value::from(text::decimal(number)));
    let value = match field.kind {
        "i" | "u" | "f" | "b" if r.is_empty() => 0.into(),
        "i" => r.i32()?.into(),
        "u" => r.u32()?.into(),
        "f" => float(r)?,
        "b" => r.u8()?.into(),
        "s" => text::in_page(r.rest(), page).into(),
        "F" => r.until_end(float)?.into(),
        "B" => r.rest().into(),
        "S" => r.until_end(|r| Ok(text::in_page(chunk(r)?.1.rest(), page)))?.into(),
        "x" => json!({ "hex": hex(r.rest()) }),
        "lines" => r.until_end(|r| record(chunk(r)?.1, &field.inner, page))?.into(),
        _ => return record(payload, &field.inner, page),
    };
    r.finish("a field")?;
    Ok(value)
}
