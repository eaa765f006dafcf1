//! Tables, as a spreadsheet holds them.

use serde_json::Value;

#[derive(Clone, PartialEq)]
pub struct Table {
    pub name: String,
    pub columns: Vec<String>,
    /// A cell is null, a number or a text.
    pub rows: Vec<Vec<Value>>,
}
