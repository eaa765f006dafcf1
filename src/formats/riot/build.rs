//! Edited pictures, sounds and strings to the records that they came from.

use anyhow::{Context, Result, ensure};

use super::files::generation::Written;
use super::files::kind;
use super::files::records::Sound;
use super::files::srsc::{Records, member_name};
use super::import::container::Container;
use super::import::contents;
use crate::binary::fields::Field;
use crate::binary::text;
use crate::toolkit::{Built, Edits};

/// The highest that Direct Sound took in these games' day.
const MOST_HERTZ: u32 = 48_000;

fn records(file: &Container, written: Vec<Written>) -> Result<Built> {
    let record = |(kind, id, bytes): Written| {
        Ok((file.record(kind, id).with_context(|| format!("there is no record {}", member_name(kind, id)))?, bytes))
    };
    written.into_iter().map(record).collect::<Result<_>>().map(Built::Records)
}

pub fn texture(edits: &Edits) -> Result<Built> {
    let (file, id) = Container::around(edits.original()?)?;
    records(&file, file.generation.write_texture(&file, id, edits.image()?)?)
}

/// It keeps the original's depth and channels, since only a mono sound has a place in the world.
pub fn sound(edits: &Edits) -> Result<Built> {
    let (file, id) = Container::around(edits.original()?)?;
    let (old, new) = (file.generation.sound(&file, id)?, edits.sound.clone().context("no sound is given")?);
    ensure!(
        new.rate == old.rate || (100..=MOST_HERTZ).contains(&new.rate),
        "its rate is {} Hz, and the game plays 100 to {MOST_HERTZ}; resample it",
        new.rate
    );
    let new = new.with_channels(old.channels).with_bits(old.bits);
    records(
        &file,
        file.generation.write_sound(&file, id, &Sound { rate: new.rate, samples: new.samples.into(), ..old })?,
    )
}

fn string_record(file: &Container, kind: u16, id: u16, string: &Field) -> Result<Written> {
    let bytes = match kind {
        kind::PLAIN => {
            let old = file.records().bytes(kind, id)?;
            [string.text(file.code_page(), usize::MAX)?, old[text::until_nul(&old).len()..].to_vec()].concat()
        }
        _ => file.generation.write_string(file, id, string)?,
    };
    Ok((kind, id, bytes))
}

/// The JSON of a whole database, in which only the texts may differ.
pub fn strings(edits: &Edits) -> Result<Built> {
    let (entry, new) = (edits.original()?, edits.fields()?);
    let (file, mut written) = (Container::of(entry)?, Vec::new());
    let mut old = contents::fields(entry)?.value()?;
    for (list, kind) in [("strings", kind::STRING), ("plain", kind::PLAIN)] {
        let (rows, old_rows) = (new.get(list)?, old[list].as_array_mut().context("it has no strings")?);
        ensure!(
            rows.items()?.len() == old_rows.len(),
            rows.error("strings cannot be added or dropped here; add a raw record, or use --remove")
        );
        for (row, old_row) in rows.items()?.iter().zip(old_rows).filter(|(_, old_row)| old_row["text"].is_string()) {
            let string = row.get("text")?;
            if edits.thorough || *string.value != old_row["text"] {
                let id = old_row["id"].as_u64().and_then(|id| id.try_into().ok()).context("a string has no id")?;
                written.push(string_record(&file, kind, id, &string)?);
                old_row["text"] = string.value.clone();
            }
        }
    }
    new.require_same(&old, "only the texts of strings can be changed")?;
    records(&file, written)
}
