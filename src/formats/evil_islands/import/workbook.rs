//! A database's tables as sheets, and back. A list or a record stands in its cell as JSON.

use anyhow::{Context, Result, ensure};
use serde_json::{Map, Value, json};

use crate::formats::evil_islands::files::database::{Database, STORED};
use crate::formats::evil_islands::files::schema;
use crate::scene::Table;

/// Where a row does not simply have the columns' fields in their order, the names of those that it has.
const FIELDS: &str = "_fields";
const NOT_A_NUMBER: &str = "NaN";

fn kind_of(fields: &[schema::Field], column: &str) -> &'static str {
    fields.iter().find(|field| field.name == column).map_or("x", |field| field.kind)
}

fn fields_of(schema: &[schema::Table], table: &str) -> Vec<schema::Field> {
    schema::fields(schema.iter().find(|known| known.0 == table).map_or("", |known| known.1))
}

pub fn tables(database: &Database, schema: &[schema::Table]) -> Vec<Table> {
    let table = |name: &String| {
        let (fields, rows) =
            (fields_of(schema, name), database.rows(name).filter_map(Value::as_object).collect::<Vec<_>>());
        let mut columns: Vec<String> = Vec::new();
        for key in rows.iter().flat_map(|row| row.keys()).filter(|key| *key != STORED) {
            columns.extend((!columns.contains(key)).then(|| key.clone()));
        }
        let cells = |row: &&Map<String, Value>| {
            let own: Vec<&String> = row.keys().filter(|key| *key != STORED).collect();
            let usual = columns.iter().filter(|column| row.contains_key(*column) || kind_of(&fields, column) == "s");
            let order = (!usual.eq(own.iter().copied())).then(|| json!(own));
            let cell = |value: Option<&Value>| match value {
                None => Value::Null,
                Some(Value::Null) => NOT_A_NUMBER.into(),
                Some(Value::String(text)) if text.is_empty() => Value::Null,
                Some(plain @ (Value::String(_) | Value::Number(_))) => plain.clone(),
                Some(other) => other.to_string().into(),
            };
            columns.iter().map(|column| row.get(column)).chain([row.get(STORED), order.as_ref()]).map(cell).collect()
        };
        let rows = rows.iter().map(cells).collect();
        Table {
            name: name.clone(),
            columns: columns.into_iter().chain([STORED, FIELDS].map(String::from)).collect(),
            rows,
        }
    };
    database.tables.keys().map(table).collect()
}

/// The JSON of the database that the sheets describe.
pub fn fields(tables: &[Table], schema: &[schema::Table]) -> Result<Value> {
    let table = |table: &Table| {
        let fields = fields_of(schema, &table.name);
        let record = |(number, cells): (usize, &Vec<Value>)| {
            let mut row = Map::new();
            for (column, cell) in table.columns.iter().zip(cells).filter(|(column, _)| !column.is_empty()) {
                let place = || format!("sheet {}, row {}, column {column}", table.name, number + 2);
                ensure!(!row.contains_key(column), "{}: two columns have this heading", place());
                let value = match (kind_of(&fields, column), cell) {
                    ("s", Value::Null) => "".into(),
                    (_, Value::Null) => continue,
                    ("s", Value::Number(number)) => number.as_f64().unwrap_or_default().to_string().into(),
                    ("s", _) | (_, Value::Number(_)) => cell.clone(),
                    _ if cell == NOT_A_NUMBER => Value::Null,
                    _ => serde_json::from_str(cell.as_str().unwrap_or_default()).ok().with_context(|| {
                        format!("{}: {cell} is neither a number nor a list or record in JSON", place())
                    })?,
                };
                row.insert(column.clone(), value);
            }
            let Some(Value::Array(order)) = row.shift_remove(FIELDS) else { return Ok(row) };
            let mut ordered: Map<String, Value> =
                order.iter().filter_map(|key| row.shift_remove_entry(key.as_str()?)).collect();
            ordered.extend(row.into_iter().filter(|(_, value)| value != ""));
            Ok(ordered)
        };
        Ok((table.name.clone(), json!(table.rows.iter().enumerate().map(record).collect::<Result<Vec<_>>>()?)))
    };
    Ok(json!({ "tables": tables.iter().map(table).collect::<Result<Map<_, _>>>()? }))
}
