//! Tables as an `.xlsx` workbook, a sheet for each, and back. Text stays text, and never becomes a formula.

use std::io::Cursor;

use anyhow::{Context, Result, bail};
use calamine::{DataRef, Reader, Xlsx};
use rust_xlsxwriter::{DocProperties, ExcelDateTime, Format, Workbook};
use serde_json::Value;

use crate::binary::limits;
use crate::scene::Table;

pub fn encode(tables: &[Table]) -> Result<Vec<u8>> {
    let mut book = Workbook::new();
    // With the present time in it, no two conversions would be the same.
    book.set_properties(&DocProperties::new().set_creation_datetime(&ExcelDateTime::from_ymd(2000, 1, 1)?));
    let (heading, text) = (Format::new().set_bold(), Format::new().set_num_format("@"));
    for table in tables {
        let sheet = book.add_worksheet().set_name(&table.name)?.set_freeze_panes(1, 1)?;
        for (column, name) in (0..).zip(&table.columns) {
            // What is typed into a column of texts is then text too, even `007` or `=`.
            if table.rows.iter().all(|row| !row[usize::from(column)].is_number()) {
                sheet.set_column_format(column, &text)?;
            }
            sheet
                .write_string_with_format(0, column, name, &heading)?
                .set_column_width(column, name.len().clamp(10, 30) as f64)?;
        }
        for (row, cells) in (1..).zip(&table.rows) {
            for (column, cell) in (0..).zip(cells) {
                match (cell.as_str(), cell.as_f64()) {
                    (Some(string), _) => sheet.write_string_with_format(row, column, string, &text)?,
                    (_, Some(number)) => sheet.write_number(row, column, number)?,
                    _ => sheet,
                };
            }
        }
    }
    Ok(book.save_to_buffer()?)
}

/// A formula gives the value that was saved with it. Empty rows are passed over.
pub fn decode(bytes: &[u8]) -> Result<Vec<Table>> {
    let mut book = Xlsx::new(Cursor::new(bytes)).context("it is no .xlsx workbook")?;
    let (mut tables, mut size) = (Vec::new(), limits::TEXT_TOKENS.tally());
    for name in book.sheet_names() {
        let (mut table, mut last_row) = (Table { name: name.clone(), columns: Vec::new(), rows: Vec::new() }, 0);
        let mut cells = book.worksheet_cells_reader(&name)?;
        while let Some(cell) = cells.next_cell()? {
            let (row, column) = cell.get_position();
            let place =
                || format!("sheet {name}, cell {}", rust_xlsxwriter::utility::row_col_to_cell(row, column as u16));
            let value: Value = match cell.get_value() {
                DataRef::Empty | DataRef::SharedString("") => continue,
                DataRef::Int(number) => (*number).into(),
                DataRef::Float(number) => (*number).into(),
                DataRef::Bool(flag) => u8::from(*flag).into(),
                DataRef::String(text) => text.as_str().into(),
                DataRef::SharedString(text) => (*text).into(),
                DataRef::Error(error) => bail!("{} holds the error {error}", place()),
                _ => bail!("{} has become a date; format it as a number or as text", place()),
            };
            let column = column as usize;
            if row == 0 {
                size.add(column + 1)?;
                table.columns.resize(table.columns.len().max(column + 1), String::new());
                table.columns[column] = value.as_str().map_or_else(|| value.to_string(), |name| name.trim().to_owned());
                continue;
            }
            if std::mem::replace(&mut last_row, row) != row {
                size.add(table.columns.len())?;
                table.rows.push(vec![Value::Null; table.columns.len()]);
            }
            let has_heading = table.columns.get(column).is_some_and(|heading| !heading.is_empty());
            let slot = table.rows.last_mut().and_then(|cells| cells.get_mut(column)).filter(|_| has_heading);
            *slot.with_context(|| format!("{} is under no heading", place()))? = value;
        }
        tables.push(table);
    }
    Ok(tables)
}

/// Whether tables that were read back are those that were written. A sheet cannot tell 1 from 1.0.
pub fn say_the_same(written: &[Table], read: &[Table]) -> bool {
    let same_cell = |(one, other): (&Value, &Value)| {
        one == other || one.as_f64().is_some_and(|number| other.as_f64() == Some(number))
    };
    let same_table = |(one, other): (&Table, &Table)| {
        (&one.name, &one.columns, one.rows.len()) == (&other.name, &other.columns, other.rows.len())
            && one.rows.iter().flatten().zip(other.rows.iter().flatten()).all(same_cell)
    };
    written.len() == read.len() && written.iter().zip(read).all(same_table)
}
