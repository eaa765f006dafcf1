//! `riptool formats`

use anyhow::Result;
use serde::Serialize;

use super::terminal::{Outcome, Terminal};
use crate::registry::FAMILIES;
use crate::toolkit::{Format, Product};

/// List the formats that riptool reads
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  riptool formats
  riptool formats --json")]
pub struct Args {
    /// Print JSON
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct Row {
    name: &'static str,
    family: &'static str,
    title: &'static str,
    extensions: &'static [&'static str],
    /// Output extensions, and the commands `extract`, `pack` and `rebuild` where they apply.
    gives: Vec<&'static str>,
}

pub fn run(args: Args, terminal: &Terminal) -> Result<Outcome> {
    let rows: Vec<Row> =
        FAMILIES.iter().flat_map(|family| family.formats.iter().map(|format| row(family.name, format))).collect();
    if args.json {
        terminal.print_json(&serde_json::json!({ "formats": rows }))?;
    } else {
        let cells = rows
            .iter()
            .map(|row| vec![row.name.to_owned(), row.title.to_owned(), row.extensions.join(" "), row.gives.join(" ")]);
        terminal.print_table(
            [["format", "what it is", "extensions", "gives"].map(String::from).to_vec()].into_iter().chain(cells),
            &[],
        )?;
    }
    Ok(Outcome::Done)
}

fn row(family: &'static str, format: &Format) -> Row {
    let products = [
        (Product::Model, "glb"),
        (Product::Image, "png"),
        (Product::Sound, "wav"),
        (Product::Text, "txt"),
        (Product::Json, "json"),
        (Product::Tables, "xlsx"),
        (Product::Contents, "extract"),
    ];
    let gives = products
        .into_iter()
        .filter(|(product, _)| format.offers(*product))
        .map(|(_, word)| word)
        .chain(format.pack.map(|_| "pack"))
        .chain((format.rewrite.is_some() || format.builder.is_some()).then_some("rebuild"))
        .collect();
    Row { name: format.name, family, title: format.title, extensions: format.extensions, gives }
}
