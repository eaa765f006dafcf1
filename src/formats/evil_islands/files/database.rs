//! The game's eight databases: tables of rows of fields, as nested chunks. A schema gives the names and types.

use anyhow::{Context, Result, ensure};
use serde::Serialize;
use serde_json::{Map, Value, json};

use super::schema;
use super::schema::{Field, Table};
use crate::binary::fields::Field as Json;
use crate::binary::rewriting::word;
use crate::binary::text::CodePage;
use crate::binary::{Reader, hex, spelling, text};

const TAIL: &[u8] = b"\0\0\x02\x0c\x02\x08\x01\0\0\0";

/// The key under which a record keeps the bytes of the fields that its values would not give back.
pub const STORED: &str = "_stored";
/// The id of every row, and of every item of a list.
const ITEM: u8 = 1;

#[derive(Serialize)]
pub struct Database {
    /// Lists of rows, by name.
    pub tables: Map<String, Value>,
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

fn record(mut r: Reader, fields: &[Field], page: CodePage) -> Result<Value> {
    let (mut record, mut stored) = (Map::new(), Map::new());
    while !r.is_empty() {
        let (mut start, (id, value)) = (r.clone(), any_value(&mut r, fields, page)?);
        let field = fields.iter().find(|field| field.id == id);
        let written = write_field(id, field, &Json::root(&value), page);
        let kept = spelling::kept(start.bytes(r.position() - start.position())?, written);
        insert(&mut record, field.map_or(format!("unknown{id}"), |field| field.name.to_owned()), value);
        stored.extend(record.keys().next_back().cloned().zip(kept.map(Value::from)));
    }
    record.extend((!stored.is_empty()).then(|| (STORED.to_owned(), stored.into())));
    Ok(record.into())
}

/// A field's id and its value, which is raw where it does not fit its type.
fn any_value(r: &mut Reader, fields: &[Field], page: CodePage) -> Result<(u8, Value)> {
    let (id, payload) = chunk(r)?;
    let typed = fields.iter().find(|field| field.id == id).and_then(|field| value(payload.clone(), field, page).ok());
    Ok((id, typed.unwrap_or_else(|| json!({ "hex": hex(payload.clone().rest()) }))))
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

fn write_chunk(id: u8, payload: Vec<u8>) -> Result<Vec<u8>> {
    let doubled = payload.len() as u64 * 2;
    let length = if doubled < 256 { vec![doubled as u8] } else { word(doubled + 1)?.to_vec() };
    Ok([vec![id], length, payload].concat())
}

/// A key without the number that `insert` gave it.
fn plain_key(key: &str) -> &str {
    key.split('~').next().unwrap_or(key)
}

pub fn write(database: &Json, schema: &[Table], page: CodePage) -> Result<Vec<u8>> {
    database.only(&["tables"])?;
    let (tables, mut bytes) = (database.get("tables")?, Vec::new());
    for (key, rows) in tables.entries()? {
        let known = schema.iter().position(|table| table.0 == plain_key(key)).map(|place| place as u8 + 1);
        let id = known.or_else(|| plain_key(key).strip_prefix("table")?.parse().ok());
        let id = id.ok_or_else(|| tables.unknown(key, &schema.iter().map(|table| table.0).collect::<Vec<_>>()))?;
        let fields = schema::fields(schema.get(usize::from(id).wrapping_sub(1)).map_or("", |table| table.1));
        bytes.extend(write_chunk(id, rows.each(None, |row| write_chunk(ITEM, write_record(row, &fields, page)?))?)?);
    }
    Ok([&write_chunk(1, bytes)?, TAIL].concat())
}

fn write_record(record: &Json, fields: &[Field], page: CodePage) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    for (key, value) in record.entries()?.into_iter().filter(|entry| entry.0 != STORED) {
        let field = fields.iter().find(|field| field.name == plain_key(key));
        let id = field.map(|field| field.id).or_else(|| plain_key(key).strip_prefix("unknown")?.parse().ok());
        let id = id.ok_or_else(|| record.unknown(key, &fields.iter().map(|field| field.name).collect::<Vec<_>>()))?;
        let stored = record.optional(STORED).and_then(|stored| stored.optional(key));
        let read = |bytes: &[u8]| Ok(any_value(&mut Reader::new("the field", bytes), fields, page)?.1);
        bytes.extend(spelling::restored(&value, stored, |value| write_field(id, field, value, page), read)?);
    }
    Ok(bytes)
}

fn write_field(id: u8, field: Option<&Field>, value: &Json, page: CodePage) -> Result<Vec<u8>> {
    let text = |text: &Json| Ok([text.text(page, usize::MAX)?, vec![0]].concat());
    let (kind, inner) =
        field.filter(|_| value.optional("hex").is_none()).map_or(("x", &[][..]), |field| (field.kind, &field.inner));
    let payload = match kind {
        "x" => value.only(&["hex"]).and_then(|()| value.get("hex")?.hex()),
        "i" => value.i32(),
        "u" => value.u32(),
        "f" => value.f32(),
        "b" => value.u8(),
        "s" => text(value),
        "F" => value.each(None, Json::f32),
        "B" => value.each(None, Json::u8),
        "S" => value.each(None, |item| write_chunk(ITEM, text(item)?)),
        "lines" => value.each(None, |line| write_chunk(ITEM, write_record(line, inner, page)?)),
        _ => write_record(value, inner, page),
    };
    write_chunk(id, payload?)
}
